//! A level's geometry in bake space.

use std::path::PathBuf;
use std::sync::Arc;

use glam::DVec3;
use navbake_geometry::Bounds;
use navbake_model::{Frame, Source, TileMap};

use crate::marked::MarkedObject;
use crate::names::{self, Names, Part, Pattern, Selection};
use crate::warning::Warning;

/// Triangles in metres with Y up, counter-clockwise seen from outside.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Level {
    pub(crate) vertices: Vec<DVec3>,
    pub(crate) triangles: Vec<[u32; 3]>,
    pub(crate) two_sided: bool,
    pub(crate) clockwise: bool,
    pub(crate) parts: Vec<Part>,
    pub(crate) frame: Frame,
    /// Whether its frame and bounds are its own, and not left to a bake's settings.
    pub(crate) has_frame: bool,
    pub(crate) bounds_limit: Option<[DVec3; 2]>,
    pub(crate) sources: Vec<Source>,
    pub(crate) paths: Vec<PathBuf>,
    /// Those that are no geometry.
    pub(crate) markers: Vec<(Names, Marker)>,
    pub(crate) marked: Vec<Arc<MarkedObject>>,
    /// The objects that are volumes, which index triangles of their own.
    pub(crate) volume_parts: Vec<Part>,
    pub(crate) volume_triangles: Vec<[DVec3; 3]>,
    pub(crate) warnings: Vec<Warning>,
    pub(crate) tiles: Option<TileMap>,
}

impl Level {
    /// A level of triangles that are already in bake space, unchecked and with no names. A bake gives
    /// it the units, axes and bounds of its settings, in which all other positions are then meant.
    /// A `LevelBuilder` takes triangles in those units, and checks them.
    pub fn from_triangles(triangles: impl IntoIterator<Item = [DVec3; 3]>) -> Self {
        let vertices: Vec<DVec3> = triangles.into_iter().flatten().collect();
        let triangles = (0..vertices.len() as u32 / 3).map(|t| [3 * t, 3 * t + 1, 3 * t + 2]);
        Self { triangles: triangles.collect(), vertices, ..Self::default() }
    }

    /// How many triangles there are.
    pub fn triangle_count(&self) -> usize {
        self.triangles.len()
    }

    /// The corners of one triangle.
    #[inline]
    pub fn triangle(&self, index: u32) -> [DVec3; 3] {
        corners(&self.vertices, self.triangles[index as usize])
    }

    /// Whether faces have no inside, so that either side of one can be a floor.
    pub fn is_two_sided(&self) -> bool {
        self.two_sided
    }

    /// The corners of every triangle, in the order of their indices.
    pub fn triangles(&self) -> impl ExactSizeIterator<Item = [DVec3; 3]> + '_ {
        (0..self.triangles.len() as u32).map(|index| self.triangle(index))
    }

    /// The lowest and highest corner of the box, in bake space, that a bake must stay inside.
    ///
    /// The triangles are not clipped to it: what lies outside still blocks, and a floor that
    /// crosses it has no ledge there.
    pub fn bounds_limit(&self) -> Option<[DVec3; 2]> {
        self.bounds_limit
    }

    /// The tiles of a side-view level. Its triangles are then boxes, one tile deep around Z = 0,
    /// with a Tiled map's layers as objects and its tiles' classes as materials.
    pub fn tiles(&self) -> Option<&TileMap> {
        self.tiles.as_ref()
    }

    /// The units and axes of the files.
    pub fn frame(&self) -> Frame {
        self.frame
    }

    /// The files that were read, in the order given. The hash of a glTF file also covers the
    /// separate buffers that its geometry came from.
    pub fn sources(&self) -> &[Source] {
        &self.sources
    }

    /// Every file that the level came from, with the separate buffers of glTF files, and the tile
    /// sets, templates and project of a Tiled map.
    pub fn paths(&self) -> &[PathBuf] {
        &self.paths
    }

    /// What was skipped or guessed while reading.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// The names of the triangles, as ascending runs. A level read from files has every triangle
    /// in exactly one part.
    pub fn parts(&self) -> &[Part] {
        &self.parts
    }

    /// The part that a triangle belongs to.
    pub fn part_of(&self, triangle: u32) -> Option<&Part> {
        let next = self.parts.partition_point(|part| part.triangles.end <= triangle);
        self.parts.get(next).filter(|part| part.triangles.start <= triangle)
    }

    /// Each object or group whose name matches, in the order of the files.
    ///
    /// Two objects with the same name are two selections, as two pads would be.
    pub fn objects(&self, pattern: &Pattern) -> Vec<Selection> {
        names::select_objects(&self.parts, pattern)
    }

    /// Each material whose name matches, in order of first use.
    pub fn materials(&self, pattern: &Pattern) -> Vec<Selection> {
        names::select_materials(&self.parts, pattern)
    }

    /// The name and the triangles of each object that matches, among `ReadOptions::volumes`.
    pub fn volumes(&self, pattern: &Pattern) -> Vec<(String, Vec<[DVec3; 3]>)> {
        let volume = |object: Selection| {
            let triangles = object.triangles().map(|index| self.volume_triangles[index as usize]);
            (object.name().to_owned(), triangles.collect())
        };
        names::select_objects(&self.volume_parts, pattern).into_iter().map(volume).collect()
    }

    /// Where the things are whose name matches: the level's objects, glTF nodes with neither mesh
    /// nor children, and excluded objects that are among `ReadOptions::markers`.
    pub fn markers(&self, pattern: &Pattern) -> Vec<Marker> {
        let solid = self.objects(pattern).into_iter().map(|object| Marker::around(self, &object));
        let others = self.markers.iter().filter(|(names, _)| names.matches_object(pattern));
        solid.chain(others.map(|&(_, marker)| marker)).collect()
    }
}

/// The numbers of a triangle's corners. Equal numbers are the same point, but not the reverse.
#[inline]
pub fn corner_numbers(level: &Level, index: u32) -> [u32; 3] {
    level.triangles[index as usize]
}

#[inline(always)]
pub(crate) fn corners(vertices: &[DVec3], [a, b, c]: [u32; 3]) -> [DVec3; 3] {
    [vertices[a as usize], vertices[b as usize], vertices[c as usize]]
}

/// The box, in bake space, around an object that stands for a place, such as a spawn point.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Marker {
    /// Its lowest corner.
    pub low: DVec3,
    /// Its highest corner, which is the same for a node with no mesh.
    pub high: DVec3,
}

impl Marker {
    pub(crate) fn at(point: DVec3) -> Self {
        Self { low: point, high: point }
    }

    pub(crate) fn around(level: &Level, object: &Selection) -> Self {
        let bounds = Bounds::of(object.triangles().flat_map(|triangle| level.triangle(triangle)));
        Self { low: bounds.min, high: bounds.max }
    }
}
