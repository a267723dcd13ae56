//! `navbake-learn train`

use std::path::{Path, PathBuf};
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use burn::module::Module;
use fastrand::Rng;
use indicatif::{ProgressBar, ProgressStyle};
use navbake::Output;
use navbake_playtest::{Course, DVec3};

use crate::arena::{Arena, LevelArgs};
use crate::checkpoint::{self, Checkpoint};
use crate::curriculum::Curriculum;
use crate::curve::{self, Point};
use crate::replay::Replay;
use crate::rollout::{Driver, Rollout};
use crate::sac::{Learner, Losses};
use crate::settings::{Part, Preset, Settings};

/// The curve gets a point, and the files are written, after so many updates or so many seconds.
const POINT_UPDATES: usize = 500;
const POINT_S: u64 = 120;

const CHECKPOINT: &str = "checkpoint.safetensors";

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    level: LevelArgs,
    /// The folder for the policy, the checkpoint and the learning curve
    #[arg(short, long, value_name = "DIR")]
    output: PathBuf,
    /// Stop after so many minutes of this run [default: 60, or no limit with --updates]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32))]
    minutes: Option<u32>,
    /// Stop after so many updates of this run
    #[arg(long, value_name = "N")]
    updates: Option<u64>,
    /// Go on from the folder's checkpoint, with its settings
    #[arg(long, conflicts_with_all = ["preset", "settings", "without", "seed"])]
    resume: bool,
    /// The settings to begin from
    #[arg(long, value_enum, default_value_t)]
    preset: Preset,
    /// A file with some of the keys that `settings` prints
    #[arg(long, value_name = "FILE.toml")]
    settings: Option<PathBuf>,
    /// Switch parts off
    #[arg(long, value_name = "PART,...", value_enum, value_delimiter = ',')]
    without: Vec<Part>,
    /// Chooses the first weights, the episodes and the batches [default: the settings']
    #[arg(long, value_name = "N")]
    seed: Option<u32>,
}

impl Args {
    fn checkpoint(&self) -> Result<Checkpoint> {
        let path = self.output.join(CHECKPOINT);
        if self.resume {
            return Checkpoint::open(&path);
        }
        ensure!(
            !path.exists(),
            "{} is there already: add --resume, or choose another folder",
            path.display()
        );
        let mut settings = self.preset.settings();
        if let Some(path) = &self.settings {
            settings = settings.changed_by(path)?;
        }
        settings.without.extend(&self.without);
        settings.seed = self.seed.map_or(settings.seed, u64::from);
        Ok(Checkpoint::new(settings))
    }

    /// The fraction of this run that is done.
    fn done(&self, updates: u64, minutes: f64) -> f64 {
        let most_minutes = self.minutes.or(self.updates.is_none().then_some(60));
        let limits = [
            (updates as f64, self.updates.map(|it| it as f64)),
            (minutes, most_minutes.map(f64::from)),
        ];
        let fraction = |(so_far, most): (f64, Option<f64>)| most.map(|it| (so_far / it).min(1.0));
        limits.into_iter().filter_map(fraction).fold(0.0, f64::max)
    }
}

pub fn run(args: &Args) -> Result<String> {
    let Checkpoint { settings, learner, curve } = args.checkpoint()?;
    let arena = Arena::bake(&args.level, settings.cell_m)?;
    let (course, files) = (arena.course()?, Files::new(&args.output)?);
    let mut training = Training::new(&course, &settings, learner, curve);
    let (first, bar) = (training.point, progress_bar()?);
    let done =
        |it: &Training| args.done(it.point.updates - first.updates, it.minutes() - first.minutes);
    let mut rollout = training.begin(&course, &arena, &bar)?;
    while done(&training) < 1.0 {
        let (began, mut losses) = (Instant::now(), Vec::new());
        while done(&training) < 1.0
            && losses.len() < POINT_UPDATES
            && began.elapsed().as_secs() < POINT_S
        {
            losses.push(training.advance(&mut rollout)?);
            bar.set_position((1000.0 * done(&training)) as u64);
        }
        training.add_point(&losses);
        bar.suspend(|| eprintln!("{}", training.point));
        files.write(&training)?;
    }
    bar.finish_and_clear();
    files.write(&training)?;
    Ok(format!("{}: {}\n", files.policy.path().display(), training.point))
}

fn progress_bar() -> Result<ProgressBar> {
    let style = ProgressStyle::with_template("{msg} {wide_bar} {percent}%, {eta} to go")?;
    Ok(ProgressBar::new(1000).with_style(style))
}

struct Training<'a> {
    settings: &'a Settings,
    learner: Learner,
    replay: Replay,
    curriculum: Curriculum,
    random: Rng,
    curve: Vec<Point>,
    /// Its counts are kept up to date, and the rest is that of the curve's last point.
    point: Point,
    /// When this run began, and the minutes of those before it.
    began: (Instant, f64),
}

impl<'a> Training<'a> {
    fn new(course: &Course, settings: &'a Settings, learner: Learner, curve: Vec<Point>) -> Self {
        let point = curve.last().copied().unwrap_or_default();
        let radius_m = if settings.has(Part::Curriculum) { point.radius_m } else { f64::INFINITY };
        Self {
            settings,
            learner,
            replay: Replay::new(settings),
            curriculum: Curriculum::new(radius_m, full_radius_m(course)),
            // The playtest's trips come from small seeds, so these are others.
            random: Rng::with_seed(!(settings.seed | point.updates << 32)),
            curve,
            point,
            began: (Instant::now(), point.minutes),
        }
    }

    fn minutes(&self) -> f64 {
        self.began.1 + self.began.0.elapsed().as_secs_f64() / 60.0
    }

    /// Fills the replay buffer with its first steps, and returns the episodes to go on with.
    fn begin(
        &mut self,
        course: &'a Course,
        arena: &'a Arena,
        bar: &ProgressBar,
    ) -> Result<Rollout<'a>> {
        bar.set_message("filling the replay buffer");
        let (settings, policy) = (self.settings, self.learner.model.policy.valid());
        let first_driver =
            if settings.has(Part::Teacher) { Driver::Teacher } else { Driver::Policy };
        let [first, then] = [first_driver, Driver::Policy].map(|driver| {
            let place = (course, &arena.occupancy);
            Rollout::new(place, settings, (driver, &policy), &self.curriculum, &mut self.random)
        });
        let mut first = first?;
        self.collect(&mut first, settings.first_steps)?;
        while self.replay.is_empty() {
            self.collect(&mut first, 1)?;
        }
        bar.set_message("training");
        then
    }

    fn collect(&mut self, rollout: &mut Rollout, steps: usize) -> Result<()> {
        let policy = self.learner.model.policy.valid();
        for _ in 0..steps.div_ceil(self.settings.environments) {
            rollout.step(&policy, &mut self.curriculum, &mut self.replay, &mut self.random)?;
            self.point.steps += self.settings.environments as u64;
        }
        Ok(())
    }

    fn advance(&mut self, rollout: &mut Rollout) -> Result<Losses> {
        self.collect(rollout, self.settings.steps_per_update)?;
        let batch = self.replay.draw(self.settings.batch_sequences, &mut self.random);
        let losses =
            self.learner.update(&batch, self.settings, self.point.updates, &mut self.random);
        self.point.updates += 1;
        ensure!(
            losses.critic.is_finite(),
            "the critics have diverged: try a lower `learning_rate`"
        );
        Ok(losses)
    }

    fn add_point(&mut self, losses: &[Losses]) {
        let mean = |of: fn(&Losses) -> f32| {
            losses.iter().map(|it| f64::from(of(it))).sum::<f64>() / losses.len().max(1) as f64
        };
        self.point = Point {
            minutes: self.minutes(),
            radius_m: self.curriculum.radius_m(),
            success: self.curriculum.success(),
            critic_loss: mean(|it| it.critic),
            imitation_loss: mean(|it| it.imitation),
            entropy_coefficient: mean(|it| it.entropy_coefficient),
            ..self.point
        };
        self.curve.push(self.point);
    }
}

/// The diagonal of the box around the mesh.
fn full_radius_m(course: &Course) -> f64 {
    let mesh = &course.layer().mesh;
    let corners = || mesh.polygons().flat_map(|polygon| mesh.corners(polygon));
    corners().fold(DVec3::MIN, DVec3::max).distance(corners().fold(DVec3::MAX, DVec3::min))
}

struct Files {
    policy: Output,
    checkpoint: Output,
    table: Output,
    picture: Output,
}

impl Files {
    fn new(folder: &Path) -> Result<Self> {
        std::fs::create_dir_all(folder)
            .with_context(|| format!("cannot make {}", folder.display()))?;
        let [policy, checkpoint, table, picture] =
            ["policy.safetensors", CHECKPOINT, "curve.csv", "curve.svg"]
                .map(|name| Output::new(&folder.join(name), &[]));
        Ok(Self { policy: policy?, checkpoint: checkpoint?, table: table?, picture: picture? })
    }

    fn write(&self, Training { settings, learner, curve, .. }: &Training) -> Result<()> {
        checkpoint::save_run(&self.checkpoint, settings, learner, curve)?;
        checkpoint::save_policy(&self.policy, settings, &learner.model.policy)?;
        self.table.write(curve::csv(curve).as_bytes())?;
        Ok(self.picture.write(curve::svg(curve)?.as_bytes())?)
    }
}
