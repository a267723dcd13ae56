//! The moves from one state of a search: through its cell's portals, over its links, and to the goal.

use glam::DVec3;
use navbake_geometry::flat;
use rustc_hash::FxHashMap;

use super::state::{Aim, Move, SearchState};
use crate::prefetch;
use crate::priced::PricedWorld;
use crate::route::corridor::Gate;
use crate::route::funnel::{Bends, Tip};
use crate::route::ground_profile::GroundProfile;
use crate::route::guide::Guide;
use crate::search::{NodeKey, Score, Search, UNPROBED};
use crate::world::{CellPoint, Exit, OpenCell, Passage, Portal};

pub(super) struct Expansion<'a> {
    pub ground: PricedWorld<'a>,
    pub aim: Aim,
    /// There is a guide if there is a goal.
    pub goal_cell: Option<u32>,
    pub guide: Option<Guide<'a>>,
    pub bends: &'a mut Bends,
    pub first_arrivals: &'a mut FxHashMap<u32, u32>,
    pub profile: &'a mut GroundProfile,
}

/// A state that is being expanded.
#[derive(Clone, Copy)]
struct Here<'a> {
    state: SearchState,
    cell: &'a OpenCell,
    rate: f64,
}

impl Expansion<'_> {
    #[inline(always)]
    pub fn expand(&mut self, state: SearchState, search: &mut Search<SearchState>) {
        let PricedWorld { world, rules } = self.ground;
        let cell = world.cell(state.cell);
        let here = Here { state, cell, rate: self.ground.rate(cell) };
        let is_landing = state.behind == state.cell;
        if is_landing
            && self.is_beaten(search, state.cell, self.bends.apex(state.funnel), state.paid)
        {
            return;
        }
        if is_landing || (rules.takes_links && (cell.is_landing || cell.has_exits())) {
            self.first_arrivals.entry(state.cell).or_insert(search.current());
        }
        if let Some(guide) = self.guide.as_ref().filter(|_| Some(state.cell) == self.goal_cell) {
            let cost = self.cost_to(here, guide.straight.goal);
            search.arrive(cost, SearchState { by: Move::None, ..state });
        }
        self.offer_portals(here, search);
        if rules.takes_links && matches!(self.aim, Aim::Inward) {
            world.for_each_entry(state.cell, |from, index, exit| {
                self.offer_link(here, (from, index, exit), search)
            });
        } else if rules.takes_links && cell.has_exits() {
            for (index, exit) in (0..).zip(world.exits(state.cell)) {
                self.offer_link(here, (state.cell, index, exit), search);
            }
        }
    }

    #[inline(always)]
    fn offer_portals(&mut self, here: Here, search: &mut Search<SearchState>) {
        let (world, mut previous) = (self.ground.world, None::<(DVec3, Tip)>);
        let (goal_cell, takes_links) = (self.goal_cell, self.ground.rules.takes_links);
        let leads_on = |to: u32, passage| {
            let is_dead_end = passage == Passage::DeadEnd && goal_cell.is_some_and(|it| it != to);
            to != here.state.behind && (!is_dead_end || (takes_links && world.cell(to).has_exits()))
        };
        world.for_each_portal(
            here.state.cell,
            leads_on,
            #[inline(always)]
            |portal| {
                prefetch::item(world.cell(portal.to));
                self.guide.iter().for_each(|guide| guide.prefetch(here.state.cell, &portal));
                let mut paid = here.state.paid;
                if portal.passage == Passage::Change {
                    let entry_cost = self.entry_cost(here.cell, portal.to);
                    if self.ground.rate(world.cell(portal.to)) != here.rate {
                        let by = |sample| {
                            (
                                Move::Border { sample },
                                NodeKey(
                                    pack(here.state.cell, portal.to),
                                    0x100 | u32::from(sample),
                                ),
                            )
                        };
                        return self.offer_gate(
                            here,
                            Gate::of_portal(&portal),
                            (portal.to, entry_cost),
                            by,
                            search,
                        );
                    }
                    paid += entry_cost;
                }
                let right = match previous {
                    Some((end, tip)) if end == portal.right => tip,
                    _ => self.bends.tip(here.state.funnel, portal.right),
                };
                let left = self.bends.tip(here.state.funnel, portal.left);
                previous = Some((portal.left, left));
                let funnel = here.state.funnel.through(left, right);
                if let Aim::GoalOverRelief(goal) = self.aim {
                    paid += self.toll(here, self.bends.passing_point(funnel, goal.position));
                }
                let state = SearchState {
                    cell: portal.to,
                    behind: here.state.cell,
                    funnel,
                    paid,
                    by: Move::Portal,
                };
                self.offer_portal(state, here.rate, &portal, search);
                world.prefetch_portals(portal.to);
            },
        );
    }

    /// What it costs to step into a cell from this one, or on an inward search, from that into this.
    fn entry_cost(&self, here: &OpenCell, other: u32) -> f64 {
        let other = self.ground.world.cell(other);
        let [from, to] =
            if matches!(self.aim, Aim::Inward) { [other, here] } else { [here, other] };
        self.ground.entry_cost(from, to)
    }

    /// Where passing is free, routes that cross a portal in opposite directions compete.
    #[inline(always)]
    fn offer_portal(
        &self,
        state: SearchState,
        rate: f64,
        portal: &Portal,
        search: &mut Search<SearchState>,
    ) {
        let mut score = match &self.guide {
            Some(guide) => guide.score_through(
                self.bends,
                (state.funnel, state.paid),
                rate,
                (state.behind, portal),
            ),
            None => Score::new(state.paid + rate * self.bends.length_to_portal(state.funnel), 0.0),
        };
        let is_reversed = portal.passage != Passage::Change && state.behind > state.cell;
        // A search in haste keeps one state a portal; string pulling recovers most of the lost length.
        if score.penalty == 0.0 {
            let mut lengths_m = self.bends.lengths_across(state.funnel);
            if is_reversed {
                lengths_m.reverse();
            }
            score.probes = Some(
                lengths_m.map(|length_m| length_m.map_or(UNPROBED, |m| state.paid + rate * m)),
            );
        }
        let [a, b] =
            if is_reversed { [state.cell, state.behind] } else { [state.behind, state.cell] };
        search.offer(NodeKey(pack(a, b), 0), score, state);
    }

    /// Offers a link that starts in one of the cells that it joins, as so manyth exit of that.
    fn offer_link(
        &mut self,
        here: Here,
        (from, index, exit): (u32, u32, Exit),
        search: &mut Search<SearchState>,
    ) {
        let Some(cost) = self.ground.link_cost(&exit) else { return };
        let (mut gate, mut other) = (Gate::of_exit(self.ground.world, &exit), exit.to);
        if matches!(self.aim, Aim::Inward) {
            std::mem::swap(&mut gate.placed.start, &mut gate.placed.end);
            other = from;
        }
        let by = |sample| {
            (
                Move::Exit { exit: index, sample },
                NodeKey(pack(from, index), 0x200 | u32::from(sample)),
            )
        };
        self.offer_gate(here, gate, (other, cost + self.entry_cost(here.cell, other)), by, search);
    }

    /// Offers the crossings of a gate that leads into `cell` for `price`.
    fn offer_gate(
        &mut self,
        here: Here,
        gate: Gate,
        (cell, price): (u32, f64),
        by: impl Fn(u8) -> (Move, NodeKey),
        search: &mut Search<SearchState>,
    ) {
        let rate = self.ground.rate(self.ground.world.cell(cell));
        if !rate.is_finite() {
            return;
        }
        let mut samples = 0..=gate.intervals();
        if let Some(guide) =
            self.guide.as_ref().filter(|it| it.has_landmarks() && rate == here.rate)
        {
            // Tightening finds the best place later, so on a large map one is tried.
            let best = self.most_promising(here, gate, guide.straight.goal);
            samples = best..=best;
        }
        for sample in samples {
            let (shift, (by, place)) = (gate.sample(sample), by(sample));
            let paid = self.cost_to(here, gate.entry(shift)) + price;
            let position = gate.landing(shift);
            if !self.is_beaten(search, cell, position, paid) {
                let state =
                    SearchState { cell, behind: cell, funnel: self.bends.root(position), paid, by };
                let guided =
                    self.guide.as_ref().map(|it| it.score_at(CellPoint { cell, position }, paid));
                search.offer(place, guided.unwrap_or(Score::new(paid, 0.0)), state);
            }
        }
    }

    /// The sample of a gate that lies most nearly on the way to the goal.
    fn most_promising(&self, here: Here, gate: Gate, goal: DVec3) -> u8 {
        let length_m = |sample| {
            let shift = gate.sample(sample);
            self.bends.length_to(here.state.funnel, gate.entry(shift))
                + flat::distance(gate.landing(shift), goal)
        };
        // The length is convex along the gate.
        let (mut low, mut high) = (0, gate.intervals());
        while low < high {
            let middle = low.midpoint(high);
            if length_m(middle) <= length_m(middle + 1) { high = middle } else { low = middle + 1 }
        }
        low
    }

    /// Whether an earlier route into a cell can walk on to `position` for less than `cost`.
    fn is_beaten(
        &self,
        search: &Search<SearchState>,
        cell: u32,
        position: DVec3,
        cost: f64,
    ) -> bool {
        self.first_arrivals.get(&cell).is_some_and(|&first| {
            let rate = self.ground.rate(self.ground.world.cell(cell));
            search.state(first).cost_to(self.bends, rate, position) < cost
        })
    }

    fn cost_to(&mut self, here: Here, position: DVec3) -> f64 {
        here.state.cost_to(self.bends, here.rate, position) + self.toll(here, position)
    }

    /// What the relief adds to the cost of crossing the present cell to a point, if the search counts that. The
    /// route is taken to have come in where its funnel heads for the goal.
    fn toll(&mut self, Here { state, cell, rate }: Here, to: DVec3) -> f64 {
        let Aim::GoalOverRelief(goal) = self.aim else { return 0.0 };
        if cell.level().is_some() {
            return 0.0;
        }
        let (world, from) =
            (self.ground.world, self.bends.passing_point(state.funnel, goal.position));
        let (length_m, _) =
            self.profile.measure(world, state.cell, [world.onto(state.cell, from), to]);
        rate * (length_m - flat::distance(from, to)).max(0.0)
    }
}

fn pack(high: u32, low: u32) -> u64 {
    u64::from(high) << 32 | u64::from(low)
}
