//! The straight walk, which needs no search.

use navbake_geometry::flat;

use super::estimate::{Estimate, NEARLY};
use super::{Corridor, PricedWorld, Stretch};
use crate::world::{CellPoint, Passage, Portal};

impl Corridor {
    /// Becomes the straight walk between two points, if that is open and nothing can beat it.
    pub(super) fn go_straight(&mut self, ground: PricedWorld, ends: [CellPoint; 2]) -> Option<()> {
        let (PricedWorld { world, rules }, [from, to]) = (ground, ends.map(|end| end.position));
        ground.has_one_rate().then_some(())?;
        let is_ahead = |portal: &Portal| {
            let [left, right] = portal.ends().map(|end| flat::cross(to - from, end - from));
            left > 0.0
                && right <= 0.0
                && flat::cross(portal.left - portal.right, to - portal.right) < 0.0
        };
        self.portals.clear();
        let mut cell = ends[0].cell;
        while cell != ends[1].cell {
            let portal = world.portals(cell).find(is_ahead)?;
            (portal.passage != Passage::Change && self.portals.len() < world.cell_count())
                .then_some(())?;
            self.portals.push(portal);
            cell = portal.to;
        }
        let rate = ground.rate(world.cell(cell));
        let least = || Estimate::new(ground, to).after_point(flat::distance(from, to));
        let is_best = !rules.takes_links || NEARLY * rate * from.distance(to) <= least();
        let (first_cell, portals) = (ends[0].cell, 0..self.portals.len());
        self.stretches.clear();
        self.stretches.push(Stretch {
            first_cell,
            portals,
            turns: 0..0,
            rate,
            from,
            to,
            crossing: None,
        });
        self.turns.clear();
        (is_best && rate == 1.0).then_some(())
    }
}
