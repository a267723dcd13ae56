//! Erosion: how much of the grid lines around a node is too near an obstacle.
//!
//! What lies within a radius of a convex shape is convex too, and wider than a cell. So it takes
//! at most one piece off each end of a grid line, and four numbers at each node describe it.

use crate::{Direction, STEPS_PER_CELL};

/// A byte for each [`Direction`]: how many lattice steps of the line from a node are blocked.
/// Either all are zero or none is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Erosion(u32);

const EACH_BYTE: u32 = 0x0101_0101;

impl Erosion {
    pub const NONE: Self = Self(0);
    pub const FULL: Self = Self(STEPS_PER_CELL as u32 * EACH_BYTE);

    /// From the blocked length in each direction; none unless the node is inside all round.
    #[inline(always)]
    pub fn from_steps([east, south, west, north]: [i32; 4]) -> Self {
        let byte = |steps: i32| steps.min(STEPS_PER_CELL) as u8;
        let is_inside = east.min(south).min(west).min(north) > 0;
        if is_inside {
            Self(u32::from_le_bytes([byte(east), byte(south), byte(west), byte(north)]))
        } else {
            Self::NONE
        }
    }

    #[inline(always)]
    pub fn toward(self, direction: Direction) -> i32 {
        self.0.to_le_bytes()[direction as usize].into()
    }

    #[inline(always)]
    pub fn add(&mut self, other: Self) {
        let ours = self.at_least(other);
        self.0 = self.0 & ours | other.0 & !ours;
    }

    /// The lesser of two in each direction.
    #[inline(always)]
    pub fn within(self, other: Self) -> Self {
        let theirs = self.at_least(other);
        Self(self.0 & !theirs | other.0 & theirs)
    }

    /// Whether adding `other` would change nothing.
    #[inline(always)]
    pub fn holds(self, other: Self) -> bool {
        self.at_least(other) == u32::MAX
    }

    /// All ones in each byte that is at least the other's. No byte uses its top bit, so that bit
    /// takes the borrow.
    #[inline(always)]
    fn at_least(self, other: Self) -> u32 {
        (((self.0 | EACH_BYTE << 7) - other.0) >> 7 & EACH_BYTE) * 0xff
    }
}
