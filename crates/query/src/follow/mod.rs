//! Follows a path in a game's own physics: turns where the body is into what it should do next.
//!
//! `route` walks from point to point, and `traversal` takes a link, a `stretch` at a time. That
//! lines up and takes off, and `flight` lasts from there to the landing. Inside, all is in bake space.

mod body;
mod flight;
mod gait;
mod lift;
mod pace;
mod route;
mod run_up;
mod step;
mod stretch;
mod traversal;

use easy_ext::ext;
use glam::DVec3;
use navbake_model::{Frame, Motion};

pub use self::body::{Body, Support};
use self::body::{Sensed, Senses};
pub use self::gait::Gait;
use self::route::{Cue, Route};
pub use self::run_up::Surroundings;
pub use self::step::{Action, Setback, Step};
use self::traversal::LinkTraversal;
use crate::{PartId, Path, PathLink, World};

/// Leads one body along one [`Path`], with the jumps, drops and throws of its links.
///
/// It moves nothing itself. After a [`Setback`], find a new path from where the body is, and make a
/// new follower.
#[derive(Clone, Debug)]
pub struct Follower {
    gait: Gait,
    route: Route,
    traversal: Option<LinkTraversal>,
    senses: Senses,
    /// The units and axes of the level that the present link is from.
    link_frame: Frame,
}

impl Follower {
    /// For a path that was found in `world`, and a body that can do what its agent can.
    pub fn new(world: &World, path: &Path) -> Self {
        Self::with_gait(world, path, Gait::new(world.agent()))
    }

    /// For a body that speeds up and brakes at so many metres a second squared, and so needs a run-up
    /// of its own length. The default reaches its running speed in at most a tenth of a second.
    pub fn with_ground_acceleration(mut self, acceleration: f64) -> Result<Self, Setback> {
        self.gait.ground_acceleration = Setback::unless_positive(acceleration)?;
        Ok(self)
    }

    /// What the body should do in the next `seconds`.
    pub fn step(&mut self, world: &World, body: Body, seconds: f64) -> Result<Step, Setback> {
        self.step_among(world, world, body, seconds)
    }

    /// The same, for a game that can say more about its level than the mesh does.
    pub fn step_among(
        &mut self,
        world: &World,
        surroundings: &dyn Surroundings,
        body: Body,
        seconds: f64,
    ) -> Result<Step, Setback> {
        self.gait.tick_s = Setback::unless_positive(seconds)?;
        let throw = self.traversal.as_ref().and_then(LinkTraversal::next_throw);
        let body = self.senses.sense(body.to_bake(world.frame())?, &self.gait, throw);
        let mut step = self.decide(world, surroundings, &body)?;
        let is_near_low_ground = || self.gait.must_crouch(world, body.feet);
        step.crouch = self.traversal.as_ref().map_or_else(is_near_low_ground, |it| it.crouches);
        if step.action == Action::Walk && self.gait.must_swim(world, body.feet) {
            step.velocity = step.velocity.clamp_length_max(self.gait.swim_speed);
        }
        self.senses.note(step.action);
        Ok(step.to_level(world.frame()))
    }

    /// Which of the path's [links](Path::links) it is taking, from lining up for it to its end.
    pub fn link(&self) -> Option<usize> {
        self.traversal.as_ref().map(|_| self.route.links_taken().saturating_sub(1))
    }

    /// The name of the lift that it is waiting for, riding or leaving. As long as there is one, call
    /// [`Self::locate_lift`] before each step.
    pub fn lift(&self) -> Option<&str> {
        Some(&self.traversal.as_ref()?.lift.as_ref()?.name)
    }

    /// Says how far [that lift](Self::lift) is from where it is modelled, in the units and axes of its
    /// level, as its `stops` are given.
    pub fn locate_lift(&mut self, offset: DVec3) -> Result<(), Setback> {
        if !offset.is_finite() {
            return Err(Setback::BadNumber);
        }
        if let Some(lift) = self.traversal.as_mut().and_then(|it| it.lift.as_mut()) {
            lift.offset = Some(self.link_frame.to_bake(offset));
        }
        Ok(())
    }

    /// Others have slowed the body in this step, so that it is not to count as stuck. They may also
    /// stand on the end of a link that it has landed from.
    pub fn excuse_delay(&mut self) {
        self.traversal.take_if(|traversal| traversal.has_landed());
        self.route.excuse_delay();
    }

    fn decide(
        &mut self,
        world: &World,
        around: &dyn Surroundings,
        body: &Sensed,
    ) -> Result<Step, Setback> {
        let gait = &self.gait;
        loop {
            if let Some(traversal) = &mut self.traversal
                && let Some(step) = traversal.perform(gait, body)?
            {
                return Ok(step);
            }
            self.traversal = None;
            self.route.keep_up_with(world, body.feet)?;
            let link = match self.route.cue(gait, body)? {
                Cue::Walk(step) => return Ok(step),
                Cue::End => return Ok(Step::new(Action::Arrived, DVec3::ZERO)),
                Cue::Link(link) => link,
            };
            if !around.may_start([link.start, link.end].map(|end| world.frame().to_level(end))) {
                return Ok(Step::new(Action::Walk, DVec3::ZERO));
            }
            let map = world.map(link.part).ok_or(Setback::OtherWorld)?;
            let stored = map.layer().links.get(link.index as usize).ok_or(Setback::OtherWorld)?;
            let mark = |start, leg: &Motion| run_up::mark(world, around, gait, start, leg);
            let (part, polygon) =
                world.landing(link.part, link.index).ok_or(Setback::OtherWorld)?;
            let ends_low = world.part(part).map.mesh().needs_crouch(polygon);
            self.link_frame = map.frame();
            let legs = self.route.take_link();
            self.traversal =
                Some(LinkTraversal::new(map.layer(), stored, ends_low, legs, gait, mark));
        }
    }
}

/// What a playtest needs to start a follower its own way, and to watch it.
#[ext(FollowerTrials)]
pub impl Follower {
    /// A follower of a path, for a body that moves with `gait`.
    fn with_gait(world: &World, path: &Path, gait: Gait) -> Self {
        let mut path = path.clone();
        path.convert(|vector| world.frame().to_bake(vector));
        Self {
            gait,
            route: Route::new(path),
            traversal: None,
            senses: Senses::default(),
            link_frame: world.frame(),
        }
    }

    /// A follower that has just begun a link, wherever the body is.
    fn on_link(world: &World, surroundings: &dyn Surroundings, gait: Gait, index: u32) -> Self {
        let part = world.part(PartId::FIRST);
        let link = part.map.link(index);
        let legs: Vec<Motion> = part.trajectory(link).collect();
        let mark = |start, leg: &Motion| run_up::mark(world, surroundings, &gait, start, leg);
        let ends_low = part.map.mesh().needs_crouch(link.to);
        let traversal = LinkTraversal::new(part.map.layer(), link, ends_low, &legs, &gait, mark);
        let (points, revision) = (vec![traversal.end], world.revision());
        let route =
            Route::new(Path { points, revision, closures: world.closures(), ..Path::default() });
        Self {
            gait,
            route,
            traversal: Some(traversal),
            senses: Senses::default(),
            link_frame: part.map.frame(),
        }
    }

    /// Whether it is on a link, and if so whether only the walk to its end is left.
    fn has_landed(&self) -> Option<bool> {
        self.traversal.as_ref().map(LinkTraversal::has_landed)
    }

    /// The link that it is taking, in bake space.
    fn path_link(&self) -> Option<&PathLink> {
        self.route.link(self.link()?)
    }
}
