//! Plays episodes in several environments side by side, and records them.

use anyhow::Result;
use fastrand::Rng;
use navbake::query::Navigator;
use navbake_playtest::learning::{Environment, Observation, Occupancy, Teacher};
use navbake_playtest::{Course, DVec3, TICK_S};
use rayon::prelude::*;

use crate::curriculum::Curriculum;
use crate::features::{Controls, Features, action_of, controls_of};
use crate::network::{Memory, Policy};
use crate::replay::{Outcome, Recorder, Replay, Sequence, Transition};
use crate::settings::{Part, Settings};

/// An episode has this long, on top of its patience.
const SPARE_S: f64 = 4.0;

/// Who chooses the actions.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Driver {
    /// On trips of any length, which the curriculum does not count.
    Teacher,
    Policy,
}

pub struct Rollout<'a> {
    players: Vec<Player<'a>>,
    memory: Memory,
    driver: Driver,
}

impl<'a> Rollout<'a> {
    pub fn new(
        (course, occupancy): (&'a Course<'a>, &'a Occupancy),
        settings: &'a Settings,
        (driver, policy): (Driver, &Policy),
        curriculum: &Curriculum,
        random: &mut Rng,
    ) -> Result<Self> {
        let radius_m = driver.radius_m(curriculum);
        let player = |_| Player::new((course, occupancy), settings, radius_m, random.fork());
        let players = (0..settings.environments).map(player).collect::<Result<_>>()?;
        Ok(Self { players, memory: policy.embedding.empty_memory(settings.environments), driver })
    }

    /// One step in each environment.
    pub fn step(
        &mut self,
        policy: &Policy,
        curriculum: &mut Curriculum,
        replay: &mut Replay,
        random: &mut Rng,
    ) -> Result<()> {
        let memories = self.memory.rows(self.players.len());
        let seen: Vec<&Features> = self.players.iter().map(|it| &it.episode.seen).collect();
        let actions = policy.act(&seen, &mut self.memory, Some(random));
        let (driver, radius_m) = (self.driver, self.driver.radius_m(curriculum));
        let turns = self.players.par_iter_mut().zip(actions).zip(memories);
        let turns = turns.map(|((it, action), memory)| it.play(driver, action, memory, radius_m));
        for (sequence, arrival) in turns.collect::<Result<Vec<_>>>()? {
            sequence.into_iter().for_each(|it| replay.push(it));
            arrival
                .filter(|_| driver == Driver::Policy)
                .into_iter()
                .for_each(|it| curriculum.record(it));
        }
        Ok(())
    }
}

impl Driver {
    fn radius_m(self, curriculum: &Curriculum) -> f64 {
        if self == Self::Teacher { f64::INFINITY } else { curriculum.radius_m() }
    }
}

struct Player<'a> {
    course: &'a Course<'a>,
    settings: &'a Settings,
    environment: Environment<'a>,
    navigator: Navigator,
    teacher: Option<Teacher<'a>>,
    recorder: Recorder,
    random: Rng,
    episode: Episode,
}

struct Episode {
    seen: Features,
    velocity: DVec3,
    steps_left: u32,
    /// Once it has ended, whether it arrived.
    arrival: Option<bool>,
}

impl Episode {
    /// It is given up after `patience` times as long as its route would take.
    fn new(
        course: &Course,
        navigator: &mut Navigator,
        settings: &Settings,
        seen: &Observation,
    ) -> Self {
        let route = navigator.path(course.world(), seen.position, seen.goal);
        let route_s = route.map_or(f64::INFINITY, |it| it.cost() / course.layer().agent.run_speed);
        let step_s = TICK_S * f64::from(settings.rules().ticks_per_step);
        let steps_left = (settings.patience * (route_s + SPARE_S) / step_s) as u32;
        let (velocity, seen) = (seen.velocity, Features::new(settings, seen, None));
        Self { seen, velocity, steps_left, arrival: None }
    }
}

impl<'a> Player<'a> {
    fn new(
        (course, occupancy): (&'a Course<'a>, &'a Occupancy),
        settings: &'a Settings,
        radius_m: f64,
        mut random: Rng,
    ) -> Result<Self> {
        let mut environment = Environment::new(course, occupancy, settings.rules());
        let (seen, mut navigator) =
            (environment.reset_within(random.u64(..), radius_m)?, course.navigator());
        let episode = Episode::new(course, &mut navigator, settings, &seen);
        let teacher = settings.has(Part::Teacher).then(|| Teacher::new(course));
        let recorder = Recorder::new(settings);
        Ok(Self { course, settings, environment, navigator, teacher, recorder, random, episode })
    }

    /// Returns any sequence that is now whole, and the arrival of any episode that is now over.
    fn play(
        &mut self,
        driver: Driver,
        action: Controls,
        memory: Box<[f32]>,
        radius_m: f64,
    ) -> Result<(Option<Sequence>, Option<bool>)> {
        let arrival = self.episode.arrival;
        let step =
            if arrival.is_some() { self.begin_anew(radius_m)? } else { self.act(driver, action) };
        Ok((self.recorder.record(step, memory), arrival))
    }

    fn begin_anew(&mut self, radius_m: f64) -> Result<Transition> {
        let seen = self.environment.reset_within(self.random.u64(..), radius_m)?;
        let next = Episode::new(self.course, &mut self.navigator, self.settings, &seen);
        Ok(Transition {
            seen: std::mem::replace(&mut self.episode, next).seen,
            outcome: None,
            advice: None,
        })
    }

    fn act(&mut self, driver: Driver, own: Controls) -> Transition {
        let advice =
            self.teacher.as_mut().and_then(|it| it.advise(&self.environment)).map(controls_of);
        let action = advice.filter(|_| driver == Driver::Teacher).unwrap_or(own);
        let result = self.environment.step(action_of(action));
        let steps_left = self.episode.steps_left.saturating_sub(1);
        let next = Episode {
            seen: Features::new(
                self.settings,
                &result.observation,
                Some((self.episode.velocity, action)),
            ),
            velocity: result.observation.velocity,
            steps_left,
            arrival: (result.terminated || result.truncated || steps_left == 0)
                .then_some(result.arrived),
        };
        let outcome =
            Outcome { action, reward: result.reward as f32, is_terminal: result.terminated };
        Transition {
            seen: std::mem::replace(&mut self.episode, next).seen,
            outcome: Some(outcome),
            advice,
        }
    }
}
