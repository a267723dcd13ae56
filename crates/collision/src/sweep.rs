//! Continuous collision detection of a capsule along a parabola, by subdivision and GJK.
//!
//! A stretch of a parabola lies inside the triangle of its ends and the meeting point of their
//! tangents. If the capsule clears a face from anywhere in that triangle, the stretch is clear;
//! otherwise it is halved, until the triangle is as good as the curve.

use glam::{DVec3, Vec3Swizzles};
use navbake_geometry::Bounds;
use navbake_model::{Motion, Shape};

use crate::gjk::{self, GjkDistance};
use crate::{Collider, Face, Region};

/// A curve that passes within this of touching may be called blocked. Metres.
const TOLERANCE_M: f64 = 5e-4;

/// How finely [`Sweep::first_hit`] places a hit. Seconds.
const HIT_RESOLUTION_S: f64 = 1e-3;

/// A cylinder's edges are rounded by this fraction of its radius, since GJK measures a distance.
const CYLINDER_ROUNDING_FRACTION: f64 = 0.02;

/// An upright capsule, in metres; or a cylinder, as a very thin capsule swept over a disc.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Capsule {
    /// The height of the lower sphere's centre above the position.
    foot: f64,
    /// From there to the upper sphere's centre.
    spine: f64,
    radius: f64,
    /// The radius of that disc.
    disc: f64,
}

impl Capsule {
    /// A capsule from `bottom` to `top` above its position. If that is less than its width, it is
    /// a sphere that fits between the two.
    pub fn new(bottom: f64, top: f64, radius: f64) -> Self {
        let radius = radius.min((top - bottom) / 2.0);
        Self { foot: bottom + radius, spine: top - bottom - 2.0 * radius, radius, disc: 0.0 }
    }

    /// The same for a body of either shape.
    pub fn shaped(shape: Shape, bottom: f64, top: f64, radius: f64) -> Self {
        if shape == Shape::Capsule {
            return Self::new(bottom, top, radius);
        }
        let core = Self::new(bottom, top, radius * CYLINDER_ROUNDING_FRACTION);
        Self { disc: radius - core.radius, ..core }
    }
}

/// All that a capsule passes through during part of a motion.
#[derive(Clone, Copy, Debug)]
pub struct Sweep {
    capsule: Capsule,
    motion: Motion,
    times: [f64; 2],
    half_width: DVec3,
}

impl Sweep {
    /// The sweep of a whole motion.
    pub fn new(capsule: Capsule, motion: Motion) -> Self {
        Self { capsule, motion, times: [0.0, motion.duration], half_width: DVec3::ZERO }
    }

    /// Only the part between two times, in seconds.
    #[must_use]
    pub fn during(self, times: [f64; 2]) -> Self {
        Self { times, ..self }
    }

    /// The same motion shifted by every multiple of `half_width` from -1 to 1.
    #[must_use]
    pub fn widened(self, half_width: DVec3) -> Self {
        Self { half_width, ..self }
    }

    /// Holds every face that the sweep can touch.
    pub fn region(&self) -> Region {
        let [from, bend, to] = self.hull();
        let [low, high] = self.bounds(&[from, bend.midpoint(from), bend.midpoint(to), to]);
        let swerve = (bend - from.midpoint(to)).xz().length();
        let margin =
            self.capsule.radius + self.capsule.disc + self.half_width.xz().length() + swerve;
        Region::corridor([from.xz(), to.xz()], margin, [low.y, high.y])
    }

    /// Any face of the level that the capsule touches.
    pub fn blocker(&self, collider: &Collider) -> Option<Face> {
        collider.find_map(&self.region(), |face| self.touches(&face).then_some(face))
    }

    /// When the capsule first touches the level, in seconds into the motion.
    pub fn first_hit(&self, collider: &Collider) -> Option<f64> {
        let mut touched = Vec::new();
        collider
            .for_each(&self.region(), |face| touched.extend(self.touches(&face).then_some(face)));
        self.first_moment(|part| touched.iter().any(|face| part.touches(face)))
    }

    /// By bisection, the last moment before the first part of the sweep that `is_hit`.
    #[doc(hidden)]
    pub fn first_moment(&self, is_hit: impl Fn(&Self) -> bool) -> Option<f64> {
        is_hit(self).then_some(())?;
        let [mut clear, mut blocked] = self.times;
        while blocked - clear > HIT_RESOLUTION_S {
            let middle = clear.midpoint(blocked);
            if is_hit(&self.during([clear, middle])) { blocked = middle } else { clear = middle }
        }
        Some(clear)
    }

    /// The box around all that the sweep passes through.
    #[doc(hidden)]
    pub fn extent(&self) -> Bounds {
        let [min, max] = self.bounds(&self.hull());
        Bounds { min, max }
    }

    /// The motion, of which the sweep may be only a part.
    #[doc(hidden)]
    pub fn motion(&self) -> &Motion {
        &self.motion
    }

    /// Whether the capsule touches a face at any moment.
    #[inline]
    pub fn touches(&self, face: &Face) -> bool {
        !self.stays_on_one_side(face) && self.hull_touches(face, face.bounds())
    }

    /// The lower sphere's centre at both ends, and where its tangents meet.
    #[inline]
    fn hull(&self) -> [DVec3; 3] {
        let [begin, end] = self.times;
        let [from, to] =
            self.times.map(|time| self.motion.position_at(time) + DVec3::Y * self.capsule.foot);
        [from, from + self.motion.velocity_at(begin) * ((end - begin) / 2.0), to]
    }

    #[inline]
    fn bounds(&self, hull: &[DVec3]) -> [DVec3; 2] {
        let reach = self.half_width.abs()
            + self.capsule.radius
            + DVec3::new(1.0, 0.0, 1.0) * self.capsule.disc;
        let low = hull.iter().fold(DVec3::INFINITY, |low, &point| low.min(point));
        let high = hull.iter().fold(DVec3::NEG_INFINITY, |high, &point| high.max(point));
        [low - reach, high + reach + DVec3::Y * self.capsule.spine]
    }

    /// Whether the capsule never reaches the face's plane, which settles most floors and walls.
    #[inline]
    fn stays_on_one_side(&self, face: &Face) -> bool {
        let (normal, [begin, end]) = (face.normal(), self.times);
        let middle = DVec3::Y * (self.capsule.foot + self.capsule.spine / 2.0);
        let start = normal.dot(self.motion.start + middle - face.0[0]);
        let (speed, pull) =
            (normal.dot(self.motion.velocity), normal.dot(self.motion.acceleration));
        let turning = if pull == 0.0 { begin } else { (-speed / pull).max(begin).min(end) };
        let heights =
            DVec3::new(begin, turning, end).map(|time| start + (speed + pull * time / 2.0) * time);
        let extent = (normal.y * self.capsule.spine / 2.0).abs()
            + normal.dot(self.half_width).abs()
            + self.toward_rim(normal).dot(normal);
        let gap = heights.min_element().max(-heights.max_element()) - extent;
        gap > 0.0 && gap * gap > normal.length_squared() * self.capsule.radius * self.capsule.radius
    }

    /// From the axis to the point of the disc that is furthest in a direction.
    #[inline]
    fn toward_rim(&self, toward: DVec3) -> DVec3 {
        if self.capsule.disc == 0.0 {
            DVec3::ZERO
        } else {
            toward.with_y(0.0).normalize_or_zero() * self.capsule.disc
        }
    }

    fn hull_touches(&self, face: &Face, face_bounds: [DVec3; 2]) -> bool {
        let hull = self.hull();
        let [low, high] = self.bounds(&hull);
        if (low.cmpge(face_bounds[1]) | high.cmple(face_bounds[0])).any() {
            return false;
        }
        let [begin, end] = self.times;
        let sag = self.motion.acceleration.length() * (end - begin) * (end - begin) / 8.0;
        let radius = self.capsule.radius;
        let support = |toward: DVec3| {
            let spine = if toward.y > 0.0 { self.capsule.spine } else { 0.0 };
            let shift = self.half_width * self.half_width.dot(toward).signum() + DVec3::Y * spine;
            furthest(&hull, toward) - furthest(&face.0, -toward) + shift + self.toward_rim(toward)
        };
        match gjk::compare(support, support(face.0[0] - hull[1]), [radius - sag, radius]) {
            GjkDistance::Above => false,
            GjkDistance::Undecided if sag > TOLERANCE_M => {
                let middle = begin.midpoint(end);
                let halves = [[begin, middle], [middle, end]];
                halves.into_iter().any(|half| self.during(half).hull_touches(face, face_bounds))
            }
            GjkDistance::Undecided | GjkDistance::Below => true,
        }
    }
}

#[inline]
fn furthest([a, b, c]: &[DVec3; 3], toward: DVec3) -> DVec3 {
    let better = if (*b - *a).dot(toward) > 0.0 { b } else { a };
    if (*c - *better).dot(toward) > 0.0 { *c } else { *better }
}
