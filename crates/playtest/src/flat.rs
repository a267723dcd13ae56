//! Between space and the ground plane.

use glam::{DVec2, DVec3, Vec3Swizzles};

/// A vector of the ground plane, in space.
pub(crate) fn level(flat: DVec2) -> DVec3 {
    DVec3::new(flat.x, 0.0, flat.y)
}

/// From one point to another, seen from above.
pub(crate) fn offset(from: DVec3, to: DVec3) -> DVec2 {
    (to - from).xz()
}

/// How far apart two points are, seen from above.
pub(crate) fn distance(a: DVec3, b: DVec3) -> f64 {
    offset(a, b).length()
}

/// The point of a segment that is nearest to `point`, seen from above.
pub(crate) fn nearest_on([a, b]: [DVec3; 2], point: DVec3) -> DVec3 {
    let share = offset(a, point).dot(offset(a, b)) / offset(a, b).length_squared();
    if share > 0.0 { a.lerp(b, share.min(1.0)) } else { a }
}
