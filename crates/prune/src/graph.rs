//! Islands as a directed graph.

use navbake_model::internal::LayerParts;
use navbake_model::{Keep, Layer, Needs, Removal};

/// A way from one island to another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Exit {
    from: u32,
    pub to: u32,
    pub needs: Needs,
}

/// The ways between a layer's islands.
pub struct IslandGraph {
    /// In order, with no two alike.
    exits: Vec<Exit>,
    /// Where each island's exits start, and where the last one's end.
    starts: Vec<usize>,
}

impl IslandGraph {
    /// From a layer's links and changes of stance.
    pub fn new(layer: &Layer) -> Self {
        Self::of_ways(layer.mesh.island_count(), Self::ways(layer))
    }

    /// Each way from one of a layer's islands to another, with what it needs.
    pub fn ways(layer: &Layer) -> impl Iterator<Item = ([u32; 2], Needs)> {
        layer.island_exits().map(|(islands, link, [first, second])| {
            let stance = first.needs().union(second.needs());
            (islands, link.map_or(stance, |link| link.needs().union(stance)))
        })
    }

    /// From the ways between islands, each with what it needs.
    pub fn of_ways(island_count: usize, ways: impl Iterator<Item = ([u32; 2], Needs)>) -> Self {
        let exits = ways.map(|([from, to], needs)| Exit { from, to, needs });
        Self::from_exits(island_count, exits.collect())
    }

    /// Gives a fate to each island that probes on some islands do not keep. `None` is for one that stays.
    pub fn prune(&self, fates: &mut [Option<Removal>], starts: &[u32], keep: Keep) {
        starts.iter().for_each(|&island| fates[island as usize] = None);
        self.mark_unvisited(fates, starts, Removal::Unreachable);
        if keep == Keep::RoundTrip {
            self.reversed().mark_unvisited(fates, starts, Removal::Trap);
        }
    }

    /// Marks what cannot be got to from `starts` by way of islands that stay.
    fn mark_unvisited(&self, fates: &mut [Option<Removal>], starts: &[u32], reason: Removal) {
        let visited = self.flood(starts, |island| fates[island as usize].is_none());
        for (fate, _) in fates.iter_mut().zip(visited).filter(|&(_, visited)| !visited) {
            fate.get_or_insert(reason);
        }
    }

    pub(crate) fn reversed(&self) -> Self {
        let exits = self.exits.iter().map(|&exit| Exit { from: exit.to, to: exit.from, ..exit });
        Self::from_exits(self.island_count(), exits.collect())
    }

    fn from_exits(island_count: usize, mut exits: Vec<Exit>) -> Self {
        exits.sort_unstable();
        exits.dedup();
        let start = |island| exits.partition_point(|exit| (exit.from as usize) < island);
        Self { starts: (0..=island_count).map(start).collect(), exits }
    }

    pub(crate) fn island_count(&self) -> usize {
        self.starts.len() - 1
    }

    pub(crate) fn exits(&self, island: u32) -> &[Exit] {
        &self.exits[self.starts[island as usize]..self.starts[island as usize + 1]]
    }

    /// For each island, whether it can be got to from `starts` without leaving the open islands.
    fn flood(&self, starts: &[u32], is_open: impl Fn(u32) -> bool) -> Vec<bool> {
        let mut visited = vec![false; self.island_count()];
        let mut pending = starts.to_vec();
        while let Some(island) = pending.pop() {
            if is_open(island) && !std::mem::replace(&mut visited[island as usize], true) {
                pending.extend(self.exits(island).iter().map(|exit| exit.to));
            }
        }
        visited
    }
}
