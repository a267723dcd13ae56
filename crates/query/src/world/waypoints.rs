//! The places that every walk between two spots passes.

use super::source::SourcePolygon;
use super::{CellPoint, World};

/// The waypoints of one route: the middles of the portals that every walk to the goal goes through,
/// each with the cell beyond it.
#[derive(Clone, Debug, Default)]
pub(crate) struct Waypoints {
    chokepoints: Vec<[u32; 2]>,
    /// Those that are still to come, the nearest last.
    ahead: Vec<CellPoint>,
    /// Whether no other chokepoint leads to the goal.
    is_complete: bool,
}

impl Waypoints {
    pub fn clear(&mut self) {
        self.ahead.clear();
        self.is_complete = false;
    }

    /// Lists the waypoints between two spots that are connected, for an agent that takes no links.
    pub fn find(&mut self, world: &World, ends: [CellPoint; 2]) {
        let [(part, from), (_, to)] = ends.map(|end| world.polygon_under(end.cell));
        // Another map may offer a way round.
        let chokepoints = world.part(part).map.chokepoints();
        let Some(chokepoints) = chokepoints.filter(|_| world.joined_islands(part).is_empty())
        else {
            return;
        };
        self.is_complete = true;
        chokepoints.between(from, to, &mut self.chokepoints);
        self.ahead.extend(self.chokepoints.iter().rev().filter_map(|chokepoint| {
            // Blockers may have made several portals of the chokepoint, or a gate.
            let [before, after] =
                chokepoint.map(|polygon| world.whole_cell(SourcePolygon::Polygon(part, polygon)));
            let (before, cell) = (before?, after?);
            let portal = world.portals(before).find(|portal| portal.to == cell)?;
            let position = portal.left.midpoint(portal.right);
            world.cells[before].is_like(&world.cells[cell]).then_some(CellPoint { cell, position })
        }));
    }

    pub fn next(&self) -> Option<CellPoint> {
        self.ahead.last().copied()
    }

    /// Whether a chokepoint that leads into this cell is of no use.
    pub fn rules_out(&self, cell: u32) -> bool {
        self.is_complete && self.next().is_none_or(|next| next.cell != cell)
    }

    /// Whether a route in this cell has just passed the next waypoint, which is then dropped.
    pub fn pass(&mut self, cell: u32) -> bool {
        self.ahead.pop_if(|next| next.cell == cell).is_some()
    }
}
