//! Barycentric weights, planes and cuts of a triangle.

use glam::{DVec2, DVec3, Vec3Swizzles};

use crate::segment;

/// Toward the side from which the corners run counter-clockwise, and twice the area long.
#[inline(always)]
pub fn normal([a, b, c]: [DVec3; 3]) -> DVec3 {
    (b - a).cross(c - a)
}

/// Each corner's barycentric weight at a point of the XZ plane, times twice the area seen from
/// above. None is negative inside a triangle that faces up.
#[inline]
pub fn weights(corners: [DVec3; 3], point: DVec2) -> DVec3 {
    let [a, b, c] = corners.map(|corner| corner.xz() - point);
    DVec3::new(c.perp_dot(b), a.perp_dot(c), b.perp_dot(a))
}

/// The height at the point that has these [`weights`].
#[inline]
pub fn weighted_height(corners: [DVec3; 3], weights: DVec3) -> f64 {
    weights.dot(DVec3::from(corners.map(|corner| corner.y))) / weights.element_sum()
}

/// The height over a point of the XZ plane, if the triangle lies over it and is not upright.
#[inline]
pub fn height_at(corners: [DVec3; 3], point: DVec2) -> Option<f64> {
    let weights = weights(corners, point);
    let is_inside = weights.min_element() >= 0.0 || weights.max_element() <= 0.0;
    (is_inside && weights.element_sum().abs() > 1e-12).then(|| weighted_height(corners, weights))
}

/// The height of the triangle's plane above or below any point.
pub fn plane_height(corners: [DVec3; 3], point: DVec3) -> f64 {
    let normal = normal(corners);
    corners[0].y - normal.xz().dot((point - corners[0]).xz()) / normal.y
}

/// The segment in which a plane cuts a triangle, given how far above the plane each corner is.
#[inline(always)]
pub fn cut(corners: [DVec3; 3], above: [f64; 3]) -> Option<[DVec3; 2]> {
    let [a, b, c] = above.map(|height| height > 0.0);
    let [lone, one, other] = match (a == b, b == c) {
        (true, true) => return None,
        (true, false) => [2, 0, 1],
        (false, true) => [0, 1, 2],
        (false, false) => [1, 2, 0],
    };
    let t = |end: usize| above[lone] / (above[lone] - above[end]);
    let toward = |end: usize| corners[lone] + (corners[end] - corners[lone]) * t(end);
    Some([toward(one), toward(other)])
}

/// The point of a triangle that is nearest to `point`.
pub fn nearest(corners @ [a, b, c]: [DVec3; 3], point: DVec3) -> DVec3 {
    let (normal, sides) = (normal(corners), [[a, b], [b, c], [c, a]]);
    if sides.iter().all(|&[p, q]| (q - p).cross(point - p).dot(normal) >= 0.0) {
        return point - (point - a).project_onto(normal);
    }
    let is_nearer = |p: DVec3, q: DVec3| p.distance_squared(point) < q.distance_squared(point);
    let on_sides = sides.map(|side| segment::nearest(side, point));
    on_sides.into_iter().fold(on_sides[0], |best, p| if is_nearer(p, best) { p } else { best })
}

/// Whether a point is within `reach` of a triangle, seen from above.
pub fn is_within(corners: [DVec3; 3], point: DVec3, reach: f64) -> bool {
    let is_near =
        |k: usize| segment::distance_from_above([corners[k], corners[(k + 1) % 3]], point) <= reach;
    height_at(corners, point.xz()).is_some() || (0..3).any(is_near)
}
