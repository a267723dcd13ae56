//! The ways in which a link can be false.

use glam::DVec3;

/// The first rule that a link breaks. Positions are the feet's, in bake space.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Fault {
    /// An end is not on the polygon that the link names.
    #[error("it starts or ends off its polygon")]
    OffPolygon(DVec3),
    /// There is no walkable face where the feet should be on one.
    #[error("there is no ground under it")]
    NoGround(DVec3),
    /// The body touches the level.
    #[error("the body hits the level")]
    Blocked(DVec3),
    /// It ends lower than `max_drop` allows.
    #[error("it falls further than the agent may")]
    FallsTooFar,
    /// It needs more than `climb_height`, `jump_height` or `double_jump_height`.
    #[error("it rises more than the agent can")]
    RisesTooHigh,
    /// It needs more than `run_speed`, `air_acceleration` or the agent's dash.
    #[error("it is faster, or steers harder, than the agent can")]
    TooFast,
    /// It has a leg or an impulse that its kind does not.
    #[error("it makes a move that its kind does not have")]
    WrongMove,
    /// It meets its landing from below.
    #[error("it is still rising when it lands")]
    LandsRising,
    /// Only the lowest `step_height` of the body touches the level, near a take-off or a landing.
    #[error("the body grazes a sill or an edge, which would stop a rigid one")]
    Grazes(DVec3),
    /// It touches a pad or a teleporter, and goes on as if it had not.
    #[error("it touches a trigger that has no effect on it")]
    IgnoresTrigger(DVec3),
    /// A trigger that it names is not there, or does something else.
    #[error("no trigger throws it like that")]
    NoTrigger(DVec3),
    /// It climbs where no ladder is.
    #[error("there is no ladder")]
    NoLadder(DVec3),
    /// A leg is said to begin with a touch, and the level does not turn the body like that.
    #[error("nothing turns the body like that")]
    NoContact(DVec3),
    /// It has a dash that is too short for a game to make.
    #[error("it holds a button for less than a twentieth of a second")]
    TooBrief,
    /// It runs or flies through water that is too deep to wade.
    #[error("the water is too deep to wade")]
    InDeepWater(DVec3),
    /// It swims where there is no water, or gets out onto a bank that is too high.
    #[error("there is no water to swim in, or to get out of")]
    NoWater(DVec3),
    /// Its lift is not there, or does not go like that.
    #[error("no lift carries it like that")]
    NoLift(DVec3),
}

impl Fault {
    /// Where it happens, if at one place.
    pub fn position(&self) -> Option<DVec3> {
        match *self {
            Self::OffPolygon(at)
            | Self::NoGround(at)
            | Self::Blocked(at)
            | Self::Grazes(at)
            | Self::IgnoresTrigger(at)
            | Self::NoTrigger(at)
            | Self::NoContact(at)
            | Self::InDeepWater(at)
            | Self::NoWater(at)
            | Self::NoLift(at)
            | Self::NoLadder(at) => Some(at),
            _ => None,
        }
    }
}

pub(crate) fn require(holds: bool, fault: Fault) -> Result<(), Fault> {
    if holds { Ok(()) } else { Err(fault) }
}
