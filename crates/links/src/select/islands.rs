//! Which islands a layer's links lead to from which.

use navbake_model::{Link, NavMesh, Needs};
use rustc_hash::FxHashSet;

/// For each island, the others that one link leads to, each with what that needs.
#[derive(Debug)]
pub(crate) struct IslandGraph(Vec<Vec<(u32, Needs)>>);

impl IslandGraph {
    pub fn new(mesh: &NavMesh, links: &[Link]) -> Self {
        let mut exits = vec![Vec::new(); mesh.island_count()];
        for link in links {
            exits[mesh.island(link.from) as usize].push((mesh.island(link.to), link.needs()));
        }
        for exits in &mut exits {
            exits.sort_unstable();
            exits.dedup();
        }
        Self(exits)
    }

    /// Whether at most so many links, which need no more than `granted`, lead from an island to a goal.
    pub fn leads(
        &self,
        from: u32,
        granted: Needs,
        most_links: usize,
        is_goal: impl Fn(u32) -> bool,
    ) -> bool {
        let (mut seen, mut frontier) = (FxHashSet::from_iter([from]), vec![from]);
        for _ in 0..most_links {
            if frontier.is_empty() || frontier.iter().any(|&island| is_goal(island)) {
                break;
            }
            let exits = frontier.iter().flat_map(|&island| &self.0[island as usize]);
            let open = exits.filter(|exit| exit.1.is_within(granted)).map(|exit| exit.0);
            frontier = open.filter(|&island| seen.insert(island)).collect();
        }
        frontier.into_iter().any(is_goal)
    }
}
