//! Moves a walk away from walls, where there is room.
//!
//! A straight leg is nearest to a wall at one of its own ends, or where it passes a corner. So each turn is pushed
//! out, and a leg that still passes too near a corner gets a turn there, which is pushed out too.

use glam::DVec3;
use navbake_geometry::{flat, segment};

use super::polyline::{is_clear, toward};
use crate::priced::PricedWorld;
use crate::world::{CellPoint, NearestWall, Vicinity};

/// A leg may pass a corner at this fraction of the distance. A right angle is then rounded with three turns.
const NEAR_ENOUGH: f64 = 0.9;

/// A new turn is at least this fraction of the distance from the next, which bounds how many there are.
const LEAST_SPACING: f64 = 0.25;

/// In a corner, a turn is pushed off each wall in turn. This many pushes bring it within a few percent.
const PUSHES: usize = 6;

/// Each pass frees one more turn of a run of S-bends. Those that are left lie in passages with no room to spare.
const PASSES: usize = 4;

pub(super) fn keep_from_walls(
    ground: PricedWorld,
    vicinity: &mut Vicinity,
    points: &mut Vec<CellPoint>,
) {
    let mut pusher = Pusher { ground, vicinity, distance_m: ground.rules.wall_distance_m };
    // In an S-bend, a turn cannot move until its leg has been given another at the opposite corner.
    for _ in 0..PASSES {
        for index in 1..points.len() - 1 {
            points[index] = pusher.pushed([points[index - 1], points[index], points[index + 1]]);
        }
        let (mut index, count) = (1, points.len());
        while let Some(&[from, to]) = points.get(index - 1..=index) {
            match pusher.closest_pass([from, to]) {
                Some(at) => points.insert(index, pusher.pushed([from, at, to])),
                None => index += 1,
            }
        }
        if points.len() == count {
            break;
        }
    }
}

struct Pusher<'a> {
    ground: PricedWorld<'a>,
    vicinity: &'a mut Vicinity,
    distance_m: f64,
}

impl Pusher<'_> {
    /// A turn as far from the walls as is wanted, or as its two legs and the opposite wall allow.
    fn pushed(&mut self, [before, mut turn, after]: [CellPoint; 3]) -> CellPoint {
        let (world, mut step_m) = (self.ground.world, self.distance_m);
        for _ in 0..PUSHES {
            let Some(wall) = self.nearest_wall(turn) else { break };
            step_m = step_m.min(self.distance_m - wall.distance_m);
            let mut moved = toward(world, turn, turn.position + wall.normal * step_m);
            if let Some(other) =
                self.nearest_wall(moved).filter(|it| it.normal.dot(wall.normal) < 0.0)
            {
                let gained_m = flat::distance(moved.position, turn.position);
                let to_middle_m = (gained_m + other.distance_m - wall.distance_m) / 2.0;
                moved = toward(
                    world,
                    turn,
                    turn.position + wall.normal * to_middle_m.clamp(0.0, gained_m),
                );
            }
            let has_more_room =
                self.nearest_wall(moved).is_none_or(|it| it.distance_m >= wall.distance_m);
            if has_more_room && is_clear(world, before, moved) && is_clear(world, moved, after) {
                (turn, step_m) = (moved, self.distance_m);
            } else {
                step_m /= 2.0;
            }
        }
        turn
    }

    /// Where a leg passes nearest to a corner, if that is too near.
    fn closest_pass(&mut self, [from, to]: [CellPoint; 2]) -> Option<CellPoint> {
        let leg = [from.position, to.position];
        let spare = LEAST_SPACING * self.distance_m / flat::distance(leg[0], leg[1]);
        let reach_m = NEAR_ENOUGH * self.distance_m;
        let mut closest = (reach_m, None);
        let is_near = |ends| gap_m(leg, ends) <= reach_m;
        self.vicinity.for_each_wall(
            (self.ground.world, &self.ground.leave()),
            from.cell,
            is_near,
            |wall| {
                for corner in wall {
                    let (along, off_m) =
                        (flat::along(leg, corner), flat::left_of(leg, corner).abs());
                    if off_m < closest.0 && (spare..=1.0 - spare).contains(&along) {
                        closest = (off_m, Some(leg[0].lerp(leg[1], along)));
                    }
                }
            },
        );
        let target = closest.1?;
        Some(toward(self.ground.world, from, target))
            .filter(|it| flat::coincide(it.position, target))
    }

    fn nearest_wall(&mut self, at: CellPoint) -> Option<NearestWall> {
        self.vicinity.nearest_wall(
            (self.ground.world, &self.ground.leave()),
            at,
            0.99 * self.distance_m,
        )
    }
}

/// The least distance between two segments, seen from above.
fn gap_m(one: [DVec3; 2], other: [DVec3; 2]) -> f64 {
    let straddles = |[a, b]: [DVec3; 2], [p, q]: [DVec3; 2]| {
        flat::cross(b - a, p - a) * flat::cross(b - a, q - a) < 0.0
    };
    if straddles(one, other) && straddles(other, one) {
        return 0.0;
    }
    let ends = [(one, other[0]), (one, other[1]), (other, one[0]), (other, one[1])];
    ends.into_iter()
        .map(|(line, end)| segment::distance_from_above(line, end))
        .fold(f64::MAX, f64::min)
}
