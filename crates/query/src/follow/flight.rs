//! Steering, the second jump and the dash, between take-off and landing.

use glam::{DVec2, DVec3, Vec3Swizzles};
use navbake_geometry::flat::{self, to_3d};
use navbake_model::{LegMode, Motion};

use super::{Action, Gait, Sensed, Step};

/// A greater change of velocity between two legs is a second jump, and not rounding. Metres a
/// second.
pub(super) const IMPULSE_SPEED: f64 = 0.02;

/// Steering works off an error in about the inverse of this many seconds.
const STEERING_RATE: f64 = 4.0;

/// A flight that goes on for this many seconds longer than planned has missed.
const OVERDUE_S: f64 = 10.0;

/// An edge that the body meets within so many seconds of a planned touch is the one that it is to skid over.
const SKID_S: f64 = 0.2;

/// A flight in progress, from a take-off or a trigger to a landing or the next trigger.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct FlightControl {
    leg: usize,
    /// Seconds since that leg should have begun.
    clock_s: f64,
    /// What is left of the dash, once that has begun.
    dash: Option<DVec2>,
}

impl FlightControl {
    /// A flight that began `seconds` ago.
    pub fn after(seconds: f64) -> Self {
        Self { clock_s: seconds, ..Self::default() }
    }

    pub fn is_overdue(&self, legs: &[Motion]) -> bool {
        self.clock_s > legs.get(self.leg).map_or(0.0, |leg| leg.duration) + OVERDUE_S
    }

    /// Whether the time of its last leg is up.
    pub fn is_over(&self, legs: &[Motion]) -> bool {
        self.leg + 1 >= legs.len() && legs.last().is_none_or(|leg| self.clock_s >= leg.duration)
    }

    /// Whether the flight begins with a dash that has not been made.
    pub fn has_yet_to_dash(&self, legs: &[Motion]) -> bool {
        self.dash.is_none() && legs.first().is_some_and(|leg| leg.mode == LegMode::Dash)
    }

    /// Whether a dash has been made to its end.
    pub fn has_dashed(&self) -> bool {
        self.dash == Some(DVec2::ZERO)
    }

    /// `legs` are the flight's; a throw that ends at once has none.
    pub fn steer(&mut self, gait: &Gait, legs: &[Motion], body: &Sensed) -> Step {
        let jumps = self.advance(gait, legs);
        let step = match legs.get(self.leg) {
            Some(leg) if leg.mode == LegMode::Dash && !self.has_dashed() => {
                self.dash(gait, &legs[self.leg..], body.feet)
            }
            Some(leg) if jumps && gait.second_jump_speed > 0.0 => {
                Step::new(Action::Jump, self.aim(gait, leg, body.feet))
            }
            leg => {
                let steering =
                    to_3d(leg.map_or(DVec2::ZERO, |it| self.hold_course(gait, it, body)));
                let velocity = body.velocity.with_y(0.0) + steering * gait.tick_s;
                Step::new(Action::Fly { steering }, velocity)
            }
        };
        self.clock_s += gait.tick_s;
        step
    }

    /// For a body whose rim has come down on an edge: the velocity to run on at, if the plan is to skid
    /// over that.
    pub fn skid(&mut self, gait: &Gait, legs: &[Motion]) -> Option<DVec2> {
        self.advance(gait, legs);
        let is_near = |leg: usize| legs.get(leg).is_some_and(|it| it.is_contact);
        let left_s = legs.get(self.leg)?.duration - self.clock_s;
        let is_planned = (is_near(self.leg) && self.clock_s < SKID_S)
            || (is_near(self.leg + 1) && left_s < SKID_S);
        self.clock_s += if is_planned { gait.tick_s } else { 0.0 };
        is_planned.then(|| legs[self.leg].velocity.xz().clamp_length_max(gait.run_speed))
    }

    /// Moves on to the leg that is due. Returns whether that begins with an impulse.
    fn advance(&mut self, gait: &Gait, legs: &[Motion]) -> bool {
        let mut jumps = false;
        while let Some([leg, next, ..]) = legs.get(self.leg..) {
            let (is_over, carried) = match leg.mode {
                LegMode::Dash => (self.has_dashed(), next.velocity.with_y(0.0)),
                _ => (
                    self.clock_s + gait.tick_s / 2.0 >= leg.duration,
                    leg.velocity_at(leg.duration),
                ),
            };
            if !is_over {
                break;
            }
            jumps |= next.mode == LegMode::Air
                && !next.is_contact
                && carried.distance(next.velocity) > IMPULSE_SPEED;
            (self.leg, self.clock_s) = (self.leg + 1, self.clock_s - leg.duration);
        }
        jumps
    }

    /// The dash is aimed from where the body is, and so is the fall after it.
    fn dash(&mut self, gait: &Gait, legs: &[Motion], feet: DVec3) -> Step {
        // One that ends at a trigger must not stop a hair short of it.
        let beyond_m = if legs.len() == 1 { gait.radius_m / 8.0 } else { 0.0 };
        let aim = legs[0].end() + legs[0].velocity.normalize_or_zero() * beyond_m;
        let whole = || flat::offset(feet, aim).clamp_length_max(gait.dash_m);
        let rest = self.dash.unwrap_or_else(whole);
        let left = *self.dash.insert(rest.move_towards(DVec2::ZERO, gait.dash_speed * gait.tick_s));
        let (stride, rest) = (rest - left, to_3d(rest));
        let onward = legs.get(1).map_or(DVec2::ZERO, |fall| {
            let seconds = gait.fall_s(feet.y - fall.end().y);
            flat::offset(feet + rest, fall.end()) / seconds
                - fall.acceleration.xz() * (seconds / 2.0)
        });
        let onward = onward.clamp_length_max(gait.run_speed);
        let spare_s = (gait.tick_s - stride.length() / gait.dash_speed).max(0.0);
        let velocity = to_3d(stride + onward * spare_s) / gait.tick_s;
        Step::new(Action::Dash { offset: rest, onward: to_3d(onward) }, velocity)
    }

    /// The second jump falls on a tick and not at the planned instant, so it is aimed afresh.
    fn aim(&self, gait: &Gait, leg: &Motion, feet: DVec3) -> DVec3 {
        let (gap, gravity) = (leg.end() - feet, gait.gravity);
        let planned_s = (leg.duration - self.clock_s).max(gait.tick_s);
        let across = gap.xz() - leg.acceleration.xz() * (planned_s * planned_s / 2.0);
        let seconds = planned_s.max(across.length() / gait.run_speed);
        let rise = (gap.y / seconds + gravity * seconds / 2.0).clamp(0.0, gait.second_jump_speed);
        let down_s = (rise + (rise * rise - 2.0 * gravity * gap.y).max(0.0).sqrt()) / gravity;
        let level = across / seconds.min(down_s).max(gait.tick_s);
        to_3d(level.clamp_length_max(gait.run_speed)).with_y(rise)
    }

    fn hold_course(&self, gait: &Gait, leg: &Motion, body: &Sensed) -> DVec2 {
        let astray = leg.position_at(self.clock_s) - body.feet;
        let drift = leg.velocity_at(self.clock_s) - body.velocity;
        let correction = (astray * STEERING_RATE + drift * 2.0) * STEERING_RATE;
        // While the body slides, it is the face that speeds it up, and not the stick.
        let planned =
            if leg.acceleration.y > -gait.gravity { DVec3::ZERO } else { leg.acceleration };
        (planned + correction).xz().clamp_length_max(gait.air_acceleration)
    }
}
