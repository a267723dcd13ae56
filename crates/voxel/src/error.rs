//! Levels and settings that are beyond the voxelizer's limits.

use glam::DVec3;

/// A limit that was exceeded. Positions are in bake space.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum VoxelError {
    /// The floors cover too many tiles.
    #[error(
        "the floors cover about {tiles:.0} tiles at a cell size of {} m, and the limit is \
         {limit}\n  try: a larger `grid.cell_size` or `agent.radius`, the right `level.scale`, or leaving out \
         huge objects",
        (cell_m * 1e4).round() / 1e4
    )]
    TooLarge {
        /// An estimate that counts each storey.
        tiles: f64,
        /// The cell size in use, in metres.
        cell_m: f64,
        /// The most tiles allowed.
        limit: usize,
    },
    /// A floor lies beyond the range of stored coordinates.
    #[error(
        "a floor lies {:.0} km from the origin, and the limit at this cell size is {:.0} km\n  \
         try: the right `level.scale`, a larger `grid.cell_size` and `grid.cell_height`, or leaving out that object",
        distance_m / 1e3, limit_m / 1e3
    )]
    TooFar {
        /// Along one axis, in metres.
        distance_m: f64,
        /// The most that is allowed, in metres.
        limit_m: f64,
    },
    /// The body is many more cells wide than there is any use for.
    #[error(
        "a radius of {radius_m} m is more than {limit} cells\n  try: `grid.cell_size = {}`",
        radius_m / 4.0
    )]
    BodyTooWide {
        /// The agent's radius, in metres.
        radius_m: f64,
        /// The most cells allowed.
        limit: u32,
    },
    /// Too many faces lie above one another.
    #[error(
        "{count} faces lie above one another, and the limit is {limit}\n  try: leaving out \
         foliage or duplicated objects"
    )]
    TooManyLayers {
        /// The lowest point of the tile in that column.
        position: DVec3,
        /// How many there are.
        count: usize,
        /// The most that are allowed.
        limit: usize,
    },
}
