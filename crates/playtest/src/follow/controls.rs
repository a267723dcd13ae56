//! Between a character and the follower that games use: what that sees, and the inputs for its steps.

use glam::{DVec3, Vec3Swizzles};
use navbake_query::internal::FollowerTrials;
use navbake_query::{Action, Body, Follower, Step, Support, Surroundings};

use crate::{Character, Course, Failure, Input, Physique, Stance, TICK_S};

/// What a [`Pilot`](super::Pilot) does in one tick.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Command {
    Play(Input),
    /// On a climb or an authored link, the game moves the feet here.
    Carry(DVec3),
}

impl Command {
    /// Tells a follower where the character and its lift are, and asks it what to do; none on arrival.
    pub fn next(
        follower: &mut Follower,
        course: &Course,
        character: &Character,
    ) -> Result<Option<Self>, Failure> {
        let Course { world, physique, .. } = course;
        let lift_offset = follower.lift().and_then(|name| character.moment().lift_offset(name));
        if let Some(offset) = lift_offset {
            let frame = course.level_frame();
            follower.locate_lift(frame.to_level(offset)).map_err(Failure::of)?;
        }
        let step = follower
            .step_among(world, &Around(course), body(character), TICK_S)
            .map_err(Failure::of)?;
        Ok(Self::of(step, physique, character))
    }

    /// What a player would press for a step.
    #[deny(clippy::wildcard_enum_match_arm)]
    fn of(step: Step, physique: &Physique, character: &Character) -> Option<Self> {
        let stick = physique.stick(step.velocity);
        let input = match step.action {
            Action::Arrived => return None,
            Action::Carry { feet } => return Some(Self::Carry(feet)),
            Action::Jump if character.is_supported() => {
                stick.jumping(step.velocity.y / physique.jump_speed)
            }
            Action::Jump => stick.jumping(step.velocity.y / physique.second_jump_speed),
            Action::Fly { steering } => Input::moving(steering.xz() / physique.air_acceleration),
            Action::Dash { offset, onward } => {
                physique.stick(onward).dashing(offset.xz() / physique.dash_m)
            }
            Action::Swim => {
                let way = step.velocity / physique.swim_speed;
                Input::moving(way.xz()).swimming(way.y)
            }
            Action::Walk => stick,
            _ => unreachable!("every action is named above"),
        };
        Some(Self::Play(input.crouching(step.crouch)))
    }

    pub fn apply(self, character: &mut Character) {
        match self {
            Self::Play(input) => character.step(input),
            Self::Carry(feet) => character.carry_to(feet),
        }
    }
}

fn body(character: &Character) -> Body {
    let support = match character.stance() {
        Stance::Standing => Support::Ground,
        Stance::Perched => Support::Edge,
        Stance::Flying | Stance::Thrown => Support::Air,
        Stance::Swimming => Support::Water,
    };
    let body = Body::at(character.feet()).moving(character.velocity());
    body.supported_by(support).launched(character.launches())
}

/// A follower that has just begun one of the course's links, wherever the character is.
pub(crate) fn begin_link(course: &Course, index: u32) -> Follower {
    Follower::on_link(&course.world, &Around(course), course.physique.gait, index)
}

/// What a course's level can tell a follower beyond what the mesh does.
struct Around<'a>(&'a Course<'a>);

impl Surroundings for Around<'_> {
    fn standing_place(&self, near: DVec3) -> Option<DVec3> {
        let character = self.0.character(near);
        character.is_at_ease().then(|| character.feet())
    }

    fn is_in_trigger(&self, feet: DVec3) -> bool {
        !self.0.scenery.pads.touching(feet, &self.0.physique).is_empty()
    }
}
