//! The moves on a grid.

use super::{Graph, GraphNode, GraphStep};

impl Graph<'_> {
    /// A step along each open edge. Its own type sets the cost of a metre, and is entered on the way.
    pub(super) fn edges(self, from: &GraphStep) -> impl Iterator<Item = GraphStep> {
        let (part, rules, here) = (self.part, self.ground.rules, from.node.polygon);
        part.map.mesh().joins(here).iter().filter_map(move |join| {
            let (node, at) =
                (GraphNode { polygon: join.to, piece: 0 }, part.cell_bounds(join.to).centre());
            let ends = [from.at, at].map(|end| part.pose.place(end));
            let surcharge = self.ground.world.edge_surcharge(here, ends)?;
            let area = part.area(join.area);
            let entry_costs = rules.entry_cost(self.area(from.node), area)
                + rules.entry_cost(area, self.area(node));
            let cost =
                surcharge.of(rules.cost_per_meter(area) * from.at.distance(at)) + entry_costs;
            Some(GraphStep { node, at, cost: from.cost + cost, exit: None })
        })
    }
}
