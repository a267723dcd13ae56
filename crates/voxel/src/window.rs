//! Rectangles of nodes.

use glam::{DVec2, IVec2};

/// The nodes from `low` to `high`, both included, numbered row by row.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Window {
    pub low: IVec2,
    pub high: IVec2,
}

impl Window {
    /// The nodes inside a box in grid space.
    #[inline]
    pub fn inside(low: DVec2, high: DVec2) -> Self {
        Self {
            low: IVec2::new(ceil(low.x), ceil(low.y)),
            high: IVec2::new(floor(high.x), floor(high.y)),
        }
    }

    #[inline]
    pub fn intersect(self, other: Self) -> Self {
        Self { low: self.low.max(other.low), high: self.high.min(other.high) }
    }

    #[inline]
    pub fn is_empty(self) -> bool {
        self.low.cmpgt(self.high).any()
    }

    #[inline]
    pub fn contains(self, node: IVec2) -> bool {
        node.cmpge(self.low).all() && node.cmple(self.high).all()
    }

    #[inline]
    pub fn width(self) -> usize {
        (self.high.x - self.low.x + 1) as usize
    }

    pub fn len(self) -> usize {
        self.width() * (self.high.y - self.low.y + 1) as usize
    }

    pub fn rows(self) -> std::ops::Range<i32> {
        self.low.y..self.high.y + 1
    }

    #[inline]
    pub fn index(self, node: IVec2) -> usize {
        let local = node - self.low;
        local.y as usize * self.width() + local.x as usize
    }
}

/// Rounds down, saturating. `f64::floor` is a library call on the baseline x86-64 target.
#[inline]
pub(crate) fn floor(value: f64) -> i32 {
    let truncated = value as i32;
    truncated.saturating_sub(i32::from(f64::from(truncated) > value))
}

/// Rounds up, saturating.
#[inline]
pub(crate) fn ceil(value: f64) -> i32 {
    let truncated = value as i32;
    truncated.saturating_add(i32::from(f64::from(truncated) < value))
}
