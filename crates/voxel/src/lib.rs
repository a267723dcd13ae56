//! Finds where a body can stand, a tile at a time.
//!
//! 1. [`Tile::occupied`] sorts the level's triangles into the tiles that hold a floor.
//! 2. A [`Heightfield`] holds the true height of every face over each node of a tile's grid.
//! 3. A [`WalkableField`] holds the spans among those, which of them join, and exactly how much of
//!    the line between two joined spans is too near a wall or a ledge.
//!
//! The grid only says where to look. Distances are measured to the triangles themselves, so no
//! parameter of the agent is rounded to cells.
//!
//! Geometry is handled in *grid space*: X and Z count cells, with nodes at whole numbers, and Y
//! counts lattice steps. It is the same for all tiles, so two tiles compute the same numbers for
//! the border that they share.

mod banks;
mod body;
mod bridges;
mod calm;
mod erosion;
mod error;
mod faces;
mod field;
mod gaps;
mod ground;
mod ground_index;
mod heightfield;
#[doc(hidden)]
pub mod internal;
mod joins;
mod ledges;
mod minkowski;
mod narrow_phase;
mod nodes;
mod obstacles;
mod open_plane;
mod overhang;
mod pieces;
mod released;
mod rest_offsets;
mod rims;
mod risers;
mod saddles;
mod sampling;
mod simd;
mod slice;
mod solids;
mod spans;
mod tiles;
mod window;
mod zones;

pub use body::Body;
pub use error::VoxelError;
pub use field::WalkableField;
pub use heightfield::Heightfield;
pub use nodes::{Direction, SpanId};
pub use released::*;
pub use sampling::{STEPS_PER_CELL, Sampling, TILE_CELLS};
pub use solids::{Burial, burial, buried_islands};
pub use tiles::Tile;
pub use zones::{KeepOut, Zones};
