//! Stored answers to "can these abilities get from this island to that one?".
//!
//! The tables are 2-hop labels. Each island lists a few *hubs* that it can get to and a few that
//! it can be got to from, each with the abilities that the way needs. The lists are chosen so that
//! there is a route exactly when the two islands list one hub within the agent's abilities.

use crate::Needs;

/// A way between an island and a hub.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct HubLabel {
    /// The island at the other end.
    pub hub: u32,
    /// What the way needs.
    pub needs: Needs,
}

/// The labels of every island, in one direction.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct HubLists {
    ends: Vec<u32>,
    labels: Vec<HubLabel>,
}

impl HubLists {
    /// Adds the next island's labels, in any order.
    pub fn push(&mut self, labels: impl IntoIterator<Item = HubLabel>) {
        let start = self.labels.len();
        self.labels.extend(labels);
        self.labels[start..].sort_unstable();
        self.ends.push(self.labels.len() as u32);
    }

    /// An island's labels, ordered by hub and then by needs.
    pub fn of(&self, island: u32) -> &[HubLabel] {
        let start = island.checked_sub(1).map_or(0, |before| self.ends[before as usize]);
        &self.labels[start as usize..self.ends[island as usize] as usize]
    }

    /// The labels of all islands.
    pub fn labels(&self) -> &[HubLabel] {
        &self.labels
    }

    fn fits(&self, island_count: usize) -> bool {
        self.ends.len() == island_count
            && self.labels.iter().all(|label| (label.hub as usize) < island_count)
    }
}

/// A layer's reachability tables. Every island is also its own hub, which is not listed.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Reachability {
    /// The hubs that each island can get to.
    pub outward: HubLists,
    /// The hubs that each island can be got to from.
    pub inward: HubLists,
}

impl Reachability {
    /// Tables from their parts.
    pub fn new(outward: HubLists, inward: HubLists) -> Self {
        Self { outward, inward }
    }

    pub(crate) fn joins(&self, from: u32, to: u32, have: Needs) -> bool {
        let mut arriving = usable(self.inward.of(to), have).peekable();
        usable(self.inward.of(to), have).any(|hub| hub == from)
            || usable(self.outward.of(from), have).any(|hub| {
                while arriving.next_if(|&other| other < hub).is_some() {}
                hub == to || arriving.peek() == Some(&hub)
            })
    }
}

/// Whether the tables are those of so many islands.
pub fn tables_fit(tables: &Reachability, island_count: usize) -> bool {
    tables.outward.fits(island_count) && tables.inward.fits(island_count)
}

fn usable(labels: &[HubLabel], have: Needs) -> impl Iterator<Item = u32> + '_ {
    labels.iter().filter(move |label| label.needs.is_within(have)).map(|label| label.hub)
}
