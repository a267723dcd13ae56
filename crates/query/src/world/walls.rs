//! The walls around a place: the stretches of its cells' sides that a walker cannot pass.

use glam::DVec3;
use navbake_geometry::tolerance::TOUCHING_M;
use navbake_geometry::{Interval, flat, segment};
use rustc_hash::FxHashSet;

use super::{CellPoint, Leave, Portal, World};

/// Memory for a flood over the cells near a place.
#[derive(Clone, Debug, Default)]
pub(crate) struct Vicinity {
    /// In the order that they were reached.
    pub cells: Vec<u32>,
    seen: FxHashSet<u32>,
    /// Those of the cell in hand that may be passed.
    portals: Vec<Portal>,
}

/// The nearest point of any wall.
#[derive(Clone, Copy, Debug)]
pub(crate) struct NearestWall {
    pub point: DVec3,
    pub distance_m: f64,
    /// The level unit vector that leads away from it.
    pub normal: DVec3,
}

impl Vicinity {
    pub fn start(&mut self, cell: u32) {
        self.cells.clear();
        self.seen.clear();
        self.reach(cell);
    }

    pub fn reach(&mut self, cell: u32) {
        if self.seen.insert(cell) {
            self.cells.push(cell);
        }
    }

    /// Visits the walls that are near, in the cells that one gets to from a first one through portals that are
    /// near. Seen from above, the ground is to the left of each wall.
    pub fn for_each_wall(
        &mut self,
        (world, may_pass): (&World, &impl Leave),
        first: u32,
        is_near: impl Fn([DVec3; 2]) -> bool,
        mut visit: impl FnMut([DVec3; 2]),
    ) {
        self.start(first);
        let mut done = 0;
        while let Some(&cell) = self.cells.get(done) {
            done += 1;
            self.portals.clear();
            for portal in world.portals(cell).filter(|it| is_near(it.ends()) && may_pass(cell, it))
            {
                self.portals.push(portal);
                self.reach(portal.to);
            }
            world.for_each_side(cell, |side| {
                if is_near(side) {
                    walls_along(side, world, (cell, may_pass), &self.portals, |wall| {
                        is_near(wall).then(|| visit(wall));
                    });
                }
            });
        }
    }

    /// None if no wall is within `radius_m`, seen from above.
    pub fn nearest_wall(
        &mut self,
        ground: (&World, &impl Leave),
        CellPoint { cell, position }: CellPoint,
        radius_m: f64,
    ) -> Option<NearestWall> {
        // Nothing further off than the nearest wall so far needs to be looked at.
        let reach_m = std::cell::Cell::new(radius_m);
        let is_near = |ends| segment::distance_from_above(ends, position) <= reach_m.get();
        let (mut nearest, mut inward) = (None::<(f64, DVec3)>, DVec3::ZERO);
        self.for_each_wall(ground, cell, is_near, |wall @ [a, b]| {
            let point = segment::nearest_from_above(wall, position);
            let distance_m = flat::distance(point, position);
            if distance_m <= TOUCHING_M {
                inward += flat::rightward(a - b).normalize();
            }
            if nearest.is_none_or(|(least_m, _)| distance_m < least_m) {
                nearest = Some((distance_m, point));
                reach_m.set(distance_m.max(TOUCHING_M));
            }
        });
        let (distance_m, point) = nearest?;
        let away = if distance_m > TOUCHING_M { (position - point).with_y(0.0) } else { inward };
        Some(NearestWall { point, distance_m, normal: away.normalize_or_zero() })
    }

    /// Walks toward a target, and goes on along each wall for as long as that brings it nearer.
    pub fn slide(
        &mut self,
        ground @ (world, may_pass): (&World, &impl Leave),
        mut at: CellPoint,
        target: DVec3,
    ) -> CellPoint {
        loop {
            let stride = world.walk(at, target, may_pass, |_, _| ());
            at = stride.end;
            if stride.side.is_none() {
                return at;
            }
            let gap_m = |point: DVec3| flat::distance(point, target);
            let touches = |ends| segment::distance_from_above(ends, at.position) <= TOUCHING_M;
            let mut best = at.position;
            self.for_each_wall(ground, at.cell, touches, |wall| {
                let point = segment::nearest_from_above(wall, target);
                best = if gap_m(point) < gap_m(best) { point } else { best };
            });
            let along = world.walk(at, best, may_pass, |_, _| ()).end;
            // Each round must gain something, so the slide ends.
            if flat::distance(along.position, at.position) <= TOUCHING_M
                || gap_m(along.position) >= gap_m(at.position)
            {
                return at;
            }
            at = along;
        }
    }
}

/// Visits the stretches of a cell's side that no open portal covers. `near` are the open portals that are likely to.
fn walls_along(
    side @ [a, b]: [DVec3; 2],
    world: &World,
    (cell, may_pass): (u32, &impl Leave),
    near: &[Portal],
    mut visit: impl FnMut([DVec3; 2]),
) {
    if near.iter().any(|portal| portal.right == a && portal.left == b) {
        return;
    }
    let length_m = flat::distance(a, b);
    let on_side = |portal: Portal| {
        let is_in_line = |end| flat::cross(b - a, end - a).abs() <= 2.0 * TOUCHING_M * length_m;
        (is_in_line(portal.left) && is_in_line(portal.right) && may_pass(cell, &portal))
            .then(|| Interval::new(flat::along(side, portal.right), flat::along(side, portal.left)))
    };
    let (mut from, least) = (0.0, TOUCHING_M / length_m);
    while from + least < 1.0 {
        let ahead = world.portals(cell).filter_map(on_side).filter(|it| it.high > from + least);
        let next = ahead.min_by(|p, q| p.low.total_cmp(&q.low)).unwrap_or(Interval::new(1.0, 1.0));
        if next.low > from + least {
            visit([a.lerp(b, from), a.lerp(b, next.low.min(1.0))]);
        }
        from = next.high;
    }
}
