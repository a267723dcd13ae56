//! The interface of a movement, and the list of them. Each has a module of its own, which takes
//! the names that the interface uses from here.

mod climb;
mod dash;
mod double_jump;
mod drop;
mod jump;
mod ladder;
mod pad;
mod pad_double_jump;
mod teleport;

use std::ops::RangeInclusive;

use glam::{DVec2, DVec3, Vec3Swizzles};
use navbake_geometry::tolerance::SPEED_TOLERANCE;
use navbake_model::{Agent, LegMode, Link, LinkKind, Motion, Needs};

pub(crate) use self::pad::STEERING_FRACTION;
use crate::flights::{Flight, Gap};

use crate::pairs::Target;
use crate::samples::EdgeSample;
use crate::solver::{Attempt, Solver};
use crate::triggers::Throw;
use crate::{Ballistics, Fault, LinkBuilder, Scene};

/// Says whether it takes a flight.
pub(crate) type Taker<'a> = &'a mut dyn FnMut(Flight) -> bool;

/// In the order of the search: the least able first, since they can stand in for the others.
pub(crate) const MOVEMENTS: [(LinkKind, &dyn Movement); LinkKind::GENERATED.len()] = [
    (LinkKind::Drop, &drop::Drop),
    (LinkKind::Climb, &climb::Climb),
    (LinkKind::Jump, &jump::Jump),
    (LinkKind::DoubleJump, &double_jump::DoubleJump),
    (LinkKind::Dash, &dash::Dash { jumps: 0 }),
    (LinkKind::JumpDash, &dash::Dash { jumps: 1 }),
    (LinkKind::DoubleJumpDash, &dash::Dash { jumps: 2 }),
    (LinkKind::JumpPad, &pad::Pad),
    (LinkKind::JumpPadDoubleJump, &pad_double_jump::PadDoubleJump),
    (LinkKind::Ladder, &ladder::Ladder),
    (LinkKind::Teleport, &teleport::Teleport),
];

/// One way to leave the mesh. Metres and seconds. A method that is left out finds and allows nothing.
pub(crate) trait Movement: Sync {
    /// Reach: the highest that its flight can end above its start; none if the agent lacks it.
    fn highest_rise(&self, _limits: &Ballistics) -> Option<f64> {
        None
    }

    /// Reach: how far its flight carries when it ends `spare` below the highest.
    fn carry(&self, _limits: &Ballistics, _spare: f64) -> f64 {
        0.0
    }

    /// Reach: the least time between two samples; none if the agent's parameters rule it out.
    fn least_seconds(&self, _scene: &Scene, _from: &EdgeSample, _to: &Target) -> Option<f64> {
        None
    }

    /// Candidates: its passes over the pairs of samples, and whether each takes those that turn.
    fn passes(&self) -> &'static [bool] {
        &[]
    }

    /// Candidates: offers its flights over a gap, the lowest first, until `takes` one.
    fn offer_flights(&self, _gap: Gap, _limits: &Ballistics, _takes: Taker) -> bool {
        false
    }

    /// Candidates: a valid link between two samples.
    fn solve(&self, _solver: &mut Solver, _attempt: &Attempt) -> Option<Link> {
        None
    }

    /// Candidates: the upward speed that it adds to a pad's throw; none if it cannot change one.
    fn boost_after_pad(&self, _scene: &Scene) -> Option<f64> {
        None
    }

    /// Candidates: the ways to bring a trigger's throw down onto a point, not yet validated.
    fn redirect_throw(&self, _scene: &Scene, _throw: &Throw, _end: DVec3) -> Vec<LinkBuilder> {
        Vec::new()
    }

    /// Rules: the most upward speed of an impulse, counted from 1; none if it has no such impulse.
    fn impulse_limit(&self, _limits: &Ballistics, _impulse: usize) -> Option<f64> {
        None
    }

    /// Rules: the mode of leg that it has besides runs and flights.
    fn own_leg(&self) -> Option<LegMode> {
        None
    }

    /// Rules: what a leg of that mode must keep to.
    fn check_own_leg(&self, agent: &Agent, leg: &Motion) -> Result<(), Fault> {
        let speed = leg.velocity.xz().length();
        crate::fault::require(speed <= agent.run_speed + SPEED_TOLERANCE, Fault::TooFast)
    }

    /// Rules: how far above its start it may end.
    fn allowed_rise(&self, agent: &Agent) -> RangeInclusive<f64> {
        -agent.max_drop..=f64::INFINITY
    }

    /// The other kinds that may replace it: whoever makes this move can make those, or their twins.
    fn stand_ins(&self) -> &'static [LinkKind] {
        &[]
    }

    /// How far its flight carries when it ends `rise` above its start, if it can end there.
    fn reach(&self, limits: &Ballistics, rise: f64) -> Option<f64> {
        let spare = self.highest_rise(limits)? - rise;
        (spare >= 0.0 && rise >= -limits.max_drop).then(|| self.carry(limits, spare))
    }
}

/// None for an authored kind.
#[inline]
pub(crate) fn movement(kind: LinkKind) -> Option<&'static dyn Movement> {
    MOVEMENTS.iter().find(|entry| entry.0 == kind).map(|entry| entry.1)
}

/// All that a route may need if it is to replace a move of `kind`.
pub(crate) fn granted_by(kind: LinkKind) -> Needs {
    let others = movement(kind).map_or(&[][..], |it| it.stand_ins());
    others.iter().copied().chain([kind]).collect()
}

/// The same for a link, with all that it combines. Authored links stand in for nothing.
pub(crate) fn granted_by_link(link: &Link) -> Needs {
    let generated = link.abilities().filter(|&kind| movement(kind).is_some());
    generated.map(granted_by).fold(Needs::NOTHING, Needs::union)
}

/// Whether a route that replaces a move of `kind` may take a link of kind `other`.
#[doc(hidden)]
pub fn may_stand_in(other: LinkKind, kind: LinkKind) -> bool {
    Needs::of(other).is_within(granted_by(kind))
}

impl Ballistics {
    /// The highest that a kind of flight can end above its start; none if the agent lacks it.
    pub fn highest_rise(&self, kind: LinkKind) -> Option<f64> {
        movement(kind)?.highest_rise(self)
    }

    /// How far a kind of flight carries when it ends `rise` above its start, if it can end there.
    pub fn reach(&self, kind: LinkKind, rise: f64) -> Option<f64> {
        movement(kind)?.reach(self, rise)
    }

    /// The same for each kind of flight that can end there.
    #[doc(hidden)]
    pub fn reaches(&self, rise: f64) -> impl Iterator<Item = f64> {
        MOVEMENTS.iter().filter_map(move |(_, movement)| movement.reach(self, rise))
    }
}
