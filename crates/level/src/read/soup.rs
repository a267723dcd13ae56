//! What a reader makes of one file.

use std::path::PathBuf;
use std::sync::Arc;

use glam::DVec3;
use navbake_model::TileMap;

use crate::level::{Marker, corners};
use crate::marked::MarkedObject;
use crate::names::{Names, Part};
use crate::warning::Oddity;

/// One file's triangles in bake space.
#[derive(Default)]
pub(crate) struct Soup {
    pub vertices: Vec<DVec3>,
    pub triangles: Vec<[u32; 3]>,
    /// Every run of faces in the file, in order. One that was excluded, or has no area, is here
    /// with no triangles, so that messages can still name it.
    pub parts: Vec<Part>,
    pub oddities: Vec<Oddity>,
    pub markers: Vec<(Names, Marker)>,
    pub marked: Vec<Arc<MarkedObject>>,
    pub tiles: Option<TileMap>,
    /// Other files that the geometry came from.
    pub companions: Vec<(PathBuf, blake3::Hash)>,
}

impl Soup {
    /// Whether the file gave neither faces nor marked objects.
    pub fn is_empty(&self) -> bool {
        self.parts.is_empty() && self.marked.is_empty()
    }
}

#[inline(always)]
pub(crate) fn has_area(vertices: &[DVec3], triangle: [u32; 3]) -> bool {
    normal_of(vertices, triangle) != DVec3::ZERO
}

/// As long as twice the triangle's area.
#[inline(always)]
pub(crate) fn normal_of(vertices: &[DVec3], triangle: [u32; 3]) -> DVec3 {
    navbake_geometry::triangle::normal(corners(vertices, triangle))
}
