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
    #[inline(always)]
    pub fn inside(low: DVec2, high: DVec2) -> Self {
        let low = IVec2::new(round_up(low.x), round_up(low.y));
        Self { low, high: IVec2::new(round_down(high.x), round_down(high.y)) }
    }

    /// Those of the nodes that are within `margin` of the box around some points.
    #[inline(always)]
    pub fn around(self, points: &[DVec2], margin: f64) -> Self {
        let grow = |(low, high): (DVec2, DVec2), &point: &DVec2| (low.min(point), high.max(point));
        let (low, high) = points[1..].iter().fold((points[0], points[0]), grow);
        Self::inside(low - margin, high + margin).intersect(self)
    }

    #[inline(always)]
    pub fn intersect(self, other: Self) -> Self {
        Self { low: self.low.max(other.low), high: self.high.min(other.high) }
    }

    #[inline(always)]
    pub fn is_empty(self) -> bool {
        self.low.cmpgt(self.high).any()
    }

    #[inline(always)]
    pub fn contains(self, node: IVec2) -> bool {
        node.cmpge(self.low).all() && node.cmple(self.high).all()
    }

    #[inline(always)]
    pub fn width(self) -> usize {
        (self.high.x - self.low.x + 1) as usize
    }

    #[inline(always)]
    pub fn len(self) -> usize {
        self.width() * (self.high.y - self.low.y + 1) as usize
    }

    #[inline(always)]
    pub fn rows(self) -> std::ops::Range<i32> {
        self.low.y..self.high.y + 1
    }

    #[inline(always)]
    pub fn index(self, node: IVec2) -> usize {
        let local = node - self.low;
        local.y as usize * self.width() + local.x as usize
    }
}

/// Far beyond every node and height, and small enough to add to. Rounding saturates here.
const LIMIT: f64 = (1 << 30) as f64;

/// Rounds a value within 32 bits to the nearest whole number. Adding 1.5 * 2^52 leaves that in the
/// low bits, with no call and no branch.
#[inline(always)]
pub(crate) fn nearest(value: f64) -> i32 {
    (value + 6_755_399_441_055_744.0).to_bits() as i32
}

#[inline(always)]
pub(crate) fn round_down(value: f64) -> i32 {
    let rounded = nearest(value.clamp(-LIMIT, LIMIT));
    rounded - i32::from(f64::from(rounded) > value)
}

#[inline(always)]
pub(crate) fn round_up(value: f64) -> i32 {
    let rounded = nearest(value.clamp(-LIMIT, LIMIT));
    rounded + i32::from(f64::from(rounded) < value)
}
