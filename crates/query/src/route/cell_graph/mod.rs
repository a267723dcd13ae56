//! Routes through a grid or a flight volume. `edges` and `rooms` say what the moves are, and
//! `smooth` pulls a flight straight. Positions are in the map's own coordinates until the end.

mod edges;
mod rooms;
mod smooth;

use std::task::{Poll, ready};

use glam::DVec3;
use navbake_geometry::flat;
use navbake_geometry::tolerance::TOUCHING_M;
use navbake_model::Space;

use self::smooth::Smoother;
use super::trace;
use crate::Path;
use crate::priced::PricedWorld;
use crate::search::{Exhausted, NodeKey, Score, Search};
use crate::world::{CellPoint, Exit, Part};

/// A vertex, a room, or one of the pieces that blockers have cut a room into.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct GraphNode {
    polygon: u32,
    piece: u32,
}

/// A move into a node, or to the goal.
#[derive(Clone, Copy, Debug)]
struct GraphStep {
    node: GraphNode,
    at: DVec3,
    /// Of the route so far.
    cost: f64,
    /// The link that it takes, with that link's cost.
    exit: Option<(Exit, f64)>,
}

/// The one map of a world, at one navigator's prices.
#[derive(Clone, Copy)]
struct Graph<'a> {
    ground: PricedWorld<'a>,
    part: &'a Part,
    is_grid: bool,
}

/// The memory that such a route needs.
#[derive(Clone, Debug, Default)]
pub(super) struct GraphRouter {
    search: Search<GraphStep>,
    goal: Option<GraphStep>,
    steps: Vec<GraphStep>,
    smoother: Smoother,
}

impl GraphRouter {
    pub fn start(
        &mut self,
        ground: PricedWorld,
        part: &Part,
        ends: [CellPoint; 2],
        most_cost: f64,
    ) -> Result<(), Exhausted> {
        let graph = Graph::new(ground, part);
        let [start, goal] = ends.map(|spot| {
            graph.step_to(ground.world.polygon_at(spot.cell), part.pose.local(spot.position))
        });
        self.goal = goal;
        // Smoothing can take much off the cost that the search sees.
        let limit = most_cost * if graph.is_grid { 1.0 + 1e-9 } else { 2.0 };
        self.search.start(start.ok_or(Exhausted::Everything)?, limit);
        Ok(())
    }

    pub fn advance(
        &mut self,
        ground: PricedWorld,
        part: &Part,
        budget: usize,
        path: &mut Path,
    ) -> Poll<Result<(), Exhausted>> {
        let (graph, goal) = (Graph::new(ground, part), self.goal.ok_or(Exhausted::Everything)?);
        ready!(self.search.advance(budget, |from, search| graph.expand(&from, &goal, search)))?;
        self.steps.clear();
        self.steps.extend(self.search.trail());
        self.steps.reverse();
        self.write(graph, path);
        Poll::Ready(Ok(()))
    }

    /// Each stretch runs from the start or a link's end to the next link or the goal.
    fn write(&mut self, graph: Graph, path: &mut Path) {
        let (pose, mut rest) = (graph.part.pose, &self.steps[..]);
        path.clear();
        path.points.push(pose.place(rest[0].at));
        while !rest.is_empty() {
            let count = 1 + rest[1..].iter().take_while(|step| step.exit.is_none()).count();
            let (stretch, link) = (&rest[..count], rest.get(count).and_then(|step| step.exit));
            let (last, way) = (stretch[count - 1], &mut self.smoother);
            way.start(stretch, link.map_or(last.at, |(exit, _)| graph.take_off(&exit)));
            path.cost +=
                if graph.is_grid { last.cost - stretch[0].cost } else { way.smooth(graph) };
            for point in way.points(graph.is_grid) {
                path.length_m += pose.place(point).distance(path.points[path.points.len() - 1]);
                path.points.push(pose.place(point));
            }
            rest = &rest[count..];
            if let Some((exit, cost)) = link {
                trace::fly(graph.ground, path, &exit, cost, DVec3::ZERO, pose.place(rest[0].at));
                path.cost += graph.entry_cost(last.node, rest[0].node);
            }
        }
        if let [only] = path.points[..] {
            path.points.push(only);
        }
    }

    pub fn effort(&self) -> usize {
        self.search.visit_count()
    }

    pub fn forget(&mut self) {
        self.search.clear();
    }
}

impl<'a> Graph<'a> {
    fn new(ground: PricedWorld<'a>, part: &'a Part) -> Self {
        Self { ground, part, is_grid: ground.world.agent().space == Space::Grid }
    }

    /// A free step to a point of a polygon, unless a blocker closes that.
    fn step_to(self, polygon: u32, at: DVec3) -> Option<GraphStep> {
        let gap = |&node: &GraphNode| self.bounds(node).nearest(at).distance(at);
        let nearest = self.nodes(polygon).min_by(|a, b| gap(a).total_cmp(&gap(b)));
        let node = nearest.filter(|node| gap(node) <= TOUCHING_M)?;
        Some(GraphStep { node, at: self.bounds(node).nearest(at), cost: 0.0, exit: None })
    }

    fn expand(self, from: &GraphStep, goal: &GraphStep, search: &mut Search<GraphStep>) {
        if from.node == goal.node {
            let cost = from.cost + self.rate(from.node) * from.at.distance(goal.at);
            search.arrive(cost, GraphStep { cost, ..*goal });
        }
        let mut offer = |step: GraphStep, side: u32| {
            let place =
                NodeKey(u64::from(step.node.polygon) << 32 | u64::from(step.node.piece), side);
            let least = step.cost + self.least_cost(step.at, goal.at);
            search.offer(place, Score::new(least, 0.0), step);
        };
        if self.is_grid {
            self.edges(from).for_each(|step| offer(step, 0));
        } else {
            self.faces(from, goal.at).for_each(|(step, side)| offer(step, side));
        }
        for exit in self.ground.world.exits_of(self.part, from.node.polygon) {
            self.take_link(from, &exit)
                .into_iter()
                .for_each(|step| offer(step, u32::MAX - exit.link));
        }
    }

    fn take_off(self, exit: &Exit) -> DVec3 {
        self.part.map.mesh().lattice().to_metres(self.part.map.link(exit.link).start)
    }

    fn take_link(self, from: &GraphStep, exit: &Exit) -> Option<GraphStep> {
        let (link, take_off) = (self.part.map.link(exit.link), self.take_off(exit));
        self.step_to(link.from, take_off).filter(|step| step.node == from.node)?;
        let end = self.step_to(link.to, self.part.map.mesh().lattice().to_metres(link.end()))?;
        self.ground.world.edge_surcharge(link.to, [self.part.pose.place(end.at); 2])?;
        let link_cost = self.ground.link_cost(exit)?;
        let way = self.rate(from.node) * from.at.distance(take_off)
            + self.entry_cost(from.node, end.node);
        Some(GraphStep { cost: from.cost + way + link_cost, exit: Some((*exit, link_cost)), ..end })
    }

    fn least_cost(self, from: DVec3, to: DVec3) -> f64 {
        let PricedWorld { world, rules } = self.ground;
        let least = if rules.takes_links {
            rules.least_leaping_rate * flat::distance(from, to)
        } else {
            rules.least_rate * from.distance(to)
        };
        least * world.least_factor()
    }
}
