//! Whether one island of a layer leads to another.

use crate::internal::{LayerParts, MeshStances};
use crate::{Abilities, Layer};

impl Layer {
    /// Whether an agent with these abilities can get from one island to another. An island that
    /// does not exist reaches nothing.
    ///
    /// The answer comes from [`Layer::reachability`], with no search and no allocation. The links
    /// are searched only if the layer has no tables, or if the answer hangs on allowing some, but
    /// not all, of the authored kinds after the first [`Needs::AUTHORED_BITS`](crate::Needs::AUTHORED_BITS).
    pub fn can_reach(&self, from_island: u32, to_island: u32, abilities: &Abilities) -> bool {
        if from_island.max(to_island) as usize >= self.mesh.island_count() {
            return false;
        }
        if from_island == to_island || (self.links.is_empty() && !self.mesh.has_stances()) {
            return from_island == to_island;
        }
        if let Some(tables) = &self.reachability {
            let (surely, at_most) = abilities.bounds(self.authored_kinds.len());
            if tables.joins(from_island, to_island, surely) {
                return true;
            }
            if surely == at_most || !tables.joins(from_island, to_island, at_most) {
                return false;
            }
        }
        self.search(from_island, to_island, abilities)
    }

    fn search(&self, from_island: u32, to_island: u32, abilities: &Abilities) -> bool {
        let mut exits = vec![Vec::new(); self.mesh.island_count()];
        for ([from, to], link, stances) in self.island_exits() {
            if link.is_none_or(|link| abilities.allows_link(link))
                && stances.into_iter().all(|stance| abilities.allows_stance(stance))
            {
                exits[from as usize].push(to);
            }
        }
        let mut open = vec![from_island];
        while let Some(island) = open.pop() {
            if island == to_island {
                return true;
            }
            // Emptying the list is what marks the island as visited.
            open.append(&mut exits[island as usize]);
        }
        false
    }
}
