//! What is learned with, and how.

use std::path::Path;

use anyhow::{Context, Result, ensure};
use navbake_playtest::learning::Rules;
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, Default, clap::ValueEnum)]
pub enum Preset {
    /// Small enough for two cores, and with a teacher
    #[default]
    Small,
    /// The published settings, which want days of a large machine
    Published,
}

/// What can be switched off.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
pub enum Part {
    /// The local occupancy grid
    Occupancy,
    /// The fan of depth rays
    Depth,
    /// The absolute positions of the character and the goal
    Positions,
    /// The memory
    Lstm,
    /// The widening radius
    Curriculum,
    /// The teacher's trips at the start, and its advice throughout (without it, `small` has learned only a bare floor)
    Teacher,
}

/// The keys of a settings file. A [`Preset`] gives their values.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Settings {
    /// Chooses the first weights, the episodes and the batches.
    pub seed: u64,
    /// The parts that are switched off.
    pub without: Vec<Part>,

    /// The side of a cell of the occupancy grid, in metres.
    pub cell_m: f64,
    /// That of the positions' Fourier features, in metres. It should exceed the level's width.
    pub longest_wavelength_m: f64,
    /// Those of the first convolutions. The second ones have twice as many.
    pub channels: usize,
    /// The width of the embedding that the actor and the critics share.
    pub width: usize,
    /// The width of the memory.
    pub lstm_width: usize,
    /// The width of the actor and of each critic.
    pub head_width: usize,

    /// Adam's learning rate at the start.
    pub learning_rate: f64,
    /// The learning rate halves over this many updates.
    pub rate_half_life_updates: f64,
    /// What a reward is worth if it comes one step later.
    pub discount: f64,
    /// How far the target networks move toward the trained ones in each update.
    pub target_smoothing: f64,
    /// The starting value of the coefficient, which is then learned.
    pub entropy_coefficient: f64,
    /// A factor on every reward.
    pub reward_scale: f64,

    /// How many sequences of steps a batch holds.
    pub batch_sequences: usize,
    /// How many steps of a sequence are learned from.
    pub sequence_steps: usize,
    /// How many steps warm up the memory, from the state that was stored with the sequence.
    pub burn_in_steps: usize,
    /// The size of the replay buffer.
    pub buffer_steps: usize,
    /// How many steps the buffer must hold before the first update.
    pub first_steps: usize,
    /// How many steps are played for each update.
    pub steps_per_update: usize,
    /// How many episodes run side by side.
    pub environments: usize,
    /// A training episode ends after this many times the sum of its route's time and 4 s.
    pub patience: f64,

    /// The weight of the loss that pulls the policy toward the teacher.
    pub imitation_weight: f64,
    /// The share of a batch that is drawn from where the teacher would jump.
    pub jump_share: f64,
}

impl Preset {
    pub fn settings(self) -> Settings {
        let small = Settings {
            seed: 0,
            without: Vec::new(),
            cell_m: 0.5,
            longest_wavelength_m: 256.0,
            channels: 8,
            width: 256,
            lstm_width: 32,
            head_width: 96,
            learning_rate: 1e-3,
            rate_half_life_updates: 25_000.0,
            discount: 0.99,
            target_smoothing: 0.005,
            entropy_coefficient: 0.005,
            reward_scale: 0.1,
            batch_sequences: 64,
            sequence_steps: 5,
            burn_in_steps: 1,
            buffer_steps: 1_000_000,
            first_steps: 100_000,
            steps_per_update: 64,
            environments: 32,
            patience: 2.0,
            imitation_weight: 1.0,
            jump_share: 0.1,
        };
        match self {
            Self::Small => small,
            Self::Published => Settings {
                without: vec![Part::Teacher],
                channels: 32,
                width: 1024,
                lstm_width: 1024,
                head_width: 1024,
                learning_rate: 3e-4,
                rate_half_life_updates: f64::INFINITY,
                entropy_coefficient: 0.05,
                reward_scale: 1.0,
                sequence_steps: 60,
                burn_in_steps: 20,
                buffer_steps: 4_000_000,
                patience: f64::INFINITY,
                ..small
            },
        }
    }
}

impl Settings {
    /// With the keys of a TOML file in place of its own.
    pub fn changed_by(&self, path: &Path) -> Result<Self> {
        let read = || {
            let mut table = toml::Table::try_from(self)?;
            table.extend(std::fs::read_to_string(path)?.parse::<toml::Table>()?);
            Self::parse(&table.to_string())
        };
        read().with_context(|| format!("cannot use the settings in {}", path.display()))
    }

    pub fn parse(text: &str) -> Result<Self> {
        let settings: Self = text.parse::<toml::Table>()?.try_into()?;
        settings.ranges().into_iter().try_for_each(|(key, value, [least, most])| {
            ensure!(
                (least..=most).contains(&value),
                "`{key}` must be from {least} to {most}, not {value}"
            );
            Ok(())
        })?;
        let (burn_in, all) = (settings.burn_in_steps, settings.sequence_steps);
        ensure!(
            burn_in < all,
            "`burn_in_steps` leaves none of the {all} `sequence_steps` to learn"
        );
        ensure!(settings.buffer_steps >= all, "`buffer_steps` has no room for one sequence");
        ensure!(
            settings.batch_sequences * all * settings.width.max(settings.lstm_width) <= 1 << 27,
            "a batch would not fit in memory: lower `batch_sequences` or `sequence_steps`"
        );
        Ok(settings)
    }

    fn ranges(&self) -> [(&'static str, f64, [f64; 2]); 22] {
        let count = |key, value: usize, most| (key, value as f64, [1.0, most]);
        [
            ("cell_m", self.cell_m, [0.001, 1000.0]),
            ("longest_wavelength_m", self.longest_wavelength_m, [0.01, 1e6]),
            count("channels", self.channels, 256.0),
            count("width", self.width, 4096.0),
            count("lstm_width", self.lstm_width, 4096.0),
            count("head_width", self.head_width, 4096.0),
            ("learning_rate", self.learning_rate, [0.0, 1.0]),
            ("rate_half_life_updates", self.rate_half_life_updates, [1.0, f64::INFINITY]),
            ("discount", self.discount, [0.0, 1.0]),
            ("target_smoothing", self.target_smoothing, [0.0, 1.0]),
            ("entropy_coefficient", self.entropy_coefficient, [1e-9, 1000.0]),
            ("reward_scale", self.reward_scale, [1e-9, 1000.0]),
            count("batch_sequences", self.batch_sequences, 65536.0),
            count("sequence_steps", self.sequence_steps, 1000.0),
            count("buffer_steps", self.buffer_steps, 1e8),
            count("first_steps", self.first_steps, 1e8),
            count("steps_per_update", self.steps_per_update, 1e6),
            count("environments", self.environments, 4096.0),
            ("patience", self.patience, [1.0, f64::INFINITY]),
            ("imitation_weight", self.imitation_weight, [0.0, 1e6]),
            ("jump_share", self.jump_share, [0.0, 1.0]),
            ("seed", self.seed as f64, [0.0, u32::MAX.into()]),
        ]
    }

    pub fn has(&self, part: Part) -> bool {
        !self.without.contains(&part)
    }

    /// The steps of a sequence that only warm the memory up, and those that are learned from.
    pub fn burn_in_and_learned(&self) -> [usize; 2] {
        let burn_in = if self.has(Part::Lstm) { self.burn_in_steps } else { 0 };
        [burn_in, self.sequence_steps - self.burn_in_steps]
    }

    /// The environment's own rules, less the senses that are switched off.
    pub fn rules(&self) -> Rules {
        let mut rules = Rules::default();
        if !self.has(Part::Occupancy) {
            rules.senses.cells = [0; 3];
        }
        if !self.has(Part::Depth) {
            rules.senses.rays = [0; 2];
        }
        rules
    }
}
