//! The graph that searches run on, and its storage.

use std::ops::{Index, IndexMut};

use glam::DVec3;
use navbake_geometry::flat;

use super::exits::{BriefExit, Exit};
use super::lists::{Lists, Span};
use super::source::{SourcePolygon, Surface};
use super::zones::Zones;
use super::{BlockerId, Part, PartId, World};
use crate::prefetch;
use crate::profile::Price;
use crate::route::Creases;

/// An open, convex part of a source polygon, with one cost all over.
#[derive(Clone, Debug)]
pub(crate) struct OpenCell {
    pub(super) portals: Span,
    pub(super) exits: Span,
    /// Indexes the world's area types.
    pub area: u32,
    /// Whether its polygon has a way into another chunk, loaded or not.
    pub leads_out: bool,
    /// Whether any link has ever landed on it.
    pub is_landing: bool,
    /// Its height if it is level, and otherwise NaN, which takes less room than an option.
    pub(super) level_m: f64,
    pub(super) source: SourcePolygon,
    /// `None` if the cell is the whole source polygon, at its usual cost.
    pub(super) piece: Option<Box<CutPolygon>>,
    /// The next cell of the same source polygon.
    pub(super) next: Option<u32>,
}

/// The shape of a cell that was cut from its source polygon.
#[derive(Clone, Debug)]
pub(super) struct CutPolygon {
    pub ring: Vec<DVec3>,
    /// The open blockers that cover it.
    pub covers: Vec<(BlockerId, Price)>,
    /// Whether a closing blocker leaves room only to crouch.
    pub is_low: bool,
}

/// All of the border that a cell shares with one other. Left and right are as seen on leaving.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Portal {
    pub left: DVec3,
    pub right: DVec3,
    pub to: u32,
    pub passage: Passage,
    /// The vertices of the cell's map at its left and right end, if there are such.
    pub vertices: Option<[u32; 2]>,
}

/// A portal between two vertices of its cell's own map.
#[derive(Clone, Copy, Debug)]
pub(super) struct BriefPortal {
    vertices: [u32; 2],
    to: u32,
    passage: Passage,
}

impl BriefPortal {
    #[inline(always)]
    fn in_full(self, part: &Part) -> Portal {
        let Self { vertices, to, passage } = self;
        let (left, right) = (part.vertex(vertices[0]), part.vertex(vertices[1]));
        Portal { left, right, to, passage, vertices: Some(vertices) }
    }
}

/// What a search can tell about a portal without looking at the cell beyond it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Passage {
    /// The cells are [alike](OpenCell::is_like).
    Plain,
    /// They are alike, and the cell beyond has no other portal.
    DeadEnd,
    /// They are not alike.
    Change,
}

impl Portal {
    pub fn ends(&self) -> [DVec3; 2] {
        [self.left, self.right]
    }
}

impl OpenCell {
    /// Its height, if it is level.
    pub fn level(&self) -> Option<f64> {
        Some(self.level_m).filter(|height| !height.is_nan())
    }

    pub fn has_exits(&self) -> bool {
        !self.exits.is_empty()
    }

    pub(super) fn covers(&self) -> &[(BlockerId, Price)] {
        self.piece.as_ref().map_or(&[], |piece| &piece.covers)
    }

    pub(super) fn is_covered_by(&self, blocker: BlockerId) -> bool {
        self.covers().iter().any(|&(id, _)| id == blocker)
    }

    /// What blockers multiply the cost of a metre by.
    pub fn factor(&self) -> f64 {
        self.covers().iter().map(|(_, surcharge)| surcharge.factor).product()
    }

    /// The fixed costs of the blockers that one enters on stepping from here into `other`.
    pub fn blocker_entry_cost(&self, other: &Self) -> f64 {
        let entered = other.covers().iter().filter(|&&(id, _)| !self.is_covered_by(id));
        entered.map(|(_, surcharge)| surcharge.fixed_cost).sum()
    }

    /// Whether every navigator pays the same in both, and nothing to pass between them.
    pub fn is_like(&self, other: &Self) -> bool {
        self.area == other.area && self.covers() == other.covers()
    }
}

/// Cells by number. The numbers of removed cells are used again.
#[derive(Clone, Debug, Default)]
pub(super) struct CellArena {
    slots: Vec<OpenCell>,
    free: Vec<u32>,
    portals: Lists<BriefPortal, Portal>,
    exits: Lists<BriefExit, Exit>,
    pub zones: Zones,
    /// How many edits have ended, and for each cell the count after the last one that touched it.
    edits: u64,
    stamps: Vec<u64>,
    /// The cells that the present edit has touched.
    touched: Vec<u32>,
}

impl CellArena {
    pub fn len(&self) -> usize {
        self.slots.len()
    }

    pub fn add(&mut self, cell: OpenCell) -> u32 {
        let id = match self.free.pop() {
            Some(id) => {
                self[id] = cell;
                id
            }
            None => {
                self.slots.push(cell);
                self.stamps.push(0);
                self.slots.len() as u32 - 1
            }
        };
        self.zones.add(id);
        self.touch(id);
        id
    }

    /// Removes a whole list of cells.
    pub fn remove(&mut self, mut head: Option<u32>) {
        while let Some(id) = head {
            let cell = &mut self.slots[id as usize];
            self.portals.release(&mut cell.portals);
            self.exits.release(&mut cell.exits);
            (cell.piece, head) = (None, cell.next);
            self.free.push(id);
            self.zones.remove(id);
            self.touch(id);
        }
    }

    pub fn set_portals(&mut self, id: u32, portals: &[Portal]) {
        let shorten = |&Portal { vertices, to, passage, .. }: &Portal| {
            Some(BriefPortal { vertices: vertices?, to, passage })
        };
        self.portals.replace(&mut self.slots[id as usize].portals, portals, shorten);
        self.touch(id);
    }

    /// `part` is the cell's own.
    pub fn set_exits(&mut self, id: u32, part: PartId, exits: &[Exit]) {
        self.exits.replace(&mut self.slots[id as usize].exits, exits, |it| it.in_brief(part));
        self.touch(id);
        for exit in exits {
            if !std::mem::replace(&mut self[exit.to].is_landing, true) {
                self.touch(exit.to);
            }
        }
    }

    /// Where each of a cell's portals leads, and what kind it is.
    pub fn passages(&self, id: u32) -> impl Iterator<Item = (u32, Passage)> + '_ {
        let (brief, full) = self.portals.get(self[id].portals);
        brief.iter().map(|it| (it.to, it.passage)).chain(full.iter().map(|it| (it.to, it.passage)))
    }

    pub fn edit_count(&self) -> u64 {
        self.edits
    }

    /// Returns the cells that the edit has added, removed or changed.
    pub fn end_edit(&mut self) -> Vec<u32> {
        self.edits += 1;
        std::mem::take(&mut self.touched)
    }

    fn touch(&mut self, id: u32) {
        if std::mem::replace(&mut self.stamps[id as usize], self.edits + 1) <= self.edits {
            self.touched.push(id);
        }
    }
}

/// One world at one time. What has been learned of a cell holds for as long as that is
/// [unchanged since](World::is_unchanged).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Moment {
    world: u64,
    edits: u64,
}

impl Index<u32> for CellArena {
    type Output = OpenCell;

    fn index(&self, id: u32) -> &OpenCell {
        &self.slots[id as usize]
    }
}

impl IndexMut<u32> for CellArena {
    fn index_mut(&mut self, id: u32) -> &mut OpenCell {
        &mut self.slots[id as usize]
    }
}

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
