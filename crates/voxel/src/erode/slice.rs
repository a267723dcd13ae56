//! Convex clipping: the part of a triangle between two heights, seen from above.

use glam::{DVec2, DVec3, IVec2, Vec3Swizzles};
use navbake_geometry::{convex, segment};

use crate::erode::minkowski::MinkowskiSum;
use crate::erosion::Erosion;

/// A triangle cut by two planes has at most this many corners.
const MAX_CORNERS: usize = 5;

/// A point, segment or convex polygon, in cells. It may be empty.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Slice {
    corners: [DVec2; MAX_CORNERS],
    count: usize,
}

impl Slice {
    #[inline(always)]
    pub fn new(triangle: &[DVec3; 3], bottom: f64, top: f64) -> Self {
        let mut slice = Self::default();
        let push = |[a, b]: [DVec3; 2], t| {
            slice.corners[slice.count] = a.xz().lerp(b.xz(), t);
            slice.count += 1;
        };
        convex::clip(triangle, |corner| corner.y, [bottom, top], push);
        slice
    }

    /// From `point` to the nearest point of the shape. Infinite if the shape is empty.
    #[inline(always)]
    pub fn offset_from(&self, point: DVec2) -> DVec2 {
        let (mut nearest, mut least) = (DVec2::INFINITY, f64::INFINITY);
        let (mut turns_left, mut turns_right) = (true, true);
        let mut a = self.corners[self.count.saturating_sub(1)] - point;
        for b in self.corners[..self.count].iter().map(|&corner| corner - point) {
            let offset = segment::nearest([a, b], DVec2::ZERO);
            if offset.length_squared() < least {
                (nearest, least) = (offset, offset.length_squared());
            }
            // The margin keeps rounding from putting a point inside a shape that has no width.
            turns_left &= a.perp_dot(b) > 1e-9;
            turns_right &= a.perp_dot(b) < -1e-9;
            a = b;
        }
        if self.count > 2 && (turns_left || turns_right) { DVec2::ZERO } else { nearest }
    }

    /// What lies within `radius` of the shape, around a node that is `offset` from it.
    #[inline(always)]
    pub fn erosion(&self, node: IVec2, offset: DVec2, radius: f64) -> Erosion {
        if radius > 1.0 && offset.length_squared() <= (radius - 1.0) * (radius - 1.0) {
            return Erosion::FULL;
        }
        MinkowskiSum::<MAX_CORNERS>::new(&self.corners[..self.count], radius).erosion(node)
    }
}
