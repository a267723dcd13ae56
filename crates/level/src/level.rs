//! A level's geometry in bake space.

use glam::DVec3;

/// Triangles in metres with Y up, counter-clockwise seen from outside.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Level {
    vertices: Vec<DVec3>,
    triangles: Vec<[u32; 3]>,
    two_sided: bool,
}

impl Level {
    /// A level of triangles that are already in bake space.
    pub fn from_triangles(triangles: impl IntoIterator<Item = [DVec3; 3]>) -> Self {
        let vertices: Vec<DVec3> = triangles.into_iter().flatten().collect();
        let triangles = (0..vertices.len() as u32 / 3).map(|t| [3 * t, 3 * t + 1, 3 * t + 2]);
        Self { triangles: triangles.collect(), vertices, two_sided: false }
    }

    /// How many triangles there are.
    pub fn triangle_count(&self) -> usize {
        self.triangles.len()
    }

    /// The corners of one triangle.
    #[inline]
    pub fn triangle(&self, index: u32) -> [DVec3; 3] {
        self.triangles[index as usize].map(|vertex| self.vertices[vertex as usize])
    }

    /// Whether faces have no inside, so that either side of one can be a floor.
    pub fn is_two_sided(&self) -> bool {
        self.two_sided
    }
}
