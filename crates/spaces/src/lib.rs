//! The kinds of space other than the walk mesh: [`grid`]s, flight [`volume`]s and [`side`] views.
//!
//! Each comes out as a [`NavMesh`](navbake_model::NavMesh), so pruning, the reachability tables and
//! the file treat it like any other. Everything is in bake space: metres and seconds, Y up.
//!
//! A grid is sampled from the walk mesh, so an edge exists exactly if its line stays on that mesh. A volume
//! is cut in two again and again until each box is all free or all blocked, and a box in doubt counts as
//! blocked. A side view's moves are proven by the same validator as those of a walk mesh.

pub mod grid;
mod grid_estimate;
#[doc(hidden)]
pub mod internal;
pub mod side;
mod verify;
pub mod volume;

use navbake_model::MeshError;
pub use verify::{Obstruction, obstructions};

/// An estimate is refused if it is so many times a limit. Nearer to it, only the work itself tells.
const CLEAR_EXCESS: f64 = 1.2;

/// Why a space could not be baked.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum SpaceError {
    /// The spacing is too fine for so much ground.
    #[error("the grid would have about {0} vertices, and the limit is {limit}\n  try a larger `agent.spacing`", limit = grid::MAX_VERTICES)]
    TooManyVertices(u64),
    /// The cell size is too fine for so many slanted faces.
    #[error(
        "the flight volume needs more than {} rooms\n  try a larger `grid.cell_size`, or `level.bounds`",
        volume::carve::MAX_ROOMS
    )]
    TooManyRooms,
    /// There is ground, but the spacing steps over all of it.
    #[error("no vertex of the grid lies on walkable ground\n  try a smaller `agent.spacing`")]
    NoVertices,
    /// No free space was found.
    #[error(
        "the body fits nowhere in the level\n  check `level.bounds` and the agent's size, or try a smaller `grid.cell_size`"
    )]
    NoRooms,
    /// Stored coordinates do not go so far.
    #[error(
        "the level reaches {0:.0} m from the origin, which is too far for this kind of space\n  check `level.scale`, or try `level.bounds`"
    )]
    TooFarOut(f64),
    /// The result is unsound, which is a fault in navbake.
    #[error("the baked space is unsound: {0}")]
    Mesh(#[from] MeshError),
}

/// Refuses a coordinate that is beyond the lattice.
fn require_within(farthest_m: f64, step_m: f64) -> Result<(), SpaceError> {
    // Half the range, which leaves room for what reaches beyond the level, such as a jump.
    let fits = farthest_m / step_m < f64::from(navbake_model::Lattice::LIMIT / 2);
    if fits { Ok(()) } else { Err(SpaceError::TooFarOut(farthest_m)) }
}
