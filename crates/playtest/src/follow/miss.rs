//! What can go wrong on the way.

use glam::DVec3;
use navbake_query::Setback;

/// A way in which play departs from the plan.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, thiserror::Error)]
#[non_exhaustive]
pub enum Failure {
    /// Something that the mesh does not show is in the way.
    #[error("it got stuck")]
    Stuck,
    /// The ground that the mesh shows is not there.
    #[error("it fell")]
    Fell,
    /// The route touches a pad or a teleporter that it does not name.
    #[error("a pad launched it")]
    Launched,
    /// It could not reach the take-off, or nothing happened there.
    #[error("it did not leave the ground")]
    NoTakeOff,
    /// The flight ended somewhere else.
    #[error("it missed the landing")]
    MissedLanding,
    /// It is below everything, or in deep water that it cannot swim in.
    #[error("it fell out of the level")]
    Lost,
    /// No route leads on from where it is.
    #[error("it has no route to the goal")]
    Stranded,
    /// Others have been in its way for too long.
    #[error("it is deadlocked")]
    Deadlocked,
    /// The lift that it waited for or rode never got there.
    #[error("its lift did not come")]
    NoLift,
}

impl Failure {
    pub(crate) fn of(setback: Setback) -> Self {
        match setback {
            Setback::Stuck => Self::Stuck,
            Setback::Fell => Self::Fell,
            Setback::Launched => Self::Launched,
            Setback::NoTakeOff => Self::NoTakeOff,
            Setback::MissedLanding => Self::MissedLanding,
            Setback::NoLift => Self::NoLift,
            _ => Self::Lost,
        }
    }
}

/// A failure, and where it happened.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Miss {
    /// What happened.
    pub mishap: Failure,
    /// Where the feet were. For a fall, that is the last ground that they stood on.
    pub at: DVec3,
    /// Which of the layer's links it was taking, if any.
    pub link: Option<u32>,
}
