//! Keeps a world's zones up to date, and says which of them lead to which.

use super::zones::FRESH;
use super::{Passage, World};
use navbake_geometry::internal::UnionFind;
use rustc_hash::FxHashMap;
use std::collections::VecDeque;

impl World {
    pub(crate) fn zone_of(&self, cell: u32) -> u32 {
        self.cells.zones.of(cell)
    }

    /// At least the cells of a zone that border on another zone, or at which a link starts or ends.
    pub(crate) fn doorways(&self, zone: u32) -> &[u32] {
        &self.cells.zones.all[zone as usize].doorways
    }

    /// Ends an edit, and brings the zones up to date with the cells that it has touched.
    pub(super) fn rezone(&mut self) {
        let mut touched = self.cells.end_edit();
        let may_have_split = std::mem::take(&mut self.cells.zones.has_lost_cells);
        if self.grid_or_volume().is_some() {
            return;
        }
        let mut older: Vec<u32> = touched.extract_if(.., |it| self.zone_of(*it) < FRESH).collect();
        older.iter().for_each(|&cell| self.assign(cell, self.zone_of(cell)));
        for cell in touched {
            if self.zone_of(cell) == FRESH {
                let zone = self.cells.zones.open();
                self.rename(cell, zone);
            }
        }
        // Every new portal has an older cell at one end, or lies within a zone that was just made.
        older.iter().for_each(|&cell| self.join_around(cell));
        if may_have_split {
            older.sort_by_key(|&cell| self.zone_of(cell));
            let groups = older.chunk_by(|&a, &b| self.zone_of(a) == self.zone_of(b));
            for cell in groups.flat_map(|seeds| self.cut_off(seeds)).collect::<Vec<_>>() {
                let zone = self.cells.zones.open();
                self.rename(cell, zone);
            }
        }
    }

    fn like_neighbours(&self, cell: u32) -> impl Iterator<Item = u32> + '_ {
        self.cells.passages(cell).filter(|it| it.1 != Passage::Change).map(|it| it.0)
    }

    fn assign(&mut self, id: u32, zone: u32) {
        let cell = &self.cells[id];
        let is_doorway = cell.has_exits()
            || cell.is_landing
            || cell.leads_out
            || self.cells.passages(id).any(|(_, passage)| passage == Passage::Change);
        self.cells.zones.assign(id, zone, is_doorway);
    }

    /// Moves a cell into another zone, with all of its present zone that walking joins to it.
    fn rename(&mut self, first: u32, zone: u32) {
        let (old, mut open) = (self.zone_of(first), vec![first]);
        while let Some(cell) = open.pop() {
            if self.zone_of(cell) == old {
                self.assign(cell, zone);
                open.extend(self.like_neighbours(cell).filter(|&it| self.zone_of(it) == old));
            }
        }
    }

    fn join_around(&mut self, cell: u32) {
        let is_apart = |world: &Self, other: u32| world.zone_of(other) != world.zone_of(cell);
        let others: Vec<u32> =
            self.like_neighbours(cell).filter(|&it| is_apart(self, it)).collect();
        for other in others {
            if is_apart(self, other) {
                let mut pair = [cell, other];
                pair.sort_by_key(|&it| self.cells.zones.all[self.zone_of(it) as usize].size);
                self.rename(pair[0], self.zone_of(pair[1]));
            }
        }
    }

    /// Floods from some cells of one zone, until only one flood is left that can still spread. Returns a cell
    /// of each other flood, which has filled a piece that is cut off from the rest.
    fn cut_off(&self, seeds: &[u32]) -> Vec<u32> {
        let mut floods: FxHashMap<u32, u32> = seeds.iter().copied().zip(0..).collect();
        let mut same = UnionFind::new(seeds.len());
        // For the root of each flood, how many of its cells are waiting.
        let mut waiting = vec![1_u32; seeds.len()];
        let (mut open, mut spreading) = (VecDeque::from(seeds.to_vec()), seeds.len());
        let mut pieces = Vec::new();
        while let Some(cell) = open.pop_front().filter(|_| spreading > 1) {
            let mut flood = same.root(floods[&cell]);
            for next in self.like_neighbours(cell) {
                let other = same.root(*floods.entry(next).or_insert_with(|| {
                    open.push_back(next);
                    waiting[flood as usize] += 1;
                    flood
                }));
                if other != flood && waiting[other as usize] > 0 {
                    let total = waiting[flood as usize] + waiting[other as usize];
                    same.unite(flood, other);
                    flood = same.root(flood);
                    waiting[flood as usize] = total;
                    spreading -= 1;
                }
            }
            waiting[flood as usize] -= 1;
            if waiting[flood as usize] == 0 && spreading > 1 {
                pieces.push(cell);
                spreading -= 1;
            }
        }
        pieces
    }
}
