//! Builds the reachability tables, by pruned landmark labelling with sets of abilities.
//!
//! Each island in turn, the best connected first, becomes a hub: a search from it labels what it
//! gets to, and a search against the links labels what gets to it. A search stops wherever earlier
//! hubs already give the answer with no further ability. Most routes pass one of the first few
//! hubs, such as the ground, so nearly all later searches end at once. The worst case is a wide, even
//! field of platforms with no common ground, which gives the longest lists.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use navbake_model::internal::MeshStances;
use navbake_model::{HubLabel, HubLists, Layer, Needs, Reachability};

use crate::graph::IslandGraph;

/// The tables for a layer's present links. A layer with no links and only upright ground needs none.
///
/// # Panics
/// If a link names a polygon that does not exist.
pub fn reachability(layer: &Layer) -> Option<Reachability> {
    if layer.links.is_empty() && !layer.mesh.has_stances() {
        return None;
    }
    Some(tables(&IslandGraph::new(layer)))
}

/// The same from the islands alone.
pub fn tables(forward: &IslandGraph) -> Reachability {
    let backward = forward.reversed();
    let mut outward = vec![Vec::new(); forward.island_count()];
    let mut inward = outward.clone();
    let mut search = Search::new(forward.island_count());
    for hub in by_importance(forward, &backward) {
        search.has_been_hub[hub as usize] = true;
        search.spread(hub, forward, &outward[hub as usize], &mut inward);
        search.spread(hub, &backward, &inward[hub as usize], &mut outward);
    }
    Reachability::new(into_lists(outward), into_lists(inward))
}

/// Islands with about as many exits come in a scrambled order. Taken in their own order, a row of
/// platforms would need labels by the square of its length; scrambled, it is halved again and again.
fn by_importance(forward: &IslandGraph, backward: &IslandGraph) -> Vec<u32> {
    let mut islands: Vec<u32> = (0..forward.island_count() as u32).collect();
    islands.sort_by_cached_key(|&island| {
        let [exits, entries] = [forward, backward].map(|it| it.exits(island).len() as u64 + 1);
        (Reverse((exits * entries).ilog2()), scramble(island))
    });
    islands
}

/// One multiplication alone would fall in step with the rows of a grid, and double its labels.
fn scramble(island: u32) -> u32 {
    let round = |bits: u32| (bits ^ bits >> 15).wrapping_mul(0x9E37_79B9);
    round(round(round(!island)))
}

/// The state that lasts from one hub's searches to the next.
struct Search {
    has_been_hub: Vec<bool>,
    /// For each earlier hub, what the ways between it and the present hub need.
    ways: Vec<Vec<Needs>>,
    /// A set's bits are a smaller number than those of any set that holds it. So taking the least
    /// first labels each island with minimal sets only.
    pending: BinaryHeap<Reverse<(Needs, u32)>>,
}

impl Search {
    fn new(island_count: usize) -> Self {
        Self {
            has_been_hub: vec![false; island_count],
            ways: vec![Vec::new(); island_count],
            pending: BinaryHeap::new(),
        }
    }

    /// Adds `hub` to the `labels` of the islands that it gets to. `own` are the hubs that it gets to.
    fn spread(
        &mut self,
        hub: u32,
        graph: &IslandGraph,
        own: &[HubLabel],
        labels: &mut [Vec<HubLabel>],
    ) {
        let itself = [HubLabel { hub, needs: Needs::NOTHING }];
        let known = || own.iter().chain(&itself);
        known().for_each(|label| self.ways[label.hub as usize].push(label.needs));
        self.leave(hub, Needs::NOTHING, graph);
        while let Some(Reverse((needs, island))) = self.pending.pop() {
            if !self.is_answered(&labels[island as usize], needs) {
                labels[island as usize].push(HubLabel { hub, needs });
                self.leave(island, needs, graph);
            }
        }
        known().for_each(|label| self.ways[label.hub as usize].clear());
    }

    fn leave(&mut self, island: u32, needs: Needs, graph: &IslandGraph) {
        // Every route through an earlier hub is answered by the labels of that hub or its elders.
        let exits = graph.exits(island).iter().filter(|exit| !self.has_been_hub[exit.to as usize]);
        self.pending.extend(exits.map(|exit| Reverse((needs.union(exit.needs), exit.to))));
    }

    /// The latest hubs are the nearest, and so the likeliest to answer.
    fn is_answered(&self, labels: &[HubLabel], have: Needs) -> bool {
        let mut usable = labels.iter().rev().filter(|label| label.needs.is_within(have));
        usable.any(|label| self.ways[label.hub as usize].iter().any(|way| way.is_within(have)))
    }
}

fn into_lists(labels: Vec<Vec<HubLabel>>) -> HubLists {
    let mut lists = HubLists::default();
    labels.into_iter().for_each(|of_island| lists.push(of_island));
    lists
}
