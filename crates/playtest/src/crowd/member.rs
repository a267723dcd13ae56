//! One character of a crowd: the crowd says what it should do, and its body tries that in the level.

use glam::DVec3;
use navbake_crowd::{Agent, State};
use navbake_geometry::flat;
use navbake_query::internal::FollowerTrials;
use navbake_query::{Follower, Navigator};

use crate::follow::{Attempt, Command};
use crate::trip::Log;
use crate::{Character, Course, Failure, Status, TICK_S, Trip};

/// A body is stuck if, for `STUCK_S` seconds, it makes less than this fraction of the speed that it is given. The
/// time is a lone follower's patience.
const STUCK_FRACTION: f64 = 0.1;
const STUCK_S: f64 = 0.5;

/// What a member's body is busy with.
enum Task {
    /// It takes the crowd's velocities. It has been `blocked_s` at a standstill, and triggers had acted on it
    /// `launches` times when the walk began.
    Walk { blocked_s: f64, launches: usize },
    /// It takes the link with this index.
    Link(Box<Follower>, u32),
    /// It is getting over a miss.
    Recovery,
}

pub(super) struct Member<'a> {
    course: &'a Course<'a>,
    pub character: Character<'a>,
    attempt: Attempt,
    task: Task,
    log: Log,
    /// How far the feet went in the last tick, seen from above.
    moved_m: f64,
}

impl<'a> Member<'a> {
    pub fn new(
        course: &'a Course<'a>,
        navigator: &mut Navigator,
        ends: [DVec3; 2],
        keeps_track: bool,
    ) -> Self {
        Self {
            course,
            character: course.character(ends[0]),
            attempt: Attempt::new(ends[0]),
            task: Task::Recovery,
            log: Log::new(course, navigator, ends, keeps_track),
            moved_m: 0.0,
        }
    }

    pub fn feet(&self) -> DVec3 {
        self.character.feet()
    }

    pub fn is_underway(&self) -> bool {
        self.attempt.is_underway()
    }

    /// Whether its body is free to walk, and so is done with any link that the crowd has sent it on.
    pub fn is_walking(&self) -> bool {
        matches!(self.task, Task::Walk { .. })
    }

    pub fn planned_s(&self) -> f64 {
        self.log.planned_s
    }

    pub fn miss(&mut self, failure: Failure) {
        let link = match std::mem::replace(&mut self.task, Task::Recovery) {
            Task::Link(_, index) => Some(index),
            Task::Walk { .. } | Task::Recovery => None,
        };
        self.attempt.miss(failure, &self.character, link);
    }

    pub fn into_trip(self) -> Trip {
        self.log.close(self.attempt, self.character.feet())
    }

    /// Plays one tick as the crowd's agent says.
    pub fn tick(&mut self, agent: &Agent) {
        let before = self.feet();
        self.attempt.watch(&self.character);
        let command = self.decide(agent).unwrap_or_else(|failure| {
            self.miss(failure);
            None
        });
        if self.is_underway() {
            self.log.tick(before);
            command.unwrap_or_else(|| self.go(DVec3::ZERO)).apply(&mut self.character);
            self.moved_m = flat::distance(before, self.feet());
        }
    }

    /// There is no command in the tick in which a task ends.
    fn decide(&mut self, agent: &Agent) -> Result<Option<Command>, Failure> {
        if self.character.is_lost() {
            return Err(Failure::Lost);
        }
        let command = match &mut self.task {
            Task::Walk { .. } => return self.walk(agent),
            // The walk from the landing to the link's end is left to the crowd, since another may stand there.
            Task::Link(follower, _) => Command::next(follower, self.course, &self.character)?
                .filter(|_| follower.has_landed() != Some(true)),
            Task::Recovery => self.attempt.recover(self.course, &self.character).map(Command::Play),
        };
        if command.is_none() {
            self.task = Task::Walk { blocked_s: 0.0, launches: self.character.launches() };
        }
        Ok(command)
    }

    fn walk(&mut self, agent: &Agent) -> Result<Option<Command>, Failure> {
        self.check_walk(agent)?;
        match (agent.state(), agent.link()) {
            (State::OnLink, Some(link)) => {
                let path = agent.path().and_then(|it| it.link_alone(link)).unwrap_or_default();
                let mut follower =
                    Follower::with_gait(&self.course.world, &path, self.course.physique.gait);
                // The crowd has said that it is near enough to begin.
                follower.excuse_delay();
                self.task = Task::Link(Box::new(follower), link.index);
                return self.decide(agent);
            }
            (State::Stranded, _) => return Err(Failure::Stranded),
            (State::Arrived, _) if self.character.is_supported() => {
                self.attempt.status = Status::Arrived;
            }
            _ => {}
        }
        Ok(Some(self.go(agent.velocity())))
    }

    /// Fails where the level does not let the body do what the mesh allows.
    fn check_walk(&mut self, agent: &Agent) -> Result<(), Failure> {
        let Task::Walk { blocked_s, launches } = &mut self.task else { return Ok(()) };
        let is_blocked = self.moved_m < STUCK_FRACTION * agent.velocity().length() * TICK_S;
        *blocked_s = if is_blocked { *blocked_s + TICK_S } else { 0.0 };
        let depth_m = agent.location().position.y - self.character.feet().y;
        if *launches != self.character.launches() {
            Err(Failure::Launched)
        } else if depth_m > self.course.physique.height_m {
            Err(Failure::Fell)
        } else if *blocked_s > STUCK_S {
            Err(Failure::Stuck)
        } else {
            Ok(())
        }
    }

    fn go(&self, velocity: DVec3) -> Command {
        let Course { physique, world, .. } = self.course;
        let crouch = physique.gait.must_crouch(world, self.feet());
        Command::Play(physique.stick(velocity).crouching(crouch))
    }
}
