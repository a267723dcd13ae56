//! Turns paths into a player's inputs.

mod flight;
mod miss;
pub(crate) mod pace;
mod route;
mod run_up;
mod traversal;

use glam::{DVec2, DVec3};
use navbake_geometry::flat::lift;
use navbake_query::{Navigator, Path};

pub use self::miss::{Failure, Miss};
use self::route::{Cue, Route};
pub(crate) use self::traversal::LinkTraversal;
use crate::{Character, Course, Input, Stance, TICK_S};

/// A follower gives up at this many misses.
const MOST_MISSES: usize = 5;

/// After a miss it steps aside for this long, so that the next try is not the same one.
const SIDESTEP_S: f64 = 0.3;

/// A character that has been in the air for this long after a miss is never coming down, as on a
/// pad that throws straight up.
const LONGEST_RECOVERY_S: f64 = 60.0;

/// What a [`Follower`] does in one tick.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Command {
    Play(Input),
    /// On a climb or an authored link, the game moves the feet here.
    Carry(DVec3),
}

impl Command {
    pub fn apply(self, character: &mut Character) {
        match self {
            Self::Play(input) => character.step(input),
            Self::Carry(feet) => character.carry_to(feet),
        }
    }
}

/// How a [`Follower`] is getting on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// It has not got there yet.
    Underway,
    /// The character stands within its radius of the goal.
    Arrived,
    /// The last of its misses says why.
    GaveUp,
}

/// Plays a character to a goal, and plans again after each miss.
#[derive(Clone, Debug)]
pub struct Follower<'a> {
    course: &'a Course<'a>,
    goal: DVec3,
    status: Status,
    /// `None` until there is a plan, and again after a miss.
    route: Option<Route>,
    traversal: Option<LinkTraversal>,
    /// Seconds spent without a plan since the last miss: in the air, and on the ground.
    recovery_s: [f64; 2],
    last_ground: DVec3,
    misses: Vec<Miss>,
}

impl<'a> Follower<'a> {
    /// A follower that plans on its first tick.
    pub fn new(course: &'a Course<'a>, goal: DVec3) -> Self {
        Self {
            course,
            goal,
            status: Status::Underway,
            route: None,
            traversal: None,
            recovery_s: [0.0, SIDESTEP_S],
            last_ground: goal,
            misses: Vec::new(),
        }
    }

    /// Plays one tick. `navigator` is [the course's](Course::navigator).
    pub fn drive(&mut self, character: &mut Character, navigator: &mut Navigator) -> Status {
        if let Some(command) = self.decide(character, navigator, |_| true) {
            command.apply(character);
        }
        self.status
    }

    /// Everything that has gone wrong so far.
    pub fn misses(&self) -> &[Miss] {
        &self.misses
    }

    pub(crate) fn status(&self) -> Status {
        self.status
    }

    /// The link that it is performing.
    pub(crate) fn traversal(&self) -> Option<&LinkTraversal> {
        self.traversal.as_ref()
    }

    /// `None` once it is no longer under way. It waits at a link until `may_start` its ends.
    pub(crate) fn decide(
        &mut self,
        character: &Character,
        navigator: &mut Navigator,
        may_start: impl Fn([DVec3; 2]) -> bool,
    ) -> Option<Command> {
        if character.stance() == Stance::Standing {
            self.last_ground = character.feet();
        }
        while self.status == Status::Underway {
            match self.try_to_decide(character, navigator, &may_start) {
                Ok(Some(Command::Play(input))) if self.traversal.is_none() => {
                    return Some(Command::Play(
                        input.crouching(self.course.is_low_near(character.feet())),
                    ));
                }
                Ok(Some(command)) => return Some(command),
                Ok(None) => {}
                Err(failure) => self.miss(failure, character),
            }
        }
        None
    }

    /// Others have pushed the character off its line. Returns what the rest of the way now costs.
    pub(crate) fn reroute(
        &mut self,
        character: &Character,
        navigator: &mut Navigator,
    ) -> Option<f64> {
        self.route.as_ref().filter(|_| self.traversal.is_none())?;
        let path = self.plan(character, navigator)?;
        self.route = Some(Route::new(path.clone()));
        Some(path.cost())
    }

    /// Others have slowed the character in this tick. They may also stand on a link's end.
    pub(crate) fn excuse_delay(&mut self) {
        self.traversal.take_if(|traversal| traversal.has_landed());
        if let Some(route) = &mut self.route {
            route.excuse_delay();
        }
    }

    pub(crate) fn miss(&mut self, failure: Failure, character: &Character) {
        let has_fallen = matches!(failure, Failure::Fell | Failure::Launched | Failure::Lost);
        let at = if has_fallen { self.last_ground } else { character.feet() };
        let link = self.traversal.take().map(|traversal| traversal.link);
        self.misses.push(Miss { mishap: failure, at, link });
        (self.route, self.recovery_s) = (None, [0.0; 2]);
        let is_final = matches!(failure, Failure::Lost | Failure::Stranded | Failure::Deadlocked);
        if is_final || self.misses.len() >= MOST_MISSES {
            self.status = Status::GaveUp;
        }
    }

    /// `None` if it has moved on to something else, and should be asked again.
    fn try_to_decide(
        &mut self,
        character: &Character,
        navigator: &mut Navigator,
        may_start: impl Fn([DVec3; 2]) -> bool,
    ) -> Result<Option<Command>, Failure> {
        let physique = &self.course.physique;
        if let Some(traversal) = &mut self.traversal {
            let command = traversal.perform(physique, character)?;
            self.traversal.take_if(|_| command.is_none());
            return Ok(command);
        }
        if character.is_lost() {
            return Err(Failure::Lost);
        }
        let Some(route) = &mut self.route else { return self.recover(character, navigator) };
        match route.cue(physique, character)? {
            Cue::Walk(input) => return Ok(Some(Command::Play(input))),
            Cue::Link
                if route.next_link().is_some_and(|link| !may_start([link.start, link.end])) =>
            {
                return Ok(Some(Command::Play(Input::default())));
            }
            Cue::Link => self.traversal = route.take_link(self.course),
            Cue::End => self.status = Status::Arrived,
        }
        Ok(None)
    }

    /// Waits to come down, steps aside, and plans.
    fn recover(
        &mut self,
        character: &Character,
        navigator: &mut Navigator,
    ) -> Result<Option<Command>, Failure> {
        let [airborne_s, grounded_s] = &mut self.recovery_s;
        if !character.is_supported() && *airborne_s < LONGEST_RECOVERY_S {
            *airborne_s += TICK_S;
            return Ok(Some(Command::Play(Input::default())));
        }
        if *grounded_s < SIDESTEP_S {
            *grounded_s += TICK_S;
            return Ok(Some(Command::Play(self.sidestep(character.feet()))));
        }
        let path = self.plan(character, navigator).ok_or(Failure::Stranded)?;
        self.route = Some(Route::new(path.clone()));
        Ok(None)
    }

    /// Along the mesh, another way after each miss.
    fn sidestep(&self, feet: DVec3) -> Input {
        let (physique, world) = (&self.course.physique, &self.course.world);
        let golden_angle = std::f64::consts::PI * (3.0 - 5.0_f64.sqrt());
        let aside = DVec2::from_angle(golden_angle * self.misses.len() as f64) * physique.radius_m;
        let end = world.raycast(feet, feet + lift(aside)).map_or(feet, |ray| ray.end.position);
        pace::toward(physique, feet, end, 0.0)
    }

    /// A miss may leave the character off the mesh; it then makes for the nearest place on it.
    fn plan<'n>(&self, character: &Character, navigator: &'n mut Navigator) -> Option<&'n Path> {
        let (world, feet) = (&self.course.world, character.feet());
        let start = world.locate(feet).or_else(|| world.nearest(feet))?;
        navigator.path(world, start.position, self.goal).ok()
    }
}
