//! Continuous collision detection of a capsule along a parabola, by subdivision and GJK.
//!
//! Two closed forms first narrow the time in which a face can be touched: seen from above, and by its
//! plane. What is left of the parabola lies inside the triangle of its ends and the meeting point of
//! their tangents. If the capsule clears the face from anywhere in that triangle, the stretch is clear;
//! otherwise it is halved, until the triangle is as good as the curve.

use glam::{DVec2, DVec3, Vec3Swizzles};

use crate::gjk::{self, GjkDistance};
use crate::{Collider, Face, Sweep};

/// A curve that passes within this of touching may be called blocked. Metres.
const TOLERANCE_M: f64 = 5e-4;

/// The closed forms take the body for this much larger, so that their rounding loses no touch. Metres.
const ROUNDING_M: f64 = 1e-6;

/// A [`Sweep`], with what its tests of all faces share.
#[derive(Clone, Copy, Debug)]
pub struct SweptVolume<'a> {
    sweep: &'a Sweep,
    bounds: [DVec3; 2],
    /// None unless it goes along a straight line seen from above.
    track: Option<Track>,
}

#[derive(Clone, Copy, Debug)]
struct Track {
    heading: DVec2,
    seconds_a_metre: f64,
    /// How far the volume reaches from the feet, along the heading and across it. Metres.
    reach: DVec2,
}

impl<'a> SweptVolume<'a> {
    #[inline]
    pub(crate) fn new(sweep: &'a Sweep) -> Self {
        let Sweep { capsule, motion, half_width, .. } = sweep;
        let speed = motion.velocity.xz().length();
        let track = (speed > ROUNDING_M && motion.acceleration.xz() == DVec2::ZERO).then(|| {
            let (heading, wide) = (motion.velocity.xz() * speed.recip(), half_width.xz());
            let shift = DVec2::new(heading.dot(wide), heading.perp_dot(wide)).abs();
            let reach = shift + (capsule.radius + capsule.disc + ROUNDING_M);
            Track { heading, seconds_a_metre: speed.recip(), reach }
        });
        Self { sweep, bounds: sweep.bounds(&sweep.hull()), track }
    }

    /// Any face of the level that it touches, and that `counts`.
    #[inline]
    pub fn blocker(&self, collider: &Collider, counts: impl Fn(&Face) -> bool) -> Option<Face> {
        let hit = |face| (self.touches(&face) && counts(&face)).then_some(face);
        collider.find_map(&self.sweep.region(), hit)
    }

    /// Whether the capsule touches a face at any moment.
    #[inline]
    pub fn touches(&self, face: &Face) -> bool {
        let bounds = face.bounds();
        overlap(self.bounds, bounds)
            && self
                .times_beside(face)
                .and_then(|times| self.sweep.times_at_plane(face, times))
                .is_some_and(|times| self.sweep.during(times).hull_touches(face, bounds))
    }

    /// When the volume's box lies over the face's, both turned along the track.
    #[inline]
    fn times_beside(&self, face: &Face) -> Option<[f64; 2]> {
        let Sweep { motion, times: [begin, end], .. } = *self.sweep;
        let Some(Track { heading, seconds_a_metre, reach }) = self.track else {
            return Some([begin, end]);
        };
        let turned = |corner: DVec3| {
            let offset = corner.xz() - motion.start.xz();
            DVec2::new(heading.dot(offset), heading.perp_dot(offset))
        };
        let (a, b, c) = (turned(face.0[0]), turned(face.0[1]), turned(face.0[2]));
        let (low, high) = (a.min(b).min(c) - reach, a.max(b).max(c) + reach);
        let times = [begin.max(low.x * seconds_a_metre), end.min(high.x * seconds_a_metre)];
        (low.y < 0.0 && high.y > 0.0 && times[0] <= times[1]).then_some(times)
    }
}

impl Sweep {
    /// From the first to the last of some times at which the capsule reaches the face's plane.
    #[inline]
    fn times_at_plane(&self, face: &Face, [begin, end]: [f64; 2]) -> Option<[f64; 2]> {
        let (normal, capsule) = (face.normal(), self.capsule);
        let middle = DVec3::Y * (capsule.foot + capsule.spine / 2.0);
        let start = normal.dot(self.motion.start + middle - face.0[0]);
        let (speed, pull) =
            (normal.dot(self.motion.velocity), normal.dot(self.motion.acceleration));
        let turning = if pull == 0.0 { begin } else { (-speed / pull).max(begin).min(end) };
        let height = |time: f64| start + (speed + pull * time / 2.0) * time;
        let heights = DVec3::new(height(begin), height(turning), height(end));
        let extent = (normal.y * capsule.spine / 2.0).abs()
            + normal.dot(self.half_width).abs()
            + self.toward_rim(normal).dot(normal);
        let gap = heights.min_element().max(-heights.max_element()) - extent;
        if gap > 0.0 && gap * gap > normal.length_squared() * capsule.radius * capsule.radius {
            return None;
        }
        let reach = extent + normal.length() * (capsule.radius + ROUNDING_M);
        let first = begin + time_to_reach(heights.x, speed + pull * begin, pull, reach);
        let last = end - time_to_reach(heights.z, -speed - pull * end, pull, reach);
        Some(if first <= last { [first, last] } else { [begin, end] })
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
        if !overlap(self.bounds(&hull), face_bounds) {
            return false;
        }
        let [begin, end] = self.times;
        let sag = self.motion.acceleration.length() * (end - begin) * (end - begin) / 8.0;
        let radius = self.capsule.radius;
        let inside = self.support(&hull, face, face.0[0] - hull[1]);
        let support = |toward| self.support(&hull, face, toward);
        match gjk::compare(support, inside, [radius - sag, radius]) {
            GjkDistance::Above => false,
            GjkDistance::Undecided if sag > TOLERANCE_M => {
                let middle = begin.midpoint(end);
                let halves = [[begin, middle], [middle, end]];
                halves.into_iter().any(|half| self.during(half).hull_touches(face, face_bounds))
            }
            GjkDistance::Undecided | GjkDistance::Below => true,
        }
    }

    /// The furthest point in a direction of the capsule's core along a hull, less the face.
    #[inline(always)]
    fn support(&self, hull: &[DVec3; 3], face: &Face, toward: DVec3) -> DVec3 {
        let spine = if toward.y > 0.0 { self.capsule.spine } else { 0.0 };
        let shift = self.half_width * 1.0_f64.copysign(self.half_width.dot(toward));
        let core = furthest(hull, toward) + shift + DVec3::Y * spine + self.toward_rim(toward);
        core - furthest(&face.0, -toward)
    }
}

/// For a capsule that stands still or moves in a straight line: the unit vector from a face toward
/// it where the two are nearest, and their distance in metres. That is negative if they overlap.
/// None if the face reaches the capsule's core.
pub fn separation(sweep: &Sweep, face: &Face) -> Option<(DVec3, f64)> {
    let hull = sweep.hull();
    let inside = sweep.support(&hull, face, face.0[0] - hull[1]);
    let nearest = gjk::nearest(|toward| sweep.support(&hull, face, toward), inside)?;
    let (normal, distance_m) = nearest.normalize_and_length();
    Some((normal, distance_m - sweep.capsule.radius))
}

/// How long a height that changes so takes to come within `reach` of zero. It is 0 if it is there
/// already, or if rounding has it never get there.
#[inline(always)]
fn time_to_reach(height: f64, speed: f64, pull: f64, reach: f64) -> f64 {
    let way = height.abs() - reach;
    if way <= 0.0 {
        return 0.0;
    }
    let [speed, pull] = if height > 0.0 { [-speed, -pull] } else { [speed, pull] };
    let mean_speed = (speed + (speed * speed + 2.0 * pull * way).sqrt()) / 2.0;
    if mean_speed > 0.0 { way / mean_speed } else { 0.0 }
}

#[inline(always)]
fn overlap([low, high]: [DVec3; 2], other: [DVec3; 2]) -> bool {
    (low.cmplt(other[1]) & high.cmpgt(other[0])).all()
}

#[inline(always)]
fn furthest(corners: &[DVec3; 3], toward: DVec3) -> DVec3 {
    let [a, b, c] = corners;
    let (a, b, c) = (a.dot(toward), b.dot(toward), c.dot(toward));
    // An index, since a branch here is a guess that mostly fails.
    corners[if (c > a) & (c > b) { 2 } else { usize::from(b > a) }]
}
