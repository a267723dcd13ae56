//! Segments: the nearest point by projection, and clipping by slabs.

use std::ops::{Add, Mul, Sub};

use glam::{DVec2, DVec3, Vec3Swizzles};

/// A vector of the plane or of space.
pub trait Vector: Copy + Add<Output = Self> + Sub<Output = Self> + Mul<f64, Output = Self> {
    /// The dot product.
    fn dot(self, other: Self) -> f64;
}

impl Vector for DVec2 {
    fn dot(self, other: Self) -> f64 {
        Self::dot(self, other)
    }
}

impl Vector for DVec3 {
    fn dot(self, other: Self) -> f64 {
        Self::dot(self, other)
    }
}

/// The multiple of `along`, from `least` to 1, that is nearest to `offset`. It is 0 if `along` has
/// no length, or if the numbers overflow.
#[inline(always)]
pub fn nearest_t<V: Vector>(offset: V, along: V, least: f64) -> f64 {
    let t = offset.dot(along) / along.dot(along);
    if t.is_nan() { 0.0 } else { t.clamp(least, 1.0) }
}

/// The point of a segment that is nearest to `point`.
#[inline(always)]
pub fn nearest<V: Vector>([a, b]: [V; 2], point: V) -> V {
    a + (b - a) * nearest_t(point - a, b - a, 0.0)
}

/// The same seen from above, with the segment's height there.
#[inline]
pub fn nearest_from_above([a, b]: [DVec3; 2], point: DVec3) -> DVec3 {
    a + (b - a) * nearest_t((point - a).xz(), (b - a).xz(), 0.0)
}

/// How far that is from `point`, seen from above.
pub fn distance_from_above(segment: [DVec3; 2], point: DVec3) -> f64 {
    (nearest_from_above(segment, point) - point).xz().length()
}

/// The part of a segment that lies in a box seen from above.
pub fn clip_to_box([a, b]: [DVec3; 2], [low, high]: [DVec2; 2]) -> Option<[DVec3; 2]> {
    let along = (b - a).xz();
    let (near, far) = ((low - a.xz()) / along, (high - a.xz()) / along);
    let (enters, leaves) =
        (near.min(far).max_element().max(0.0), near.max(far).min_element().min(1.0));
    (enters < leaves).then(|| [a.lerp(b, enters), a.lerp(b, leaves)])
}
