//! The grid that a level is sampled on.

use glam::{DVec2, DVec3, IVec2, Vec3Swizzles};
use navbake_geometry::angle;
use navbake_geometry::tolerance::MESH_SLOPE_DEGREES;
use navbake_model::internal::chunks;
use navbake_model::{Agent, Grid, Lattice};

/// Lattice steps from one node to the next.
pub const STEPS_PER_CELL: i32 = 40;

/// Cells along each side of a tile.
pub const TILE_CELLS: i32 = 128;

/// Where node (0, 0) lies, in lattice steps. Levels are built on round numbers and diagonals, and
/// this keeps the nodes off them.
const NODE_OFFSET: IVec2 = chunks::TILE_ORIGIN;

const _: () = assert!(TILE_CELLS * STEPS_PER_CELL == chunks::TILE_STEPS, "chunks hold whole tiles");

/// Whatever blocks a body must cover a node of every cell that it divides, or the free parts of
/// that cell would be joined through it. That holds while the radius is this many cells.
pub(crate) const MIN_RADIUS_CELLS: f64 = 1.5;

/// However narrow the cracks that must be told apart, a cell is no smaller than this many radii.
const FINEST_CELL_RADII: f64 = 1.0 / 8.0;

/// A grid that is finer still is that of a model world, which has no use for polygons 25 m wide.
const MOST_DISTRICT_TILES: f64 = 32.0;

/// Rounding to the lattice then takes only a fortieth of the error that `cell_height` allows.
const STEPS_PER_CELL_HEIGHT: f64 = 20.0;

/// Steps and headroom are judged to within one vertical step, whatever the cell height.
const MAX_VERTICAL_STEP_M: f64 = 0.005;

/// What a [`Heightfield`](crate::Heightfield) depends on. Agents with equal samplings share one.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Sampling {
    cell_m: f64,
    lattice: Lattice,
    /// The squared cosine of the steepest walkable slope.
    min_upness: f64,
}

/// Which way a face looks. Where faces coincide, the last of these counts as the top.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Facing {
    Down = 0,
    Steep = 1,
    Walkable = 2,
}

impl Sampling {
    /// The grid as asked for, made finer if the agent is too slim for it or walks to the very edge.
    pub fn new(grid: &Grid, agent: &Agent) -> Self {
        let mut cell_m = grid.cell_size.min(agent.radius / MIN_RADIUS_CELLS);
        if agent.ledge_margin_m() / cell_m < MIN_RADIUS_CELLS - 1e-9 {
            // With no margin to widen it, a crack that stops the body must not fit in a cell.
            let across_m = agent.max_gap_m() * std::f64::consts::FRAC_1_SQRT_2;
            cell_m = cell_m.min(across_m.max(agent.radius * FINEST_CELL_RADII));
        }
        let horizontal_m = cell_m / f64::from(STEPS_PER_CELL);
        let vertical_m = (grid.cell_height / STEPS_PER_CELL_HEIGHT).min(MAX_VERTICAL_STEP_M);
        let slope = (agent.max_slope + MESH_SLOPE_DEGREES).min(89.9);
        let lattice = Lattice::new(horizontal_m, vertical_m);
        Self { cell_m, lattice, min_upness: angle::cos_squared(slope) }
    }

    /// The distance between nodes, in metres.
    pub fn cell_m(&self) -> f64 {
        self.cell_m
    }

    /// The lattice that the mesh is built on.
    pub fn lattice(&self) -> Lattice {
        self.lattice
    }

    /// Where a node lies, in lattice steps along X and Z.
    pub fn node_position(node: IVec2) -> IVec2 {
        node * STEPS_PER_CELL + NODE_OFFSET
    }

    /// From metres to grid space.
    #[inline]
    pub(crate) fn to_grid(self, position: DVec3) -> DVec3 {
        let flat = self.flat_to_grid(position.xz());
        DVec3::new(flat.x, position.y * self.lattice.vertical_m.recip(), flat.y)
    }

    #[inline]
    pub(crate) fn flat_to_grid(self, position: DVec2) -> DVec2 {
        position * self.cell_m.recip() - NODE_OFFSET.as_dvec2() / f64::from(STEPS_PER_CELL)
    }

    /// Classifies a face by its normal in metres, of any length.
    #[inline]
    pub(crate) fn facing(self, normal: DVec3, two_sided: bool) -> Facing {
        if normal.y < 0.0 && !two_sided {
            Facing::Down
        } else if normal.y * normal.y > self.min_upness * normal.length_squared() {
            Facing::Walkable
        } else {
            Facing::Steep
        }
    }
}

/// How many tiles it takes to be as wide as a tile of the default grid. Bare ground is joined within such
/// a *district*.
pub fn district_tiles(sampling: &Sampling) -> i32 {
    (Grid::default().cell_size / sampling.cell_m - 1e-6).ceil().clamp(1.0, MOST_DISTRICT_TILES)
        as i32
}
