//! The graph that searches run on, and its storage.

use std::ops::{Index, IndexMut};

use glam::DVec3;
use navbake_geometry::flat;

use super::exits::{BriefExit, Exit};
use super::lists::{Lists, Span};
use super::source::{SourcePolygon, Surface};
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

/// What a search can tell about a portal without looking at the cell beyond it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Passage {
    /// The cells are [alike](OpenCell::is_like).
    Plain,
    /// They are alike, and the cell beyond has no other portal.
    DeadEnd,
    /// They are alike, and the map has no other way between them on foot.
    Chokepoint,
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
}

impl CellArena {
    pub fn len(&self) -> usize {
        self.slots.len()
    }

    pub fn add(&mut self, cell: OpenCell) -> u32 {
        if let Some(id) = self.free.pop() {
            self[id] = cell;
            return id;
        }
        self.slots.push(cell);
        self.slots.len() as u32 - 1
    }

    /// Removes a whole list of cells.
    pub fn remove(&mut self, mut head: Option<u32>) {
        while let Some(id) = head {
            let cell = &mut self.slots[id as usize];
            self.portals.release(&mut cell.portals);
            self.exits.release(&mut cell.exits);
            (cell.piece, head) = (None, cell.next);
            self.free.push(id);
        }
    }

    pub fn set_portals(&mut self, id: u32, portals: &[Portal]) {
        let shorten = |&Portal { vertices, to, passage, .. }: &Portal| {
            Some(BriefPortal { vertices: vertices?, to, passage })
        };
        self.portals.replace(&mut self.slots[id as usize].portals, portals, shorten);
    }

    pub fn set_exits(&mut self, id: u32, exits: &[Exit]) {
        self.exits.replace(&mut self.slots[id as usize].exits, exits, Exit::in_brief);
    }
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
        let in_full = move |&BriefPortal { vertices, to, passage }: &BriefPortal| {
            let (left, right) = (part.vertex(vertices[0]), part.vertex(vertices[1]));
            Portal { left, right, to, passage, vertices: Some(vertices) }
        };
        brief.iter().map(in_full).chain(full.iter().copied())
    }

    /// Asks for a cell's portals.
    #[inline(always)]
    pub(crate) fn prefetch_portals(&self, cell: u32) {
        let (brief, _) = self.cells.portals.get(self.cells[cell].portals);
        brief.first().into_iter().chain(brief.last()).for_each(prefetch::item);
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
    pub(super) fn sides(&self, cell: u32) -> impl Iterator<Item = [DVec3; 2]> + Clone + '_ {
        let OpenCell { source, piece, .. } = &self.cells[cell];
        let surface = self.surface(*source);
        let count = piece.as_ref().map_or(surface.corner_count(), |piece| piece.ring.len());
        let corner =
            move |k: usize| piece.as_ref().map_or_else(|| surface.corner(k), |p| p.ring[k]);
        (0..count).map(move |k| [corner(k), corner((k + 1) % count)])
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
