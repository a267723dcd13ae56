//! The position that an object's name stands for, as the target of a pad for example.

use std::sync::Arc;

use easy_ext::ext;
use glam::DVec3;
use navbake_geometry::Bounds;

use crate::level::Level;
use crate::marked::{MarkedObject, MarkerKind, MarkerShape};
use crate::names::{Name, Names, Part, Pattern, select};

/// An object that has the name which was asked for: the nodes above it, and its position.
type Candidate<'a> = (&'a [Name], DVec3);

impl Level {
    /// The solids, the volumes and the empties for which `called` gives a name.
    fn candidates<'a>(
        &'a self,
        called: impl Fn(&'a Names) -> Option<&'a Name>,
    ) -> Vec<Candidate<'a>> {
        let objects = |parts: &'a [Part]| {
            let selections =
                select(parts, |names| called(names).map(|name| (Arc::as_ptr(name), name)));
            selections.into_iter().map(move |selection| {
                let first = selection.ranges()[0].start;
                let part = &parts[parts.partition_point(|part| part.triangles.end <= first)];
                (&*part.names.groups, selection)
            })
        };
        let solids =
            objects(&self.parts).map(|(above, it)| (above, top(self.solid_bounds(it.triangles()))));
        let volumes = objects(&self.volume_parts).map(|(above, it)| {
            (
                above,
                base(Bounds::of(
                    it.triangles().flat_map(|index| self.volume_triangles[index as usize]),
                )),
            )
        });
        let mut found: Vec<Candidate> = solids.chain(volumes).collect();
        let others = self.markers.iter().filter(|(names, _)| called(names).is_some());
        for (names, marker) in others {
            // A volume that a pattern for probes matches is listed among these as well.
            let place = base(Bounds { min: marker.low, max: marker.high });
            if found.iter().all(|known| known.1 != place) {
                found.push((&names.groups, place));
            }
        }
        found
    }

    fn solid_bounds(&self, triangles: impl Iterator<Item = u32>) -> Bounds {
        Bounds::of(triangles.flat_map(|index| self.triangle(index)))
    }
}

/// Finds a level's markers, and the places that settings and markers refer to by name.
#[ext(LevelPlaces)]
pub impl Level {
    /// The objects that are markers, in the order of the files.
    fn marked_objects(&self) -> impl Iterator<Item = &MarkedObject> {
        self.marked.iter().map(Arc::as_ref)
    }

    /// Where a marker is, in bake space. One stands on a floor or a lift, so those are the middle of their top. Any
    /// other mesh is the middle of its base, and an empty is its origin.
    fn place_of(&self, marker: &MarkedObject) -> DVec3 {
        let pattern = Pattern::new(&marker.pattern);
        let volume = || {
            self.volumes(&pattern).pop().map(|(_, faces)| Bounds::of(faces.into_iter().flatten()))
        };
        let found = match marker.shape {
            MarkerShape::Floor => {
                self.objects(&pattern).pop().map(|it| top(self.solid_bounds(it.triangles())))
            }
            MarkerShape::Volume if marker.kind == MarkerKind::Lift => volume().map(top),
            MarkerShape::Volume | MarkerShape::Point => {
                marker.has_own_mesh.then(volume).flatten().map(base)
            }
        };
        found.unwrap_or(marker.origin)
    }

    /// The position of each object with exactly this name, in bake space. Markers go before other objects, and objects
    /// before groups. Of several namesakes, only those count that have most nodes above them in common with `asker`, so
    /// that each copy of a prefab finds its own.
    fn places_named(&self, name: &str, asker: Option<&MarkedObject>) -> Vec<DVec3> {
        let markers = self.marked_objects().filter(|it| *it.name == *name);
        let mut found: Vec<Candidate> = markers.map(|it| (&*it.above, self.place_of(it))).collect();
        if found.is_empty() {
            found = self.candidates(|names| names.object.as_ref().filter(|it| ***it == *name));
        }
        if found.is_empty() {
            found = self.candidates(|names| names.groups.iter().find(|it| ***it == *name));
        }
        let lineage = || asker.into_iter().flat_map(|it| it.above.iter().rev().chain([&it.name]));
        let kinship = |candidate: &Candidate| {
            let pairs = candidate.0.iter().rev().zip(lineage());
            pairs.take_while(|(theirs, own)| Arc::ptr_eq(theirs, own)).count()
        };
        let closest = found.iter().map(kinship).max();
        found.iter().filter(|it| Some(kinship(it)) == closest).map(|it| it.1).collect()
    }
}

fn top(bounds: Bounds) -> DVec3 {
    bounds.centre().with_y(bounds.max.y)
}

fn base(bounds: Bounds) -> DVec3 {
    bounds.centre().with_y(bounds.min.y)
}
