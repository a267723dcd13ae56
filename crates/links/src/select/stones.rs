//! Stepping stones: which of the islands that might go a route between the others needs.
//!
//! From each link onto such an island, Dijkstra's search follows the chains of links across them. A
//! chain ends where the ground that stays gets as far, by the rule that thins links. If it comes back
//! onto that ground first, its islands stay too.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

use glam::IVec3;
use navbake_model::{AreaType, Layer, Link, NavMesh, Needs};
use rustc_hash::FxHashSet;

use super::graph::LinkGraph;
use super::routes::Routes;
use crate::footing::Spot;
use crate::internal::detour_limit;
use crate::kinds::granted_by_link;
use crate::prices::Prices;
use crate::rules::LinkRules;

/// Sets `stays` for the islands that a route needs. Islands are those of `floors`, which has the
/// layer's polygons.
pub fn keep_stepping_stones(
    layer: &Layer,
    floors: &NavMesh,
    rules: LinkRules,
    types: &[AreaType],
    stays: &mut [bool],
) {
    if !stays.contains(&false) {
        return;
    }
    let mut exits = vec![Vec::new(); stays.len()];
    layer.links.iter().for_each(|link| exits[floors.island(link.from) as usize].push(link));
    let (routes, entries) =
        (Routes::new(Prices { mesh: &layer.mesh, types }, LinkGraph::default()), VecDeque::new());
    let mut search = StoneSearch { layer, floors, rules, stays, exits, routes, entries };
    let kept: Vec<usize> = (0..search.stays.len()).filter(|&it| search.stays[it]).collect();
    kept.into_iter().for_each(|island| search.keep(island));
    while let Some(entry) = search.entries.pop_front() {
        search.needed_chain(entry).into_iter().for_each(|island| search.keep(island));
    }
}

struct StoneSearch<'a> {
    layer: &'a Layer,
    floors: &'a NavMesh,
    rules: LinkRules,
    stays: &'a mut [bool],
    /// The links that start on each island which is not among the routes yet.
    exits: Vec<Vec<&'a Link>>,
    /// Over the links that start on ground which stays.
    routes: Routes<'a>,
    entries: VecDeque<&'a Link>,
}

/// A chain of links, by its last one.
#[derive(Clone, Copy)]
struct Chain<'a> {
    last: &'a Link,
    cost: f64,
    kinds: Needs,
    before: Option<usize>,
}

impl<'a> StoneSearch<'a> {
    fn keep(&mut self, island: usize) {
        self.stays[island] = true;
        for link in std::mem::take(&mut self.exits[island]) {
            self.routes.network.add(&self.layer.mesh, &self.layer.agent, link);
            self.entries.push_back(link);
        }
    }

    /// The islands of the cheapest chain from `entry` that no route stands in for; none if there is none.
    fn needed_chain(&mut self, entry: &'a Link) -> Vec<usize> {
        if self.stays[self.landing(entry)] {
            return Vec::new();
        }
        let (speed, start) = (self.layer.agent.run_speed, self.spot(entry.from, entry.start));
        let kinds = granted_by_link(entry);
        let mut chains = vec![Chain { last: entry, cost: entry.cost(speed), kinds, before: None }];
        let (mut open, mut seen, mut searched) =
            (BinaryHeap::from([Reverse((0, 0))]), FxHashSet::default(), None);
        while let Some(Reverse((_, index))) = open.pop() {
            let Chain { last, cost, kinds, before } = chains[index];
            let (island, end) = (self.landing(last), self.spot(last.to, last.end()));
            if before.is_some() && searched.replace(kinds) != Some(kinds) {
                self.routes.start_with(start, kinds);
            }
            if before.is_some()
                && self.routes.reaches(end, detour_limit(&self.rules, cost, &self.layer.agent))
            {
                continue;
            }
            if self.stays[island] {
                let earlier = std::iter::successors(before, |&index| chains[index].before);
                return earlier.map(|index| self.landing(chains[index].last)).collect();
            }
            for &last in self.exits[island].iter().filter(|_| !seen.contains(&(island, kinds))) {
                let cost =
                    cost + end.at.distance(self.spot(last.from, last.start).at) + last.cost(speed);
                open.push(Reverse((cost.to_bits(), chains.len())));
                chains.push(Chain {
                    last,
                    cost,
                    kinds: kinds.union(granted_by_link(last)),
                    before: Some(index),
                });
            }
            seen.insert((island, kinds));
        }
        Vec::new()
    }

    fn landing(&self, link: &Link) -> usize {
        self.floors.island(link.to) as usize
    }

    fn spot(&self, polygon: u32, steps: IVec3) -> Spot {
        Spot { polygon, at: self.layer.mesh.lattice().to_metres(steps) }
    }
}
