//! Where a partial path ends: the nearest place to its goal that the start leads to, within the blocking cost.

use std::task::{Poll, ready};

use glam::DVec3;

use crate::priced::PricedWorld;
use crate::reach::{NearestReach, TableReach};
use crate::world::{CellPoint, Moment};
use crate::{CostField, World};

/// A partial path spends at most this fraction of the blocking cost, which leaves room for the hills on its way.
const WITHIN_COST: f64 = 0.99;

#[derive(Clone, Debug, Default)]
pub(super) struct Fallback {
    start: CellPoint,
    target: DVec3,
    unlimited: NearestReach,
    /// With a blocking cost: all that is within it, how many of those cells have been tried, and the best of them.
    is_limited: bool,
    field: CostField,
    tried: usize,
    best: Option<CellPoint>,
}

impl Fallback {
    /// Sets out, and returns whether the agent can.
    pub fn start(&mut self, ground: PricedWorld, [from, to]: [DVec3; 2]) -> bool {
        let PricedWorld { world, rules } = ground;
        self.forget();
        let start =
            world.stand(from).ok().filter(|it| ground.rate(world.cell(it.cell)).is_finite());
        let Some((start, target)) = start.zip(world.target_of(to)) else { return false };
        (self.start, self.target) = (start, target);
        self.is_limited = world.grid_or_volume().is_none() && rules.blocking_cost.is_finite();
        if self.is_limited {
            self.field.start(world, start, rules.blocking_cost * WITHIN_COST, false);
        } else {
            self.unlimited.start(world, start, target);
        }
        true
    }

    pub fn forget(&mut self) {
        self.unlimited.forget();
        self.field.clear();
        (self.tried, self.best) = (0, None);
    }

    pub fn effort(&self) -> usize {
        self.unlimited.effort() + self.field.effort() + self.tried
    }

    /// Whether all that it has done so far still holds.
    pub fn is_current(&self, world: &World, since: Moment) -> bool {
        match self.is_limited {
            true => self.field.is_current(world),
            false if world.grid_or_volume().is_some() => since == world.moment(),
            false => world.is_unchanged(since, self.unlimited.cells()),
        }
    }

    /// Goes on for about `budget` more effort. It ends with both ends of the partial path, if there is one.
    pub fn advance(
        &mut self,
        ground: PricedWorld,
        tables: &mut TableReach,
        budget: usize,
    ) -> Poll<Option<[CellPoint; 2]>> {
        let end = if self.is_limited {
            ready!(self.search_field(ground, budget))
        } else {
            ready!(self.unlimited.advance(ground, tables, budget))
        };
        Poll::Ready(end.map(|end| [self.start, end]))
    }

    fn search_field(&mut self, ground: PricedWorld, budget: usize) -> Poll<Option<CellPoint>> {
        if self.tried == 0 {
            ready!(self.field.advance(ground, budget));
        }
        let (count, target) = (self.field.cell_count(), self.target);
        let batch = self.tried..self.tried.saturating_add(budget.max(1)).min(count);
        self.tried = batch.end;
        let spots = batch.filter_map(|index| self.field.nearest_in(ground.world, index, target));
        let gap = |spot: &CellPoint| spot.position.distance_squared(target);
        self.best = self.best.into_iter().chain(spots).min_by(|a, b| gap(a).total_cmp(&gap(b)));
        if self.tried == count { Poll::Ready(self.best) } else { Poll::Pending }
    }
}
