//! Episodes: reset, step and reward.

use std::f64::consts::TAU;

use fastrand::Rng;
use glam::{DVec3, Vec3Swizzles};
use navbake_query::Navigator;

use super::senses::own_axes;
use super::{Observation, Occupancy, Senses};
use crate::{Character, Course, Input, PlaytestError, TICK_S};

/// What an episode is like.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Rules {
    /// For how many ticks an action is held. The default of 6 is a tenth of a second.
    pub ticks_per_step: u32,
    /// After how many steps an episode is cut short. The default is 1,000.
    pub max_steps: u32,
    /// Radians a second at a full turn.
    pub turn_rate: f64,
    /// Taken from the reward of every step. The default is 0.01.
    pub step_cost: f64,
    /// The feet have arrived within this many metres of the goal. The default is 1.
    pub goal_radius_m: f64,
    /// What the learner sees.
    pub senses: Senses,
}

impl Default for Rules {
    fn default() -> Self {
        Self {
            ticks_per_step: 6,
            max_steps: 1000,
            turn_rate: TAU,
            step_cost: 0.01,
            goal_radius_m: 1.0,
            senses: Senses::default(),
        }
    }
}

/// What a learner does for one step. Numbers run from -1 to 1.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Action {
    /// Ahead.
    pub forward: f64,
    /// To the right.
    pub strafe: f64,
    /// To the left.
    pub turn: f64,
    /// A full jump at the start of the step; in the air, the second jump.
    pub jump: bool,
}

impl Action {
    /// An action from its parts.
    pub fn new(forward: f64, strafe: f64, turn: f64, jump: bool) -> Self {
        Self { forward, strafe, turn, jump }
    }
}

/// What came of an action.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Feedback {
    /// What the learner now sees.
    pub observation: Observation,
    /// The metres by which it is nearer to the goal than ever before in the episode, less the
    /// step's cost, plus 1 on arrival. After the end of an episode, it is 0.
    pub reward: f64,
    /// Whether it is at the goal.
    pub arrived: bool,
    /// Whether it has arrived, or fallen out of the level.
    pub terminated: bool,
    /// Whether it has run out of steps instead.
    pub truncated: bool,
}

/// One learner in a level. The mesh only chooses its starts and goals; it never sees it.
#[derive(Clone, Debug)]
pub struct Environment<'a> {
    course: &'a Course<'a>,
    occupancy: &'a Occupancy,
    pub(super) rules: Rules,
    navigator: Navigator,
    pub(super) character: Character<'a>,
    pub(super) yaw: f64,
    pub(super) goal: DVec3,
    nearest_m: f64,
    steps_left: u32,
    arrived: bool,
}

impl<'a> Environment<'a> {
    /// An environment whose first episode has yet to be [reset](Self::reset).
    pub fn new(course: &'a Course<'a>, occupancy: &'a Occupancy, rules: Rules) -> Self {
        Self {
            course,
            occupancy,
            rules,
            navigator: course.navigator(),
            character: course.character(DVec3::ZERO),
            yaw: 0.0,
            goal: DVec3::ZERO,
            nearest_m: 0.0,
            steps_left: 0,
            arrived: false,
        }
    }

    /// Begins an episode between two connected places that the seed chooses.
    pub fn reset(&mut self, seed: u64) -> Result<Observation, PlaytestError> {
        self.reset_within(seed, f64::INFINITY)
    }

    /// The same between places that are at most `radius_m` apart in a straight line.
    pub fn reset_within(&mut self, seed: u64, radius_m: f64) -> Result<Observation, PlaytestError> {
        let mut random = Rng::with_seed(seed);
        let [start, goal] = self.course.draw_ends(&mut self.navigator, &mut random, radius_m)?;
        Ok(self.reset_to(start, random.f64() * TAU, goal))
    }

    /// Begins an episode of your own choosing, as a curriculum would.
    pub fn reset_to(&mut self, start: DVec3, yaw: f64, goal: DVec3) -> Observation {
        (self.character, self.yaw, self.goal) = (self.course.character(start), yaw, goal);
        self.nearest_m = self.character.feet().distance(goal);
        (self.steps_left, self.arrived) = (self.rules.max_steps, false);
        self.observe()
    }

    /// Holds an action for one step. Once the episode has ended, nothing moves.
    pub fn step(&mut self, action: Action) -> Feedback {
        let is_running = self.steps_left > 0 && !self.is_terminated();
        let reward = if is_running { self.act(action) } else { 0.0 };
        let terminated = self.is_terminated();
        let truncated = !terminated && self.steps_left == 0;
        Feedback {
            observation: self.observe(),
            reward,
            arrived: self.arrived,
            terminated,
            truncated,
        }
    }

    fn act(&mut self, action: Action) -> f64 {
        let [forward, strafe, turn] = [action.forward, action.strafe, action.turn]
            .map(|value| if value.is_nan() { 0.0 } else { value.clamp(-1.0, 1.0) });
        let before_m = self.nearest_m;
        for tick in 0..self.rules.ticks_per_step {
            self.yaw = (self.yaw + turn * self.rules.turn_rate * TICK_S).rem_euclid(TAU);
            let [right, _, ahead] = own_axes(self.yaw);
            let input = Input::moving((ahead * forward + right * strafe).xz());
            self.character.step(if action.jump && tick == 0 { input.jumping(1.0) } else { input });
            self.nearest_m = self.nearest_m.min(self.character.feet().distance(self.goal));
            self.arrived = self.nearest_m <= self.rules.goal_radius_m;
            if self.is_terminated() {
                break;
            }
        }
        self.steps_left -= 1;
        before_m - self.nearest_m - self.rules.step_cost + f64::from(self.arrived)
    }

    fn is_terminated(&self) -> bool {
        self.arrived || self.character.is_lost()
    }

    /// What the learner sees now.
    pub fn observe(&self) -> Observation {
        self.rules.senses.observe(self.course, self.occupancy, &self.character, self.yaw, self.goal)
    }
}
