//! Loading and dropping chunks, and what a query can tell of those that are missing.
//!
//! The world's first map holds the names, the tables and the coarse graph, and each loaded chunk is a
//! part with polygons and links. A chunk is a new part each time that it is loaded, so whatever named
//! it before it was dropped finds nothing.

use glam::DVec3;
use navbake_geometry::{Bounds, convex, flat};
use navbake_model::Link;
use navbake_model::internal::footing_box;

use super::ids::SourcePolygon;
use super::part::Pose;
use super::stitches::PolygonRef;
use super::{CellPoint, PartId, World, WorldError};
use crate::map::Catalog;
use crate::{Chunk, PathLink};

impl World {
    /// Makes a chunk of the first map part of the world, unless it is already. Blockers and closed
    /// doors apply to it, and placed maps join it.
    pub fn load_chunk(&mut self, chunk @ Chunk(map): &Chunk) -> Result<PartId, WorldError> {
        let place = map.chunk().filter(|_| self.catalog().is_some_and(|it| it.lists(chunk)));
        let number = place.ok_or(WorldError::OtherMap)?.number;
        Ok(self.chunk_part(number).unwrap_or_else(|| self.insert(map, Pose::IDENTITY)))
    }

    /// Drops a chunk. Returns whether it was loaded.
    pub fn drop_chunk(&mut self, number: u32) -> bool {
        self.chunk_part(number).is_some_and(|part| self.remove_part(part))
    }

    /// The part that a chunk is, while it is loaded.
    pub fn chunk_part(&self, number: u32) -> Option<PartId> {
        self.parts.of_chunk(number)
    }

    /// The numbers of the chunks that are loaded, in order.
    pub fn loaded_chunks(&self) -> impl Iterator<Item = u32> + '_ {
        self.parts.chunk_numbers()
    }

    /// The chunks that may have ground within `radius_m` of a position seen from above, loaded or not.
    pub fn chunks_near(&self, position: DVec3, radius_m: f64) -> impl Iterator<Item = u32> + '_ {
        let position = self.frame.to_bake(position);
        let near = Bounds::of([position]).grown(DVec3::new(radius_m, f64::INFINITY, radius_m));
        self.catalog().filter(|_| position.is_finite()).into_iter().flat_map(move |catalog| {
            let gap_m =
                move |chunk| flat::distance(catalog.bounds(chunk).nearest(position), position);
            catalog.chunks_touching(near).filter(move |&chunk| gap_m(chunk) <= radius_m)
        })
    }

    /// The lowest and the highest corner of a box around a chunk's ground, loaded or not.
    pub fn chunk_bounds(&self, number: u32) -> Option<[DVec3; 2]> {
        let catalog = self.catalog().filter(|it| (number as usize) < it.index().chunks.len())?;
        let Bounds { min, max } = catalog.bounds(number);
        let Bounds { min, max } = Bounds::of([min, max].map(|corner| self.frame.to_level(corner)));
        Some([min, max])
    }

    /// Which of the whole layer's links a path takes, unless its part has left the world.
    pub fn link_number(&self, link: &PathLink) -> Option<u32> {
        let before = match self.map(link.part)?.chunk() {
            Some(place) => &self.catalog()?.index().chunks[..place.number as usize],
            None => &[],
        };
        before.iter().try_fold(link.index, |number, chunk| number.checked_add(chunk.links))
    }

    pub(crate) fn catalog(&self) -> Option<&Catalog> {
        self.parts.catalog()
    }

    /// The chunks that may hold the ground for an agent at a position in bake space.
    pub(crate) fn chunks_under(&self, position: DVec3) -> impl Iterator<Item = u32> + '_ {
        let near = footing_box(&self.agent, position, 0.0);
        let catalog = self.catalog().filter(|_| position.is_finite());
        catalog.into_iter().flat_map(move |it| it.chunks_touching(near))
    }

    /// Whether loading a chunk could change where an agent at a position in bake space stands.
    pub(crate) fn lacks_ground_at(&self, position: DVec3) -> bool {
        let is_underfoot = |(_, ground): (_, DVec3)| {
            flat::coincide(ground, position) && (ground.y - position.y).abs() <= self.step_m()
        };
        self.chunks_under(position).any(|chunk| self.chunk_part(chunk).is_none())
            && !self.footing(position).is_some_and(is_underfoot)
    }

    /// The chunks that are not loaded, and that a placed map or an added link may join. Neither the tables nor
    /// the coarse graph know where those lead.
    pub(crate) fn missing_beside_parts(&self) -> impl Iterator<Item = u32> + '_ {
        let beside = self.catalog().into_iter().flat_map(move |catalog| {
            let others = self.placed_parts().filter(|&(id, _)| id != PartId::FIRST);
            let ends =
                self.added_links().flat_map(|(_, link)| link.ends.into_iter().zip(link.polygons));
            let adrift =
                ends.filter(|it| it.1.is_none()).map(|it| footing_box(&self.agent, it.0, 0.0));
            let boxes = others.map(|(_, part)| self.docking_bounds(part)).chain(adrift);
            boxes.flat_map(move |near| catalog.chunks_touching(near))
        });
        beside.filter(|&chunk| self.chunk_part(chunk).is_none())
    }

    /// The chunks that are not loaded, and from which a walk or a link leads into a plot that `is_sought`.
    pub(crate) fn missing_before(
        &self,
        is_sought: impl Fn(u32) -> bool,
    ) -> impl Iterator<Item = u32> {
        let chunks = self
            .catalog()
            .into_iter()
            .flat_map(|it| (0..).zip(&it.index().chunks).map(move |chunk| (it, chunk)));
        let missing = chunks.filter(|(_, (number, _))| self.chunk_part(*number).is_none());
        missing.filter_map(move |(catalog, (number, chunk))| {
            let mut ways = chunk.plots.clone().flat_map(|plot| catalog.index().ways_from(plot));
            ways.any(|way| is_sought(way.to)).then_some(number)
        })
    }

    /// Each seam of a polygon that has no chunk loaded beyond it: that chunk, and the seam's left and
    /// right end as seen on leaving.
    pub(crate) fn open_seams(
        &self,
        (id, polygon): PolygonRef,
    ) -> impl Iterator<Item = (u32, [DVec3; 2])> {
        let map = &self.part(id).map;
        let seams = map.chunk().into_iter().flat_map(move |place| place.border.seams_of(polygon));
        seams.filter(|seam| self.chunk_part(seam.chunk).is_none()).filter_map(move |seam| {
            let ([right, left], _) = map.mesh().sides(polygon).nth(seam.corner as usize)?;
            Some((seam.chunk, [left, right]))
        })
    }

    /// Each link from a polygon into a chunk that is not loaded, with that chunk.
    pub(crate) fn open_links(
        &self,
        (id, polygon): PolygonRef,
    ) -> impl Iterator<Item = (u32, &Link)> {
        let map = &self.part(id).map;
        let departures =
            map.links_from(polygon).filter_map(|link| map.chunk()?.border.departure(link));
        departures
            .filter(|it| self.chunk_part(it.chunk).is_none())
            .map(|it| (it.chunk, map.link(it.link)))
    }

    /// The polygon that a link lands on, unless that is in a chunk which is not loaded.
    pub(crate) fn landing(&self, part: PartId, link: u32) -> Option<PolygonRef> {
        if let Some(added) = self.added_link(part) {
            return added.polygons[1];
        }
        let map = &self.part(part).map;
        match map.chunk().and_then(|place| place.border.departure(link)) {
            Some(departure) => Some((self.chunk_part(departure.chunk)?, departure.polygon)),
            None => Some((part, map.link(link).to)),
        }
    }

    /// The node of the coarse graph that a polygon is in, if it is of a chunk.
    pub(crate) fn plot_of(&self, (part, polygon): PolygonRef) -> Option<u32> {
        let map = &self.part(part).map;
        let summary = &self.catalog()?.index().chunks[map.chunk()?.number as usize];
        Some(summary.plots.start + map.mesh().island(polygon))
    }

    /// The open point of a loaded plot that is nearest to a position seen from above.
    pub(crate) fn nearest_in_plot(&self, plot: u32, position: DVec3) -> Option<CellPoint> {
        let id = self.chunk_part(self.catalog()?.index().chunk_of(plot))?;
        let polygons = self.part(id).map.mesh().polygons();
        let own = polygons.filter(|&polygon| self.plot_of((id, polygon)) == Some(plot));
        let cells = own.flat_map(|polygon| self.cells_of(SourcePolygon::Polygon(id, polygon)));
        let points = cells.map(|cell| (cell, convex::nearest_in(self.sides(cell), position)));
        let gap_m = |(_, point): &(u32, DVec3)| flat::distance(*point, position);
        let (cell, point) = points.min_by(|a, b| gap_m(a).total_cmp(&gap_m(b)))?;
        Some(CellPoint { cell, position: self.onto(cell, point) })
    }
}
