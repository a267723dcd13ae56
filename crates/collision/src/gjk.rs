//! GJK distance (Gilbert, Johnson and Keerthi): bounds on how far a convex set is from the origin.
//!
//! A set counts as far only once a plane has been found that parts it from the origin by enough.
//! So rounding can call a clear flight blocked, but never the reverse.

use glam::DVec3;
use navbake_geometry::segment;

/// Polytopes of a dozen corners settle in half as many steps.
const MAX_STEPS: usize = 24;

/// Where a distance lies between two limits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum GjkDistance {
    Below,
    Undecided,
    Above,
}

/// `support` gives the set's furthest point in a direction, and `inside` is any point of it.
#[inline]
pub(crate) fn compare(
    support: impl Fn(DVec3) -> DVec3,
    inside: DVec3,
    [low, high]: [f64; 2],
) -> GjkDistance {
    let (mut simplex, mut nearest) = (Simplex::of(&[inside]), inside);
    for _ in 0..MAX_STEPS {
        let at_most = nearest.length();
        if at_most < low {
            return GjkDistance::Below;
        }
        if at_most < 1e-9 {
            break;
        }
        let corner = support(-nearest);
        let at_least = corner.dot(nearest) / at_most;
        if at_least >= high {
            return GjkDistance::Above;
        }
        if (at_most < high && at_least.max(0.0) >= low) || at_most - at_least < 1e-9 {
            break;
        }
        (nearest, simplex) = simplex.nearest_with(corner);
    }
    GjkDistance::Undecided
}

/// The set's point that is nearest to the origin; none if the set holds the origin.
pub(crate) fn nearest(support: impl Fn(DVec3) -> DVec3, inside: DVec3) -> Option<DVec3> {
    let (mut simplex, mut nearest) = (Simplex::of(&[inside]), inside);
    // A round set takes more steps than a polytope.
    for _ in 0..2 * MAX_STEPS {
        let at_most = Some(nearest.length()).filter(|&it| it > 1e-7)?;
        let corner = support(-nearest);
        if at_most - corner.dot(nearest) / at_most < 1e-10 {
            break;
        }
        let (next, spanned) = simplex.nearest_with(corner);
        if next.length() >= at_most {
            break;
        }
        (nearest, simplex) = (next, spanned);
    }
    Some(nearest)
}

#[derive(Clone, Copy)]
struct Simplex {
    corners: [DVec3; 3],
    count: usize,
}

/// A point nearest to the origin, and the corners that span it.
type Nearest = (DVec3, Simplex);

impl Simplex {
    #[inline]
    fn of(corners: &[DVec3]) -> Self {
        Self { corners: [0, 1, 2].map(|k| corners[k.min(corners.len() - 1)]), count: corners.len() }
    }

    /// The new corner is nearer than the old simplex, so only the parts that hold it are tried.
    #[inline]
    fn nearest_with(&self, new: DVec3) -> Nearest {
        let [a, b, c] = self.corners;
        match self.count {
            1 => on_segment(new, a),
            2 => on_triangle(new, a, b),
            _ => {
                let sides = [(a, b, c), (b, c, a), (c, a, b)].into_iter();
                let faces_origin = |&(p, q, opposite): &(DVec3, DVec3, DVec3)| {
                    let normal = (p - new).cross(q - new);
                    normal.dot(new) * normal.dot(opposite - new) >= 0.0
                };
                let nearest = sides.filter(faces_origin).map(|(p, q, _)| on_triangle(new, p, q));
                nearest.reduce(nearer).unwrap_or((DVec3::ZERO, *self))
            }
        }
    }
}

#[inline]
fn nearer(a: Nearest, b: Nearest) -> Nearest {
    if a.0.length_squared() <= b.0.length_squared() { a } else { b }
}

#[inline]
fn on_segment(a: DVec3, b: DVec3) -> Nearest {
    match segment::nearest_t(-a, b - a, 0.0) {
        0.0 => (a, Simplex::of(&[a])),
        1.0 => (b, Simplex::of(&[b])),
        t => (a + (b - a) * t, Simplex::of(&[a, b])),
    }
}

#[inline]
fn on_triangle(a: DVec3, b: DVec3, c: DVec3) -> Nearest {
    let normal = (b - a).cross(c - a);
    let is_over = |p: DVec3, q: DVec3| p.cross(q).dot(normal) > 0.0;
    if is_over(a, b) && is_over(b, c) && is_over(c, a) {
        return (a.project_onto(normal), Simplex::of(&[a, b, c]));
    }
    nearer(on_segment(a, b), on_segment(a, c))
}
