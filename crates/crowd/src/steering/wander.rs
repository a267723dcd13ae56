//! A random walk that turns smoothly.

use fastrand::Rng;
use glam::DVec3;

use super::Vehicle;

/// A turn fades over about this many seconds, so that the vehicle does not go round in circles.
const MEMORY_S: f64 = 1.0;

/// Aimless, level movement. The same seed gives the same walk.
#[derive(Clone, Debug)]
pub struct Wander {
    random: Rng,
    restlessness: f64,
    /// Radians a second.
    turning: f64,
}

impl Wander {
    /// `restlessness` is its usual rate of turn, in radians a second.
    pub fn new(seed: u64, restlessness: f64) -> Self {
        Self { random: Rng::with_seed(seed), restlessness, turning: 0.0 }
    }

    /// The velocity for the next `seconds`.
    pub fn steer(&mut self, vehicle: &Vehicle, seconds: f64) -> DVec3 {
        let kept = (-seconds / MEMORY_S).exp();
        // Scaled so that the spread of the turns is the same at any time step.
        let whim = (self.random.f64() * 2.0 - 1.0) * (3.0 * (1.0 - kept * kept)).sqrt();
        self.turning = self.turning * kept + whim * self.restlessness;
        let ahead = vehicle.heading.with_y(0.0).normalize_or(DVec3::X);
        ahead.rotate_y(self.turning * seconds) * vehicle.max_speed
    }
}
