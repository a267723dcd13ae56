//! An agent's measures in grid space.

use navbake_geometry::angle;
use navbake_model::Agent;

use crate::{Sampling, VoxelError};

const MAX_RADIUS_CELLS: u32 = 64;

/// The capsule's round top is enclosed in a stack of cylinders. Each pair is how far a cylinder's
/// top lies below the top of the head, and its radius, both as fractions of the body's radius.
const HEAD_PROFILE: [(f64, f64); 3] = [(0.5, 1.0), (0.2, 0.867), (0.0, 0.6)];

/// A gap in the ground up to this fraction of the radius is a crack, and is walked over.
const CRACK_FRACTION: f64 = 0.5;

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
    vertical_steps_per_cell: f64,
}

impl Body {
    /// Converts an agent's measures.
    pub fn new(agent: &Agent, sampling: &Sampling) -> Result<Self, VoxelError> {
        let radius = agent.radius / sampling.cell_m();
        if radius > f64::from(MAX_RADIUS_CELLS) {
            let (radius_m, limit) = (agent.radius, MAX_RADIUS_CELLS);
            return Err(VoxelError::BodyTooWide { radius_m, limit });
        }
        let in_steps = |metres: f64| (metres / sampling.lattice().vertical_m).min(1e8);
        let cylinder = |(below_top, width): (f64, f64)| Cylinder {
            top: in_steps(agent.height - below_top * agent.radius) - 1.0,
            radius: width * radius,
        };
        let vertical_steps_per_cell = in_steps(sampling.cell_m());
        let body = Self {
            highest_ground: 0.0,
            radius,
            step: in_steps(agent.step_height).round() as i32 + 1,
            height: in_steps(agent.height).round() as i32 - 1,
            rise_per_cell: angle::tan(agent.max_slope.min(89.0).to_radians())
                * vertical_steps_per_cell,
            cylinders: HEAD_PROFILE.map(cylinder),
            vertical_steps_per_cell,
        };
        Ok(Self { highest_ground: body.ground_ceiling(radius), ..body })
    }

    /// How many nodes beyond a tile can decide what is walkable inside it.
    pub fn apron(&self) -> i32 {
        2 * self.radius_in_nodes() + 2
    }

    pub(crate) fn radius_in_nodes(&self) -> i32 {
        (self.radius - 1e-9).ceil() as i32
    }

    /// The widest crack, in cells.
    pub(crate) fn crack(&self) -> f64 {
        self.radius * CRACK_FRACTION
    }

    /// How many lattice steps above the feet even climbable ground may reach, `distance` cells
    /// from the body's axis.
    #[inline(always)]
    pub(crate) fn ground_ceiling(&self, distance: f64) -> f64 {
        let bulge = (self.radius * self.radius - distance * distance).max(0.0).sqrt();
        let underside = self.radius * (1.0 + STAIR_LIFT_FRACTION) - bulge;
        let on_stairs = f64::from(self.step) + underside * self.vertical_steps_per_cell;
        on_stairs.max((distance + 0.5) * self.rise_per_cell)
    }
}
