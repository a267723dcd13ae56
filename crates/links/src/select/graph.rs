//! The links so far: by the polygon that they start on, and as a graph of islands.

use glam::{DVec3, Vec3Swizzles};
use navbake_model::{Agent, Link, NavMesh, Needs};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use crate::scene::Scene;

/// Only so many of an island's last exits are looked through for a repeat, which does no harm.
const RECENT_EXITS: usize = 16;

/// A link as routes use it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct LinkEdge {
    pub needs: Needs,
    /// The polygon that it ends on.
    pub to: u32,
    pub start: DVec3,
    pub offset: DVec3,
    pub half_width: DVec3,
    pub cost: f64,
    /// Counts the network's links in the order that they were added.
    pub number: u32,
    /// The number of the next link from the same polygon.
    next: Option<u32>,
}

#[derive(Debug, Default)]
pub(crate) struct LinkGraph {
    edges: Vec<LinkEdge>,
    /// The numbers of the first and the last link from each polygon.
    by_polygon: FxHashMap<u32, [u32; 2]>,
    /// For each island, the others that links lead to, and what they need.
    by_island: FxHashMap<u32, Vec<(u32, Needs)>>,
    /// For each island, the others that links come from.
    entries: FxHashMap<u32, Vec<u32>>,
    /// The answers of [`Self::islands_from`] that still hold.
    reached: FxHashMap<(u32, Needs), FxHashSet<u32>>,
    /// The most that a link saves of the cost of running as far, as a fraction of that.
    pub most_saved: f64,
}

impl LinkGraph {
    pub fn add(&mut self, mesh: &NavMesh, agent: &Agent, link: &Link) -> LinkEdge {
        let edge = LinkEdge::new(mesh, agent, link, self.edges.len() as u32);
        self.edges.push(edge);
        let [_, last] = self.by_polygon.entry(link.from).or_insert([edge.number; 2]);
        if *last != edge.number {
            self.edges[std::mem::replace(last, edge.number) as usize].next = Some(edge.number);
        }
        self.most_saved = self.most_saved.max(1.0 - edge.cost / edge.offset.xz().length());
        let [from, to] = [link.from, link.to].map(|polygon| mesh.island(polygon));
        let exits = self.by_island.entry(from).or_default();
        if !exits.iter().rev().take(RECENT_EXITS).any(|&exit| exit == (to, edge.needs)) {
            exits.push((to, edge.needs));
            self.entries.entry(to).or_default().extend((from != to).then_some(from));
            self.reached.retain(|_, reached| !reached.contains(&from) || reached.contains(&to));
        }
        edge
    }

    #[inline]
    pub fn first_from(&self, polygon: u32) -> Option<LinkEdge> {
        self.by_polygon.get(&polygon).map(|&[first, _]| self.edges[first as usize])
    }

    /// The next link from the same polygon.
    #[inline]
    pub fn after(&self, link: &LinkEdge) -> Option<LinkEdge> {
        link.next.map(|next| self.edges[next as usize])
    }

    /// Whether a link from one island to another would let a route within `granted` get anywhere new. A
    /// speck is no place to get to or to begin at, so it counts for the islands before it and beyond it.
    pub fn would_join(&mut self, scene: &Scene, [from, to]: [u32; 2], granted: Needs) -> bool {
        if from == to || self.islands_from(from, granted).contains(&to) {
            return false;
        }
        let (mut starts, mut goals) = (SmallVec::<[u32; 8]>::new(), SmallVec::<[u32; 8]>::new());
        match scene.is_speck(from) {
            true => starts.extend(self.entries.get(&from).into_iter().flatten().copied()),
            false => starts.push(from),
        }
        match scene.is_speck(to) {
            true => goals.extend(self.by_island.get(&to).into_iter().flatten().map(|exit| exit.0)),
            false => goals.push(to),
        }
        starts.into_iter().any(|start| {
            let reached = self.islands_from(start, granted);
            goals.iter().any(|goal| *goal != start && !reached.contains(goal))
        })
    }

    /// The islands that links within `granted` lead to from one, however far round; itself too.
    pub fn islands_from(&mut self, island: u32, granted: Needs) -> &FxHashSet<u32> {
        self.reached.entry((island, granted)).or_insert_with(|| {
            let (mut reached, mut pending) = (FxHashSet::from_iter([island]), vec![island]);
            while let Some(island) = pending.pop() {
                let exits = self.by_island.get(&island).into_iter().flatten();
                let open = exits.filter(|exit| exit.1.is_within(granted)).map(|exit| exit.0);
                pending.extend(open.filter(|&next| reached.insert(next)));
            }
            reached
        })
    }
}

impl LinkEdge {
    fn new(mesh: &NavMesh, agent: &Agent, link: &Link, number: u32) -> Self {
        let [start, offset, half_width] = [link.start, link.end() - link.start, link.half_width]
            .map(|steps| mesh.lattice().to_metres(steps));
        let cost = link.cost(agent.run_speed);
        Self {
            needs: link.needs(),
            to: link.to,
            start,
            offset,
            half_width,
            cost,
            number,
            next: None,
        }
    }
}
