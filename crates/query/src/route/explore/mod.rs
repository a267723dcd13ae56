//! A* over funnels: chooses the cells of a route.
//!
//! Each state of the search carries its funnel, so its cost is that of the taut way through its
//! cells, however large they are and however the ground was cut into them. At a gate the funnel
//! starts again, from each of several points along it. With no goal, the same search spreads evenly from a
//! place, or against the links toward it, and gives the cost at every place around.

mod expand;
mod state;

use std::task::Poll;

use glam::DVec3;
use rustc_hash::FxHashMap;

use self::expand::Expansion;
use self::state::Move;
pub(super) use self::state::{Aim, SearchState};
use super::corridor::Corridor;
use super::frontier::Frontier;
use super::funnel::Bends;
use super::ground_profile::GroundProfile;
use super::guide::{Guide, Shortcuts};
use crate::priced::PricedWorld;
use crate::search::{Exhausted, Search};
use crate::world::CellPoint;

#[derive(Clone, Debug, Default)]
pub(super) struct Explorer {
    search: Search<SearchState>,
    bends: Bends,
    aim: Aim,
    /// The first state to be expanded in each cell, which most later landings there cannot beat.
    first_arrivals: FxHashMap<u32, u32>,
    shortcuts: Shortcuts,
    profile: GroundProfile,
    trail: Vec<SearchState>,
    pub frontier: Frontier,
}

impl Explorer {
    pub fn start(&mut self, start: CellPoint, aim: Aim, limit: f64) {
        self.bends.clear();
        self.bends.are_level = matches!(aim, Aim::GoalOverRelief(_));
        self.first_arrivals.clear();
        self.aim = aim;
        let funnel = self.bends.root(start.position);
        let first =
            SearchState { cell: start.cell, behind: start.cell, funnel, paid: 0.0, by: Move::None };
        self.search.start(first, limit);
    }

    /// Goes on for about `budget` more states. `expanded` is told the cell and the number of each.
    #[inline(always)]
    pub fn advance(
        &mut self,
        ground: PricedWorld,
        budget: usize,
        mut expanded: impl FnMut(u32, u32),
    ) -> Poll<Result<(), Exhausted>> {
        let Self { search, bends, aim, first_arrivals, shortcuts, profile, frontier, .. } = self;
        let start = CellPoint { cell: search.state(0).cell, position: bends[0].position };
        let goal = match *aim {
            Aim::Goal(goal) | Aim::GoalOverRelief(goal) => Some(goal),
            Aim::Outward | Aim::Inward => None,
        };
        let guide = goal.map(|goal| Guide::new(ground, [start, goal], shortcuts));
        let goal_cell = goal.map(|it| it.cell);
        let mut expansion =
            Expansion { ground, aim: *aim, goal_cell, guide, bends, first_arrivals, profile };
        search.advance(budget, |state, search| {
            if let Some(guide) =
                expansion.guide.as_ref().filter(|_| ground.world.cell(state.cell).leads_out)
            {
                frontier.note(
                    ground,
                    &guide.straight,
                    expansion.bends,
                    (state.cell, state.funnel, state.paid),
                );
            }
            expanded(state.cell, search.current());
            expansion.expand(state, search);
        })
    }

    /// Makes a corridor the cells of the route that was found.
    pub fn write(&mut self, ground: PricedWorld, goal: DVec3, corridor: &mut Corridor) {
        self.trail.clear();
        self.trail.extend(self.search.trail());
        self.trail.reverse();
        corridor.follow(ground, &self.trail, [self.bends[0].position, goal], false);
    }

    /// The same for the route of any state, and on to a point of its cell. `trail` is memory to work in.
    pub fn write_to(
        &self,
        ground: PricedWorld,
        (visit, point): (u32, DVec3),
        trail: &mut Vec<SearchState>,
        corridor: &mut Corridor,
    ) {
        trail.clear();
        trail.extend(self.search.trail_from(visit));
        if matches!(self.aim, Aim::Inward) {
            corridor.follow(ground, trail, [point, self.bends[0].position], true);
        } else {
            trail.reverse();
            corridor.follow(ground, trail, [self.bends[0].position, point], false);
        }
    }

    /// The cost by way of a state to a point of its cell, where a metre costs `rate`.
    pub fn cost_by(&self, visit: u32, rate: f64, position: DVec3) -> f64 {
        self.search.state(visit).cost_to(&self.bends, rate, position)
    }

    /// The last turn of that way.
    pub fn last_turn(&self, visit: u32, position: DVec3) -> DVec3 {
        self.bends[self.bends.last_before(self.search.state(visit).funnel, position)].position
    }

    /// The cells of the route of a state.
    pub fn cells_before(&self, visit: u32) -> impl Iterator<Item = u32> + '_ {
        self.search.trail_from(visit).map(|state| state.cell)
    }

    /// The cells that it has entered. One may come many times.
    pub fn cells(&self) -> impl Iterator<Item = u32> + '_ {
        self.search.states().map(|state| state.cell)
    }

    pub fn effort(&self) -> usize {
        self.search.visit_count()
    }

    pub fn forget(&mut self) {
        self.frontier.clear();
        self.search.clear();
    }
}
