//! Vectors of space seen from above. Points keep their height, which only interpolation looks at.

use glam::{DVec2, DVec3, Vec3Swizzles};

pub use crate::released::lift;
use crate::tolerance::ROUNDING_M;

/// A vector of the XZ plane, in space.
pub fn to_3d(flat: DVec2) -> DVec3 {
    DVec3::new(flat.x, 0.0, flat.y)
}

/// From one point to another.
pub fn offset(from: DVec3, to: DVec3) -> DVec2 {
    (to - from).xz()
}

/// Positive if `v` points to the left of `u`.
pub fn cross(u: DVec3, v: DVec3) -> f64 {
    u.z * v.x - u.x * v.z
}

/// The dot product.
pub fn dot(u: DVec3, v: DVec3) -> f64 {
    u.x * v.x + u.z * v.z
}

/// How far apart two points are.
#[inline]
pub fn distance(a: DVec3, b: DVec3) -> f64 {
    offset(a, b).length()
}

/// Whether two points are the same but for rounding.
#[inline]
pub fn coincide(a: DVec3, b: DVec3) -> bool {
    offset(a, b).length_squared() <= ROUNDING_M * ROUNDING_M
}

/// `v` turned a quarter to the right, and level.
pub fn rightward(v: DVec3) -> DVec3 {
    to_3d(v.xz().perp())
}

/// The unit vector that leaves a counter-clockwise ring through its side from `a` to `b`.
#[inline]
pub fn outward(a: DVec3, b: DVec3) -> DVec2 {
    offset(a, b).perp().normalize()
}

/// How far `point` lies to the left of the line from `a` to `b`.
#[inline]
pub fn left_of([a, b]: [DVec3; 2], point: DVec3) -> f64 {
    cross(b - a, point - a) / distance(a, b)
}

/// The `t` of the place on a line, perhaps beyond `a` or `b`, that `point` lies beside.
#[inline]
pub fn along([a, b]: [DVec3; 2], point: DVec3) -> f64 {
    dot(point - a, b - a) / dot(b - a, b - a)
}
