//! Plays a character to a goal: plans, lets the query crate's follower lead, and recovers from misses.

mod controls;
mod miss;

use glam::{DVec2, DVec3};
use navbake_geometry::flat::lift;
use navbake_query::{Follower as Leader, Navigator, Path};

pub(crate) use self::controls::{Around, Command};
pub use self::miss::{Failure, Miss};
use crate::{Character, Course, Input, Stance, TICK_S};

/// A follower gives up at this many misses.
const MOST_MISSES: usize = 5;

/// After a miss it steps aside for this long, so that the next try is not the same one.
const SIDESTEP_S: f64 = 0.3;

/// A character that has been in the air for this long after a miss is never coming down, as on a
/// pad that throws straight up.
const LONGEST_RECOVERY_S: f64 = 60.0;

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

/// What a [`Follower`] has decided on for one tick.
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
pub struct Follower<'a> {
    course: &'a Course<'a>,
    goal: DVec3,
    status: Status,
    /// `None` until there is a plan, and again after a miss.
    leader: Option<Leader>,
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
            leader: None,
            recovery_s: [0.0, SIDESTEP_S],
            last_ground: goal,
            misses: Vec::new(),
        }
    }

    /// Plays one tick. `navigator` is [the course's](Course::navigator).
    pub fn drive(&mut self, character: &mut Character, navigator: &mut Navigator) -> Status {
        if let Some(next) = self.next_move(character, navigator) {
            next.make(character);
        }
        self.status
    }

    /// The deciding half of [`Self::drive`]. `None` once it is no longer under way.
    pub fn next_move(&mut self, character: &Character, navigator: &mut Navigator) -> Option<Move> {
        self.decide(character, navigator, |_| true).map(Move)
    }

    /// Everything that has gone wrong so far.
    pub fn misses(&self) -> &[Miss] {
        &self.misses
    }

    pub(crate) fn status(&self) -> Status {
        self.status
    }

    /// Whether it is on a link, and if so whether only the walk to its end is left.
    pub(crate) fn has_landed(&self) -> Option<bool> {
        self.leader.as_ref()?.has_landed()
    }

    /// The ends of its link, while the feet have yet to get `clear_m` beyond the take-off.
    pub(crate) fn leaving(&self, feet: DVec3, clear_m: f64) -> Option<[DVec3; 2]> {
        let link = self.leader.as_ref().filter(|it| it.is_leaving(feet, clear_m))?.path_link()?;
        Some([link.start, link.end])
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
        self.leader.as_ref().filter(|it| it.link().is_none())?;
        self.plan(character, navigator).map(Path::cost)
    }

    /// Others have slowed the character in this tick. They may also stand on a link's end.
    pub(crate) fn excuse_delay(&mut self) {
        self.leader.iter_mut().for_each(Leader::excuse_delay);
    }

    pub(crate) fn miss(&mut self, failure: Failure, character: &Character) {
        let has_fallen = matches!(failure, Failure::Fell | Failure::Launched | Failure::Lost);
        let at = if has_fallen { self.last_ground } else { character.feet() };
        let link = self.leader.take().and_then(|it| Some(it.path_link()?.index));
        self.misses.push(Miss { mishap: failure, at, link });
        self.recovery_s = [0.0; 2];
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
        let Course { physique, world, .. } = self.course;
        if character.is_lost() {
            return Err(Failure::Lost);
        }
        let Some(leader) = &mut self.leader else {
            let crouch = physique.gait.must_crouch(world, character.feet());
            let input = self.recover(character, navigator)?;
            return Ok(input.map(|input| Command::Play(input.crouching(crouch))));
        };
        let command = Command::next(leader, &Around(self.course, &may_start), character)?;
        if command.is_none() {
            self.status = Status::Arrived;
        }
        Ok(command)
    }

    /// Waits to come down, steps aside, and plans.
    fn recover(
        &mut self,
        character: &Character,
        navigator: &mut Navigator,
    ) -> Result<Option<Input>, Failure> {
        let [airborne_s, grounded_s] = &mut self.recovery_s;
        if !character.is_supported() && *airborne_s < LONGEST_RECOVERY_S {
            *airborne_s += TICK_S;
            return Ok(Some(Input::default()));
        }
        if *grounded_s < SIDESTEP_S {
            *grounded_s += TICK_S;
            return Ok(Some(self.sidestep(character.feet())));
        }
        self.plan(character, navigator).map(|_| None).ok_or(Failure::Stranded)
    }

    /// Along the mesh, another way after each miss.
    fn sidestep(&self, feet: DVec3) -> Input {
        let (physique, world) = (&self.course.physique, &self.course.world);
        let golden_angle = std::f64::consts::PI * (3.0 - 5.0_f64.sqrt());
        let aside = DVec2::from_angle(golden_angle * self.misses.len() as f64) * physique.radius_m;
        let end = world.raycast(feet, feet + lift(aside)).map_or(feet, |ray| ray.end.position);
        physique.stick(physique.gait.velocity_toward(feet, end))
    }

    /// A miss may leave the character off the mesh; it then makes for the nearest place on it.
    fn plan<'n>(
        &mut self,
        character: &Character,
        navigator: &'n mut Navigator,
    ) -> Option<&'n Path> {
        let (world, feet) = (&self.course.world, character.feet());
        let start = world.locate(feet).or_else(|| world.nearest(feet))?;
        let path = navigator.path(world, start.position, self.goal).ok()?;
        self.leader = Some(Leader::with_gait(world, path, self.course.physique.gait));
        Some(path)
    }
}
