//! An agent's measures in grid space.

use navbake_geometry::angle;
use navbake_geometry::tolerance::COINCIDENT_M;
use navbake_model::{Agent, Shape};

use crate::sampling::MIN_RADIUS_CELLS;
use crate::{Sampling, VoxelError};

/// Where two cracks cross, the bank across from a place is up to this many cracks' widths away.
pub(crate) const BANK_REACH: f64 = 1.15;

/// Half a tile. The apron around a tile grows with the radius, and by here it is most of the work.
const MAX_RADIUS_CELLS: u32 = 64;

/// The capsule's round top is enclosed in a stack of cylinders. Each pair is how far a cylinder's
/// top lies below the top of the head, and its radius, both as fractions of the body's radius.
const HEAD_PROFILE: [(f64, f64); 3] = [(0.5, 1.0), (0.2, 0.867), (0.0, 0.6)];

/// A flank that is too steep and lower than a step is at most this many radii wide. Only a slope
/// limit of a few degrees would allow more, and tiles would then need very wide aprons.
const WIDEST_BEVEL_RADII: f64 = 4.0;

/// On stairs the capsule rides the noses of the steps, up to this fraction of its radius higher than
/// the tread under its centre would put it.
const STAIR_LIFT_FRACTION: f64 = 0.25;

/// One of the upright cylinders that enclose the body.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cylinder {
    /// Lattice steps above the feet.
    pub top: f64,
    /// Cells.
    pub radius: f64,
}

/// An agent as the voxelizer sees it.
#[derive(Clone, Debug)]
pub struct Body {
    /// Cells.
    pub(crate) radius: f64,
    /// The highest step, in lattice steps. One more than given, since floor heights are rounded.
    pub(crate) step: i32,
    /// The headroom needed, in lattice steps. One fewer than given, for the same reason.
    pub(crate) height: i32,
    /// Lattice steps that the steepest walkable ground rises across a cell.
    pub(crate) rise_per_cell: f64,
    /// Lattice steps above the feet beyond which nothing within the radius is climbable ground.
    pub(crate) highest_ground: f64,
    /// From the torso upward; each starts where the one before ends.
    pub(crate) cylinders: [Cylinder; 3],
    pub(crate) is_round: bool,
    /// How far the feet keep from a drop, in cells.
    pub(crate) ledge_margin: f64,
    /// The widest crack, in cells.
    pub(crate) crack: f64,
    /// The widest face that is too steep and yet lower than a step, in cells.
    pub(crate) bevel: f64,
    vertical_steps_per_cell: f64,
}

impl Body {
    /// Converts an agent's measures.
    pub fn new(agent: &Agent, sampling: &Sampling) -> Result<Self, VoxelError> {
        let in_cells = |metres: f64| metres / sampling.cell_m();
        let (radius, radius_m) = (in_cells(agent.radius), agent.radius.max(agent.ledge_margin_m()));
        if in_cells(radius_m) > f64::from(MAX_RADIUS_CELLS) {
            let limit = MAX_RADIUS_CELLS;
            return Err(VoxelError::BodyTooWide { radius_m, limit });
        }
        let in_steps = |metres: f64| (metres / sampling.lattice().vertical_m).min(1e8);
        let cylinder = |(below_top, width): (f64, f64)| Cylinder {
            top: in_steps(agent.height - below_top * agent.radius) - 1.0,
            radius: width * radius,
        };
        let vertical_steps_per_cell = in_steps(sampling.cell_m());
        let is_round = agent.body_shape() == Shape::Capsule;
        let gradient = angle::tan(agent.max_slope.min(89.0).to_radians());
        let body = Self {
            highest_ground: 0.0,
            radius,
            step: in_steps(agent.step_height).round() as i32 + 1,
            height: in_steps(agent.height).round() as i32 - 1,
            rise_per_cell: gradient * vertical_steps_per_cell,
            cylinders: if is_round { HEAD_PROFILE } else { [(0.0, 1.0); 3] }.map(cylinder),
            is_round,
            ledge_margin: in_cells(agent.ledge_margin_m()),
            crack: in_cells(agent.max_gap_m() + COINCIDENT_M),
            bevel: in_cells(agent.step_height / gradient.max(1e-9))
                .min(WIDEST_BEVEL_RADII * radius),
            vertical_steps_per_cell,
        };
        Ok(Self { highest_ground: body.ground_ceiling(radius), ..body })
    }

    /// How many nodes beyond a tile can decide what is walkable inside it.
    pub fn apron(&self) -> i32 {
        let nodes = |cells: f64| (cells - 0.01).ceil() as i32;
        let banks = (self.crack * BANK_REACH).max(self.bevel);
        nodes(self.radius.max(self.ledge_margin)) + nodes(self.radius.max(banks)) + 2
    }

    /// Whether the mesh may come so near a ledge that no node need lie between the two.
    pub(crate) fn walks_to_the_edge(&self) -> bool {
        self.ledge_margin < MIN_RADIUS_CELLS - 1e-9
    }

    /// How many lattice steps above the feet the body begins, `distance` cells from its axis.
    #[inline(always)]
    pub(crate) fn underside(&self, distance: f64) -> f64 {
        let bulge = (self.radius * self.radius - distance * distance).max(0.0).sqrt();
        if self.is_round { (self.radius - bulge) * self.vertical_steps_per_cell } else { 0.0 }
    }

    /// How many lattice steps above the feet even climbable ground may reach, `distance` cells
    /// from the body's axis.
    #[inline(always)]
    pub(crate) fn ground_ceiling(&self, distance: f64) -> f64 {
        let lift = if self.is_round { self.radius * STAIR_LIFT_FRACTION } else { 0.0 };
        let on_stairs =
            f64::from(self.step) + lift * self.vertical_steps_per_cell + self.underside(distance);
        on_stairs.max((distance + 0.5) * self.rise_per_cell)
    }
}
