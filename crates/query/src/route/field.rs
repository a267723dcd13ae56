//! The costs between one place and all around it.

use std::task::Poll;

use glam::DVec3;
use rustc_hash::FxHashMap;

use super::corridor::Corridor;
use super::explore::{Aim, Explorer, SearchState};
use crate::priced::PricedWorld;
use crate::world::{CellPoint, Moment};
use crate::{Location, World};

/// Halving a cell this often leaves less than a millimetre of the largest.
const HALVINGS: usize = 16;

/// The cost between one place, its *centre*, and every place around that, by one navigator's prices.
///
/// [`Navigator::costs_from`](crate::Navigator::costs_from) and [`costs_to`](crate::Navigator::costs_to) fill it,
/// and use its memory again. One field then serves any number of agents, with no further search. Its costs go by
/// the straight lines between a route's turns, so over hills they are a little less than a path's.
#[derive(Clone, Debug, Default)]
pub struct CostField {
    explorer: Explorer,
    moment: Moment,
    most_cost: f64,
    /// The cells that it reaches, in the order that it got to them.
    cells: Vec<Reached>,
    places: FxHashMap<u32, u32>,
    /// The states that entered a cell, each with the index of the one before it in the same cell.
    arrivals: Vec<(u32, Option<u32>)>,
}

#[derive(Clone, Copy, Debug)]
struct Reached {
    cell: u32,
    /// The cost of a metre in it.
    rate: f64,
    last_arrival: Option<u32>,
}

impl CostField {
    /// One that reaches nowhere yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// The cost between the centre and a location. It is `None` beyond the field's most cost, and where the ground
    /// has changed since the field was filled.
    pub fn cost(&self, world: &World, location: &Location) -> Option<f64> {
        Some(self.best_arrival(world, world.stand_at(location)?)?.1)
    }

    /// The middle of each polygon that the field reaches, with its cost, about in the order of those costs. One that
    /// a blocker has cut has a place for each piece. To flee, go to the most expensive place in a field around the threat.
    pub fn places<'a>(&'a self, world: &'a World) -> impl Iterator<Item = (Location, f64)> + 'a {
        let unchanged =
            self.cells.iter().filter(|it| world.is_unchanged(self.moment, [it.cell].into_iter()));
        unchanged.filter_map(|&Reached { cell, .. }| {
            let (sum, count) = world
                .sides(cell)
                .fold((DVec3::ZERO, 0.0), |(sum, count), side| (sum + side[0], count + 1.0));
            let middle = world.grounded(CellPoint { cell, position: sum / count });
            Some((world.location(middle), self.best_arrival(world, middle)?.1))
        })
    }

    /// Whether no edit has touched the ground that it reaches. If one has, fill it again.
    pub fn is_current(&self, world: &World) -> bool {
        world.is_unchanged(self.moment, self.explorer.cells())
    }

    pub(crate) fn clear(&mut self) {
        self.explorer.forget();
        self.cells.clear();
        self.places.clear();
        self.arrivals.clear();
    }

    /// Returns the effort.
    pub(crate) fn fill(
        &mut self,
        ground: PricedWorld,
        centre: CellPoint,
        most_cost: f64,
        is_inward: bool,
    ) -> usize {
        self.start(ground.world, centre, most_cost, is_inward);
        _ = self.advance(ground, usize::MAX);
        self.effort()
    }

    pub(crate) fn start(
        &mut self,
        world: &World,
        centre: CellPoint,
        most_cost: f64,
        is_inward: bool,
    ) {
        self.clear();
        (self.moment, self.most_cost) = (world.moment(), most_cost);
        self.explorer.start(centre, if is_inward { Aim::Inward } else { Aim::Outward }, most_cost);
    }

    pub(crate) fn effort(&self) -> usize {
        self.explorer.effort()
    }

    /// Goes on for about `budget` more effort. It ends when nothing within the limit is left to try.
    pub(crate) fn advance(&mut self, ground: PricedWorld, budget: usize) -> Poll<()> {
        let Self { explorer, cells, places, arrivals, .. } = self;
        let progress = explorer.advance(ground, budget, |cell, visit| {
            let place = *places.entry(cell).or_insert_with(|| {
                cells.push(Reached {
                    cell,
                    rate: ground.rate(ground.world.cell(cell)),
                    last_arrival: None,
                });
                cells.len() as u32 - 1
            });
            arrivals
                .push((visit, cells[place as usize].last_arrival.replace(arrivals.len() as u32)));
        });
        progress.map(drop)
    }

    /// How many cells it reaches.
    pub(crate) fn cell_count(&self) -> usize {
        self.cells.len()
    }

    /// About the nearest point to a position that the field reaches in one of those cells.
    pub(crate) fn nearest_in(
        &self,
        world: &World,
        index: usize,
        position: DVec3,
    ) -> Option<CellPoint> {
        let reached = &self.cells[index];
        let nearest = world.nearest_in(reached.cell, position);
        let (visit, cost) = self.cheapest(reached, nearest.position)?;
        if cost <= self.most_cost {
            return Some(nearest);
        }
        // The way there is cut short where the cost runs out, if that is still in this cell.
        let mut ends = [self.explorer.last_turn(visit, nearest.position), nearest.position];
        for _ in 0..HALVINGS {
            let middle = ends[0].midpoint(ends[1]);
            let point = world.nearest_in(reached.cell, middle);
            ends[usize::from(self.best_arrival(world, point).is_none())] = middle;
        }
        Some(world.nearest_in(reached.cell, ends[0]))
            .filter(|&it| self.best_arrival(world, it).is_some())
    }

    /// Makes a corridor the route between the centre and a point.
    pub(super) fn write(
        &self,
        ground: PricedWorld,
        at: CellPoint,
        trail: &mut Vec<SearchState>,
        corridor: &mut Corridor,
    ) -> Option<()> {
        let (visit, _) = self.best_arrival(ground.world, at)?;
        let is_intact = ground.world.is_unchanged(self.moment, self.explorer.cells_before(visit));
        is_intact.then(|| self.explorer.write_to(ground, (visit, at.position), trail, corridor))
    }

    /// The state by which a point is cheapest, and that cost.
    fn best_arrival(&self, world: &World, at: CellPoint) -> Option<(u32, f64)> {
        let reached = &self.cells[*self.places.get(&at.cell)? as usize];
        let is_intact = world.is_unchanged(self.moment, [at.cell].into_iter());
        self.cheapest(reached, at.position).filter(|it| is_intact && it.1 <= self.most_cost)
    }

    fn cheapest(&self, reached: &Reached, position: DVec3) -> Option<(u32, f64)> {
        let indices =
            std::iter::successors(reached.last_arrival, |&it| self.arrivals[it as usize].1);
        let visits = indices.map(|index| self.arrivals[index as usize].0);
        let costs =
            visits.map(|visit| (visit, self.explorer.cost_by(visit, reached.rate, position)));
        costs.min_by(|a, b| a.1.total_cmp(&b.1))
    }
}
