//! A closed set of triangles, and point containment by the winding number of an upward ray.

use glam::{DVec2, DVec3, Vec3Swizzles};

use crate::{Bounds, triangle};

/// Moves the ray off the edges that round coordinates lie on, where it would count two faces.
const JITTER_M: DVec2 = DVec2::new(1.3e-7, 0.7e-7);

/// A volume. It may be concave, have parts that overlap, and be wound either way.
#[derive(Clone, Debug, PartialEq)]
pub struct Polyhedron {
    faces: Vec<[DVec3; 3]>,
    bounds: Bounds,
}

impl Polyhedron {
    /// What these triangles enclose.
    pub fn new(faces: Vec<[DVec3; 3]>) -> Self {
        Self { bounds: Bounds::of(faces.iter().flatten().copied()), faces }
    }

    /// The box between two opposite corners.
    pub fn from_box(corners: [DVec3; 2]) -> Self {
        const SIDES: [[usize; 4]; 6] =
            [[0, 4, 6, 2], [1, 3, 7, 5], [0, 1, 5, 4], [2, 6, 7, 3], [0, 2, 3, 1], [4, 5, 7, 6]];
        let corners = Bounds::of(corners).corners();
        let halves = SIDES.into_iter().flat_map(|[a, b, c, d]| [[a, b, c], [a, c, d]]);
        Self::new(halves.map(|face| face.map(|k| corners[k])).collect())
    }

    /// Its triangles.
    pub fn faces(&self) -> &[[DVec3; 3]] {
        &self.faces
    }

    /// The box around it.
    pub fn bounds(&self) -> Bounds {
        self.bounds
    }

    /// Whether a point is inside.
    pub fn holds(&self, point: DVec3) -> bool {
        let is_above = |face: &&[DVec3; 3]| {
            triangle::height_at(**face, point.xz() + JITTER_M).is_some_and(|y| y > point.y)
        };
        let turn = |face: &[DVec3; 3]| triangle::normal(*face).y.signum() as i32;
        self.bounds.nearest(point) == point
            && self.faces.iter().filter(is_above).map(turn).sum::<i32>() != 0
    }

    /// The point of its surface that is nearest to `point`.
    pub fn nearest(&self, point: DVec3) -> DVec3 {
        let on_faces = self.faces.iter().map(|&face| triangle::nearest(face, point));
        let nearest = on_faces
            .filter(|it| it.is_finite())
            .min_by(|a, b| a.distance_squared(point).total_cmp(&b.distance_squared(point)));
        nearest.unwrap_or(self.bounds.centre())
    }

    /// The box around its cross-section at a height, or at the nearest height that it has.
    pub fn slice(&self, height: f64) -> Bounds {
        let Bounds { min, max } = self.bounds;
        let inset = (max.y - min.y) / 1000.0;
        let height = height.clamp(min.y + inset, max.y - inset);
        let cuts = self.faces.iter().filter_map(|&it| triangle::cut(it, it.map(|p| p.y - height)));
        Some(Bounds::of(cuts.flatten())).filter(|it| *it != Bounds::EMPTY).unwrap_or(self.bounds)
    }
}
