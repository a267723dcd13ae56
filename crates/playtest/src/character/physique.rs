//! An agent's measures, as the controller uses them.

use glam::{DVec3, Vec3Swizzles};
use navbake_geometry::flat;
use navbake_model::{Agent, Shape};
use navbake_query::internal::Gait;

use crate::{Input, PlaytestError, TICK_S};

/// The size and the abilities of a character.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Physique {
    pub(crate) radius_m: f64,
    pub(crate) height_m: f64,
    /// Whether it is a capsule, and not a cylinder.
    pub(crate) is_round: bool,
    /// Its height and roundness when crouched, if it can be.
    crouched: Option<(f64, bool)>,
    pub(crate) max_gap_m: f64,
    /// What its follower goes by.
    pub(crate) gait: Gait,
    pub(crate) step_m: f64,
    /// The upward part of the steepest ground's unit normal.
    pub(crate) least_upness: f64,
    pub(crate) run_speed: f64,
    pub(crate) gravity: f64,
    pub(crate) jump_speed: f64,
    pub(crate) second_jump_speed: f64,
    pub(crate) air_acceleration: f64,
    pub(crate) dash_m: f64,
    pub(crate) dash_speed: f64,
    pub(crate) swim_speed: f64,
    pub(crate) wade_m: f64,
}

impl Physique {
    /// An agent's body. It reaches its running speed in a tenth of a second, or sooner if that would
    /// take more than two thirds of its radius.
    pub fn new(agent: &Agent) -> Self {
        let mut gait = Gait::new(agent);
        gait.tick_s = TICK_S;
        Self {
            radius_m: agent.radius,
            height_m: agent.height,
            is_round: agent.body_shape() == Shape::Capsule,
            crouched: agent.crouched().map(|low| (low.height, low.body_shape() == Shape::Capsule)),
            max_gap_m: agent.max_gap_m(),
            gait,
            step_m: gait.step_m,
            least_upness: gait.least_upness,
            run_speed: agent.run_speed,
            gravity: agent.gravity,
            jump_speed: agent.launch_speed(agent.jump_height),
            second_jump_speed: agent.launch_speed(agent.double_jump_height),
            air_acceleration: agent.air_acceleration,
            dash_m: agent.dash_distance,
            dash_speed: agent.dash_speed,
            swim_speed: agent.swim_speed,
            wade_m: agent.wade_depth_m(),
        }
    }

    /// The same body, speeding up and braking on the ground at so many metres a second squared.
    pub fn with_ground_acceleration(mut self, acceleration: f64) -> Result<Self, PlaytestError> {
        self.gait.ground_acceleration = PlaytestError::positive("the acceleration", acceleration)?;
        Ok(self)
    }

    /// The same body crouched, if it can be.
    pub(crate) fn crouched(self) -> Option<Self> {
        self.crouched.map(|(height_m, is_round)| Self { height_m, is_round, ..self })
    }

    /// The stick that asks for a level velocity.
    pub(crate) fn stick(&self, velocity: DVec3) -> Input {
        Input::moving(velocity.xz() / self.run_speed)
    }

    pub(crate) fn skin_m(&self) -> f64 {
        Gait::skin_of(self.radius_m, self.height_m)
    }

    /// The furthest that the body moves between two tests for collisions.
    pub(crate) fn stride_m(&self) -> f64 {
        self.radius_m.min(self.height_m / 2.0) / 4.0
    }

    /// How far the steepest ground rises over a level distance.
    pub(crate) fn slope_rise_m(&self, distance_m: f64) -> f64 {
        self.gait.slope_rise_m(distance_m)
    }

    /// How high above the ground under its middle it rests on the steepest slope.
    pub(crate) fn slope_lift_m(&self) -> f64 {
        match self.is_round {
            true => self.radius_m * (self.least_upness.recip() - 1.0),
            false => self.slope_rise_m(self.radius_m),
        }
    }

    /// The same on any ground, beside a step too.
    pub(crate) fn most_lift_m(&self) -> f64 {
        if self.is_round {
            self.slope_lift_m().max(self.step_m)
        } else {
            self.slope_lift_m() + self.step_m
        }
    }

    pub(crate) fn can_stand_on(&self, normal: DVec3) -> bool {
        normal.y >= self.least_upness
    }

    /// The room between two such bodies; negative if they overlap.
    pub(crate) fn gap_m(&self, a: DVec3, b: DVec3) -> f64 {
        if !self.is_round {
            return (flat::distance(a, b) - 2.0 * self.radius_m)
                .max((a.y - b.y).abs() - self.height_m);
        }
        let above_m = ((a.y - b.y).abs() - (self.height_m - 2.0 * self.radius_m)).max(0.0);
        (a - b).with_y(above_m).length() - 2.0 * self.radius_m
    }

    /// The axis of the capsule that reaches from `clearance_m` above the feet to the head's top.
    pub(crate) fn axis(&self, feet: DVec3, clearance_m: f64) -> [DVec3; 2] {
        let top = self.height_m - self.radius_m;
        [(clearance_m + self.radius_m).min(top), top].map(|height| feet + DVec3::Y * height)
    }
}
