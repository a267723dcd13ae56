//! The rise and fall of the ground along a straight way through one cell.

use glam::DVec3;
use navbake_geometry::tolerance::SLIVER_M2;
use navbake_geometry::{convex, flat, segment};

use super::Creases;
use crate::World;
use crate::world::Part;

/// Memory for following the ground.
#[derive(Clone, Debug, Default)]
pub(super) struct GroundProfile {
    /// The corners of one cell's surface.
    corners: Vec<DVec3>,
    /// Where the way crosses the creases of one cell, each with its fraction of the way.
    creases: Vec<(f64, DVec3)>,
}

impl GroundProfile {
    /// Visits each change of slope on a way that starts on the ground, and then the ground at its end. A way
    /// with no length has neither.
    #[inline(always)]
    pub fn follow(
        &mut self,
        world: &World,
        cell: u32,
        way @ [from, to]: [DVec3; 2],
        mut visit: impl FnMut(DVec3),
    ) {
        if flat::coincide(from, to) {
            return;
        }
        if let Some(level) = world.cell(cell).level() {
            return visit(to.with_y(level));
        }
        if let Some((part, detail)) = world.creases(cell) {
            let height = self.cross_detail(part, detail, way, &mut visit);
            return visit(height.map_or_else(|| world.onto(cell, to), |y| to.with_y(y)));
        }
        world.list_corners(cell, &mut self.corners);
        let [hub, _, inner @ .., _] = &self.corners[..] else { return };
        self.creases.extend(inner.iter().filter_map(|&corner| meeting(way, [*hub, corner])));
        self.creases.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        self.creases.drain(..).for_each(|(_, point)| visit(point));
        visit(to.with_y(convex::fan_height(&self.corners, to)));
    }

    /// The length of such a way along the ground, and where it ends.
    pub fn measure(&mut self, world: &World, cell: u32, way: [DVec3; 2]) -> (f64, DVec3) {
        let (mut length_m, mut at) = (0.0, way[0]);
        self.follow(world, cell, way, |point| {
            length_m += std::mem::replace(&mut at, point).distance(point)
        });
        (length_m, at)
    }

    /// Visits the creases before the way's end, and returns the height there if they tell it.
    #[inline(always)]
    fn cross_detail(
        &mut self,
        part: &Part,
        detail: &Creases,
        [from, to]: [DVec3; 2],
        visit: &mut impl FnMut(DVec3),
    ) -> Option<f64> {
        let lattice = part.map.mesh().lattice();
        detail.cross([part.pose.local(from), part.pose.local(to)], lattice, &mut self.creases);
        // The rim lies up to a step off the polygon's edges.
        let margin = lattice.horizontal_m / flat::distance(from, to);
        let mut before = (0.0, from);
        for crease @ (t, point) in self.creases.drain(..).map(|(t, it)| (t, part.pose.place(it))) {
            if t >= 1.0 - margin {
                let share = if t <= 1.0 { 1.0 } else { (1.0 - before.0) / (t - before.0) };
                return Some(before.1.lerp(point, share).y);
            }
            if t > margin {
                visit(point);
            }
            before = crease;
        }
        None
    }
}

/// Where a way crosses a crease, if it does: its fraction of the way, and the point on the crease.
fn meeting(way: [DVec3; 2], [hub, corner]: [DVec3; 2]) -> Option<(f64, DVec3)> {
    let [from, to] = way.map(|end| flat::cross(corner - hub, end - hub));
    (from * to < 0.0 && from.abs().min(to.abs()) > SLIVER_M2).then(|| {
        let t = from / (from - to);
        (t, segment::nearest_from_above([hub, corner], way[0].lerp(way[1], t)))
    })
}
