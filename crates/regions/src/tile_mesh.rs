//! What the mesher makes of one tile.

use glam::{IVec2, IVec3, Vec3Swizzles};
use navbake_model::internal::chunks::TILE_STEPS;
use serde::{Deserialize, Serialize};

/// The convex polygons of one tile, not yet joined across seams.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct TileMesh {
    pub(crate) vertices: Vec<IVec3>,
    /// Each ring's vertices, counter-clockwise seen from above, and whether the edge that starts
    /// at each is a seam.
    pub(crate) corners: Vec<(u32, bool)>,
    pub(crate) ring_ends: Vec<u32>,
    /// The area type of each ring.
    pub(crate) areas: Vec<u16>,
    /// Whether each ring needs crouching.
    pub(crate) crouch: Vec<bool>,
    /// The triangles of each ring's detail mesh, if it has one.
    pub(crate) details: Vec<Vec<[IVec3; 3]>>,
}

impl TileMesh {
    /// Its corners, if it is a [square](square_mesh).
    pub(crate) fn as_square(&self) -> Option<[IVec3; 4]> {
        let corners = <[IVec3; 4]>::try_from(&self.vertices[..]).ok()?;
        let steps = [IVec2::ZERO, IVec2::Y, IVec2::ONE, IVec2::X].map(|it| it * TILE_STEPS);
        let is_whole = corners.map(|corner| (corner - corners[0]).xz()) == steps;
        (is_whole && *self == square_mesh(corners)).then_some(corners)
    }

    pub(crate) fn rings(&self) -> impl Iterator<Item = &[(u32, bool)]> {
        (0..self.ring_ends.len()).map(|index| self.ring(index))
    }

    pub(crate) fn ring(&self, index: usize) -> &[(u32, bool)] {
        let start = index.checked_sub(1).map_or(0, |before| self.ring_ends[before]);
        &self.corners[start as usize..self.ring_ends[index] as usize]
    }

    /// Keeps only the first so many rings and vertices.
    pub(crate) fn truncate(&mut self, rings: usize, vertices: usize) {
        self.vertices.truncate(vertices);
        self.ring_ends.truncate(rings);
        self.corners.truncate(self.ring_ends.last().map_or(0, |&end| end as usize));
        self.areas.truncate(rings);
        self.crouch.truncate(rings);
        self.details.truncate(rings);
    }
}

/// One plain polygon over a whole tile, from its corners.
pub fn square_mesh(corners: [IVec3; 4]) -> TileMesh {
    TileMesh {
        vertices: corners.into(),
        corners: (0..4).map(|vertex| (vertex, true)).collect(),
        ring_ends: vec![4],
        areas: vec![0],
        crouch: vec![false],
        details: vec![Vec::new()],
    }
}
