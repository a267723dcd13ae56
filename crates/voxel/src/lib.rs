//! Finds where a body can stand, a tile at a time.
//!
//! 1. [`Tile::occupied`] sorts the level's triangles into the tiles that hold a floor.
//! 2. A [`Heightfield`] holds the true height of every face over each node of a tile's grid.
//! 3. A [`WalkableField`] holds the spans among those, which of them join, and exactly how much of
//!    the line between two joined spans is too near a wall or a ledge.
//!
//! To read the code, start at [`WalkableField::fill`]. The folder `raster` makes the heightfield, `standing`
//! finds and joins the spans, and `erode` keeps the body from obstacles. `docs/mesh.md` has the rules.
//!
//! The grid only says where to look. Distances are measured to the triangles themselves, so no
//! parameter of the agent is rounded to cells.
//!
//! Geometry is handled in *grid space*: X and Z count cells, with nodes at whole numbers, and Y
//! counts lattice steps. It is the same for all tiles, so two tiles compute the same numbers for
//! the border that they share.

mod body;
mod erode;
mod erosion;
mod error;
mod field;
#[doc(hidden)]
pub mod internal;
mod nodes;
mod open_plane;
mod raster;
mod released;
mod sampling;
mod simd;
mod solids;
mod standing;
mod tiles;
mod window;

pub use body::Body;
pub use erode::keep_out::{KeepOut, Zones};
pub use error::VoxelError;
pub use field::WalkableField;
pub use nodes::{Direction, SpanId};
pub use raster::heightfield::Heightfield;
pub use released::*;
pub use sampling::{STEPS_PER_CELL, Sampling, TILE_CELLS};
pub use solids::{Burial, burial, buried_islands};
pub use tiles::Tile;
