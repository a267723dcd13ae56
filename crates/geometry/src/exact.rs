//! Exact predicates on integer points that are close enough for 32-bit products.

use glam::{DVec2, IVec2};

/// Twice the area of a triangle: positive if it turns left.
#[inline]
pub fn turn(a: IVec2, b: IVec2, c: IVec2) -> i32 {
    (b - a).perp_dot(c - a)
}

/// Whether two segments have any point in common.
pub fn segments_touch([a, b]: [IVec2; 2], [c, d]: [IVec2; 2]) -> bool {
    let straddles = |p, q, r, s| turn(p, q, r).signum() * turn(p, q, s).signum() <= 0;
    let boxes_touch = a.min(b).cmple(c.max(d)).all() && c.min(d).cmple(a.max(b)).all();
    boxes_touch && straddles(a, b, c, d) && straddles(c, d, a, b)
}

/// Whether a point is strictly inside a triangle of either winding.
pub fn is_inside([a, b, c]: [IVec2; 3], point: IVec2) -> bool {
    let sides = [turn(a, b, point), turn(b, c, point), turn(c, a, point)];
    sides.iter().all(|&side| side > 0) || sides.iter().all(|&side| side < 0)
}

/// The squared distance from a point to a segment.
#[inline]
pub fn distance_squared([a, b]: [IVec2; 2], point: IVec2) -> f64 {
    let (along, length_squared) = ((point - a).dot(b - a), (b - a).length_squared());
    if along <= 0 {
        (point - a).length_squared().into()
    } else if along >= length_squared {
        (point - b).length_squared().into()
    } else {
        let area = f64::from(turn(a, b, point));
        area * area / f64::from(length_squared)
    }
}

/// Where the lines from `a` through `b` and from `d` through `c` meet, if that is beyond `b` and
/// `c` and within `limit` of `b`.
pub fn extensions_meet([a, b, c, d]: [IVec2; 4], limit: f64) -> Option<IVec2> {
    let spread = f64::from((b - a).perp_dot(c - d));
    let beyond_b = f64::from((c - b).perp_dot(c - d)) / spread;
    let beyond_c = f64::from((c - b).perp_dot(b - a)) / spread;
    let offset = (b - a).as_dvec2() * beyond_b;
    (beyond_b >= 0.0 && beyond_c >= 0.0 && offset.length_squared() <= limit * limit)
        .then(|| b + rounded(offset))
}

/// To the nearest whole numbers, with halves away from zero.
pub fn rounded(offset: DVec2) -> IVec2 {
    (offset + offset.signum() * 0.5).as_ivec2()
}
