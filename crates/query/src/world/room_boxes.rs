//! What blockers have made of the cells of a grid or a flight volume.

use navbake_geometry::Bounds;
use rustc_hash::FxHashMap;

use super::BlockerId;
use crate::profile::Price;

/// An open part of a room, with one cost all over.
#[derive(Clone, Debug)]
pub(crate) struct RoomBox {
    pub bounds: Bounds,
    /// The open blockers that cover it.
    pub covers: Vec<(BlockerId, Price)>,
}

/// What blockers do to the cells that they are near, by polygon.
#[derive(Clone, Debug, Default)]
pub(super) struct Touched {
    pub vertices: FxHashMap<u32, Vec<BlockerId>>,
    pub rooms: FxHashMap<u32, Vec<RoomBox>>,
}
