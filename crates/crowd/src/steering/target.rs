//! Toward and away from one point or one vehicle.

use glam::DVec3;

use super::Vehicle;

/// Arrival plans to brake with this fraction of the acceleration, which leaves some for steering and
/// for the time step.
const BRAKING_FRACTION: f64 = 0.8;

/// The last of an arrival takes about this long, so that it settles and does not jitter.
const SETTLING_S: f64 = 0.1;

impl Vehicle {
    /// At full speed toward a point, and through it.
    pub fn seek(&self, point: DVec3) -> DVec3 {
        (point - self.position).normalize_or_zero() * self.max_speed
    }

    /// At full speed away from a point.
    pub fn flee(&self, point: DVec3) -> DVec3 {
        (self.position - point).normalize_or(self.heading) * self.max_speed
    }

    /// Toward a point, slowing over the distance that it takes to stop there.
    pub fn arrive(&self, point: DVec3) -> DVec3 {
        let (direction, distance_m) = (point - self.position).normalize_and_length();
        direction * self.speed_to_stop_in(distance_m)
    }

    /// At full speed to where a quarry can be met.
    pub fn pursue(&self, quarry: &Self) -> DVec3 {
        self.seek(quarry.position_in(self.time_to_meet(quarry)))
    }

    /// At full speed away from where a pursuer is about to be.
    pub fn evade(&self, pursuer: &Self) -> DVec3 {
        // Looking further ahead would put the pursuer beyond this vehicle, and send it back.
        let closing = self.max_speed + pursuer.velocity.length();
        self.flee(pursuer.position_in(self.position.distance(pursuer.position) / closing))
    }

    pub(super) fn speed_to_stop_in(&self, distance_m: f64) -> f64 {
        let braking = (2.0 * BRAKING_FRACTION * self.max_acceleration * distance_m).sqrt();
        braking.min(distance_m / SETTLING_S).min(self.max_speed)
    }

    /// The first time at which both can be in one place; or if the quarry gets away, the time to
    /// where it is now.
    fn time_to_meet(&self, quarry: &Self) -> f64 {
        let gap = quarry.position - self.position;
        let (opening, advantage) =
            (gap.dot(quarry.velocity), self.max_speed.powi(2) - quarry.velocity.length_squared());
        let root = (opening * opening + advantage * gap.length_squared()).sqrt();
        if root > opening {
            gap.length_squared() / (root - opening)
        } else {
            gap.length() / self.max_speed
        }
    }
}
