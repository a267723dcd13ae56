//! Axis-aligned bounding boxes.

use glam::DVec3;

/// A box along the axes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bounds {
    /// The lowest corner.
    pub min: DVec3,
    /// The highest corner.
    pub max: DVec3,
}

impl Bounds {
    /// Holds nothing.
    pub const EMPTY: Self = Self { min: DVec3::MAX, max: DVec3::MIN };

    /// The box around some points.
    pub fn of(points: impl IntoIterator<Item = DVec3>) -> Self {
        points.into_iter().map(|p| Self { min: p, max: p }).fold(Self::EMPTY, Self::union)
    }

    /// The box around both.
    pub fn union(self, other: Self) -> Self {
        Self { min: self.min.min(other.min), max: self.max.max(other.max) }
    }

    /// Larger by so much on each side.
    pub fn grown(self, by: DVec3) -> Self {
        Self { min: self.min - by, max: self.max + by }
    }

    /// Whether the two share a point.
    pub fn touches(self, other: Self) -> bool {
        (self.min.cmple(other.max) & self.max.cmpge(other.min)).all()
    }

    /// All eight.
    pub fn corners(self) -> [DVec3; 8] {
        std::array::from_fn(|k| {
            DVec3::select(glam::BVec3::new(k & 1 > 0, k & 2 > 0, k & 4 > 0), self.max, self.min)
        })
    }

    /// The middle.
    pub fn centre(self) -> DVec3 {
        self.min.midpoint(self.max)
    }

    /// The point of the box that is nearest to `point`.
    pub fn nearest(self, point: DVec3) -> DVec3 {
        point.max(self.min).min(self.max)
    }

    /// What both hold. If they are apart, it is inside out.
    pub fn overlap(self, other: Self) -> Self {
        Self { min: self.min.max(other.min), max: self.max.min(other.max) }
    }
}
