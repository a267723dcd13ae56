//! Makes one trip, with each of the ways to navigate that are compared.

use std::time::{Duration, Instant};

use navbake::query::Navigator;
use navbake_playtest::learning::{Action, Environment, Observation, Teacher};
use navbake_playtest::{Course, DVec3, Pilot, TICK_S, Trip};

use crate::features::{Features, action_of};
use crate::network::Policy;
use crate::settings::Settings;

/// How one trip went.
#[derive(Default)]
pub struct Run {
    pub has_arrived: bool,
    /// Seconds since the start, and where the feet were, after each decision.
    pub track: Vec<(f64, DVec3)>,
    /// All that deciding took, without moving the character.
    pub deciding: Duration,
}

impl Run {
    pub fn seconds(&self) -> f64 {
        self.track.last().map_or(0.0, |it| it.0)
    }

    fn timed<T>(&mut self, decide: impl FnOnce() -> T) -> T {
        let began = Instant::now();
        let decision = decide();
        self.deciding += began.elapsed();
        decision
    }
}

/// The follower that games use, on a trip that the playtest has made with it.
pub fn follower(course: &Course, navigator: &mut Navigator, trip: &Trip) -> Run {
    let (mut character, mut follower) =
        (course.character(trip.start), Pilot::new(course, trip.goal));
    let mut run = Run { has_arrived: trip.arrived, ..Run::default() };
    while let Some(next) = run.timed(|| follower.next_move(&character, navigator)) {
        next.make(&mut character);
        run.track.push((run.seconds() + TICK_S, character.feet()));
    }
    run
}

/// Its time includes that of sensing.
pub fn policy(
    environment: &mut Environment,
    settings: &Settings,
    policy: &Policy,
    trip: &Trip,
) -> Run {
    let (mut memory, mut before) = (policy.embedding.empty_memory(1), None);
    play(environment, settings, trip, |environment, _| {
        let seen = environment.observe();
        let controls = policy.act(&[&Features::new(settings, &seen, before)], &mut memory, None)[0];
        before = Some((seen.velocity, controls));
        action_of(controls)
    })
}

pub fn teacher(
    environment: &mut Environment,
    settings: &Settings,
    teacher: &mut Teacher,
    trip: &Trip,
) -> Run {
    play(environment, settings, trip, |environment, _| {
        teacher.advise(environment).unwrap_or_default()
    })
}

/// Runs at the goal, whatever is in the way.
pub fn straight_line(environment: &mut Environment, settings: &Settings, trip: &Trip) -> Run {
    play(environment, settings, trip, |_, seen| {
        let [right, _, ahead] = seen.relative_goal.with_y(0.0).normalize_or_zero().to_array();
        Action::new(ahead, right, 0.0, false)
    })
}

fn play(
    environment: &mut Environment,
    settings: &Settings,
    trip: &Trip,
    mut decide: impl FnMut(&Environment, &Observation) -> Action,
) -> Run {
    // A trip has no heading of its own, and this one is as good as random.
    let yaw = trip.start.element_sum().rem_euclid(std::f64::consts::TAU);
    let step_s = TICK_S * f64::from(settings.rules().ticks_per_step);
    let (mut run, mut seen) = (Run::default(), environment.reset_to(trip.start, yaw, trip.goal));
    loop {
        let action = run.timed(|| decide(environment, &seen));
        let step = environment.step(action);
        seen = step.observation;
        run.track.push((run.seconds() + step_s, seen.position));
        if step.terminated || step.truncated {
            return Run { has_arrived: step.arrived, ..run };
        }
    }
}
