//! What a reader makes of one file.

use std::path::PathBuf;

use glam::DVec3;
use navbake_model::TileMap;

use crate::markers::Marker;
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
    pub tiles: Option<TileMap>,
    /// Other files that the geometry came from.
    pub companions: Vec<(PathBuf, blake3::Hash)>,
}
