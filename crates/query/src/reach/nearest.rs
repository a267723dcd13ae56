//! The nearest place to a target that a start leads to.
//!
//! Two searches race, and the first to end has the answer. The *scan* looks at polygons ever farther from the target,
//! and is quick when the target is shut in. The *flood* visits every cell that the start leads to, and is quick when
//! the start is. Either can stop after any step, and go on in the next frame.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::task::{Poll, ready};

use glam::DVec3;
use navbake_geometry::bvh::{Branch, Child};
use rustc_hash::FxHashSet;

use super::{TableReach, ZoneReach};
use crate::priced::PricedWorld;
use crate::world::{CellPoint, Moment};
use crate::{PartId, World};

/// The scan has this many steps to itself. It needs no more for a shut room, which is the common case. They
/// find a place near a position, as every query does for its ends, and so are not counted as effort.
const HEAD_START: usize = 64;

#[derive(Clone, Debug, Default)]
pub(crate) struct NearestReach {
    start: CellPoint,
    target: DVec3,
    /// The nearest so far, with its squared distance.
    best: Option<(f64, CellPoint)>,
    /// What the scan has yet to open, by the bits of its squared distance, which sort as the distance does.
    unopened: BinaryHeap<Reverse<(u64, PartId, Child)>>,
    zones: ZoneReach,
    /// When `zones` was started. Any edit may number the zones anew.
    zoned_at: Option<Moment>,
    /// The cells that the flood has found, and how many of them it has visited.
    flooded: Vec<u32>,
    is_flooded: FxHashSet<u32>,
    visited: usize,
    scanned: usize,
}

impl NearestReach {
    pub fn start(&mut self, world: &World, start: CellPoint, target: DVec3) {
        self.forget();
        (self.start, self.target) = (start, target);
        let roots = world
            .part_gaps(target)
            .map(|(gap_m2, part)| (gap_m2.to_bits(), part, Child::Branch(Branch::default())));
        self.unopened.extend(roots.map(Reverse));
        self.flooded.push(start.cell);
        self.is_flooded.insert(start.cell);
    }

    pub fn forget(&mut self) {
        (self.best, self.zoned_at, self.visited, self.scanned) = (None, None, 0, 0);
        self.unopened.clear();
        self.flooded.clear();
        self.is_flooded.clear();
        self.zones.forget();
    }

    pub fn effort(&self) -> usize {
        (self.scanned + self.zones.effort()).saturating_sub(HEAD_START) + self.visited
    }

    /// The cells that its answer rests on.
    pub fn cells(&self) -> impl Iterator<Item = u32> + '_ {
        self.flooded.iter().copied().chain(self.best.map(|it| it.1.cell))
    }

    /// Goes on for about `budget` more effort. There is no answer if the start leads nowhere.
    pub fn advance(
        &mut self,
        ground: PricedWorld,
        tables: &mut TableReach,
        budget: usize,
    ) -> Poll<Option<CellPoint>> {
        let (world, most_effort) = (ground.world, self.effort().saturating_add(budget));
        // A grid or a flight volume has no portals to flood through.
        let is_mesh = world.grid_or_volume().is_none();
        if is_mesh && self.zoned_at.replace(world.moment()) != Some(world.moment()) {
            self.zones.start(ground, self.start.cell);
        }
        loop {
            let is_behind = self.effort() > 2 * self.visited;
            let has_ended =
                if is_mesh && is_behind { self.flood(ground) } else { self.scan(ground, tables) };
            if has_ended {
                return Poll::Ready(self.best.map(|it| it.1));
            }
            if self.effort() >= most_effort {
                return Poll::Pending;
            }
        }
    }

    fn is_nearer(&self, gap_m2: f64) -> bool {
        self.best.is_none_or(|(least_m2, _)| gap_m2 < least_m2)
    }

    /// Takes one step, and returns whether the scan has ended.
    fn scan(&mut self, ground: PricedWorld, tables: &mut TableReach) -> bool {
        let next = self.unopened.pop().filter(|Reverse(it)| self.is_nearer(f64::from_bits(it.0)));
        let Some(entry @ Reverse((_, part, child))) = next else { return true };
        self.scanned += 1;
        match child {
            Child::Branch(branch) => {
                ground.world.open_branch((part, branch), self.target, |gap_m2, child| {
                    self.unopened.push(Reverse((gap_m2.to_bits(), part, child)));
                })
            }
            Child::Item(polygon) => {
                if self.try_polygon(ground, tables, (part, polygon)).is_pending() {
                    self.unopened.push(entry);
                }
            }
        }
        false
    }

    fn try_polygon(
        &mut self,
        ground: PricedWorld,
        tables: &mut TableReach,
        polygon: (PartId, u32),
    ) -> Poll<()> {
        let PricedWorld { world, rules } = ground;
        for spot in world.nearest_spots(polygon, self.target) {
            let gap_m2 = spot.position.distance_squared(self.target);
            let islands = [self.start.cell, spot.cell].map(|cell| world.island_of(cell));
            if self.is_nearer(gap_m2)
                && tables.connects(world, rules, islands)
                && (self.zoned_at.is_none()
                    || ready!(self.zones.reaches(ground, spot.cell, HEAD_START)))
            {
                self.best = Some((gap_m2, spot));
            }
        }
        Poll::Ready(())
    }

    /// Takes one step, and returns whether the flood has ended.
    fn flood(&mut self, ground: PricedWorld) -> bool {
        let (world, Some(&cell)) = (ground.world, self.flooded.get(self.visited)) else {
            return true;
        };
        self.visited += 1;
        let spot = world.nearest_in(cell, self.target);
        let gap_m2 = spot.position.distance_squared(self.target);
        if self.is_nearer(gap_m2) {
            self.best = Some((gap_m2, spot));
        }
        let walks =
            world.passages(cell).map(|it| it.0).filter(|&next| ground.may_enter(cell, next));
        let links =
            world.exits(cell).filter(|it| ground.rules.takes_links && ground.may_take(cell, it));
        let onward = walks.chain(links.map(|exit| exit.to));
        self.flooded.extend(onward.filter(|&next| self.is_flooded.insert(next)));
        false
    }
}
