//! What a level's own triangles say about a place. Nothing here is shared with a bake's stages.

use std::f64::consts::TAU;

use parry3d_f64::math::Vector;
use parry3d_f64::shape::{Ball, Capsule, Cylinder, Triangle};

use crate::agent::{HEIGHT_M, MAX_SLOPE_DEGREES, RADIUS_M, STEP_M};
use crate::faces::{Faces, normal};

/// Faces nearer to each other than this lie in one place.
const COINCIDENT_M: f64 = 0.001;
const RING_POINTS: u32 = 16;

pub struct Scene(Faces);

impl Scene {
    pub fn new(triangles: Vec<Triangle>) -> Self {
        Self(Faces::new(triangles))
    }

    /// The faces that are flat enough to walk on.
    pub fn floors(&self) -> Vec<Triangle> {
        self.0.triangles.iter().filter(|face| is_floor(normal(face))).copied().collect()
    }

    /// The height of the nearest face that looks up, straight above or below a point.
    pub fn ground_y(&self, at: Vector, reach_m: f64) -> Option<f64> {
        let heights = self.0.column(at, reach_m).filter(|(_, normal)| normal.y > 0.0);
        heights.map(|(y, _)| y).min_by(|a, b| (a - at.y).abs().total_cmp(&(b - at.y).abs()))
    }

    /// Whether there is floor within a step's height of a point.
    pub fn has_floor(&self, at: Vector) -> bool {
        self.0.column(at, STEP_M).any(|(_, normal)| is_floor(normal))
    }

    /// Whether a standing body, grown all round by `margin_m`, touches anything higher than a step.
    pub fn blocks_standing(&self, feet: Vector, margin_m: f64) -> bool {
        let (radius_m, low_m, neck_m) =
            (RADIUS_M + margin_m, STEP_M - margin_m, HEIGHT_M - RADIUS_M);
        let trunk = Cylinder::new((neck_m - low_m) / 2.0, radius_m);
        self.0.touch(&trunk, feet + Vector::Y * (low_m + neck_m) / 2.0)
            || self.0.touch(&Ball::new(radius_m), feet + Vector::Y * neck_m)
    }

    /// Whether the capsule, grown by `margin_m` and with its feet drawn up by `tuck_m`, touches
    /// anything.
    pub fn blocks_flying(&self, feet: Vector, margin_m: f64, tuck_m: f64) -> bool {
        let [low, high] = [RADIUS_M + tuck_m, HEIGHT_M - RADIUS_M].map(|y| Vector::Y * y);
        self.0.touch(&Capsule::new(low, high, RADIUS_M + margin_m), feet)
    }

    /// Whether a body's middle is enclosed, above and on four sides, by the backs of faces.
    pub fn buries(&self, feet: Vector) -> bool {
        let middle = feet + Vector::Y * HEIGHT_M / 2.0;
        let directions = [Vector::Y, Vector::X, Vector::NEG_X, Vector::Z, Vector::NEG_Z];
        directions.into_iter().all(|direction| self.meets_a_back(middle, direction))
    }

    /// A back and a front in one place cancel: they are a two-sided sheet, or two solids that touch.
    fn meets_a_back(&self, from: Vector, direction: Vector) -> bool {
        let mut hits = self.0.hits(from, direction, f64::MAX);
        hits.sort_by(|a, b| a.distance_m.total_cmp(&b.distance_m));
        hits.chunk_by(|a, b| b.distance_m - a.distance_m < COINCIDENT_M)
            .map(|place| place.iter().map(|hit| hit.normal.dot(direction).signum()).sum::<f64>())
            .find(|&backs| backs != 0.0)
            .is_some_and(|backs| backs > 0.0)
    }
}

fn is_floor(normal: Vector) -> bool {
    normal.y >= MAX_SLOPE_DEGREES.to_radians().cos()
}

/// The level unit vector at a fraction of a full turn.
pub fn heading(turns: f64) -> Vector {
    let (sine, cosine) = (turns * TAU).sin_cos();
    Vector::new(cosine, 0.0, sine)
}

/// Points on a level circle.
pub fn ring(centre: Vector, radius_m: f64) -> impl Iterator<Item = Vector> {
    (0..RING_POINTS)
        .map(move |k| centre + heading(f64::from(k) / f64::from(RING_POINTS)) * radius_m)
}
