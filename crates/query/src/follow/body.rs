//! What a game says of its body, and what is worked out from the positions where it says no more.

use glam::DVec3;
use navbake_model::{Frame, LegMode, Motion};

use super::{Action, Gait, Setback};
use crate::blocker::FARTHEST_M;

/// A body falls freely if it speeds up downward by between these multiples of gravity. In the first
/// step off a ledge, that may be a half.
const FREE_FALL: std::ops::Range<f64> = 0.4..1.6;

/// A throw has happened if the velocity is within this fraction of the planned one.
const THROW_MATCH: f64 = 0.35;

/// Where a body is now, in the world's units and axes. What is left out is inferred from its
/// positions, a step or two late.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Body {
    /// The middle of its underside.
    pub feet: DVec3,
    /// Its velocity.
    pub velocity: Option<DVec3>,
    /// What holds it up.
    pub support: Option<Support>,
    /// How often a pad or a teleporter has acted on it, counted from any time.
    pub launches: Option<usize>,
}

/// What holds a body up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Support {
    /// It stands.
    Ground,
    /// It rests on an edge, with no ground under its middle.
    Edge,
    /// It is in flight.
    Air,
    /// It swims.
    Water,
}

impl Body {
    /// A body of which only the position is known.
    pub fn at(feet: DVec3) -> Self {
        Self { feet, velocity: None, support: None, launches: None }
    }

    /// The same with its velocity.
    #[must_use]
    pub fn moving(self, velocity: DVec3) -> Self {
        Self { velocity: Some(velocity), ..self }
    }

    /// The same with what holds it up.
    #[must_use]
    pub fn supported_by(self, support: Support) -> Self {
        Self { support: Some(support), ..self }
    }

    /// The same with its count of launches.
    #[must_use]
    pub fn launched(self, times: usize) -> Self {
        Self { launches: Some(times), ..self }
    }

    pub(super) fn to_bake(self, frame: Frame) -> Result<Self, Setback> {
        let (feet, velocity) =
            (frame.to_bake(self.feet), self.velocity.map(|it| frame.to_bake(it)));
        let is_sound = velocity.into_iter().chain([feet]).all(|it| it.length() <= FARTHEST_M);
        if is_sound { Ok(Self { feet, velocity, ..self }) } else { Err(Setback::BadNumber) }
    }
}

/// A body with nothing left out.
#[derive(Clone, Copy, Debug)]
pub(super) struct Sensed {
    pub feet: DVec3,
    pub velocity: DVec3,
    pub support: Support,
    pub launches: usize,
}

impl Sensed {
    pub fn is_supported(&self) -> bool {
        self.support != Support::Air
    }
}

/// The steps before this one.
#[derive(Clone, Debug, Default)]
pub(super) struct Senses {
    /// The body at the last step, and the seconds of that step and of the one before.
    last: Option<(Sensed, [f64; 2])>,
    /// For how many more steps the body is in the air, whatever its positions say.
    steps_aloft: u8,
}

impl Senses {
    /// `throw` is the leg that the next pad or teleporter should begin.
    pub fn sense(&mut self, body: Body, gait: &Gait, throw: Option<&Motion>) -> Sensed {
        let Body { feet, .. } = body;
        let at_rest = Sensed { feet, velocity: DVec3::ZERO, support: Support::Ground, launches: 0 };
        let (last, [last_s, earlier_s]) = self.last.unwrap_or((at_rest, [gait.tick_s; 2]));
        let velocity = body.velocity.unwrap_or((feet - last.feet) / last_s);
        let is_thrown = throw.is_some_and(|leg| has_begun(leg, [last.feet, feet], velocity, gait));
        let launches = body.launches.unwrap_or(last.launches + usize::from(is_thrown));
        if self.last.is_some() && launches > last.launches {
            self.steps_aloft = 3;
        }
        let pull = (last.velocity.y - velocity.y) / last_s.midpoint(earlier_s) / gait.gravity;
        let is_aloft = self.steps_aloft > 0 || FREE_FALL.contains(&pull);
        self.steps_aloft = self.steps_aloft.saturating_sub(1);
        let support = body.support.unwrap_or(if is_aloft { Support::Air } else { Support::Ground });
        self.last.insert((Sensed { feet, velocity, support, launches }, [gait.tick_s, last_s])).0
    }

    /// The body does as it is told.
    pub fn note(&mut self, action: Action) {
        if matches!(action, Action::Jump | Action::Dash { .. }) {
            self.steps_aloft = 2;
        }
    }
}

fn has_begun(leg: &Motion, [before, feet]: [DVec3; 2], velocity: DVec3, gait: &Gait) -> bool {
    let reach_m = gait.height_m + 3.0 * leg.velocity.length() * gait.tick_s;
    if leg.mode == LegMode::Teleport {
        let is_there = |at: DVec3| at.distance(leg.end()) < at.distance(leg.start);
        return is_there(feet) && !is_there(before) && before.distance(leg.start) < reach_m;
    }
    feet.distance(leg.start) < reach_m
        && velocity.distance(leg.velocity) < THROW_MATCH * leg.velocity.length()
}
