//! Objects that stand for a place, such as spawn points, whether or not they are geometry too.

use glam::DVec3;

use crate::level::Level;
use crate::names::{Pattern, Selection, select_objects};
use crate::options::ReadOptions;

/// The box around an object, in bake space.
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

    fn around(level: &Level, object: &Selection) -> Self {
        let corners = || object.triangles().flat_map(|triangle| level.triangle(triangle));
        Self {
            low: corners().fold(DVec3::MAX, DVec3::min),
            high: corners().fold(DVec3::MIN, DVec3::max),
        }
    }
}

impl Level {
    /// Where the things are whose name matches: the level's objects, glTF nodes with neither mesh
    /// nor children, and excluded objects that are among [`ReadOptions::markers`].
    pub fn markers(&self, pattern: &Pattern) -> Vec<Marker> {
        let solid = self.objects(pattern).into_iter().map(|object| Marker::around(self, &object));
        let others = self.markers.iter().filter(|(names, _)| names.matches_object(pattern));
        solid.chain(others.map(|&(_, marker)| marker)).collect()
    }
}

/// Turns the objects that were read only to mark a place into markers, and drops their triangles.
pub(crate) fn set_aside(level: &mut Level, options: &ReadOptions) {
    let mut unwanted = level.parts.clone();
    unwanted.retain(|part| !part.triangles.is_empty() && !options.selects(&part.names));
    for object in options.markers.iter().flat_map(|pattern| select_objects(&unwanted, pattern)) {
        let part = object.triangles().next().and_then(|triangle| level.part_of(triangle));
        let marker = part.map(|part| (part.names.clone(), Marker::around(level, &object)));
        level.markers.extend(marker);
    }
    let mut end = 0;
    for part in &mut level.parts {
        let start = end;
        if options.selects(&part.names) {
            let old = part.triangles.start as usize..part.triangles.end as usize;
            end += old.len() as u32;
            level.triangles.copy_within(old, start as usize);
        }
        part.triangles = start..end;
    }
    level.triangles.truncate(end as usize);
}
