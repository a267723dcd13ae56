//! Convex polygons seen from above: clipping, hulls and nearest points.
//!
//! Rings run counter-clockwise, so their inside is to the left of every side.

use glam::DVec3;

use crate::flat::{coincide, cross, distance, left_of};
use crate::segment::nearest_from_above;
use crate::tolerance::{ROUNDING_M, SLIVER_M2, TOUCHING_M};
use crate::triangle;

/// The height at `point` of the fan of triangles around a ring's first corner.
pub fn fan_height(ring: &[DVec3], point: DVec3) -> f64 {
    let (hub, mut holder) = (ring[0], None);
    for pair in ring[1..].windows(2) {
        let [a, b] = [pair[0] - hub, pair[1] - hub];
        if cross(a, b) > SLIVER_M2 && (holder.is_none() || cross(a, point - hub) > 0.0) {
            holder = Some([hub, pair[0], pair[1]]);
        }
    }
    holder.map_or(hub.y, |corners| triangle::plane_height(corners, point))
}

/// Each corner of a ring with the next.
#[inline(always)]
pub fn sides<T: Copy>(ring: &[T]) -> impl Iterator<Item = [T; 2]> + Clone + '_ {
    (0..ring.len()).map(|k| [ring[k], *ring.get(k + 1).unwrap_or(&ring[0])])
}

/// The point of a convex polygon that is nearest to `point`.
pub fn nearest_in(sides: impl Iterator<Item = [DVec3; 2]> + Clone, point: DVec3) -> DVec3 {
    if sides.clone().all(|[a, b]| cross(b - a, point - a) >= 0.0) {
        return point;
    }
    let on_sides = sides.map(|side| nearest_from_above(side, point));
    on_sides.min_by(|&p, &q| distance(p, point).total_cmp(&distance(q, point))).unwrap_or(point)
}

/// Clips a ring to where a linear `value` is within a range, by Sutherland and Hodgman's method.
/// Each corner of what is left is given as a side of the ring and a `t`, which is 0 for its start.
#[inline(always)]
pub fn clip<T: Copy>(
    ring: &[T],
    value: impl Fn(T) -> f64,
    [low, high]: [f64; 2],
    mut corner: impl FnMut([T; 2], f64),
) {
    for side in sides(ring) {
        let (from, to) = (value(side[0]), value(side[1]));
        if from >= low && from <= high {
            corner(side, 0.0);
        }
        for limit in if from < to { [low, high] } else { [high, low] } {
            if (from - limit) * (to - limit) < 0.0 {
                corner(side, (limit - from) / (to - from));
            }
        }
    }
}

/// The part of a ring to the left of a line. It is empty if it has no width.
pub fn left_part(ring: &[DVec3], line: [DVec3; 2]) -> Vec<DVec3> {
    let depth = |point| Some(left_of(line, point)).filter(|m| m.abs() > ROUNDING_M).unwrap_or(0.0);
    let mut part = Vec::new();
    if ring.iter().any(|&corner| depth(corner) > 0.0) {
        clip(ring, depth, [0.0, f64::INFINITY], |[a, b], t| part.push(a.lerp(b, t)));
    }
    part
}

/// Whether two rings share any area.
pub fn overlap(ring: &[DVec3], other: &[DVec3]) -> bool {
    let parted = |ring, other: &[DVec3]| {
        sides(ring).any(|side| other.iter().all(|&corner| left_of(side, corner) <= TOUCHING_M))
    };
    ring.len() > 2 && other.len() > 2 && !parted(ring, other) && !parted(other, ring)
}

/// The convex hull, by monotone chain. Points in a line give its ends.
pub fn hull(mut points: Vec<DVec3>) -> Vec<DVec3> {
    // Snapped to a fine binary grid, the ends of an upright edge sort as one point.
    const STEPS_PER_M: f64 = (1 << 24) as f64;
    points.iter_mut().for_each(|p| *p = (*p * STEPS_PER_M).round().with_y(0.0) / STEPS_PER_M + 0.0);
    points.sort_unstable_by(|a, b| a.x.total_cmp(&b.x).then(a.z.total_cmp(&b.z)));
    points.dedup();
    if points.len() < 3 {
        return points;
    }
    let mut ring = half_hull(points.iter().copied());
    ring.append(&mut half_hull(points.iter().rev().copied()));
    drop_straight_corners(&mut ring);
    ring
}

fn half_hull(points: impl Iterator<Item = DVec3>) -> Vec<DVec3> {
    let mut chain: Vec<DVec3> = Vec::new();
    for point in points {
        while matches!(chain[..], [.., a, b] if cross(b - a, point - a) <= 0.0) {
            chain.pop();
        }
        chain.push(point);
    }
    chain.pop();
    chain
}

/// Rounding leaves corners that barely turn, and sides too short to have a direction.
fn drop_straight_corners(ring: &mut Vec<DVec3>) {
    let mut k = 0;
    while k < ring.len() && ring.len() > 2 {
        let chord = [ring[(k + ring.len() - 1) % ring.len()], ring[(k + 1) % ring.len()]];
        if coincide(nearest_from_above(chord, ring[k]), ring[k]) {
            ring.remove(k);
        } else {
            k += 1;
        }
    }
}
