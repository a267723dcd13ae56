//! The stick and the buttons between take-off and landing.

use glam::{DVec2, DVec3, Vec3Swizzles};
use navbake_geometry::flat::{self, lift};
use navbake_model::{LegMode, Motion};

use super::pace;
use crate::{Character, Input, Physique, TICK_S};

/// A greater change of velocity between two legs is a second jump, and not rounding. Metres a
/// second.
pub(super) const IMPULSE_SPEED: f64 = 0.02;

/// Steering works off an error in about the inverse of this many seconds.
const STEERING_RATE: f64 = 4.0;

/// A flight that goes on for this many seconds longer than planned has missed.
const OVERDUE_S: f64 = 10.0;

/// A flight in progress, from a take-off or a trigger to a landing or the next trigger.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct FlightControl {
    leg: usize,
    /// Seconds since that leg should have begun.
    clock_s: f64,
    has_dashed: bool,
}

impl FlightControl {
    /// A flight that began `seconds` ago.
    pub fn after(seconds: f64) -> Self {
        Self { clock_s: seconds, ..Self::default() }
    }

    pub fn is_overdue(&self, legs: &[Motion]) -> bool {
        self.clock_s > legs.get(self.leg).map_or(0.0, |leg| leg.duration) + OVERDUE_S
    }

    /// Whether the flight begins with a dash that has not been made.
    pub fn has_yet_to_dash(&self, legs: &[Motion]) -> bool {
        !self.has_dashed && legs.first().is_some_and(|leg| leg.mode == LegMode::Dash)
    }

    /// The input for the next tick. `legs` are the flight's; a throw that ends at once has none.
    pub fn steer(&mut self, physique: &Physique, legs: &[Motion], character: &Character) -> Input {
        let jumps = self.advance(legs, character);
        let input = match legs.get(self.leg) {
            None => Input::default(),
            Some(leg) if leg.mode == LegMode::Dash => {
                self.dash(physique, &legs[self.leg..], character)
            }
            Some(leg) if jumps && physique.second_jump_speed > 0.0 => {
                let velocity = self.aim(physique, leg, character.feet());
                pace::at_velocity(physique, velocity.xz())
                    .jumping(velocity.y / physique.second_jump_speed)
            }
            Some(leg) => self.hold_course(physique, leg, character),
        };
        self.clock_s += TICK_S;
        input
    }

    /// Moves on to the leg that is due. Returns whether that begins with an impulse.
    fn advance(&mut self, legs: &[Motion], character: &Character) -> bool {
        let mut jumps = false;
        while let Some([leg, next, ..]) = legs.get(self.leg..) {
            let (is_over, carried) = match leg.mode {
                LegMode::Dash => {
                    (self.has_dashed && character.dash_left_s() <= 0.0, next.velocity.with_y(0.0))
                }
                _ => (self.clock_s + TICK_S / 2.0 >= leg.duration, leg.velocity_at(leg.duration)),
            };
            if !is_over {
                break;
            }
            jumps |= next.mode == LegMode::Air && carried.distance(next.velocity) > IMPULSE_SPEED;
            (self.leg, self.clock_s) = (self.leg + 1, self.clock_s - leg.duration);
        }
        jumps
    }

    /// The dash is aimed from where the character is, and so is the fall after it.
    fn dash(&mut self, physique: &Physique, legs: &[Motion], character: &Character) -> Input {
        let feet = character.feet();
        let way = (flat::offset(feet, legs[0].end()) / physique.dash_m).clamp_length_max(1.0);
        let is_new = !std::mem::replace(&mut self.has_dashed, true);
        let rest = if is_new {
            lift(way * physique.dash_m)
        } else {
            character.velocity() * character.dash_left_s()
        };
        let onward = legs.get(1).map_or(DVec2::ZERO, |fall| {
            let seconds =
                (2.0 * (feet.y - fall.end().y).max(0.0) / physique.gravity).sqrt().max(TICK_S);
            flat::offset(feet + rest, fall.end()) / seconds
                - fall.acceleration.xz() * (seconds / 2.0)
        });
        let input = pace::at_velocity(physique, onward);
        if is_new { input.dashing(way) } else { input }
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
