//! What a map's landmarks say about the rest of one route.

use std::cell::Cell;

use glam::DVec3;
use navbake_geometry::flat;

use super::PricedWorld;
use super::landmarks::{GoalLengths, Landmarks};
use crate::World;
use crate::world::{CellPoint, Part, Portal};

pub(super) struct Guide<'a> {
    world: &'a World,
    part: &'a Part,
    landmarks: &'a Landmarks,
    goal: GoalLengths,
    /// The last vertex that was looked up, and the least length from it.
    last_bound: Cell<(u32, f64)>,
    /// The least that the navigator pays for one of the landmarks' metres.
    pub rate: f64,
}

impl<'a> Guide<'a> {
    /// None if the navigator has no landmarks, or another map may offer a shorter way.
    pub fn new(PricedWorld { world, rules }: PricedWorld<'a>, goal: CellPoint) -> Option<Self> {
        let (id, polygon) = world.polygon_under(goal.cell);
        let part = Some(world.part(id)).filter(|_| world.joined_islands(id).is_empty())?;
        let landmarks = rules.landmarks(&part.map)?;
        let goal = landmarks.at_goal(part.map.mesh(), polygon, part.pose.local(goal.position));
        let rate = rules.least_price_factor * world.least_factor();
        Some(Self { world, part, landmarks, goal, last_bound: Cell::new((u32::MAX, 0.0)), rate })
    }

    #[inline]
    pub fn prefetch(&self, portal: &Portal) {
        portal.vertices.iter().flatten().for_each(|&vertex| self.landmarks.prefetch(vertex));
    }

    /// The least length from a point of a cell.
    pub fn rest_m(&self, cell: u32, position: DVec3) -> f64 {
        let (mesh, local) = (self.part.map.mesh(), self.part.pose.local(position));
        let by_corner = |&vertex: &u32| {
            self.landmarks.bound_m(vertex, &self.goal) - mesh.position(vertex).distance(local)
        };
        mesh.ring(self.world.polygon_under(cell).1).iter().map(by_corner).fold(0.0, f64::max)
    }

    /// The least lengths from the left and the right end of a portal.
    #[inline(always)]
    fn rests_m(&self, portal: &Portal) -> [f64; 2] {
        let Some([left, right]) = portal.vertices else {
            return portal.ends().map(|end| self.rest_m(portal.to, end));
        };
        // A cell's portals go round, so that each begins where the last one ended.
        let (last, last_m) = self.last_bound.get();
        let right_m =
            if last == right { last_m } else { self.landmarks.bound_m(right, &self.goal) };
        let left_m = self.landmarks.bound_m(left, &self.goal);
        self.last_bound.set((left, left_m));
        [left_m, right_m]
    }

    /// The point that is as far from each end of a portal as the goal is at least: where the goal
    /// would lie if the way to it were unfolded. None if the landmarks add nothing to what is `known_m`.
    #[inline(always)]
    pub fn image_of_goal(&self, portal: &Portal, known_m: [f64; 2]) -> Option<DVec3> {
        let [left_m, right_m] = self.rests_m(portal);
        (left_m > known_m[0] || right_m > known_m[1]).then_some(())?;
        let (left_m, right_m) = (left_m.max(known_m[0]), right_m.max(known_m[1]));
        let (leftward, width_m) = flat::offset(portal.right, portal.left).normalize_and_length();
        (left_m + right_m > width_m).then(|| {
            let (left_m, right_m) = (left_m.max(right_m - width_m), right_m.max(left_m - width_m));
            let along_m =
                (right_m * right_m - left_m * left_m + width_m * width_m) / (2.0 * width_m);
            let beyond_m = (right_m * right_m - along_m * along_m).max(0.0).sqrt();
            portal.right + flat::lift(leftward * along_m + leftward.perp() * beyond_m)
        })
    }
}
