//! A* over the coarse graph, which chooses the chunks of a route whether or not they are loaded.
//!
//! A route goes straight from where it enters a chunk to the way by which it leaves. So it knows
//! abilities and distances, but no area costs and no blockers. The search over cells, which knows
//! those, asks for further chunks if it needs them.

use glam::DVec3;
use navbake_geometry::flat;
use navbake_model::Needs;
use navbake_model::internal::chunks::Course;

use crate::World;
use crate::map::Catalog;
use crate::search::{NodeKey, Score, Search};
use crate::world::CellPoint;

/// A metre counts this many times in a chunk that is not loaded. Many routes are nearly as long as
/// the best, and without this each new plan for one journey would ask for other chunks.
const UNLOADED_FACTOR: f64 = 1.1;

/// The distance that is left counts this many times. It is no less than [`UNLOADED_FACTOR`], or the
/// search would spread over all the chunks that are not loaded. In a streamed town, the worst trip
/// costs 4% more than the best route, and 10% more at 1.5.
const HEURISTIC_WEIGHT: f64 = 1.2;

/// What it costs to change plots within a chunk, in metres. The graph does not say where that is done,
/// so this stands for the walk there and the link, and makes a route prefer the ground that it is on.
/// The value is not critical: in a streamed town, 2 and 32 change the mean trip by about 0.1%.
const WITHIN_M: f64 = 8.0;

/// One end of a route, in bake space.
#[derive(Clone, Copy)]
pub(crate) enum End {
    Stands(CellPoint),
    /// Its ground may be in a chunk that is not loaded.
    Near(DVec3),
}

/// A route that has just entered a plot, or has arrived in it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Leg {
    pub plot: u32,
    /// Where it left the plot before, and where it is now, seen from above.
    pub ends: [DVec3; 2],
    cost_m: f64,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct CoarseRouter {
    /// The first state, which leads to each plot that the route may start in, is `None`.
    search: Search<Option<Leg>>,
    goals: Vec<u32>,
    legs: Vec<Leg>,
}

impl CoarseRouter {
    /// The legs from one end to the other; none if the graph has no route. It may lack one that leads
    /// over a placed map.
    pub fn route(&mut self, world: &World, have: Needs, [start, goal]: [End; 2]) -> &[Leg] {
        self.legs.clear();
        let Some(catalog) = world.catalog() else { return &[] };
        self.goals.clear();
        self.goals.extend(goal.plots(world, catalog));
        let after_leap =
            catalog.leaps_toward(goal.position(), have).map(|[cost, rest]| cost + rest);
        let graph = Graph {
            world,
            catalog,
            have,
            goal: goal.position(),
            goals: &self.goals,
            last_leap_m: after_leap.fold(f64::INFINITY, f64::min),
        };
        let first = |plot| Leg { plot, ends: [start.position(); 2], cost_m: 0.0 };
        let expand = |leg, search: &mut _| match leg {
            Some(leg) => graph.expand(leg, search),
            None => start.plots(world, catalog).for_each(|plot| graph.offer(first(plot), search)),
        };
        if !self.goals.is_empty() && self.search.run(None, f64::INFINITY, expand).is_ok() {
            self.legs.extend(self.search.trail().flatten());
            self.legs.reverse();
        }
        &self.legs
    }
}

impl End {
    pub fn position(self) -> DVec3 {
        match self {
            Self::Stands(spot) => spot.position,
            Self::Near(position) => position,
        }
    }

    /// The chunks that must be loaded to tell where it stands.
    pub fn chunks(self, world: &World) -> impl Iterator<Item = u32> + '_ {
        let near = if let Self::Near(position) = self { Some(position) } else { None };
        near.into_iter().flat_map(|position| world.chunks_under(position))
    }

    /// The plots that it may be in.
    fn plots<'a>(self, world: &'a World, catalog: &'a Catalog) -> impl Iterator<Item = u32> + 'a {
        let known = match self {
            Self::Stands(spot) => world.plot_of(world.polygon_under(spot.cell)),
            Self::Near(_) => None,
        };
        let plots = |chunk: u32| catalog.index().chunks[chunk as usize].plots.clone();
        self.chunks(world).flat_map(plots).chain(known)
    }
}

/// The coarse graph as one search sees it.
struct Graph<'a> {
    world: &'a World,
    catalog: &'a Catalog,
    have: Needs,
    goal: DVec3,
    goals: &'a [u32],
    /// The least cost of a route's last leap and all after it.
    last_leap_m: f64,
}

impl Graph<'_> {
    fn expand(&self, leg: Leg, search: &mut Search<Option<Leg>>) {
        let index = self.catalog.index();
        let is_loaded = self.world.chunk_part(index.chunk_of(leg.plot)).is_some();
        let rate = if is_loaded { 1.0 } else { UNLOADED_FACTOR };
        let cost_to = |position| leg.cost_m + rate * flat::distance(leg.ends[1], position);
        if self.goals.contains(&leg.plot) {
            let cost_m = cost_to(self.goal);
            search.arrive(cost_m, Some(Leg { ends: [self.goal; 2], cost_m, ..leg }));
        }
        for way in index.ways_from(leg.plot).iter().filter(|way| way.needs.is_within(self.have)) {
            let (ends, own_m) = match way.course {
                Course::Within => ([leg.ends[1]; 2], WITHIN_M),
                Course::Across(step) => ([index.to_metres(step); 2], 0.0),
                Course::Leap(it) => (it.ends.map(|end| index.to_metres(end)), it.cost_m.into()),
            };
            let cost_m = cost_to(ends[0]) + own_m;
            self.offer(Leg { plot: way.to, ends, cost_m }, search);
        }
    }

    fn offer(&self, leg: Leg, search: &mut Search<Option<Leg>>) {
        let rest_m = flat::distance(leg.ends[1], self.goal).min(self.last_leap_m);
        let score = Score::new(leg.cost_m + rest_m, (HEURISTIC_WEIGHT - 1.0) * rest_m);
        search.offer(NodeKey(leg.plot.into(), 0), score, Some(leg));
    }
}
