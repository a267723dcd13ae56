//! Holds a link's legs to the agent's speeds, and to the rules of the movements that it needs.

use glam::{DVec3, Vec3Swizzles};
use navbake_geometry::tolerance::SPEED_TOLERANCE;
use navbake_model::internal::{KindTable, TakeOff};
use navbake_model::{Agent, LegMode, Link, Motion};

use super::touches::slides;
use crate::ballistics::Ballistics;
use crate::fault::{Fault, require};
use crate::kinds::{LEAST_INPUT_S, Movement};

/// Rounding changes a height by less than this, in metres.
pub(crate) const PLACE_TOLERANCE_M: f64 = 0.02;

/// `legs` are the link's. One that ends at a trigger need not land.
#[deny(clippy::wildcard_enum_match_arm)]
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
        has_leapt: false,
    };
    for (index, leg) in legs.iter().enumerate() {
        if is_thrown(index) {
            (state.carried, state.impulses, state.dashes, state.is_thrown) = (None, 0, 0, true);
            state.has_leapt = false;
        }
        match leg.mode {
            LegMode::Air => state.fly(leg)?,
            LegMode::Teleport => require(is_thrown(index), Fault::WrongMove)?,
            LegMode::Run | LegMode::Climb | LegMode::Dash | LegMode::Swim | LegMode::Ride => {
                state.move_otherwise(leg)?
            }
            _ => unreachable!("every kind of leg is named above"),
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
    /// Whether the agent has jumped in this flight.
    has_leapt: bool,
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
            false => carried.distance(leg.velocity) > SPEED_TOLERANCE && !leg.is_contact,
        });
        // Only a drop or a throw may touch the level. That then sets the speed, as a trigger does.
        let has_jumped = self.impulses > 1 || self.dashes > 0 || self.has_leapt;
        require(!leg.is_contact || !has_jumped, Fault::WrongMove)?;
        self.has_leapt |= is_impulse && !self.is_thrown && leg.velocity.y > SPEED_TOLERANCE;
        self.is_thrown |= leg.is_contact && !is_impulse;
        self.impulses += usize::from(is_impulse);
        self.is_thrown &= self.impulses == 1;
        if is_impulse && !self.is_thrown {
            let limits = self.movements().filter_map(|it| self.impulse_limit(it));
            let limit = limits.reduce(f64::max).ok_or(Fault::WrongMove)?;
            require(leg.velocity.y <= limit + SPEED_TOLERANCE, Fault::RisesTooHigh)?;
        }
        self.carried = Some(leg.velocity_at(leg.duration));
        if slides(leg, self.agent) {
            return require(leg.is_contact, Fault::WrongMove);
        }
        // A trigger may throw the agent faster than it runs. Steering can take that speed away, but never
        // adds to it, nor brings it back.
        let [first, last] = [0.0, leg.duration].map(|time| leg.velocity_at(time).xz().length());
        let (across, push) = (leg.velocity.xz(), leg.acceleration.xz());
        let slowest_s = (-across.dot(push) / push.length_squared()).max(0.0).min(leg.duration);
        let slowest = leg.velocity_at(slowest_s).xz().length();
        let limit = |thrown: f64| {
            self.limits.run_speed.max(if self.is_thrown { thrown } else { 0.0 }) + SPEED_TOLERANCE
        };
        let steers_gently = leg.acceleration.xz().length() <= self.agent.air_acceleration + 1e-9;
        require(first <= limit(first) && last <= limit(slowest) && steers_gently, Fault::TooFast)
    }

    #[deny(clippy::wildcard_enum_match_arm)]
    fn move_otherwise(&mut self, leg: &Motion) -> Result<(), Fault> {
        if leg.mode.is_flight() {
            (self.dashes, self.impulses) = (self.dashes + 1, self.impulses.max(1));
            (self.carried, self.is_thrown) = (Some(DVec3::ZERO), false);
            require(self.dashes == 1, Fault::WrongMove)?;
        } else {
            let is_caught = matches!(leg.mode, LegMode::Climb | LegMode::Swim);
            require(
                self.carried.take().is_none_or(|it| is_caught || comes_down(it)),
                Fault::LandsRising,
            )?;
            // The next flight, as from a foothold, has all of the agent's moves again.
            (self.impulses, self.dashes, self.is_thrown, self.has_leapt) = (0, 0, false, false);
        }
        let is_own = self.movements().any(|it| it.own_legs.contains(&leg.mode));
        require(is_own || leg.mode == LegMode::Run, Fault::WrongMove)?;
        let (speed, most) = match leg.mode {
            LegMode::Dash => return check_dash(self.agent, leg),
            LegMode::Ride => return Ok(()),
            LegMode::Swim => (leg.velocity.length(), self.agent.swim_speed),
            LegMode::Run | LegMode::Air | LegMode::Climb | LegMode::Teleport => {
                (leg.velocity.xz().length(), self.agent.run_speed)
            }
            _ => unreachable!("every kind of leg is named above"),
        };
        require(speed <= most + SPEED_TOLERANCE, Fault::TooFast)
    }
}

fn check_dash(agent: &Agent, leg: &Motion) -> Result<(), Fault> {
    require(leg.velocity.y == 0.0 && leg.acceleration == DVec3::ZERO, Fault::WrongMove)?;
    require(leg.duration >= LEAST_INPUT_S, Fault::TooBrief)?;
    let speed = leg.velocity.length();
    let is_short = speed * leg.duration <= agent.dash_distance + PLACE_TOLERANCE_M / 10.0;
    require(is_short && speed <= agent.dash_speed + SPEED_TOLERANCE, Fault::TooFast)
}

fn comes_down(velocity: DVec3) -> bool {
    velocity.y <= SPEED_TOLERANCE
}
