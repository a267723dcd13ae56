//! What a follower answers.

use glam::{DVec2, DVec3};
use navbake_geometry::flat::to_3d;
use navbake_model::Frame;

/// What a body should do until the next step, in the world's units and axes.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Step {
    /// The kind of move.
    pub action: Action,
    /// The velocity to want. It is level, except in a jump and in a swim.
    pub velocity: DVec3,
    /// Whether ground that needs crouching is here or just ahead.
    pub crouch: bool,
}

/// The kind of move in one [`Step`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Action {
    /// Run at the velocity, or get as near to it as the body can. In the air, ignore it, and in
    /// deep water, sink to the floor.
    Walk,
    /// Set the velocity, upward part and all. In the air, this is the second jump.
    Jump,
    /// Leave the body to gravity.
    Fly {
        /// A level acceleration to add. It is zero for an agent that cannot steer in the air.
        steering: DVec3,
    },
    /// Move at the velocity, with no gravity.
    Dash {
        /// All that is left of the dash.
        offset: DVec3,
        /// The velocity to have once it is over.
        onward: DVec3,
    },
    /// Put the body somewhere, whatever is in the way: on a ladder, a climb or an authored link.
    Carry {
        /// Where its feet go.
        feet: DVec3,
    },
    /// Stop. The body stands within its radius of the goal.
    Arrived,
    /// Swim at the velocity, upward part and all, with no gravity. Where the water is shallow, wade.
    Swim,
}

/// Why a follower cannot go on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Setback {
    /// It has made no headway for over half a second.
    #[error("the body is stuck")]
    Stuck,
    /// It is more than its height below the path.
    #[error("the body has fallen off the path")]
    Fell,
    /// A pad or a teleporter has acted that the path does not name.
    #[error("the body was launched off the path")]
    Launched,
    /// It could not reach a take-off, or nothing happened there.
    #[error("the body did not leave the ground")]
    NoTakeOff,
    /// A flight ended somewhere else.
    #[error("the body missed the landing")]
    MissedLanding,
    /// The next link's map is not in the world, or a chunk at one of its ends has been dropped.
    #[error("the path has a link that this world does not")]
    OtherWorld,
    /// An argument is out of range. The follower is as it was.
    #[error("a position or a velocity is not finite, or a time or an acceleration is not above 0")]
    BadNumber,
    /// The lift has not come, or the game has not [said where it is](super::Follower::locate_lift).
    #[error("the lift does not come, or the follower is not told where it is")]
    NoLift,
    /// A patch has [changed](crate::World::is_outdated) what is left of the path. A link that has been begun is
    /// finished first.
    #[error("the world has been patched where the path leads")]
    Outdated,
    /// Since the path was found, a door, a blocker or a switch has closed what is left of it. A link that has been
    /// begun is finished first.
    #[error("the way ahead has been closed")]
    Blocked,
}

impl Setback {
    pub(super) fn unless_positive(value: f64) -> Result<f64, Self> {
        if value.is_normal() && value > 0.0 { Ok(value) } else { Err(Self::BadNumber) }
    }
}

impl Step {
    pub(super) fn new(action: Action, velocity: DVec3) -> Self {
        Self { action, velocity, crouch: false }
    }

    pub(super) fn walk(velocity: DVec2) -> Self {
        Self::new(Action::Walk, to_3d(velocity))
    }

    pub(super) fn to_level(self, frame: Frame) -> Self {
        let action = match self.action {
            Action::Fly { steering } => Action::Fly { steering: frame.to_level(steering) },
            Action::Dash { offset, onward } => {
                Action::Dash { offset: frame.to_level(offset), onward: frame.to_level(onward) }
            }
            Action::Carry { feet } => Action::Carry { feet: frame.to_level(feet) },
            plain @ (Action::Walk | Action::Jump | Action::Swim | Action::Arrived) => plain,
        };
        Self { action, velocity: frame.to_level(self.velocity), ..self }
    }
}
