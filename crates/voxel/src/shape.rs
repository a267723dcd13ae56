//! The part of a triangle between two heights, seen from above.

use glam::{DVec2, DVec3, IVec2, Vec3Swizzles};

use crate::cover::Cover;
use crate::halo::Halo;

/// A triangle cut by two planes has at most this many corners.
const MAX_CORNERS: usize = 5;

/// A point, segment or convex polygon, in cells. It may be empty.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Shape {
    corners: [DVec2; MAX_CORNERS],
    count: usize,
}

impl Shape {
    #[inline(always)]
    pub fn slice(&[a, b, c]: &[DVec3; 3], bottom: f64, top: f64) -> Self {
        let mut shape = Self::default();
        for (a, b) in [(a, b), (b, c), (c, a)] {
            if a.y >= bottom && a.y <= top {
                shape.push(a.xz());
            }
            for level in if a.y < b.y { [bottom, top] } else { [top, bottom] } {
                if (a.y - level) * (b.y - level) < 0.0 {
                    shape.push(a.xz().lerp(b.xz(), (level - a.y) / (b.y - a.y)));
                }
            }
        }
        shape
    }

    #[inline(always)]
    fn push(&mut self, corner: DVec2) {
        self.corners[self.count] = corner;
        self.count += 1;
    }

    /// From `point` to the nearest point of the shape. Infinite if the shape is empty.
    #[inline(always)]
    pub fn offset_from(&self, point: DVec2) -> DVec2 {
        let (mut nearest, mut least) = (DVec2::INFINITY, f64::INFINITY);
        let (mut turns_left, mut turns_right) = (true, true);
        let mut a = self.corners[self.count.saturating_sub(1)] - point;
        for b in self.corners[..self.count].iter().map(|&corner| corner - point) {
            let offset = nearest_on_segment(a, b);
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
    pub fn cover(&self, node: IVec2, offset: DVec2, radius: f64) -> Cover {
        if radius > 1.0 && offset.length_squared() <= (radius - 1.0) * (radius - 1.0) {
            return Cover::FULL;
        }
        Halo::<MAX_CORNERS>::new(&self.corners[..self.count], radius).cover(node)
    }
}

/// The point of a segment that is nearest to the origin.
#[inline(always)]
pub(crate) fn nearest_on_segment(a: DVec2, b: DVec2) -> DVec2 {
    let along = b - a;
    let share = -a.dot(along) / along.length_squared();
    // NaN, from a segment of no length, becomes zero.
    let share = if share > 0.0 { share } else { 0.0 };
    a + along * if share < 1.0 { share } else { 1.0 }
}
