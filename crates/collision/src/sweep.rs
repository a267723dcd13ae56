//! A capsule along a parabola: what it passes through, and when it first touches the level.

use easy_ext::ext;
use glam::{DVec3, Vec3Swizzles};
use navbake_geometry::Bounds;
use navbake_model::{Motion, Shape};

use crate::swept_volume::SweptVolume;
use crate::{Collider, Face, Region};

/// How finely [`Sweep::first_hit`] places a hit. Seconds.
const HIT_RESOLUTION_S: f64 = 1e-3;

/// A cylinder's edges are rounded by this fraction of its radius, since GJK measures a distance.
const CYLINDER_ROUNDING_FRACTION: f64 = 0.02;

/// An upright capsule, in metres; or a cylinder, as a very thin capsule swept over a disc.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Capsule {
    /// The height of the lower sphere's centre above the position.
    pub(crate) foot: f64,
    /// From there to the upper sphere's centre.
    pub(crate) spine: f64,
    pub(crate) radius: f64,
    /// The radius of that disc.
    pub(crate) disc: f64,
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
    pub(crate) capsule: Capsule,
    pub(crate) motion: Motion,
    pub(crate) times: [f64; 2],
    pub(crate) half_width: DVec3,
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
        self.volume().blocker(collider, |_| true)
    }

    /// When the capsule first touches the level, in seconds into the motion.
    pub fn first_hit(&self, collider: &Collider) -> Option<f64> {
        let (volume, mut touched) = (self.volume(), Vec::new());
        let note = |face| touched.extend(volume.touches(&face).then_some(face));
        collider.for_each(&self.region(), note);
        self.first_moment(|part| {
            let volume = part.volume();
            touched.iter().any(|face| volume.touches(face))
        })
    }

    /// Whether the capsule touches a face at any moment.
    #[inline]
    pub fn touches(&self, face: &Face) -> bool {
        self.volume().touches(face)
    }

    /// The lower sphere's centre at both ends, and where its tangents meet.
    #[inline]
    pub(crate) fn hull(&self) -> [DVec3; 3] {
        let [begin, end] = self.times;
        let [from, to] =
            self.times.map(|time| self.motion.position_at(time) + DVec3::Y * self.capsule.foot);
        [from, from + self.motion.velocity_at(begin) * ((end - begin) / 2.0), to]
    }

    #[inline]
    pub(crate) fn bounds(&self, hull: &[DVec3]) -> [DVec3; 2] {
        let reach = self.half_width.abs()
            + self.capsule.radius
            + DVec3::new(1.0, 0.0, 1.0) * self.capsule.disc;
        let low = hull.iter().fold(DVec3::INFINITY, |low, &point| low.min(point));
        let high = hull.iter().fold(DVec3::NEG_INFINITY, |high, &point| high.max(point));
        [low - reach, high + reach + DVec3::Y * self.capsule.spine]
    }
}

/// What the validator of links needs of a sweep, beyond whether it touches a face.
#[ext(SweepParts)]
pub impl Sweep {
    /// By bisection, the last moment before the first part of the sweep that `is_hit`.
    fn first_moment(&self, is_hit: impl Fn(&Self) -> bool) -> Option<f64> {
        is_hit(self).then_some(())?;
        let [mut clear, mut blocked] = self.times;
        while blocked - clear > HIT_RESOLUTION_S {
            let middle = clear.midpoint(blocked);
            if is_hit(&self.during([clear, middle])) { blocked = middle } else { clear = middle }
        }
        Some(clear)
    }

    /// The box around all that the sweep passes through.
    fn extent(&self) -> Bounds {
        let [min, max] = self.bounds(&self.hull());
        Bounds { min, max }
    }

    /// The moment halfway through it, in seconds into the motion.
    fn middle_s(&self) -> f64 {
        self.times[0].midpoint(self.times[1])
    }

    /// The motion, of which the sweep may be only a part.
    fn motion(&self) -> &Motion {
        &self.motion
    }

    /// The same sweep, made ready to test many faces.
    #[inline]
    fn volume(&self) -> SweptVolume<'_> {
        SweptVolume::new(self)
    }
}
