//! How the places of a tile's grid are named, and the ways between them.

use glam::IVec2;

/// Indexes a place to stand: a node of the grid, on one storey.
pub type SpanId = u32;

/// From a node to a neighbour.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    /// Along +X.
    East,
    /// Along +Z.
    South,
    /// Along -X.
    West,
    /// Along -Z.
    North,
}

impl Direction {
    /// Each is a quarter turn on from the one before, from X toward Z.
    pub const ALL: [Self; 4] = [Self::East, Self::South, Self::West, Self::North];

    /// The direction `quarters` quarter turns on.
    #[inline(always)]
    pub fn turned(self, quarters: usize) -> Self {
        Self::ALL[(self as usize + quarters) % 4]
    }

    /// The step along X and Z.
    #[inline(always)]
    pub fn offset(self) -> IVec2 {
        [IVec2::X, IVec2::Y, IVec2::NEG_X, IVec2::NEG_Y][self as usize]
    }
}
