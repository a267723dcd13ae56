//! An agent's measures, as the controller uses them.

use glam::DVec3;
use navbake_geometry::flat;
use navbake_model::{Agent, Shape};

use crate::{PlaytestError, TICK_S};

/// Unless told otherwise, a character reaches its running speed in this many seconds.
const SPRINT_S: f64 = 0.1;

/// It also stops within this fraction of its radius. A link may land a radius from a ledge at full
/// speed, and a small or a fast body would otherwise skid off.
const BRAKING_RADII: f64 = 2.0 / 3.0;

/// The body may sink this fraction of its radius into a face, as with any engine's skin width.
const SKIN_FRACTION: f64 = 0.025;

/// Levels are built to the step height and the slope exactly, and then rounded.
const STEP_TOLERANCE_M: f64 = 0.02;
const SLOPE_TOLERANCE_DEGREES: f64 = 1.0;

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
    /// How far a path surely keeps from both walls and drops.
    pub(crate) leeway_m: f64,
    pub(crate) step_m: f64,
    /// The upward part of the steepest ground's unit normal.
    pub(crate) least_upness: f64,
    pub(crate) run_speed: f64,
    pub(crate) gravity: f64,
    pub(crate) jump_speed: f64,
    pub(crate) second_jump_speed: f64,
    pub(crate) ground_acceleration: f64,
    pub(crate) air_acceleration: f64,
    pub(crate) dash_m: f64,
    pub(crate) dash_speed: f64,
}

impl Physique {
    /// An agent's body. It reaches its running speed in a tenth of a second, or sooner if that would
    /// take more than two thirds of its radius.
    pub fn new(agent: &Agent) -> Self {
        Self {
            radius_m: agent.radius,
            height_m: agent.height,
            is_round: agent.body_shape() == Shape::Capsule,
            crouched: agent.crouched().map(|low| (low.height, low.body_shape() == Shape::Capsule)),
            max_gap_m: agent.max_gap_m(),
            leeway_m: agent.ledge_margin_m().clamp(agent.radius / 8.0, agent.radius),
            step_m: agent.step_height + STEP_TOLERANCE_M,
            least_upness: (agent.max_slope + SLOPE_TOLERANCE_DEGREES).min(89.0).to_radians().cos(),
            run_speed: agent.run_speed,
            gravity: agent.gravity,
            jump_speed: agent.launch_speed(agent.jump_height),
            second_jump_speed: agent.launch_speed(agent.double_jump_height),
            ground_acceleration: (agent.run_speed / SPRINT_S)
                .max(agent.run_speed.powi(2) / (2.0 * BRAKING_RADII * agent.radius)),
            air_acceleration: agent.air_acceleration,
            dash_m: agent.dash_distance,
            dash_speed: agent.dash_speed,
        }
    }

    /// The same body, speeding up and braking on the ground at so many metres a second squared.
    pub fn with_ground_acceleration(self, acceleration: f64) -> Result<Self, PlaytestError> {
        let ground_acceleration = PlaytestError::positive("the acceleration", acceleration)?;
        Ok(Self { ground_acceleration, ..self })
    }

    /// The same body crouched, if it can be.
    pub(crate) fn crouched(self) -> Option<Self> {
        self.crouched.map(|(height_m, is_round)| Self { height_m, is_round, ..self })
    }

    /// By how much the velocity can change in a tick on the ground.
    pub(crate) fn speed_per_tick(&self) -> f64 {
        self.ground_acceleration * TICK_S
    }

    /// Seconds from standing to running.
    pub(crate) fn sprint_s(&self) -> f64 {
        self.run_speed / self.ground_acceleration
    }

    pub(crate) fn skin_m(&self) -> f64 {
        self.radius_m.min(self.height_m / 2.0) * SKIN_FRACTION
    }

    /// The furthest that the body moves between two tests for collisions.
    pub(crate) fn stride_m(&self) -> f64 {
        self.radius_m.min(self.height_m / 2.0) / 4.0
    }

    /// How far the steepest ground rises over a level distance.
    pub(crate) fn slope_rise_m(&self, distance_m: f64) -> f64 {
        distance_m * (self.least_upness.powi(-2) - 1.0).sqrt()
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

    /// How far a baked mesh may lie above or below the ground that this body stands on.
    pub(crate) fn mesh_error_m(&self) -> f64 {
        self.step_m.max(self.height_m / 4.0)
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
