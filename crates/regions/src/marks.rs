//! What sets a triangle apart from its neighbours: its area, and whether it needs crouching.

use glam::{IVec3, Vec3Swizzles};
use navbake_areas::Mark;
use navbake_voxel::STEPS_PER_CELL;

use crate::Tolerances;
use crate::borders::TileAreas;
use crate::height_patch::HeightPatch;
use crate::low_ground::LowGround;

/// The ground under a draped triangle is looked at about this many cells apart.
const PROBE_CELLS: i32 = 8;

/// The marks of one tile.
#[derive(Clone, Copy)]
pub(crate) struct Marker<'a> {
    pub areas: Option<&'a TileAreas<'a>>,
    pub low: Option<&'a LowGround<'a>>,
    pub low_borders: &'a [[IVec3; 2]],
    pub limits: &'a Tolerances,
}

impl Marker<'_> {
    /// Of a triangle that lies on the ground.
    pub fn mark(&self, corners: [IVec3; 3]) -> (Mark, bool) {
        let mark = self.areas.map_or(Mark::PLAIN, |areas| areas.mark(corners, self.limits));
        (mark, self.low.is_some_and(|low| low.holds(corners)))
    }

    /// Of the ground under a triangle; none if that is not all alike. An area that ends at some
    /// height has no border to cut along.
    pub fn mark_under(&self, corners: [IVec3; 3], patch: &HeightPatch) -> Option<(Mark, bool)> {
        if self.areas.is_none() && self.low.is_none() {
            return Some((Mark::PLAIN, false));
        }
        let [a, b, c] = corners;
        let mark = |weights: IVec3| {
            let point = a + ((b - a) * weights.y + (c - a) * weights.z) / weights.element_sum();
            self.mark([patch.onto_ground(point.xz()).unwrap_or(point); 3])
        };
        let sides = [b - a, c - b, a - c].map(|side| side.xz().abs().max_element());
        let rows = IVec3::from(sides).max_element() / (PROBE_CELLS * STEPS_PER_CELL);
        let grid =
            (0..=rows).flat_map(|i| (0..=rows - i).map(move |j| IVec3::new(i, j, rows - i - j)));
        let middle = mark(IVec3::ONE);
        // A sliver along a border has probes on both sides of that.
        let doubled_area = (b - a).xz().perp_dot((c - a).xz()).abs();
        let is_sliver = doubled_area < IVec3::from(sides).max_element() * STEPS_PER_CELL;
        (is_sliver || grid.map(|it| mark(3 * it + 1)).all(|it| it == middle)).then_some(middle)
    }
}
