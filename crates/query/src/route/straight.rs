//! The straight walk, which needs no search.

use navbake_geometry::flat;

use super::corridor::Corridor;
use super::guide::{NEARLY, StraightBound};
use crate::priced::PricedWorld;
use crate::world::{CellPoint, Passage, Portal};

impl Corridor {
    /// Becomes the straight walk between two points, if that is open and nothing can beat it.
    pub(super) fn go_straight(&mut self, ground: PricedWorld, ends: [CellPoint; 2]) -> Option<()> {
        let (PricedWorld { world, rules }, [from, to]) = (ground, ends.map(|end| end.position));
        let rate = Some(ground.rate(world.cell(ends[0].cell)))
            .filter(|it| it.is_finite() && !rules.is_exact)?;
        let is_ahead = |portal: &Portal| {
            let [left, right] = portal.ends().map(|end| flat::cross(to - from, end - from));
            left > 0.0
                && right <= 0.0
                && flat::cross(portal.left - portal.right, to - portal.right) < 0.0
        };
        self.begin(ground, ends[0]);
        let mut cell = ends[0].cell;
        while cell != ends[1].cell {
            let portal = world.portals(cell).find(is_ahead)?;
            if portal.passage == Passage::Change || self.portals.len() == world.cell_count() {
                return None;
            }
            self.portals.push(portal);
            cell = portal.to;
        }
        self.stretches[0].portals.end = self.portals.len();
        self.end(to);
        // With no links, no other way climbs less than the straight one does.
        let length_m = if rules.takes_links { from.distance(to) } else { flat::distance(from, to) };
        let least = StraightBound::new(ground, to).after(flat::distance(from, to));
        (NEARLY * rate * length_m <= least).then_some(())
    }
}
