//! Walks a path from point to point, as far as its next link.

use glam::DVec3;
use navbake_geometry::{flat, segment};
use navbake_model::Motion;

use super::pace::{self, Headway};
use super::stretch::is_near;
use super::{Gait, Sensed, Setback, Step, Support};
use crate::{Path, PathLink, World};

/// How long a walk may make no headway.
const PATIENCE_S: f64 = 0.5;

/// Those who press round a take-off keep each other from it, so they begin the link from this
/// many radii away.
const QUEUE_RADII: f64 = 2.5;

/// What a route asks for next.
pub(super) enum Cue<'a> {
    Walk(Step),
    /// The body is at the start of this link.
    Link(&'a PathLink),
    End,
}

/// A path, and how far along it the body is.
#[derive(Clone, Debug)]
pub(super) struct Route {
    path: Path,
    /// The point that it is heading for, and the link that it comes to next.
    point: usize,
    link: usize,
    headway: Headway,
    /// Whether others were in its way in the last tick.
    is_crowded: bool,
    /// How often triggers had acted on the body when this walk began.
    launches: Option<usize>,
}

impl Route {
    pub fn new(path: Path) -> Self {
        Self { path, point: 0, link: 0, headway: Headway::FRESH, is_crowded: false, launches: None }
    }

    pub fn link(&self, index: usize) -> Option<&PathLink> {
        self.path.links().get(index)
    }

    pub fn links_taken(&self) -> usize {
        self.link
    }

    fn next_link(&self) -> Option<&PathLink> {
        self.link(self.link)
    }

    /// Hands over the legs of the link that was cued, and goes on from its end.
    pub fn take_link(&mut self) -> &[Motion] {
        let link = &self.path.links[self.link];
        (self.point, self.link, self.headway) = (link.point + 1, self.link + 1, Headway::FRESH);
        self.launches = None;
        &self.path.motions[link.motions.clone()]
    }

    /// Refuses to go on if a patch has changed the rest of the path, or if that has been closed. Each change is
    /// looked at once.
    pub fn keep_up_with(&mut self, world: &World, feet: DVec3) -> Result<(), Setback> {
        if self.path.points.is_empty() {
            return Ok(());
        }
        let has_landed =
            self.link.checked_sub(1).is_some_and(|it| self.path.links[it].point + 1 == self.point);
        let rest = match self.stretch() {
            [_, end] if has_landed => (end, self.point + 1),
            stretch => (segment::nearest_from_above(stretch, feet), self.point),
        };
        world.setback(&mut self.path, rest, &|it| it).map_or(Ok(()), Err)
    }

    /// Being held up by others is no fault of the route.
    pub fn excuse_delay(&mut self) {
        (self.headway, self.is_crowded) = (Headway::FRESH, true);
    }

    pub fn cue(&mut self, gait: &Gait, body: &Sensed) -> Result<Cue<'_>, Setback> {
        if self.path.points().is_empty() {
            return Ok(Cue::End);
        }
        let feet = body.feet;
        if *self.launches.get_or_insert(body.launches) != body.launches {
            return Err(Setback::Launched);
        }
        while !self.is_at_stop() && self.has_passed(gait, body) {
            (self.point, self.headway) = (self.point + 1, Headway::FRESH);
        }
        let point = self.path.points()[self.point];
        let is_standing = body.support == Support::Ground;
        let is_queueing = std::mem::take(&mut self.is_crowded) && self.next_link().is_some();
        // Turning toward a link's mark at speed would swing it over a ledge that the path hugs.
        let reach_m = match self.next_link() {
            Some(_) if is_queueing => gait.radius_m * QUEUE_RADII,
            Some(_) => gait.leeway_m,
            None => gait.radius_m,
        };
        if self.is_at_stop() && is_standing && is_near(gait, feet, point, reach_m) {
            return Ok(self.next_link().map_or(Cue::End, Cue::Link));
        }

        if feet.y < self.stretch()[0].y.min(point.y) - gait.height_m {
            return Err(Setback::Fell);
        }
        if self.headway.has_stalled(gait, flat::distance(feet, point), PATIENCE_S) {
            return Err(Setback::Stuck);
        }
        Ok(Cue::Walk(pace::toward(gait, feet, point, self.passing_speed(gait, feet))))
    }

    /// The index of the point at which the walk ends.
    fn stop(&self) -> usize {
        self.next_link().map_or(self.path.points().len() - 1, |link| link.point)
    }

    fn is_at_stop(&self) -> bool {
        self.point >= self.stop()
    }

    /// The straight piece of the path that the body is on.
    fn stretch(&self) -> [DVec3; 2] {
        [self.point.saturating_sub(1), self.point].map(|index| self.path.points()[index])
    }

    /// A corner of the mesh may be a little nearer to a wall than the body gets, so it is enough
    /// to draw level with it.
    fn has_passed(&self, gait: &Gait, body: &Sensed) -> bool {
        let [from, point] = self.stretch();
        let ahead = flat::offset(body.feet, point);
        let is_level = ahead.dot(flat::offset(from, point)) <= 0.0;
        let near_m = (gait.leeway_m / 4.0).max(body.velocity.length() * gait.tick_s);
        ahead.length() <= near_m || (is_level && ahead.length() <= gait.radius_m)
    }

    /// The speed at the next point from which the turns and the stop beyond it can be made.
    fn passing_speed(&self, gait: &Gait, feet: DVec3) -> f64 {
        let (points, braking) = (self.path.points(), 2.0 * gait.ground_acceleration);
        // A turn that takes away this much speed sideways swings out by an eighth of the leeway.
        let swerve = (braking * gait.leeway_m / 8.0).sqrt();
        let (mut from, mut beyond_m, mut speed) = (feet, 0.0, gait.run_speed);
        for index in self.point..=self.stop() {
            let turning = if index == self.stop() {
                0.0
            } else {
                let [before, after] = [[from, points[index]], [points[index], points[index + 1]]]
                    .map(|[a, b]| flat::offset(a, b).normalize_or_zero());
                swerve / before.distance(after)
            };
            speed = speed.min((turning * turning + braking * beyond_m).sqrt());
            from = points[index];
            beyond_m += points.get(index + 1).map_or(0.0, |&next| flat::distance(from, next));
            if braking * beyond_m > speed * speed {
                break;
            }
        }
        speed
    }
}
