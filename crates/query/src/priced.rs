//! A world as one navigator sees it.

use crate::World;
use crate::rules::{LinkPrices, Rules};
use crate::world::{Exit, Leave, OpenCell, PartId, Passage, Portal};

/// A world at one navigator's prices.
#[derive(Clone, Copy)]
pub(crate) struct PricedWorld<'a> {
    pub world: &'a World,
    pub rules: &'a Rules,
}

impl<'a> PricedWorld<'a> {
    /// The cost of a metre in a cell.
    #[inline]
    pub fn rate(self, cell: &OpenCell) -> f64 {
        self.rules.cost_per_meter(cell.area) * cell.factor()
    }

    /// The fixed costs of passing from one cell into another.
    pub fn entry_cost(self, from: &OpenCell, to: &OpenCell) -> f64 {
        self.rules.entry_cost(from.area, to.area) + from.blocker_entry_cost(to)
    }

    /// Whether the navigator may pass from one cell into another, at any price.
    pub fn may_enter(self, from: u32, to: u32) -> bool {
        let [from, to] = [from, to].map(|cell| self.world.cell(cell));
        (self.rate(to) + self.entry_cost(from, to)).is_finite()
    }

    /// The same for the portals of a walk.
    pub fn leave(self) -> impl Leave {
        move |cell, portal: &Portal| {
            portal.passage != Passage::Change || self.may_enter(cell, portal.to)
        }
    }

    /// The rules for the links of a part.
    #[inline]
    pub fn link_prices(self, part: PartId) -> &'a LinkPrices {
        match self.world.added_link(part) {
            Some(link) => &self.rules.added[link.kind],
            None => self.rules.links(part),
        }
    }

    /// What an exit costs without the entry cost at its end; `None` if it is barred.
    #[inline]
    pub fn link_cost(self, exit: &Exit) -> Option<f64> {
        let link = self.world.part(exit.part).map.link(exit.link);
        Some(exit.surcharge.of(self.link_prices(exit.part).cost(link)?))
    }

    /// Whether the navigator may take an exit of a cell.
    pub fn may_take(self, from: u32, exit: &Exit) -> bool {
        self.link_cost(exit).is_some() && self.may_enter(from, exit.to)
    }
}
