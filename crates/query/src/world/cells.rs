//! The graph that searches run on, and its storage.

use std::ops::{Index, IndexMut};

use glam::DVec3;

use super::exits::{BriefExit, Exit};
use super::ids::SourcePolygon;
use super::lists::{Lists, Span};
use super::zones::Zones;
use super::{BlockerId, Part, PartId};
use crate::profile::Price;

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
    pub to: u32,
    pub passage: Passage,
}

impl BriefPortal {
    #[inline(always)]
    pub(super) fn in_full(self, part: &Part) -> Portal {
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
    pub portals: Lists<BriefPortal, Portal>,
    pub exits: Lists<BriefExit, Exit>,
    pub zones: Zones,
    /// How many edits have ended, and for each cell the count after the last one that touched it.
    pub edits: u64,
    pub stamps: Vec<u64>,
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
    pub(super) world: u64,
    pub(super) edits: u64,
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
