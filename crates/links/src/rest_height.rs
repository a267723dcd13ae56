//! Drop cutter: how high a body that is lowered onto a face comes to rest, in closed form.

use glam::{DVec3, Vec3Swizzles};
use navbake_collision::Face;
use navbake_model::Shape;

/// The height of the lowest point of an upright body that rests on a face with its axis
/// through `axis`. None if it falls past.
pub(crate) fn rest_height(face: &Face, axis: DVec3, shape: Shape, radius: f64) -> Option<f64> {
    let bottom = Bottom { axis, radius, is_round: shape == Shape::Capsule };
    let [a, b, c] = face.0;
    // No edge is higher than the plane that it lies in.
    bottom.on_plane(face).or_else(|| {
        let higher = |one: Option<f64>, other| if other > one { other } else { one };
        higher(higher(bottom.on_edge(a, b), bottom.on_edge(b, c)), bottom.on_edge(c, a))
    })
}

/// The underside of a body: half a sphere, or a disc.
struct Bottom {
    axis: DVec3,
    radius: f64,
    is_round: bool,
}

impl Bottom {
    fn on_plane(&self, face: &Face) -> Option<f64> {
        let normal = Some(face.normal()).filter(|it| it.y != 0.0)?.try_normalize()?;
        let uphill = -normal.xz() * normal.y.signum();
        let aside = if self.is_round { uphill } else { uphill.normalize_or_zero() } * self.radius;
        Some(face.height_at(self.axis.xz() + aside)? - self.rise_at(aside.length()))
    }

    #[inline(always)]
    fn on_edge(&self, a: DVec3, b: DVec3) -> Option<f64> {
        let (along, to_axis) = ((b - a).xz(), (self.axis - a).xz());
        // Most edges pass far off, which shows without a root or a division.
        let reach = 1.001 * self.radius * self.radius * along.length_squared();
        (along.perp_dot(to_axis).powi(2) < reach).then_some(())?;
        let (heading, length) = along.normalize_and_length();
        let spare = self.radius * self.radius - heading.perp_dot(to_axis).powi(2);
        (length > 0.0 && spare >= 0.0).then_some(())?;
        let (half_chord, middle, slope) =
            (spare.sqrt(), heading.dot(to_axis), (b.y - a.y) / length);
        let uphill =
            if self.is_round { slope / (1.0 + slope * slope).sqrt() } else { slope.signum() };
        let along = (middle + half_chord * uphill).clamp(0.0, length);
        ((along - middle).abs() <= half_chord + 1e-12)
            .then(|| a.y + slope * along - self.rise_at((heading * along).distance(to_axis)))
    }

    /// How far above its lowest point it is, at a distance from the axis.
    fn rise_at(&self, distance: f64) -> f64 {
        let spare = (self.radius * self.radius - distance * distance).max(0.0);
        if self.is_round { self.radius - spare.sqrt() } else { 0.0 }
    }
}
