//! How hard to push the stick on the ground.

use glam::{DVec2, DVec3};
use navbake_geometry::flat;

use crate::{Input, Physique, TICK_S};

/// The stick that asks for a level velocity.
pub(crate) fn at_velocity(physique: &Physique, velocity: DVec2) -> Input {
    Input::moving(velocity / physique.run_speed)
}

/// Straight to a point, as fast as lets the character pass it at `final_speed`. If that is 0, it
/// stops exactly there.
pub(super) fn toward(physique: &Physique, feet: DVec3, point: DVec3, final_speed: f64) -> Input {
    let (heading, distance_m) = flat::offset(feet, point).normalize_and_length();
    let beyond_m = final_speed * final_speed / (2.0 * physique.ground_acceleration);
    let speed = stopping_speed(physique, distance_m + beyond_m).min(physique.run_speed);
    at_velocity(physique, heading * speed)
}

/// The speed for this tick from which braking on every later one covers exactly `distance_m`.
fn stopping_speed(physique: &Physique, distance_m: f64) -> f64 {
    let change = physique.speed_per_tick();
    let ticks = ((0.25 + 2.0 * distance_m / (change * TICK_S)).sqrt() - 0.5).floor();
    distance_m / (TICK_S * (ticks + 1.0)) + ticks * change / 2.0
}

/// The metres that a character covers from rest before the tick in which it reaches `speed`.
pub(super) fn run_up_m(physique: &Physique, speed: f64) -> f64 {
    let ticks = (speed / physique.speed_per_tick()).ceil();
    physique.speed_per_tick() * TICK_S * ticks * (ticks - 1.0) / 2.0
}

/// Notices when a character stops getting nearer to a point.
#[derive(Clone, Copy, Debug)]
pub(super) struct Headway {
    nearest_m: f64,
    idle_s: f64,
}

impl Headway {
    pub const FRESH: Self = Self { nearest_m: f64::INFINITY, idle_s: 0.0 };

    /// Counts a tick at `distance_m`. Returns whether there has been no headway for `patience_s`,
    /// beyond the time that it takes to turn round.
    pub fn has_stalled(&mut self, physique: &Physique, distance_m: f64, patience_s: f64) -> bool {
        if distance_m < self.nearest_m - physique.run_speed * TICK_S / 10.0 {
            *self = Self { nearest_m: distance_m, idle_s: 0.0 };
        }
        self.idle_s += TICK_S;
        self.idle_s > patience_s + 2.0 * physique.sprint_s()
    }
}
