//! How fast to go on the ground.

use glam::DVec3;
use navbake_geometry::flat;

use super::{Gait, Step};

impl Gait {
    /// The velocity that takes the feet straight to a point, and stops them there.
    pub fn velocity_toward(&self, feet: DVec3, point: DVec3) -> DVec3 {
        toward(self, feet, point, 0.0).velocity
    }
}

/// Straight to a point, as fast as lets the body pass it at `final_speed`. If that is 0, it
/// stops exactly there.
pub(super) fn toward(gait: &Gait, feet: DVec3, point: DVec3, final_speed: f64) -> Step {
    let (heading, distance_m) = flat::offset(feet, point).normalize_and_length();
    let beyond_m = final_speed * final_speed / (2.0 * gait.ground_acceleration);
    let speed = stopping_speed(gait, distance_m + beyond_m).min(gait.run_speed);
    Step::walk(heading * speed)
}

/// The speed for this tick from which braking on every later one covers exactly `distance_m`.
fn stopping_speed(gait: &Gait, distance_m: f64) -> f64 {
    let change = gait.speed_per_tick();
    let ticks = ((0.25 + 2.0 * distance_m / (change * gait.tick_s)).sqrt() - 0.5).floor();
    distance_m / (gait.tick_s * (ticks + 1.0)) + ticks * change / 2.0
}

/// The metres that a body covers from rest before the tick in which it reaches `speed`.
pub(super) fn run_up_m(gait: &Gait, speed: f64) -> f64 {
    let ticks = (speed / gait.speed_per_tick()).ceil();
    gait.speed_per_tick() * gait.tick_s * ticks * (ticks - 1.0) / 2.0
}

/// Notices when a body stops getting nearer to a point.
#[derive(Clone, Copy, Debug)]
pub(super) struct Headway {
    nearest_m: f64,
    idle_s: f64,
}

impl Headway {
    pub const FRESH: Self = Self { nearest_m: f64::INFINITY, idle_s: 0.0 };

    /// Counts a tick at `distance_m`. Returns whether there has been no headway for `patience_s`,
    /// beyond the time that it takes to turn round.
    pub fn has_stalled(&mut self, gait: &Gait, distance_m: f64, patience_s: f64) -> bool {
        if distance_m < self.nearest_m - gait.run_speed * gait.tick_s / 10.0 {
            *self = Self { nearest_m: distance_m, idle_s: 0.0 };
        }
        self.idle_s += gait.tick_s;
        self.idle_s > patience_s + 2.0 * gait.sprint_s()
    }
}
