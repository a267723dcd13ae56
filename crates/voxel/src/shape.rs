//! Flat convex shapes, and how much of the grid lines around a node lies too near one.
//!
//! What lies within a radius of a convex shape is convex too, and wider than a cell. So it takes
//! at most one piece off each end of a grid line, and four numbers at each node describe it.

use glam::{DVec2, DVec3, Vec2Swizzles, Vec3Swizzles};

use crate::{Direction, STEPS_PER_CELL};

/// For each [`Direction`], how many lattice steps of the line from a node are blocked. Either all
/// are zero or none is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(align(4))]
pub(crate) struct Cover([u8; 4]);

impl Cover {
    pub const NONE: Self = Self([0; 4]);
    pub const FULL: Self = Self([STEPS_PER_CELL as u8; 4]);

    /// From the blocked length in each direction, in cells.
    #[inline]
    pub fn from_cells(lengths: [f64; 4]) -> Self {
        let steps = f64::from(STEPS_PER_CELL);
        Self(lengths.map(|length| (length * steps + 0.5).clamp(1.0, steps) as u8))
    }

    #[inline]
    pub fn toward(self, direction: Direction) -> i32 {
        self.0[direction as usize].into()
    }

    #[inline]
    pub fn add(&mut self, other: Self) {
        self.0 = std::array::from_fn(|k| self.0[k].max(other.0[k]));
    }
}

/// A triangle cut by two planes has at most this many corners.
const MAX_CORNERS: usize = 5;

/// A point, segment or convex polygon, in cells.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Shape {
    corners: [DVec2; MAX_CORNERS],
    count: usize,
}

impl Shape {
    #[inline]
    pub fn new(corners: &[DVec2]) -> Self {
        let mut shape = Self::default();
        corners.iter().for_each(|&corner| shape.push(corner));
        shape
    }

    /// The part of a triangle between two heights, seen from above.
    pub fn slice(triangle: &[DVec3; 3], bottom: f64, top: f64) -> Self {
        let mut shape = Self::default();
        for (a, b) in [(0, 1), (1, 2), (2, 0)].map(|(a, b)| (triangle[a], triangle[b])) {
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

    #[inline]
    fn push(&mut self, corner: DVec2) {
        self.corners[self.count] = corner;
        self.count += 1;
    }

    /// The sides, seen from `origin`. A segment has one; a point has one of no length.
    #[inline]
    fn sides(&self, origin: DVec2) -> impl Iterator<Item = (DVec2, DVec2)> {
        let count = if self.count == 2 { 1 } else { self.count };
        (0..count).map(move |k| {
            let next = if k + 1 == self.count { 0 } else { k + 1 };
            (self.corners[k] - origin, self.corners[next] - origin)
        })
    }

    /// From `point` to the nearest point of the shape. Infinite if the shape is empty.
    #[inline]
    pub fn offset_from(&self, point: DVec2) -> DVec2 {
        let (mut nearest, mut least) = (DVec2::INFINITY, f64::INFINITY);
        let (mut least_turn, mut most_turn) = (f64::INFINITY, f64::NEG_INFINITY);
        for (a, b) in self.sides(point) {
            let offset = nearest_on_segment(a, b);
            if offset.length_squared() < least {
                (nearest, least) = (offset, offset.length_squared());
            }
            least_turn = least_turn.min(a.perp_dot(b));
            most_turn = most_turn.max(a.perp_dot(b));
        }
        // The margin keeps rounding from putting a point inside a shape that has no width.
        let is_inside = self.count > 2 && (least_turn > 1e-9 || most_turn < -1e-9);
        if is_inside { DVec2::ZERO } else { nearest }
    }

    /// What lies within `radius` of the shape, around a node that is `offset` from it.
    #[inline]
    pub fn cover(&self, node: DVec2, offset: DVec2, radius: f64) -> Cover {
        let distance_squared = offset.length_squared();
        if distance_squared >= radius * radius {
            return Cover::NONE;
        }
        if radius > 1.0 && distance_squared <= (radius - 1.0) * (radius - 1.0) {
            return Cover::FULL;
        }
        let (mut along_x, mut along_z) = (Chord::EMPTY, Chord::EMPTY);
        for (a, b) in self.sides(node) {
            let shift = (b - a).perp().normalize_or_zero() * radius;
            along_x.add_side(a, b, shift, radius);
            along_z.add_side(a.yx(), b.yx(), shift.yx(), radius);
        }
        Cover::from_cells([along_x.high, along_z.high, -along_x.low, -along_z.low])
    }

    /// The part of a row that lies within `radius` of the shape.
    pub fn chord(&self, row: f64, radius: f64) -> Chord {
        let mut chord = Chord::EMPTY;
        for (a, b) in self.sides(DVec2::new(0.0, row)) {
            chord.add_side(a, b, (b - a).perp().normalize_or_zero() * radius, radius);
        }
        chord
    }

    /// The box around the shape.
    pub fn bounds(&self) -> (DVec2, DVec2) {
        let corners = self.corners[..self.count].iter();
        corners.fold((DVec2::INFINITY, DVec2::NEG_INFINITY), |(low, high), &corner| {
            (low.min(corner), high.max(corner))
        })
    }
}

/// The point of a segment that is nearest to the origin.
#[inline]
fn nearest_on_segment(a: DVec2, b: DVec2) -> DVec2 {
    let along = b - a;
    let (progress, length_squared) = (-a.dot(along), along.length_squared());
    if progress <= 0.0 {
        a
    } else if progress >= length_squared {
        b
    } else {
        a + along * (progress / length_squared)
    }
}

/// A stretch of the first axis.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Chord {
    pub low: f64,
    pub high: f64,
}

impl Chord {
    const EMPTY: Self = Self { low: f64::INFINITY, high: f64::NEG_INFINITY };

    #[inline]
    fn include(&mut self, at: f64) {
        self.low = if at < self.low { at } else { self.low };
        self.high = if at > self.high { at } else { self.high };
    }

    /// Grows to hold all that is within `radius` of a segment. `shift` is that long, and at right
    /// angles to the segment.
    #[inline]
    fn add_side(&mut self, a: DVec2, b: DVec2, shift: DVec2, radius: f64) {
        for end in [a, b] {
            let half_squared = radius * radius - end.y * end.y;
            if half_squared > 0.0 {
                self.include(end.x - half_squared.sqrt());
                self.include(end.x + half_squared.sqrt());
            }
        }
        for (p, q) in [(a + shift, b + shift), (a - shift, b - shift)] {
            if p.y * q.y < 0.0 {
                self.include(p.x + (q.x - p.x) * p.y / (p.y - q.y));
            }
        }
    }
}
