//! Layer partitioning: splits a tile's cells into connected regions that do not lie over themselves.
//!
//! A region grows by whole runs, lowest first. So it takes one storey before it climbs to the next,
//! and the cut between two regions is a straight piece of a grid line.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use glam::IVec2;
use navbake_voxel::{Direction, STEPS_PER_CELL, Sampling, SpanId, TILE_CELLS, WalkableField};

use crate::cells::{CellRun, Cells, unbroken};

/// Nodes in a row of a tile, with a spare one on each side so that all have neighbours.
pub(crate) const ROW_NODES: usize = TILE_CELLS as usize + 3;

const NONE: u32 = u32::MAX;

/// Hands out a tile's regions one at a time.
#[derive(Debug, Default)]
pub(crate) struct Regions {
    /// The present region's runs.
    pub runs: Vec<u32>,
    /// The present region's span at each node.
    spans: Vec<SpanId>,
    /// The places in `spans` that the present region has set.
    slots: Vec<std::ops::Range<usize>>,
    /// The two rows of spans at the corners of a run's cells.
    offered_spans: [Vec<SpanId>; 2],
    corner: IVec2,
    region_of_run: Vec<u32>,
    /// The last region that each run was offered to.
    offered: Vec<u32>,
    /// Highest first.
    seeds: Vec<u32>,
    frontier: BinaryHeap<Reverse<(i32, u32)>>,
    region: u32,
}

impl Regions {
    pub fn start(&mut self, field: &WalkableField, cells: &Cells) {
        self.spans.resize(ROW_NODES * ROW_NODES, NONE);
        self.corner = field.first_node() - 1;
        for by_run in [&mut self.region_of_run, &mut self.offered] {
            by_run.clear();
            by_run.resize(cells.runs.len(), NONE);
        }
        self.seeds.clear();
        self.seeds.extend(0..cells.runs.len() as u32);
        self.seeds.sort_unstable_by_key(|&run| Reverse((cells.runs[run as usize].height, run)));
    }

    /// Moves on to the next region, if there is one.
    pub fn advance(&mut self, field: &WalkableField, cells: &Cells) -> bool {
        self.slots.drain(..).for_each(|slots| self.spans[slots].fill(NONE));
        self.runs.clear();
        while let Some(seed) = self.seeds.pop() {
            if self.region_of_run[seed as usize] == NONE {
                self.region = seed;
                self.grow(field, cells);
                return true;
            }
        }
        false
    }

    /// Whether a cell is part of the present region.
    #[inline]
    pub fn holds(&self, cells: &Cells, cell: SpanId) -> bool {
        cells.run_of(cell).is_some_and(|run| self.region_of_run[run as usize] == self.region)
    }

    /// Where a node of the tile is in an array of [`ROW_NODES`] rows and columns.
    #[inline]
    pub fn slot(&self, node: IVec2) -> usize {
        let local = node - self.corner;
        local.y as usize * ROW_NODES + local.x as usize
    }

    /// Stretches of slots, with the present region's span in each. Together they hold every node.
    pub fn rows(&self) -> impl Iterator<Item = (usize, &[SpanId])> {
        self.slots.iter().map(|slots| (slots.start, &self.spans[slots.clone()]))
    }

    /// The height of the present region at a point of the tile. `nearby` stands in where the region
    /// has no span at the nearest node.
    #[inline]
    pub fn height_at(&self, field: &WalkableField, point: IVec2, nearby: SpanId) -> i32 {
        let span = Some(self.spans[self.slot(nearest_node(point))]).filter(|&span| span != NONE);
        let span = span.unwrap_or(nearby);
        field.height_near(span, point - Sampling::node_position(field.node(span)))
    }

    fn grow(&mut self, field: &WalkableField, cells: &Cells) {
        self.frontier.push(Reverse((0, self.region)));
        while let Some(Reverse((_, index))) = self.frontier.pop() {
            if !self.claim(field, cells, &cells.runs[index as usize]) {
                continue;
            }
            self.region_of_run[index as usize] = self.region;
            self.runs.push(index);
            for other in cells.contacts(index) {
                let slot = other as usize;
                if self.region_of_run[slot] == NONE && self.offered[slot] != self.region {
                    self.offered[slot] = self.region;
                    self.frontier.push(Reverse((cells.runs[slot].height, other)));
                }
            }
        }
    }

    /// Takes a run's nodes, unless the region has another span at one of them.
    fn claim(&mut self, field: &WalkableField, cells: &Cells, run: &CellRun) -> bool {
        let (run_cells, south) =
            (&cells.in_runs[run.cells.clone()], field.all_next(Direction::South));
        let last = field.all_next(Direction::East)[run_cells[run_cells.len() - 1] as usize];
        let [near, far] = &mut self.offered_spans;
        near.clear();
        near.extend_from_slice(run_cells);
        near.push(last);
        far.clear();
        match unbroken(near) {
            Some(range) => far.extend_from_slice(&south[range]),
            None => far.extend(near.iter().map(|&span| south[span as usize])),
        }
        let first = self.slot(field.node(run_cells[0]));
        let rows = || [first, first + ROW_NODES].into_iter().zip(&self.offered_spans);
        let clashes = |held: &[SpanId], offered: &[SpanId]| {
            held.iter()
                .zip(offered)
                .fold(false, |any, (&held, &span)| any | (held != NONE) & (held != span))
        };
        if rows().any(|(start, offered)| clashes(&self.spans[start..], offered)) {
            return false;
        }
        for (start, offered) in rows() {
            let slots = start..start + offered.len();
            // In open ground, the run before has taken this row already.
            if self.spans[slots.clone()] != offered[..] {
                self.spans[slots.clone()].copy_from_slice(offered);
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
