//! Putting a later bake in the place of a world's map, and telling which paths that outdates.

use glam::{DVec3, IVec3};
use navbake_geometry::{Bounds, Interval};
use navbake_model::NavMesh;
use navbake_model::internal::MeshStances;
use rustc_hash::{FxHashMap, FxHashSet};

use super::part::Pose;
use super::{PartId, World, WorldError};
use crate::map::Catalog;
use crate::{Chunk, Map, Path, PathLink};

/// What makes a polygon the same ground as one of another bake.
type Ground = (Vec<IVec3>, u16, usize);

impl World {
    /// Puts a later bake of the first map in its place: a patched map, or a file that was
    /// [opened](Map::open) again. Only the chunks that differ are swapped. Those that were not loaded
    /// stay so, and are from now on read from the new map. On an error, the world is as it was.
    ///
    /// Blockers, closed doors and other parts stay, and navigators need no update. Ask
    /// [`World::is_outdated`] about the paths that were found before.
    pub fn replace_map(&mut self, map: &Map) -> Result<(), WorldError> {
        let catalog = map.catalog().ok_or(WorldError::NotInChunks)?;
        let first = self.parts.get(PartId::FIRST).ok_or(WorldError::NoSuchPart)?;
        if first.pose != Pose::IDENTITY {
            return Err(WorldError::InChunks);
        }
        self.check_fit(map)?;
        let chunks = self.counterparts(catalog).map(|number| map.read_chunk(number));
        let chunks = chunks.collect::<Result<Vec<Chunk>, _>>();
        let chunks = chunks.map_err(|why| WorldError::Unreadable(why.to_string()))?;
        let (fresh, mut gone) = self.keep_only(chunks);
        gone.push(self.part(PartId::FIRST).map.clone());
        self.swap_head(map)?;
        fresh.iter().for_each(|chunk| _ = self.insert(&chunk.0, Pose::IDENTITY));
        self.note_patch(&gone, &fresh);
        Ok(())
    }

    /// Whether a [replacement](World::replace_map) since a path was found has changed ground that it
    /// crosses, or a chunk that one of its links starts in. It errs on the safe side, so a path that passes
    /// within a tile or two of an edit may count too.
    pub fn is_outdated(&self, path: &Path) -> bool {
        self.outdates(path, [0, 0], |point| self.frame.to_bake(point))
    }

    pub(crate) fn revision(&self) -> usize {
        self.patched.len()
    }

    /// The same for the rest of a path, from one of its points and one of its links on.
    pub(crate) fn outdates(
        &self,
        path: &Path,
        [point, link]: [usize; 2],
        to_bake: impl Fn(DVec3) -> DVec3,
    ) -> bool {
        let patched = self.patched.get(path.revision..).unwrap_or_default();
        let crosses = |index: usize| {
            let ends = [index, (index + 1).min(path.points.len() - 1)];
            let is_walked = path.links.iter().all(|link| link.point != index);
            let ends = ends.map(|it| to_bake(path.points[if is_walked { it } else { index }]));
            patched.iter().any(|bounds| meets(ends, bounds.grown(DVec3::Y * self.step_m())))
        };
        let is_gone = |link: &PathLink| {
            self.map(link.part).is_none_or(|map| link.index as usize >= map.layer().links.len())
        };
        !patched.is_empty()
            && (path.links[link..].iter().any(is_gone) || (point..path.points.len()).any(crosses))
    }

    /// The chunks of a later bake that are to be loaded: all but those that lie just where an unloaded one
    /// does. Numbers cannot tell, since an edit may add a chunk or empty one.
    fn counterparts(&self, later: &Catalog) -> impl Iterator<Item = u32> + use<> {
        let outlines = |catalog: &Catalog| -> Vec<[i32; 4]> {
            let boxes = catalog.index().chunks.iter().map(|chunk| chunk.bounds);
            boxes.map(|[low, high]| [low.x, low.z, high.x, high.z]).collect()
        };
        let mut is_loaded: FxHashMap<[i32; 4], bool> = FxHashMap::default();
        for (number, outline) in (0..).zip(self.catalog().map(outlines).unwrap_or_default()) {
            *is_loaded.entry(outline).or_default() |= self.chunk_part(number).is_some();
        }
        let wanted = (0..).zip(outlines(later));
        wanted.filter(move |(_, outline)| is_loaded.get(outline) != Some(&false)).map(|it| it.0)
    }

    /// Drops each loaded chunk that has no twin among some others. Returns those of them that are no
    /// twins, and the maps that were dropped.
    fn keep_only(&mut self, mut chunks: Vec<Chunk>) -> (Vec<Chunk>, Vec<Map>) {
        let mut kept = FxHashSet::default();
        chunks.retain(|Chunk(map)| {
            let part = map.chunk().and_then(|place| self.chunk_part(place.number));
            let twin = part.filter(|&id| self.part(id).map.is_same_chunk(map));
            kept.extend(twin);
            twin.is_none()
        });
        let loaded = self.loaded_chunks().filter_map(|number| self.chunk_part(number));
        let doomed: Vec<PartId> = loaded.filter(|id| !kept.contains(id)).collect();
        let dropped = doomed.iter().map(|&id| self.part(id).map.clone()).collect();
        doomed.into_iter().for_each(|id| _ = self.take_out(id));
        (chunks, dropped)
    }

    /// A closed door is costly to open and shut, so that is done only if the doors have changed.
    fn swap_head(&mut self, map: &Map) -> Result<(), WorldError> {
        let before = self.part(PartId::FIRST).map.clone();
        let (old_doors, doors) = (&before.layer().doors, &map.layer().doors);
        let closed =
            if old_doors == doors { Vec::new() } else { self.open_doors_of(PartId::FIRST) };
        self.take_out(PartId::FIRST);
        self.insert_as(PartId::FIRST, map, Pose::IDENTITY);
        self.agent = map.layer().agent.clone();
        let was_closed = |name: &String| closed.iter().any(|&(_, it)| old_doors[it].name == *name);
        let mut again = (0..doors.len()).filter(|&index| was_closed(&doors[index].name));
        again.try_for_each(|index| self.shut((PartId::FIRST, index)))
    }

    /// Notes a box for each map that has gone with ground, around those of its polygons that no fresh chunk
    /// has. If there are none, the box is empty, and still makes a new revision, since its links have gone.
    fn note_patch(&mut self, gone: &[Map], fresh: &[Chunk]) {
        let grounds =
            |mesh: &NavMesh| mesh.polygons().map(|it| ground(mesh, it)).collect::<Vec<_>>();
        let present: FxHashSet<Ground> = fresh.iter().flat_map(|it| grounds(it.0.mesh())).collect();
        for mesh in gone.iter().map(Map::mesh).filter(|mesh| mesh.polygon_count() > 0) {
            let lost = grounds(mesh).into_iter().filter(|it| !present.contains(it));
            let points = lost.flat_map(|it| it.0).map(|point| mesh.lattice().to_metres(point));
            self.patched.push(Bounds::of(points));
        }
    }
}

fn ground(mesh: &NavMesh, polygon: u32) -> Ground {
    (mesh.surface_points(polygon).collect(), mesh.area_type(polygon), mesh.stance(polygon).index())
}

/// Whether a straight stretch shares a point with a box.
pub(super) fn meets([from, to]: [DVec3; 2], bounds: Bounds) -> bool {
    let (middle, half) = (bounds.centre(), (bounds.max - bounds.min) / 2.0);
    let within = |span: Interval, axis: usize| {
        span.keep_near_zero(from[axis] - middle[axis], to[axis] - from[axis], half[axis])
    };
    bounds.touches(Bounds::of([from, to]))
        && (0..3).try_fold(Interval::new(0.0, 1.0), within).is_some()
}
