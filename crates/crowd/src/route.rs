//! A path as its corners, and how far along it an agent is. Corners are in bake space.

use glam::DVec3;
use navbake_geometry::flat;
use navbake_query::{Frame, Path, PathLink};

/// A point of a path is no corner if the sine of its turn, seen from above, is under this.
const STRAIGHT_SINE: f64 = 1e-4;

#[derive(Clone, Debug, Default)]
pub(crate) struct Route {
    pub path: Path,
    corners: Vec<Corner>,
    /// The corner that the agent is heading for.
    next: usize,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Corner {
    pub position: DVec3,
    /// Its index among the path's points, and that of the link that starts there, if any.
    pub point: usize,
    pub link: Option<usize>,
    /// The length of the route beyond it, seen from above.
    pub rest_m: f64,
}

impl Route {
    pub fn clear(&mut self) {
        self.corners.clear();
    }

    pub fn is_empty(&self) -> bool {
        self.corners.is_empty()
    }

    /// Takes a new path, in the memory of the last.
    pub fn set(&mut self, path: &Path, frame: Frame) {
        self.path.clone_from(path);
        self.corners.clear();
        let (points, mut links) = (path.points(), path.links().iter().enumerate().peekable());
        for (point, position) in points.iter().map(|&it| frame.to_bake(it)).enumerate() {
            let link = links.next_if(|(_, link)| link.point == point).map(|it| it.0);
            let before = self.corners.last().filter(|it| it.link.is_none() && link.is_none());
            let is_on_the_way =
                before.zip(points.get(point + 1)).is_some_and(|(before, &after)| {
                    let legs = [position - before.position, frame.to_bake(after) - position];
                    let lengths_m2 =
                        (flat::dot(legs[0], legs[0]) * flat::dot(legs[1], legs[1])).sqrt();
                    flat::dot(legs[0], legs[1]) >= 0.0
                        && flat::cross(legs[0], legs[1]).abs() <= STRAIGHT_SINE * lengths_m2
                });
            if !is_on_the_way {
                self.corners.push(Corner { position, point, link, rest_m: 0.0 });
            }
        }
        for index in (1..self.corners.len()).rev() {
            let [before, after] = [self.corners[index - 1], self.corners[index]];
            self.corners[index - 1].rest_m =
                after.rest_m + flat::distance(before.position, after.position);
        }
        self.next = usize::from(self.corners[0].link.is_none());
    }

    pub fn corner(&self) -> Option<Corner> {
        self.corners.get(self.next).copied()
    }

    /// The corner after the next, if one walks there.
    pub fn beyond(&self) -> Option<Corner> {
        self.corner().filter(|it| it.link.is_none()).and(self.corners.get(self.next + 1).copied())
    }

    /// The corner before the next.
    pub fn behind(&self) -> Option<Corner> {
        self.corners.get(self.next.checked_sub(1)?).copied()
    }

    pub fn end(&self) -> Option<DVec3> {
        self.corners.last().map(|it| it.position)
    }

    /// The link that starts at the next corner.
    pub fn link(&self) -> Option<&PathLink> {
        self.path.links().get(self.corner()?.link?)
    }

    /// Goes on to the next corner. After a link, that is the one beyond its landing, unless another link starts there.
    pub fn pass(&mut self) {
        let has_landed = self.corner().is_some_and(|it| it.link.is_some());
        self.next += 1;
        if has_landed && self.beyond().is_some() {
            self.next += 1;
        }
    }

    /// How far there is to go from a position, seen from above.
    pub fn rest_m(&self, feet: DVec3) -> f64 {
        self.corner().map_or(0.0, |it| flat::distance(feet, it.position) + it.rest_m)
    }

    /// The index of the last of the path's points that an agent at a position has passed.
    pub fn last_point(&self, feet: DVec3, frame: Frame) -> usize {
        let Some((behind, ahead)) = self.behind().zip(self.corner()) else { return 0 };
        let ahead_m = flat::distance(feet, ahead.position);
        let is_passed = |&point: &usize| {
            flat::distance(frame.to_bake(self.path.points()[point]), ahead.position) >= ahead_m
        };
        (behind.point + 1..ahead.point).take_while(is_passed).last().unwrap_or(behind.point)
    }
}
