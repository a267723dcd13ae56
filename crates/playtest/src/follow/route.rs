//! Walks a path from point to point, as far as its next link.

use glam::DVec3;
use navbake_geometry::flat;
use navbake_query::{Path, PathLink};

use super::Failure;
use super::pace::{self, Headway};
use super::traversal::{LinkTraversal, is_near};
use crate::{Character, Course, Input, Physique, Stance, TICK_S};

/// How long a walk may make no headway.
const PATIENCE_S: f64 = 0.5;

/// Those who press round a take-off keep each other from it, so they begin the link from this
/// many radii away.
const QUEUE_RADII: f64 = 2.5;

/// What a route asks for next.
pub(super) enum Cue {
    Walk(Input),
    /// The character is at the start of a link.
    Link,
    End,
}

/// A path, and how far along it the character is.
#[derive(Clone, Debug)]
pub(super) struct Route {
    path: Path,
    /// The point that it is heading for, and the link that it comes to next.
    point: usize,
    link: usize,
    headway: Headway,
    /// Whether others were in its way in the last tick.
    is_crowded: bool,
    /// How often triggers had acted on the character when this walk began.
    launches: Option<usize>,
}

impl Route {
    pub fn new(path: Path) -> Self {
        Self { path, point: 0, link: 0, headway: Headway::FRESH, is_crowded: false, launches: None }
    }

    pub fn next_link(&self) -> Option<&PathLink> {
        self.path.links().get(self.link)
    }

    /// Hands over the next link, and goes on from its end.
    pub fn take_link(&mut self, course: &Course) -> Option<LinkTraversal> {
        let link = self.next_link()?;
        let traversal = LinkTraversal::new(course, link.index, self.path.trajectory(link));
        (self.point, self.link, self.headway) = (link.point + 1, self.link + 1, Headway::FRESH);
        self.launches = None;
        Some(traversal)
    }

    /// Being held up by others is no fault of the route.
    pub fn excuse_delay(&mut self) {
        (self.headway, self.is_crowded) = (Headway::FRESH, true);
    }

    pub fn cue(&mut self, physique: &Physique, character: &Character) -> Result<Cue, Failure> {
        let feet = character.feet();
        if *self.launches.get_or_insert(character.launches()) != character.launches() {
            return Err(Failure::Launched);
        }
        while !self.is_at_stop() && self.has_passed(physique, character) {
            (self.point, self.headway) = (self.point + 1, Headway::FRESH);
        }
        let point = self.path.points()[self.point];
        let is_standing = character.stance() == Stance::Standing;
        let is_queueing = std::mem::take(&mut self.is_crowded) && self.next_link().is_some();
        // Turning toward a link's mark at speed would swing it over a ledge that the path hugs.
        let reach_m = match self.next_link() {
            Some(_) if is_queueing => physique.radius_m * QUEUE_RADII,
            Some(_) => physique.leeway_m,
            None => physique.radius_m,
        };
        if self.is_at_stop() && is_standing && is_near(physique, feet, point, reach_m) {
            return Ok(if self.next_link().is_some() { Cue::Link } else { Cue::End });
        }

        if feet.y < self.stretch()[0].y.min(point.y) - physique.height_m {
            return Err(Failure::Fell);
        }
        if self.headway.has_stalled(physique, flat::distance(feet, point), PATIENCE_S) {
            return Err(Failure::Stuck);
        }
        Ok(Cue::Walk(pace::toward(physique, feet, point, self.passing_speed(physique, feet))))
    }

    /// The index of the point at which the walk ends.
    fn stop(&self) -> usize {
        self.next_link().map_or(self.path.points().len() - 1, |link| link.point)
    }

    fn is_at_stop(&self) -> bool {
        self.point >= self.stop()
    }

    /// The straight piece of the path that the character is on.
    fn stretch(&self) -> [DVec3; 2] {
        [self.point.saturating_sub(1), self.point].map(|index| self.path.points()[index])
    }

    /// A corner of the mesh may be a little nearer to a wall than the body gets, so it is enough
    /// to draw level with it.
    fn has_passed(&self, physique: &Physique, character: &Character) -> bool {
        let [from, point] = self.stretch();
        let ahead = flat::offset(character.feet(), point);
        let is_level = ahead.dot(flat::offset(from, point)) <= 0.0;
        let near_m = (physique.leeway_m / 4.0).max(character.velocity().length() * TICK_S);
        ahead.length() <= near_m || (is_level && ahead.length() <= physique.radius_m)
    }

    /// The speed at the next point from which the turns and the stop beyond it can be made.
    fn passing_speed(&self, physique: &Physique, feet: DVec3) -> f64 {
        let (points, braking) = (self.path.points(), 2.0 * physique.ground_acceleration);
        // A turn that takes away this much speed sideways swings out by an eighth of the leeway.
        let swerve = (braking * physique.leeway_m / 8.0).sqrt();
        let (mut from, mut beyond_m, mut speed) = (feet, 0.0, physique.run_speed);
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
