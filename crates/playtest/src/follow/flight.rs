//! The stick and the button between take-off and landing.

use glam::{DVec3, Vec3Swizzles};
use navbake_geometry::flat::lift;
use navbake_model::Motion;

use super::pace;
use crate::{Character, Input, Physique, TICK_S};

/// A greater change of velocity between two legs is a second jump, and not rounding. Metres a
/// second.
const IMPULSE_SPEED: f64 = 0.02;

/// Steering works off an error in about the inverse of this many seconds.
const STEERING_RATE: f64 = 4.0;

/// A flight that goes on for this many seconds longer than planned has missed.
const OVERDUE_S: f64 = 10.0;

/// A flight in progress.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct FlightControl {
    leg: usize,
    /// Seconds since that leg should have begun.
    clock_s: f64,
}

impl FlightControl {
    /// A flight that began `seconds` ago.
    pub fn after(seconds: f64) -> Self {
        Self { leg: 0, clock_s: seconds }
    }

    pub fn is_overdue(&self, legs: &[Motion]) -> bool {
        self.clock_s > legs[self.leg].duration + OVERDUE_S
    }

    /// The input for the next tick. `legs` are the link's legs through the air.
    pub fn steer(&mut self, physique: &Physique, legs: &[Motion], character: &Character) -> Input {
        let mut jumps = false;
        while let [leg, next, ..] = &legs[self.leg..]
            && self.clock_s + TICK_S / 2.0 >= leg.duration
        {
            jumps |= leg.velocity_at(leg.duration).distance(next.velocity) > IMPULSE_SPEED;
            *self = Self { leg: self.leg + 1, clock_s: self.clock_s - leg.duration };
        }
        let leg = &legs[self.leg];
        let input = if jumps && physique.second_jump_speed > 0.0 {
            let velocity = self.aim(physique, leg, character.feet());
            pace::at_velocity(physique, velocity.xz())
                .jumping(velocity.y / physique.second_jump_speed)
        } else {
            self.hold_course(physique, leg, character)
        };
        self.clock_s += TICK_S;
        input
    }

    /// The second jump falls on a tick and not at the planned instant, so it is aimed afresh.
    fn aim(&self, physique: &Physique, leg: &Motion, feet: DVec3) -> DVec3 {
        let (gap, gravity) = (leg.end() - feet, physique.gravity);
        let planned_s = (leg.duration - self.clock_s).max(TICK_S);
        let across = gap.xz() - leg.acceleration.xz() * (planned_s * planned_s / 2.0);
        let seconds = planned_s.max(across.length() / physique.run_speed);
        let rise =
            (gap.y / seconds + gravity * seconds / 2.0).clamp(0.0, physique.second_jump_speed);
        let down_s = (rise + (rise * rise - 2.0 * gravity * gap.y).max(0.0).sqrt()) / gravity;
        lift(across / seconds.min(down_s).max(TICK_S)).with_y(rise)
    }

    fn hold_course(&self, physique: &Physique, leg: &Motion, character: &Character) -> Input {
        if physique.air_acceleration == 0.0 {
            return Input::default();
        }
        let astray = leg.position_at(self.clock_s) - character.feet();
        let drift = leg.velocity_at(self.clock_s) - character.velocity();
        let correction = (astray * STEERING_RATE + drift * 2.0) * STEERING_RATE;
        Input::moving((leg.acceleration + correction).xz() / physique.air_acceleration)
    }
}
