//! Islands as a directed graph.

use navbake_model::{Layer, Needs};

/// A way from one island to another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Exit {
    from: u32,
    pub to: u32,
    pub needs: Needs,
}

pub(crate) struct IslandGraph {
    /// In order, with no two alike.
    exits: Vec<Exit>,
    /// Where each island's exits start, and where the last one's end.
    starts: Vec<usize>,
}

impl IslandGraph {
    pub fn new(layer: &Layer) -> Self {
        let exits = layer.island_exits().map(|([from, to], link, [first, second])| {
            let stance = first.needs().union(second.needs());
            Exit { from, to, needs: link.map_or(stance, |link| link.needs().union(stance)) }
        });
        Self::from_exits(layer.mesh.island_count(), exits.collect())
    }

    pub fn reversed(&self) -> Self {
        let exits = self.exits.iter().map(|&exit| Exit { from: exit.to, to: exit.from, ..exit });
        Self::from_exits(self.island_count(), exits.collect())
    }

    fn from_exits(island_count: usize, mut exits: Vec<Exit>) -> Self {
        exits.sort_unstable();
        exits.dedup();
        let start = |island| exits.partition_point(|exit| (exit.from as usize) < island);
        Self { starts: (0..=island_count).map(start).collect(), exits }
    }

    pub fn island_count(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn exits(&self, island: u32) -> &[Exit] {
        &self.exits[self.starts[island as usize]..self.starts[island as usize + 1]]
    }

    /// For each island, whether it can be got to from `starts` without leaving the open islands.
    pub fn flood(&self, starts: &[u32], is_open: impl Fn(u32) -> bool) -> Vec<bool> {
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
