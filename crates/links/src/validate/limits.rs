//! Holds a link's legs to the agent's speeds, and to the rules of the movements that it needs.

use glam::{DVec3, Vec3Swizzles};
use navbake_geometry::tolerance::SPEED_TOLERANCE;
use navbake_model::{Agent, LegMode, Link, Motion, TakeOff};

use crate::ballistics::Ballistics;
use crate::fault::{Fault, require};
use crate::kinds::Movement;

/// Rounding changes a height by less than this, in metres.
pub(crate) const PLACE_TOLERANCE_M: f64 = 0.02;

/// `legs` are the link's. One that ends at a trigger need not land.
pub(crate) fn check(
    link: &Link,
    legs: &[Motion],
    agent: &Agent,
    limits: &Ballistics,
) -> Result<(), Fault> {
    let named = Movement::of(link.kind).ok_or(Fault::WrongMove)?;
    let rise = legs.last().map_or(0.0, |last| last.end().y - legs[0].start.y);
    let (lowest, highest) = named.allowed_rise(agent).into_inner();
    require(rise >= lowest - PLACE_TOLERANCE_M, Fault::FallsTooFar)?;
    require(rise <= highest + PLACE_TOLERANCE_M, Fault::RisesTooHigh)?;
    // A pad's link that names no trigger is thrown where it first flies.
    let is_unnamed = link.via.is_empty() && link.kind.take_off() == TakeOff::Pad;
    let implied = legs.iter().position(|leg| leg.mode == LegMode::Air).filter(|_| is_unnamed);
    let is_thrown =
        |leg| implied == Some(leg) || link.via.iter().any(|via| via.leg as usize == leg);
    let mut state = FlightState {
        link,
        named,
        agent,
        limits,
        carried: None,
        impulses: 0,
        dashes: 0,
        is_thrown: false,
    };
    for (index, leg) in legs.iter().enumerate() {
        if is_thrown(index) {
            (state.carried, state.impulses, state.dashes, state.is_thrown) = (None, 0, 0, true);
        }
        match leg.mode {
            LegMode::Air => state.fly(leg)?,
            LegMode::Teleport => require(is_thrown(index), Fault::WrongMove)?,
            _ => state.move_otherwise(leg)?,
        }
    }
    require(is_thrown(legs.len()) || state.carried.is_none_or(comes_down), Fault::LandsRising)
}

/// What a flight has used so far.
struct FlightState<'a> {
    link: &'a Link,
    named: &'static Movement,
    agent: &'a Agent,
    limits: &'a Ballistics,
    /// The velocity at the end of the last leg, if that was in flight.
    carried: Option<DVec3>,
    /// Counting the take-off or a trigger's throw as the first.
    impulses: usize,
    dashes: usize,
    /// Whether a trigger gave the velocity that it has.
    is_thrown: bool,
}

impl FlightState<'_> {
    fn movements(&self) -> impl Iterator<Item = &'static Movement> {
        std::iter::once(self.named).chain(self.link.combines.kinds().filter_map(Movement::of))
    }

    /// The most upward speed of the present impulse; none if a movement has no such impulse.
    fn impulse_limit(&self, movement: &Movement) -> Option<f64> {
        let jump = self.limits.jump_speeds(movement).nth(self.impulses - 1);
        let is_first = self.impulses == 1 && movement.jumps.is_some();
        jump.filter(|&speed| speed > 0.0).or(is_first.then_some(0.0))
    }

    fn fly(&mut self, leg: &Motion) -> Result<(), Fault> {
        // A dash ends with no upward speed, and leaves the rest of the velocity to the agent.
        let is_impulse = self.carried.is_none_or(|carried| match carried == DVec3::ZERO {
            true => leg.velocity.y > SPEED_TOLERANCE,
            false => carried.distance(leg.velocity) > SPEED_TOLERANCE,
        });
        self.impulses += usize::from(is_impulse);
        self.is_thrown &= self.impulses == 1;
        if is_impulse && !self.is_thrown {
            let limits = self.movements().filter_map(|it| self.impulse_limit(it));
            let limit = limits.reduce(f64::max).ok_or(Fault::WrongMove)?;
            require(leg.velocity.y <= limit + SPEED_TOLERANCE, Fault::RisesTooHigh)?;
        }
        self.carried = Some(leg.velocity_at(leg.duration));
        // A trigger may throw the agent faster than it runs, but steering cannot add to that.
        let [first, last] = [0.0, leg.duration].map(|time| leg.velocity_at(time).xz().length());
        let limit = self.limits.run_speed.max(if self.is_thrown { first } else { 0.0 });
        let steers_gently = leg.acceleration.xz().length() <= self.agent.air_acceleration + 1e-9;
        require(first.max(last) <= limit + SPEED_TOLERANCE && steers_gently, Fault::TooFast)
    }

    fn move_otherwise(&mut self, leg: &Motion) -> Result<(), Fault> {
        if leg.mode.is_flight() {
            (self.dashes, self.impulses) = (self.dashes + 1, self.impulses.max(1));
            (self.carried, self.is_thrown) = (Some(DVec3::ZERO), false);
            require(self.dashes == 1, Fault::WrongMove)?;
        } else {
            require(self.carried.take().is_none_or(comes_down), Fault::LandsRising)?;
            // A throw that never left the ground is spent too.
            self.impulses += usize::from(std::mem::take(&mut self.is_thrown));
        }
        let is_own = self.movements().any(|it| it.own_leg == Some(leg.mode));
        require(is_own || leg.mode == LegMode::Run, Fault::WrongMove)?;
        if leg.mode == LegMode::Dash {
            return check_dash(self.agent, leg);
        }
        require(
            leg.velocity.xz().length() <= self.agent.run_speed + SPEED_TOLERANCE,
            Fault::TooFast,
        )
    }
}

fn check_dash(agent: &Agent, leg: &Motion) -> Result<(), Fault> {
    require(leg.velocity.y == 0.0 && leg.acceleration == DVec3::ZERO, Fault::WrongMove)?;
    let speed = leg.velocity.length();
    let is_short = speed * leg.duration <= agent.dash_distance + PLACE_TOLERANCE_M / 10.0;
    require(is_short && speed <= agent.dash_speed + SPEED_TOLERANCE, Fault::TooFast)
}

fn comes_down(velocity: DVec3) -> bool {
    velocity.y <= SPEED_TOLERANCE
}
