//! How far the mesh may stray from the exact walkable ground.

use navbake_geometry::tolerance::{CONTOUR_ERROR_RADII, MESH_HEIGHT_ERROR_M};
use navbake_model::{Agent, Grid, Lattice};
use navbake_voxel::{STEPS_PER_CELL, Sampling};

/// Squaring off the arc around a right angle takes sqrt(2) - 1 radii, and this allows for rounding.
const CORNER_RADII: f64 = 0.45;

/// What one edge may give up, in square cells: more saves vertices, and loses floor. Half as much takes
/// 3.6% more polygons. Twice as much saves 1.3%, and loses 0.04% of the floor.
const LOST_CELLS: f64 = 2.5;

/// Limits on simplification, in lattice steps.
#[derive(Clone, Copy, Debug)]
pub struct Tolerances {
    /// How far a contour may move toward an obstacle.
    pub(crate) outward: f64,
    /// How far it may move away from one. Enough to square off the arc around a right angle.
    pub(crate) inward: f64,
    /// Twice the area that one edge of a contour may give up.
    pub(crate) lost_area: i32,
    /// A height error that does not count at all.
    pub(crate) free_height: f32,
    /// The height error that a contour may have.
    pub(crate) contour_height: f32,
    /// The height error that nothing may exceed, steps aside.
    pub(crate) worst_height: f32,
    /// The error beyond `free_height`, summed over the nodes, that one triangle may have.
    pub(crate) excess_height: f32,
    /// How far merging triangles into a polygon may move the surface.
    pub(crate) merge_height: f32,
    /// Surfaces further apart than this are on different storeys.
    pub(crate) storey_gap: i32,
    /// How far above or below the mesh its ground can be, in metres.
    pub(crate) ground_reach_m: f64,
    /// Whether terrain gets detail meshes.
    pub(crate) has_detail: bool,
    pub(crate) lattice: Lattice,
}

impl Tolerances {
    /// The limits for one agent.
    pub fn new(grid: &Grid, agent: &Agent, sampling: &Sampling) -> Self {
        let lattice = sampling.lattice();
        let (cell, radius) = (f64::from(STEPS_PER_CELL), agent.radius / lattice.horizontal_m);
        // A small ledge margin leaves less room for error, on a beam above all.
        let margin = agent.ledge_margin_m() / lattice.horizontal_m;
        let outward = (radius * CONTOUR_ERROR_RADII).min(cell / 8.0).min(margin / 2.0).max(1.0);
        let inward = (CORNER_RADII * radius.min(margin.max(radius / 4.0))).min(0.9 * cell);
        let height = grid.cell_height.min(agent.height / 12.0) / lattice.vertical_m;
        Self {
            outward,
            inward,
            lost_area: (LOST_CELLS * 2.0 * cell * cell) as i32,
            free_height: (0.7 * height) as f32,
            contour_height: (1.2 * height) as f32,
            worst_height: (2.5 * height) as f32,
            excess_height: (40.0 * height) as f32,
            merge_height: (0.5 * height) as f32,
            ground_reach_m: (agent.height / 4.0).min(MESH_HEIGHT_ERROR_M),
            has_detail: true,
            lattice,
            storey_gap: (agent.height / 2.0 / lattice.vertical_m).ceil() as i32,
        }
    }

    pub(crate) fn without_detail(self) -> Self {
        Self { has_detail: false, ..self }
    }

    /// For polygons that may be off the ground by up to `relief` lattice steps.
    pub(crate) fn seen_from_above(self, relief: f32) -> Self {
        let ground_reach_m = self.ground_reach_m + f64::from(relief) * self.lattice.vertical_m;
        Self { merge_height: f32::INFINITY, ground_reach_m, ..self }
    }
}
