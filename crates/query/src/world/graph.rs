//! What a search reads of a world: its cells, their portals and their exits.

use super::cells::Passage;
use super::cells::{Moment, OpenCell, Portal};
use super::exits::Exit;
use super::ids::SourcePolygon;
use super::source::Surface;
use super::{Part, PartId, World};
use crate::prefetch;
use crate::route::Creases;
use glam::DVec3;
use navbake_geometry::Bounds;
use navbake_geometry::flat;

impl World {
    pub(crate) fn moment(&self) -> Moment {
        Moment { world: self.identity.number(), edits: self.cells.edits }
    }

    /// Whether some cells of a moment are still the same in this world, with the same portals and exits.
    pub(crate) fn is_unchanged(&self, since: Moment, mut cells: impl Iterator<Item = u32>) -> bool {
        since == self.moment()
            || (since.world == self.identity.number()
                && cells.all(|cell| self.cells.stamps[cell as usize] <= since.edits))
    }

    /// The cells of a source polygon; none if blockers close all of it.
    pub(super) fn cells_of(&self, source: SourcePolygon) -> impl Iterator<Item = u32> + Clone + '_ {
        let first = match source {
            SourcePolygon::Polygon(part, polygon) => self.part(part).first_cells[polygon as usize],
            SourcePolygon::Bridge(id) => self.seams.bridge(id).first_cell,
        };
        std::iter::successors(first, |&cell| self.cells[cell].next)
    }

    /// A cell's portals.
    #[inline(always)]
    pub(crate) fn portals(&self, cell: u32) -> impl Iterator<Item = Portal> + '_ {
        let cell = &self.cells[cell];
        let (brief, full) = self.cells.portals.get(cell.portals);
        let part = self.part(self.polygon_of(cell.source).0);
        brief.iter().map(move |it| it.in_full(part)).chain(full.iter().copied())
    }

    /// Visits those of a cell's portals that are `wanted` by where they lead and their kind. It is quicker than
    /// [`Self::portals`], since it looks up no ends for the others.
    #[inline(always)]
    pub(crate) fn for_each_portal(
        &self,
        cell: u32,
        wanted: impl Fn(u32, Passage) -> bool,
        mut visit: impl FnMut(Portal),
    ) {
        let cell = &self.cells[cell];
        let (brief, full) = self.cells.portals.get(cell.portals);
        let part = self.part(self.polygon_of(cell.source).0);
        // One loop serves both kinds, of which a cell has only one, so `visit` is inlined once.
        for index in 0..brief.len() + full.len() {
            let portal = match (brief.get(index), full.get(index)) {
                (Some(it), _) if wanted(it.to, it.passage) => it.in_full(part),
                (_, Some(it)) if wanted(it.to, it.passage) => *it,
                _ => continue,
            };
            visit(portal);
        }
    }

    /// Asks for the portals of a cell.
    #[inline(always)]
    pub(crate) fn prefetch_portals(&self, cell: u32) {
        self.cells
            .portals
            .get(self.cells[cell].portals)
            .0
            .first()
            .into_iter()
            .for_each(prefetch::item);
    }

    /// The portal from one cell into another.
    #[inline]
    pub(crate) fn portal_between(&self, from: u32, to: u32) -> Option<Portal> {
        let index = self.cells.passages(from).position(|it| it.0 == to)?;
        let cell = &self.cells[from];
        match self.cells.portals.get(cell.portals) {
            ([], full) => Some(full[index]),
            (brief, _) => Some(brief[index].in_full(self.part(self.polygon_of(cell.source).0))),
        }
    }

    /// The cells that a cell's portals lead into, each with the kind of that portal.
    pub(crate) fn passages(&self, cell: u32) -> impl Iterator<Item = (u32, Passage)> + '_ {
        self.cells.passages(cell)
    }

    /// The ways out of a cell by links.
    #[inline(always)]
    pub(crate) fn exits(&self, cell: u32) -> impl Iterator<Item = Exit> + '_ {
        let cell = &self.cells[cell];
        let ((brief, full), part) =
            (self.cells.exits.get(cell.exits), self.polygon_of(cell.source).0);
        brief.iter().map(move |exit| exit.in_full(part)).chain(full.iter().copied())
    }

    /// The cell of a source polygon that nothing cuts or covers.
    pub(super) fn whole_cell(&self, source: SourcePolygon) -> Option<u32> {
        self.cells_of(source).next().filter(|&cell| self.cells[cell].piece.is_none())
    }

    /// The sides of a cell.
    pub(crate) fn sides(&self, cell: u32) -> impl Iterator<Item = [DVec3; 2]> + Clone + '_ {
        let OpenCell { source, piece, .. } = &self.cells[cell];
        let surface = self.surface(*source);
        let count = piece.as_ref().map_or(surface.corner_count(), |piece| piece.ring.len());
        let corner =
            move |k: usize| piece.as_ref().map_or_else(|| surface.corner(k), |p| p.ring[k]);
        (0..count).map(move |k| [corner(k), corner((k + 1) % count)])
    }

    /// The same in less time, since each corner is placed only once.
    #[inline(always)]
    pub(crate) fn for_each_side(&self, cell: u32, mut visit: impl FnMut([DVec3; 2])) {
        let OpenCell { source, piece, .. } = &self.cells[cell];
        match (piece, self.surface(*source)) {
            (None, Surface::Polygon(part, polygon)) => {
                let ring = part.map.mesh().ring(polygon);
                let first = part.vertex(ring[0]);
                let mut from = first;
                for to in ring[1..].iter().map(|&it| part.vertex(it)).chain([first]) {
                    visit([std::mem::replace(&mut from, to), to]);
                }
            }
            _ => self.sides(cell).for_each(visit),
        }
    }

    /// Lists the portals from one cell to another that keep a vertex on one side, 0 being the left.
    /// `None` if something is in the way.
    pub(crate) fn way_round(
        &self,
        [from, to]: [u32; 2],
        (vertex, side): (DVec3, usize),
        way: &mut Vec<Portal>,
    ) -> Option<()> {
        way.clear();
        let mut cell = from;
        while cell != to {
            let is_new = |portal: &Portal| way.iter().all(|earlier| earlier.to != portal.to);
            let is_next =
                |portal: &Portal| flat::coincide(portal.ends()[side], vertex) && is_new(portal);
            let portal = self.portals(cell).find(is_next)?;
            way.push(portal);
            cell = portal.to;
        }
        Some(())
    }

    /// `position` moved up or down onto a cell.
    pub(crate) fn onto(&self, cell: u32, position: DVec3) -> DVec3 {
        let cell = &self.cells[cell];
        position
            .with_y(cell.level().unwrap_or_else(|| self.surface(cell.source).height_at(position)))
    }

    /// The detail mesh that a cell lies on, if any, and the part whose space that is in.
    pub(crate) fn creases(&self, cell: u32) -> Option<(&Part, &Creases)> {
        let Surface::Polygon(part, polygon) = self.surface(self.cells[cell].source) else {
            return None;
        };
        Some((part, part.map.creases(polygon)?))
    }

    /// Asks for what a walk across a cell will read first.
    #[inline]
    pub(crate) fn prefetch_surface(&self, cell: u32) {
        let cell = &self.cells[cell];
        if cell.level().is_none()
            && let Surface::Polygon(part, polygon) = self.surface(cell.source)
        {
            let mesh = part.map.mesh();
            part.map.prefetch_creases(polygon);
            prefetch::item(&mesh.vertices()[mesh.ring(polygon)[0] as usize]);
        }
    }

    /// The polygon that a cell is cut from, or lies beside if it is on a seam.
    pub(crate) fn polygon_under(&self, cell: u32) -> (PartId, u32) {
        self.polygon_of(self.cells[cell].source)
    }

    /// At least how many cells there are.
    pub(crate) fn cell_count(&self) -> usize {
        self.cells.len()
    }

    /// Lists the corners of the fan of triangles that a cell lies on.
    pub(crate) fn list_corners(&self, cell: u32, list: &mut Vec<DVec3>) {
        list.clear();
        match self.surface(self.cells[cell].source) {
            Surface::Polygon(part, polygon) => {
                list.extend(part.map.mesh().corners(polygon).map(|corner| part.pose.place(corner)));
            }
            Surface::Bridge(ring) => list.extend(ring),
        }
    }
}

impl World {
    pub(super) fn surface(&self, source: SourcePolygon) -> Surface<'_> {
        match source {
            SourcePolygon::Polygon(part, polygon) => Surface::Polygon(self.part(part), polygon),
            SourcePolygon::Bridge(id) => Surface::Bridge(&self.seams.bridge(id).ring),
        }
    }

    /// The polygon that a source polygon takes its area type and island from.
    pub(super) fn polygon_of(&self, source: SourcePolygon) -> (PartId, u32) {
        match source {
            SourcePolygon::Polygon(part, polygon) => (part, polygon),
            SourcePolygon::Bridge(id) => (id.parts[0], self.seams.bridge(id).polygons[0]),
        }
    }

    /// The source polygons that may touch a box.
    pub(super) fn sources_near(&self, near: Bounds) -> impl Iterator<Item = SourcePolygon> + '_ {
        let polygons = self.parts.near(near).flat_map(move |(id, part)| {
            part.polygons_near(near).map(move |polygon| SourcePolygon::Polygon(id, polygon))
        });
        polygons.chain(self.seams.bridges_near(near))
    }

    /// The source polygons that one could walk into from this one, were there no blockers. In order.
    pub(super) fn neighbours(&self, source: SourcePolygon) -> Vec<SourcePolygon> {
        let mut sources = self.seams.neighbours(source);
        if let SourcePolygon::Polygon(part, polygon) = source {
            let welded = self.part(part).map.mesh().neighbors(polygon);
            let all =
                welded.map(|other| (part, other)).chain(self.stitches.beside((part, polygon)));
            sources.extend(all.map(|(part, other)| SourcePolygon::Polygon(part, other)));
        }
        sources.sort_unstable();
        sources.dedup();
        sources
    }
}
