//! Geometry seen from above. Points keep their height, which only interpolation looks at.
//!
//! Rings are convex and counter-clockwise, so their inside is to the left of every side.

use glam::DVec3;

/// Points closer than this are the same point.
pub(crate) const ROUNDING_M: f64 = 1e-6;
/// A point this close to a line lies on it. Wider than [`ROUNDING_M`], so that the pieces of a
/// cut polygon always find each other again.
pub(crate) const TOUCHING_M: f64 = 1e-5;

/// A triangle of less than half this area is a straight line.
pub(crate) const SLIVER_M2: f64 = 1e-8;

/// Positive if `v` points to the left of `u`.
pub(crate) fn cross(u: DVec3, v: DVec3) -> f64 {
    u.z * v.x - u.x * v.z
}

pub(crate) fn dot(u: DVec3, v: DVec3) -> f64 {
    u.x * v.x + u.z * v.z
}

pub(crate) fn distance(a: DVec3, b: DVec3) -> f64 {
    dot(b - a, b - a).sqrt()
}

pub(crate) fn coincide(a: DVec3, b: DVec3) -> bool {
    dot(b - a, b - a) <= ROUNDING_M * ROUNDING_M
}

/// `v` turned a quarter to the right, and level.
pub(crate) fn rightward(v: DVec3) -> DVec3 {
    DVec3::new(-v.z, 0.0, v.x)
}

/// How far `point` lies to the left of the line from `a` to `b`.
pub(crate) fn left_of([a, b]: [DVec3; 2], point: DVec3) -> f64 {
    cross(b - a, point - a) / distance(a, b)
}

/// Where `point` lies along a line: 0 at `a` and 1 at `b`.
pub(crate) fn along([a, b]: [DVec3; 2], point: DVec3) -> f64 {
    dot(point - a, b - a) / dot(b - a, b - a)
}

pub(crate) fn nearest_on(segment: [DVec3; 2], point: DVec3) -> DVec3 {
    let share = along(segment, point);
    // Written so that the NaN of an empty segment or a far-off point gives an end.
    if share > 0.0 { segment[0].lerp(segment[1], share.min(1.0)) } else { segment[0] }
}

/// The height of a triangle's plane above or below `point`.
pub(crate) fn plane_height([a, b, c]: [DVec3; 3], point: DVec3) -> f64 {
    let normal = (b - a).cross(c - a);
    a.y - dot(normal, point - a) / normal.y
}

/// The height at `point` of the fan of triangles around a ring's first corner.
pub(crate) fn fan_height(ring: &[DVec3], point: DVec3) -> f64 {
    let (hub, mut holder) = (ring[0], None);
    for pair in ring[1..].windows(2) {
        let [a, b] = [pair[0] - hub, pair[1] - hub];
        if cross(a, b) > SLIVER_M2 && (holder.is_none() || cross(a, point - hub) > 0.0) {
            holder = Some([hub, pair[0], pair[1]]);
        }
    }
    holder.map_or(hub.y, |triangle| plane_height(triangle, point))
}

/// The sides of a ring.
pub(crate) fn sides(ring: &[DVec3]) -> impl Iterator<Item = [DVec3; 2]> + Clone + '_ {
    (0..ring.len()).map(|k| [ring[k], ring[(k + 1) % ring.len()]])
}

/// The point of a convex polygon that is nearest to `point`.
pub(crate) fn nearest_in(sides: impl Iterator<Item = [DVec3; 2]> + Clone, point: DVec3) -> DVec3 {
    if sides.clone().all(|[a, b]| cross(b - a, point - a) >= 0.0) {
        return point;
    }
    sides
        .map(|side| nearest_on(side, point))
        .min_by(|&p, &q| distance(p, point).total_cmp(&distance(q, point)))
        .unwrap_or(point)
}

/// The parts of a ring to the left and to the right of a line. One that has no width is empty.
pub(crate) fn split(ring: &[DVec3], line: [DVec3; 2]) -> [Vec<DVec3>; 2] {
    let offset = |point| Some(left_of(line, point)).filter(|m| m.abs() > ROUNDING_M).unwrap_or(0.0);
    [1.0, -1.0].map(|sign| {
        let mut part = Vec::new();
        if !ring.iter().any(|&corner| offset(corner) * sign > 0.0) {
            return part;
        }
        for [a, b] in sides(ring) {
            let (from, to) = (offset(a), offset(b));
            if from * sign >= 0.0 {
                part.push(a);
            }
            if from * to < 0.0 {
                part.push(a.lerp(b, from / (from - to)));
            }
        }
        part
    })
}

/// Whether two rings share any area.
pub(crate) fn overlap(ring: &[DVec3], other: &[DVec3]) -> bool {
    let parted = |ring, other: &[DVec3]| {
        sides(ring).any(|side| other.iter().all(|&corner| left_of(side, corner) <= TOUCHING_M))
    };
    ring.len() > 2 && other.len() > 2 && !parted(ring, other) && !parted(other, ring)
}

/// The convex hull, by monotone chain. Points in a line give its ends.
pub(crate) fn hull(mut points: Vec<DVec3>) -> Vec<DVec3> {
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
        if coincide(nearest_on(chord, ring[k]), ring[k]) {
            ring.remove(k);
        } else {
            k += 1;
        }
    }
}

/// A closed range of some parameter.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Span {
    pub low: f64,
    pub high: f64,
}

impl Span {
    pub const fn new(low: f64, high: f64) -> Self {
        Self { low, high }
    }

    pub fn width(self) -> f64 {
        self.high - self.low
    }

    /// The value that lies `share` of the way from `low` to `high`.
    pub fn at(self, share: f64) -> f64 {
        self.low + self.width() * share
    }

    pub fn contains(self, value: f64) -> bool {
        (self.low..=self.high).contains(&value)
    }

    pub fn union(self, other: Self) -> Self {
        Self::new(self.low.min(other.low), self.high.max(other.high))
    }

    /// The part in which `at_zero + slope * t` is not negative.
    pub fn keep(self, at_zero: f64, slope: f64) -> Option<Self> {
        let kept = if slope > 0.0 {
            Self::new(self.low.max(-at_zero / slope), self.high)
        } else if slope < 0.0 {
            Self::new(self.low, self.high.min(-at_zero / slope))
        } else {
            return (at_zero >= 0.0).then_some(self);
        };
        (kept.low <= kept.high).then_some(kept)
    }

    /// The part in which `at_zero + slope * t` is within `limit` of zero.
    pub fn keep_near_zero(self, at_zero: f64, slope: f64, limit: f64) -> Option<Self> {
        self.keep(limit + at_zero, slope)?.keep(limit - at_zero, -slope)
    }

    /// The part in which `origin + step * t` is inside a convex polygon grown by `margin_m`.
    pub fn keep_inside(
        self,
        mut sides: impl Iterator<Item = [DVec3; 2]>,
        [origin, step]: [DVec3; 2],
        margin_m: f64,
    ) -> Option<Self> {
        sides.try_fold(self, |span, [a, b]| {
            span.keep(cross(b - a, origin - a) + margin_m * distance(a, b), cross(b - a, step))
        })
    }
}

/// A box along the axes.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Bounds {
    pub min: DVec3,
    pub max: DVec3,
}

impl Bounds {
    pub const EMPTY: Self = Self { min: DVec3::MAX, max: DVec3::MIN };

    pub fn of(points: impl IntoIterator<Item = DVec3>) -> Self {
        points.into_iter().map(|p| Self { min: p, max: p }).fold(Self::EMPTY, Self::union)
    }

    pub fn union(self, other: Self) -> Self {
        Self { min: self.min.min(other.min), max: self.max.max(other.max) }
    }

    pub fn grown(self, by: DVec3) -> Self {
        Self { min: self.min - by, max: self.max + by }
    }

    pub fn touches(self, other: Self) -> bool {
        (self.min.cmple(other.max) & self.max.cmpge(other.min)).all()
    }

    pub fn corners(self) -> [DVec3; 8] {
        std::array::from_fn(|k| {
            DVec3::select(glam::BVec3::new(k & 1 > 0, k & 2 > 0, k & 4 > 0), self.max, self.min)
        })
    }
}
