//! Finds where a body can stand, a tile at a time.
//!
//! 1. [`Tile::occupied`] sorts the level's triangles into the tiles that hold a floor.
//! 2. A [`Heightfield`] holds the true height of every face over each node of a tile's grid.
//! 3. A [`WalkableField`] holds the floors among those, which of them join, and exactly how much of
//!    the line between two joined floors is too near a wall or a ledge.
//!
//! The grid only says where to look. Distances are measured to the triangles themselves, so no
//! figure of the agent is rounded to cells.
//!
//! Geometry is handled in *grid space*: X and Z count cells, with nodes at whole numbers, and Y
//! counts lattice steps. It is the same for all tiles, so two tiles compute the same numbers for
//! the border that they share.

mod body;
mod bridges;
mod clearance;
mod cover;
mod error;
mod faces;
mod field;
mod floors;
mod ground;
mod halo;
mod heightfield;
mod joins;
mod ledges;
mod obstacles;
mod sampling;
mod shape;
mod simd;
mod solids;
mod tiles;
mod window;
mod zones;

pub use body::Body;
pub use error::VoxelError;
pub use field::{Direction, Floor, WalkableField};
pub use heightfield::Heightfield;
pub use sampling::{STEPS_PER_CELL, Sampling, TILE_CELLS};
pub use simd::vectorized;
pub use solids::{buried_islands, hit_along_axis, starts_inside};
pub use tiles::Tile;
pub use zones::{KeepOut, Zones};
