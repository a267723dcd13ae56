//! One triangle of a level, and where lines meet it.

use glam::{DVec2, DVec3, Vec3Swizzles};
use navbake_geometry::{parabola, triangle};
use navbake_model::Motion;

/// A triangle, counter-clockwise seen from outside. Metres.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Face(pub [DVec3; 3]);

impl Face {
    /// Points outward, and is twice the area long.
    #[inline]
    pub fn normal(&self) -> DVec3 {
        triangle::normal(self.0)
    }

    /// The lowest and highest corner of the box around the face.
    #[inline]
    pub fn bounds(&self) -> [DVec3; 2] {
        let [a, b, c] = self.0;
        [a.min(b).min(c), a.max(b).max(c)]
    }

    /// The height of the face over a point of the XZ plane, if it lies over it.
    #[inline]
    pub fn height_at(&self, point: DVec2) -> Option<f64> {
        triangle::height_at(self.0, point)
    }

    /// The segment in which the upright plane through `origin` along the unit vector `heading`
    /// cuts the face: for each end, its distance along `heading` and its height above `origin`.
    #[inline]
    pub fn cut(&self, origin: DVec3, heading: DVec2) -> Option<[DVec2; 2]> {
        let turned = |corner: DVec3| {
            let offset = corner - origin;
            DVec3::new(heading.dot(offset.xz()), offset.y, heading.perp_dot(offset.xz()))
        };
        let corners @ [a, b, c] = [turned(self.0[0]), turned(self.0[1]), turned(self.0[2])];
        let [p, q] = triangle::cut(corners, [a.z, b.z, c.z])?;
        Some([p.xy(), q.xy()])
    }

    /// When a point in `motion` comes down through the face, in seconds.
    pub fn landing_time(&self, motion: &Motion) -> Option<f64> {
        let normal = self.normal() * self.normal().y.signum();
        let height = normal.dot(motion.start - self.0[0]);
        let (speed, pull) = (normal.dot(motion.velocity), -normal.dot(motion.acceleration));
        let time = parabola::landing_time(speed, pull, -height)?;
        let is_in_time = time > 0.0 && time <= motion.duration;
        (is_in_time && self.height_at(motion.position_at(time).xz()).is_some()).then_some(time)
    }
}
