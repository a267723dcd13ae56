//! A point mass with limits.

use glam::{DQuat, DVec3};

/// For a turn that takes this many seconds, a vehicle slows to a creep: this fraction of its speed.
const STANDING_TURN_S: f64 = 1.0;
const CREEPING_FRACTION: f64 = 0.01;

/// A point mass with limits on its speed and acceleration, and perhaps on how fast it turns.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Vehicle {
    /// Metres.
    pub position: DVec3,
    /// Metres a second.
    pub velocity: DVec3,
    /// The unit vector that it faces along, which it keeps when it stops.
    pub heading: DVec3,
    /// Metres a second.
    pub max_speed: f64,
    /// Metres a second squared.
    pub max_acceleration: f64,
    /// Radians a second. With a turn rate, it only ever moves along its heading.
    pub turn_rate: Option<f64>,
}

impl Vehicle {
    /// A vehicle at rest that faces along X, and can accelerate in any direction.
    pub fn new(position: DVec3, max_speed: f64, max_acceleration: f64) -> Self {
        let (velocity, heading) = (DVec3::ZERO, DVec3::X);
        Self { position, velocity, heading, max_speed, max_acceleration, turn_rate: None }
    }

    /// The same, turning by at most so many radians a second.
    #[must_use]
    pub fn with_turn_rate(self, turn_rate: f64) -> Self {
        Self { turn_rate: Some(turn_rate), ..self }
    }

    /// The same, moving and facing that way.
    #[must_use]
    pub fn with_velocity(self, velocity: DVec3) -> Self {
        Self { velocity, heading: velocity.normalize_or(self.heading), ..self }
    }

    /// Gets as near to the wanted velocity as the limits allow, and moves for `seconds`.
    pub fn advance(&mut self, wanted: DVec3, seconds: f64) {
        let (wanted, change) =
            (wanted.clamp_length_max(self.max_speed), self.max_acceleration * seconds);
        match self.turn_rate {
            Some(rate) => self.turn_and_throttle(self.slowed(wanted, rate), rate * seconds, change),
            None => *self = self.with_velocity(self.velocity.move_towards(wanted, change)),
        }
        self.position += self.velocity * seconds;
    }

    /// Metres from its present speed to a stop: v² / 2a.
    pub fn stopping_distance(&self) -> f64 {
        self.velocity.length_squared() / (2.0 * self.max_acceleration)
    }

    /// Where it will be if it keeps its velocity.
    pub fn position_in(&self, seconds: f64) -> DVec3 {
        self.position + self.velocity * seconds
    }

    /// It slows for a turn that takes time, so that it never circles its target.
    fn slowed(&self, wanted: DVec3, turn_rate: f64) -> DVec3 {
        let turning_s = self.heading.angle_between(wanted.normalize_or(self.heading)) / turn_rate;
        wanted * (1.0 - turning_s / STANDING_TURN_S).max(CREEPING_FRACTION)
    }
    fn turn_and_throttle(&mut self, wanted: DVec3, most_radians: f64, most_change: f64) {
        let direction = wanted.normalize_or(self.heading);
        // Turning may use half of the acceleration, which always leaves some for braking.
        let gripping = (most_change / (2.0 * self.velocity.length())).min(1.0).asin();
        let radians = self.heading.angle_between(direction).min(most_radians).min(gripping);
        let axis = self.heading.cross(direction).normalize_or(DVec3::Y);
        self.heading = (DQuat::from_axis_angle(axis, radians) * self.heading).normalize();
        let ahead = self.velocity.project_onto_normalized(self.heading);
        let left = (most_change.powi(2) - ahead.distance_squared(self.velocity)).max(0.0).sqrt();
        self.velocity = ahead.move_towards(self.heading * wanted.dot(self.heading).max(0.0), left);
    }
}
