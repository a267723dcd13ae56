//! Splits a tile's cells into sheets: connected parts that do not lie above themselves.
//!
//! A sheet grows by whole runs, lowest first. So it takes one storey before it climbs to the next,
//! and the cut between two sheets is a straight piece of a grid line.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use glam::IVec2;
use navbake_voxel::{Direction, Floor, STEPS_PER_CELL, Sampling, TILE_CELLS, WalkableField};

use crate::cells::{Cells, Run};

/// Nodes in a row of a tile, with a spare one on each side so that all have neighbours.
pub(crate) const ROW_NODES: usize = TILE_CELLS as usize + 3;

const NONE: u32 = u32::MAX;

/// Hands out a tile's sheets one at a time.
#[derive(Debug, Default)]
pub(crate) struct Sheets {
    /// The present sheet's runs.
    pub runs: Vec<u32>,
    /// The present sheet's floor at each node.
    floors: Vec<Floor>,
    /// The places in `floors` that the present sheet has set.
    slots: Vec<std::ops::Range<usize>>,
    /// The two rows of floors at the corners of a run's cells.
    offered_floors: [Vec<Floor>; 2],
    corner: IVec2,
    sheet_of_run: Vec<u32>,
    /// The last sheet that each run was offered to.
    offered: Vec<u32>,
    /// Highest first.
    seeds: Vec<u32>,
    frontier: BinaryHeap<Reverse<(i32, u32)>>,
    sheet: u32,
}

impl Sheets {
    pub fn start(&mut self, field: &WalkableField, cells: &Cells) {
        self.floors.resize(ROW_NODES * ROW_NODES, NONE);
        self.corner = field.first_node() - 1;
        for by_run in [&mut self.sheet_of_run, &mut self.offered] {
            by_run.clear();
            by_run.resize(cells.runs.len(), NONE);
        }
        self.seeds.clear();
        self.seeds.extend(0..cells.runs.len() as u32);
        self.seeds.sort_unstable_by_key(|&run| Reverse((cells.runs[run as usize].height, run)));
    }

    /// Moves on to the next sheet, if there is one.
    pub fn advance(&mut self, field: &WalkableField, cells: &Cells) -> bool {
        self.slots.drain(..).for_each(|slots| self.floors[slots].fill(NONE));
        self.runs.clear();
        while let Some(seed) = self.seeds.pop() {
            if self.sheet_of_run[seed as usize] == NONE {
                self.sheet = seed;
                self.grow(field, cells);
                return true;
            }
        }
        false
    }

    /// Whether a cell is part of the present sheet.
    #[inline]
    pub fn holds(&self, cells: &Cells, cell: Floor) -> bool {
        cells.run_of(cell).is_some_and(|run| self.sheet_of_run[run as usize] == self.sheet)
    }

    /// Where a node of the tile is in an array of [`ROW_NODES`] rows and columns.
    #[inline]
    pub fn slot(&self, node: IVec2) -> usize {
        let local = node - self.corner;
        local.y as usize * ROW_NODES + local.x as usize
    }

    /// Stretches of slots, with the present sheet's floor in each. Together they hold every node.
    pub fn rows(&self) -> impl Iterator<Item = (usize, &[Floor])> {
        self.slots.iter().map(|slots| (slots.start, &self.floors[slots.clone()]))
    }

    /// The height of the present sheet at a point of the tile. `nearby` stands in where the sheet
    /// has no floor at the nearest node.
    #[inline]
    pub fn height_at(&self, field: &WalkableField, point: IVec2, nearby: Floor) -> i32 {
        let floor =
            Some(self.floors[self.slot(nearest_node(point))]).filter(|&floor| floor != NONE);
        let floor = floor.unwrap_or(nearby);
        field.height_near(floor, point - Sampling::node_position(field.node(floor)))
    }

    fn grow(&mut self, field: &WalkableField, cells: &Cells) {
        self.frontier.push(Reverse((0, self.sheet)));
        while let Some(Reverse((_, index))) = self.frontier.pop() {
            if !self.claim(field, cells, &cells.runs[index as usize]) {
                continue;
            }
            self.sheet_of_run[index as usize] = self.sheet;
            self.runs.push(index);
            for other in cells.contacts(index) {
                let slot = other as usize;
                if self.sheet_of_run[slot] == NONE && self.offered[slot] != self.sheet {
                    self.offered[slot] = self.sheet;
                    self.frontier.push(Reverse((cells.runs[slot].height, other)));
                }
            }
        }
    }

    /// Takes a run's nodes, unless the sheet has another floor at one of them.
    fn claim(&mut self, field: &WalkableField, cells: &Cells, run: &Run) -> bool {
        let (run_cells, south) =
            (&cells.in_runs[run.cells.clone()], field.all_next(Direction::South));
        let last = field.all_next(Direction::East)[run_cells[run_cells.len() - 1] as usize];
        let [near, far] = &mut self.offered_floors;
        near.clear();
        near.extend_from_slice(run_cells);
        near.push(last);
        far.clear();
        far.extend(near.iter().map(|&floor| south[floor as usize]));
        let first = self.slot(field.node(run_cells[0]));
        let rows = || [first, first + ROW_NODES].into_iter().zip(&self.offered_floors);
        let clashes = |held: &[Floor], offered: &[Floor]| {
            held.iter()
                .zip(offered)
                .fold(false, |any, (&held, &floor)| any | (held != NONE) & (held != floor))
        };
        if rows().any(|(start, offered)| clashes(&self.floors[start..], offered)) {
            return false;
        }
        for (start, offered) in rows() {
            let slots = start..start + offered.len();
            // In open ground, the run before has taken this row already.
            if self.floors[slots.clone()] != offered[..] {
                self.floors[slots.clone()].copy_from_slice(offered);
                self.slots.push(slots);
            }
        }
        true
    }
}

/// The node nearest to a point in lattice steps.
#[inline]
pub(crate) fn nearest_node(point: IVec2) -> IVec2 {
    let from_origin = point - Sampling::node_position(IVec2::ZERO);
    (from_origin + STEPS_PER_CELL / 2).div_euclid(IVec2::splat(STEPS_PER_CELL))
}
