//! Plays a character to a goal: plans, lets the query crate's follower lead, and recovers from misses.

mod attempt;
mod controls;
mod miss;

use glam::DVec3;
use navbake_query::internal::FollowerTrials;
use navbake_query::{Follower, Navigator};

pub(crate) use self::attempt::Attempt;
pub use self::attempt::Status;
pub(crate) use self::controls::{Command, begin_link};
pub use self::miss::{Failure, Miss};
use crate::{Character, Course};

/// What a [`Pilot`] has decided on for one tick.
#[derive(Clone, Copy, Debug, PartialEq)]
#[must_use]
pub struct Move(Command);

impl Move {
    /// Plays the tick.
    pub fn make(self, character: &mut Character) {
        self.0.apply(character);
    }
}

/// Plays a character to a goal, and plans again after each miss.
#[derive(Clone, Debug)]
pub struct Pilot<'a> {
    course: &'a Course<'a>,
    goal: DVec3,
    /// `None` until there is a plan, and again after a miss.
    follower: Option<Follower>,
    attempt: Attempt,
}

impl<'a> Pilot<'a> {
    /// A pilot that plans on its first tick.
    pub fn new(course: &'a Course<'a>, goal: DVec3) -> Self {
        Self { course, goal, follower: None, attempt: Attempt::new(goal) }
    }

    /// Plays one tick. `navigator` is [the course's](Course::navigator).
    pub fn drive(&mut self, character: &mut Character, navigator: &mut Navigator) -> Status {
        if let Some(next) = self.next_move(character, navigator) {
            next.make(character);
        }
        self.attempt.status
    }

    /// The deciding half of [`Self::drive`]. `None` once it is no longer under way.
    pub fn next_move(&mut self, character: &Character, navigator: &mut Navigator) -> Option<Move> {
        self.attempt.watch(character);
        while self.attempt.is_underway() {
            match self.try_to_decide(character, navigator) {
                Ok(Some(command)) => return Some(Move(command)),
                Ok(None) => {}
                Err(failure) => {
                    let link = self.follower.take().and_then(|it| Some(it.path_link()?.index));
                    self.attempt.miss(failure, character, link);
                }
            }
        }
        None
    }

    /// Everything that has gone wrong so far.
    pub fn misses(&self) -> &[Miss] {
        &self.attempt.misses
    }

    pub(crate) fn into_attempt(self) -> Attempt {
        self.attempt
    }

    /// `None` if it has moved on to something else, and should be asked again.
    fn try_to_decide(
        &mut self,
        character: &Character,
        navigator: &mut Navigator,
    ) -> Result<Option<Command>, Failure> {
        if character.is_lost() {
            return Err(Failure::Lost);
        }
        let Some(follower) = &mut self.follower else {
            let input = self.attempt.recover(self.course, character);
            if input.is_none() {
                self.follower = Some(self.plan(character, navigator).ok_or(Failure::Stranded)?);
            }
            return Ok(input.map(Command::Play));
        };
        let command = Command::next(follower, self.course, character)?;
        if command.is_none() {
            self.attempt.status = Status::Arrived;
        }
        Ok(command)
    }

    /// A miss may leave the character off the mesh; it then makes for the nearest place on it.
    fn plan(&self, character: &Character, navigator: &mut Navigator) -> Option<Follower> {
        let (world, feet) = (&self.course.world, character.feet());
        let start = world.locate(feet).or_else(|| world.nearest(feet))?;
        let path = navigator.path(world, start.position, self.goal).ok()?;
        Some(Follower::with_gait(world, path, self.course.physique.gait))
    }
}
