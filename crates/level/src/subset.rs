//! Some of a level's triangles as a level of their own, and two levels as one.

use crate::level::Level;
use crate::names::Part;

const UNUSED: u32 = u32::MAX;

impl Level {
    /// The triangles that `keep` accepts, in their order and with their names. It is asked once about
    /// each. The level's markers, volumes and sources stay as they are.
    #[must_use]
    pub(crate) fn subset(&self, mut keep: impl FnMut(u32) -> bool) -> Self {
        let kept: Vec<u32> = (0..self.triangles.len() as u32).filter(|&it| keep(it)).collect();
        let mut numbers = vec![UNUSED; self.vertices.len()];
        let mut vertices = Vec::with_capacity(self.vertices.len().min(3 * kept.len()));
        let mut renumber = |old: u32| {
            let number = &mut numbers[old as usize];
            if *number == UNUSED {
                *number = vertices.len() as u32;
                vertices.push(self.vertices[old as usize]);
            }
            *number
        };
        let triangles = kept.iter().map(|&it| self.triangles[it as usize].map(&mut renumber));
        let triangles = triangles.collect();
        let before = |index: u32| kept.partition_point(|&it| it < index) as u32;
        let parts = self.parts.iter().filter_map(|Part { triangles, names }| {
            let triangles = before(triangles.start)..before(triangles.end);
            (!triangles.is_empty()).then(|| Part { triangles, names: names.clone() })
        });
        Self {
            triangles,
            vertices,
            parts: parts.collect(),
            sources: self.sources.clone(),
            paths: self.paths.clone(),
            markers: self.markers.clone(),
            marked: self.marked.clone(),
            volume_parts: self.volume_parts.clone(),
            volume_triangles: self.volume_triangles.clone(),
            warnings: self.warnings.clone(),
            tiles: self.tiles.clone(),
            ..*self
        }
    }

    /// Adds all that another level in the same frame holds.
    pub(crate) fn append(&mut self, other: Self) {
        self.append_solids(&other);
        let volume_triangles = self.volume_triangles.len() as u32;
        self.volume_triangles.extend(other.volume_triangles);
        let volume_parts = other.volume_parts.into_iter();
        self.volume_parts.extend(volume_parts.map(|part| part.shifted(volume_triangles)));
        self.markers.extend(other.markers);
        self.marked.extend(other.marked);
        self.sources.extend(other.sources);
        self.paths.extend(other.paths);
        self.warnings.extend(other.warnings);
    }

    /// Adds only its solid triangles, with their names.
    pub(crate) fn append_solids(&mut self, other: &Self) {
        let (vertices, triangles) = (self.vertices.len() as u32, self.triangles.len() as u32);
        self.vertices.extend(&other.vertices);
        self.triangles.extend(other.triangles.iter().map(|it| it.map(|index| index + vertices)));
        self.parts.extend(other.parts.iter().map(|part| part.clone().shifted(triangles)));
    }
}
