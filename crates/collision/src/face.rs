//! One triangle of a level, and where lines meet it.

use glam::{DVec2, DVec3, Vec3Swizzles};
use navbake_model::Motion;

/// A triangle, counter-clockwise seen from outside. Metres.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Face(pub [DVec3; 3]);

impl Face {
    /// Points outward, and is twice the area long.
    #[inline]
    pub fn normal(&self) -> DVec3 {
        let [a, b, c] = self.0;
        (b - a).cross(c - a)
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
        let [a, b, c] = self.0.map(|corner| corner.xz() - point);
        let weights = DVec3::new(b.perp_dot(c), c.perp_dot(a), a.perp_dot(b));
        let total = weights.element_sum();
        let is_inside = weights.min_element() >= 0.0 || weights.max_element() <= 0.0;
        let heights = DVec3::from(self.0.map(|corner| corner.y));
        (is_inside && total.abs() > 1e-12).then(|| weights.dot(heights) / total)
    }

    /// The segment in which the upright plane through `origin` along the unit vector `heading`
    /// cuts the face: for each end, its distance along `heading` and its height above `origin`.
    #[inline]
    pub fn cut(&self, origin: DVec3, heading: DVec2) -> Option<[DVec2; 2]> {
        let corners = self.0.map(|corner| corner - origin);
        let sides = corners.map(|corner| heading.perp_dot(corner.xz()));
        let [a, b, c] = sides.map(|side| side > 0.0);
        let lone = match (a == b, b == c) {
            (true, true) => return None,
            (true, false) => 2,
            (false, true) => 0,
            (false, false) => 1,
        };
        Some([(lone + 1) % 3, (lone + 2) % 3].map(|other| {
            let share = sides[lone] / (sides[lone] - sides[other]);
            let at = corners[lone] + (corners[other] - corners[lone]) * share;
            DVec2::new(heading.dot(at.xz()), at.y)
        }))
    }

    /// When a point in `motion` comes down through the face, in seconds.
    pub fn landing_time(&self, motion: &Motion) -> Option<f64> {
        let normal = self.normal() * self.normal().y.signum();
        let height = normal.dot(motion.start - self.0[0]);
        let (speed, pull) = (normal.dot(motion.velocity), -normal.dot(motion.acceleration));
        let time = (speed + (speed * speed + 2.0 * pull * height).sqrt()) / pull;
        let is_in_time = time > 0.0 && time <= motion.duration;
        (is_in_time && self.height_at(motion.position_at(time).xz()).is_some()).then_some(time)
    }
}
