//! The table of movements: all that the search and the validator know about each kind of link.

use std::ops::RangeInclusive;

use navbake_model::LinkKind::{self, *};
use navbake_model::internal::{KindTable, TakeOff};
use navbake_model::{Agent, LegMode, Link, Needs};

/// A game cannot hold a button for less than this, in seconds.
pub(crate) const LEAST_INPUT_S: f64 = 0.05;

/// One way to leave the mesh.
#[derive(Debug)]
pub(crate) struct Movement {
    pub kind: LinkKind,
    /// How often the agent may jump in it; none if the agent gives it no velocity at all.
    pub jumps: Option<usize>,
    /// The modes of leg that it has besides runs and flights under gravity.
    pub own_legs: &'static [LegMode],
    /// The other kinds that a route may take if it is to replace this one.
    stand_ins: &'static [LinkKind],
}

/// In the order of the search: the least able come first, since they can stand in for the others.
#[rustfmt::skip]
pub(crate) const MOVEMENTS: [Movement; LinkKind::GENERATED.len()] = [
    Movement { kind: Drop, jumps: Some(0), own_legs: &[], stand_ins: &[] },
    Movement { kind: Climb, jumps: None, own_legs: &[LegMode::Climb], stand_ins: &[] },
    Movement { kind: Jump, jumps: Some(1), own_legs: &[], stand_ins: &[Drop] },
    Movement { kind: DoubleJump, jumps: Some(2), own_legs: &[], stand_ins: &[Drop, Jump] },
    Movement { kind: Dash, jumps: Some(0), own_legs: &[LegMode::Dash], stand_ins: &[Drop] },
    Movement { kind: JumpDash, jumps: Some(1), own_legs: &[LegMode::Dash], stand_ins: &[Drop] },
    Movement { kind: DoubleJumpDash, jumps: Some(2), own_legs: &[LegMode::Dash], stand_ins: &[Drop, Jump] },
    Movement { kind: JumpPad, jumps: None, own_legs: &[], stand_ins: &[] },
    Movement { kind: JumpPadDoubleJump, jumps: Some(2), own_legs: &[], stand_ins: &[Drop, Jump] },
    Movement { kind: Ladder, jumps: None, own_legs: &[LegMode::Climb], stand_ins: &[] },
    Movement { kind: Teleport, jumps: None, own_legs: &[], stand_ins: &[] },
    Movement { kind: Swim, jumps: None, own_legs: &[LegMode::Swim, LegMode::Climb], stand_ins: &[] },
    Movement { kind: Lift, jumps: None, own_legs: &[LegMode::Ride], stand_ins: &[] },
];

impl Movement {
    /// None for an authored kind.
    #[inline]
    pub fn of(kind: LinkKind) -> Option<&'static Self> {
        MOVEMENTS.iter().find(|it| it.kind == kind)
    }

    /// Whether the agent flies by its own strength, and is not thrown or carried.
    #[inline]
    pub fn is_own_flight(&self) -> bool {
        matches!(self.kind.take_off(), TakeOff::WalkOff | TakeOff::Jump)
    }

    #[inline]
    pub fn dashes(&self) -> bool {
        matches!(self.own_legs, [LegMode::Dash])
    }

    /// All that a route may need if it is to replace this move.
    pub fn granted(&self) -> Needs {
        self.stand_ins.iter().copied().chain([self.kind]).collect()
    }

    /// The abilities with which the links must join two islands, if this move joins them. A drop
    /// stands in for a jump or a plain dash along a ledge, but an agent that may not drop must
    /// still get to the island below. Under a low roof, that jump has no upward speed.
    pub fn joined_by(&self) -> Needs {
        if matches!(self.kind, Jump | Dash) { Needs::of(self.kind) } else { self.granted() }
    }

    /// How far above its start the move may end, in metres.
    pub fn allowed_rise(&self, agent: &Agent) -> RangeInclusive<f64> {
        match self.kind {
            Climb => -agent.max_drop..=agent.climb_height,
            _ if self.is_own_flight() => -agent.max_drop..=f64::INFINITY,
            _ => f64::NEG_INFINITY..=f64::INFINITY,
        }
    }
}

/// All that a route may need if it is to replace a move of `kind`.
pub(crate) fn granted_by(kind: LinkKind) -> Needs {
    Movement::of(kind).map_or(Needs::of(kind), Movement::granted)
}

/// The same for a link, with all that it combines. Authored links stand in for nothing.
pub(crate) fn granted_by_link(link: &Link) -> Needs {
    let generated = link.abilities().filter_map(Movement::of);
    generated.map(Movement::granted).fold(Needs::NOTHING, Needs::union)
}

/// The abilities with which the links must join two islands, if a link joins them.
pub(crate) fn joined_by_link(link: &Link) -> Needs {
    let generated = link.abilities().filter_map(Movement::of);
    generated.map(Movement::joined_by).fold(Needs::NOTHING, Needs::union)
}

/// Whether a route that replaces a move of `kind` may take a link of kind `other`.
pub fn may_stand_in(other: LinkKind, kind: LinkKind) -> bool {
    Needs::of(other).is_within(granted_by(kind))
}
