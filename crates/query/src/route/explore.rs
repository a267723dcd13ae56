//! A* over funnels: chooses the cells of a route.
//!
//! Each state of the search carries its funnel, so its cost is that of the taut way through its
//! cells, however large they are and however the ground was cut into them. At a gate the funnel
//! starts again, from each of several points along it. With no goal, the same search spreads evenly from a
//! place, or against the links toward it, and gives the cost at every place around.

use std::task::Poll;

use glam::DVec3;
use navbake_geometry::flat;
use rustc_hash::FxHashMap;

use super::corridor::{Corridor, Gate};
use super::frontier::Frontier;
use super::funnel::{Bends, Funnel, Tip};
use super::guide::{Guide, Shortcuts};
use super::profile::GroundProfile;
use crate::prefetch;
use crate::priced::PricedWorld;
use crate::search::{Exhausted, NodeKey, Score, Search, UNPROBED};
use crate::world::{CellPoint, Crossing, Exit, OpenCell, Passage, Portal};

/// How far apart the points are at which a gate is tried. Tightening then slides the best one.
const GATE_SPACING_M: f64 = 1.0;
/// A very wide gate is tried in this many intervals instead.
const GATE_INTERVALS: f64 = 16.0;

/// What a search is after.
#[derive(Clone, Copy, Debug, Default)]
pub(super) enum Aim {
    /// The cheapest route to a goal, by the straight lines between its turns.
    Goal(CellPoint),
    /// The same by the ground under it, which takes longer.
    GoalOverRelief(CellPoint),
    /// The costs from the start to all around it.
    #[default]
    Outward,
    /// The costs from all around to the start.
    Inward,
}

/// A route that has just entered a cell.
#[derive(Clone, Copy, Debug)]
pub(super) struct SearchState {
    pub cell: u32,
    /// The cell that its funnel came from, or `cell` again if the funnel starts here.
    behind: u32,
    funnel: Funnel,
    /// All of its cost but for the metres in the funnel.
    paid: f64,
    by: Move,
}

/// How a state was reached.
#[derive(Clone, Copy, Debug)]
enum Move {
    /// It is the start or the arrival.
    None,
    Portal,
    /// Through a portal that is a gate.
    Border {
        sample: u8,
    },
    /// By one of the exits of the cell that the link starts in.
    Exit {
        exit: u32,
        sample: u8,
    },
}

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

impl SearchState {
    #[inline]
    fn cost_to(&self, bends: &Bends, rate: f64, position: DVec3) -> f64 {
        self.paid + rate * bends.length_to(self.funnel, position)
    }
}

struct Expansion<'a> {
    ground: PricedWorld<'a>,
    aim: Aim,
    /// There is a guide if there is a goal.
    goal_cell: Option<u32>,
    guide: Option<Guide<'a>>,
    bends: &'a mut Bends,
    first_arrivals: &'a mut FxHashMap<u32, u32>,
    profile: &'a mut GroundProfile,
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
    fn expand(&mut self, state: SearchState, search: &mut Search<SearchState>) {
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

impl Gate {
    fn intervals(&self) -> u8 {
        (self.width_m() / GATE_SPACING_M + 0.5).min(GATE_INTERVALS) as u8
    }

    fn sample(&self, sample: u8) -> f64 {
        match self.intervals() {
            0 => self.shifts.at(0.5),
            intervals => self.shifts.at(f64::from(sample) / f64::from(intervals)),
        }
    }
}

impl Corridor {
    /// Becomes the cells that a trail of states leads through. If `is_inward`, the search found them in the
    /// opposite order.
    fn follow(
        &mut self,
        ground: PricedWorld,
        trail: &[SearchState],
        [from, to]: [DVec3; 2],
        is_inward: bool,
    ) {
        let world = ground.world;
        self.begin(ground, CellPoint { cell: trail[0].cell, position: from });
        for pair in trail.windows(2) {
            let portal = || world.portal_between(pair[0].cell, pair[1].cell);
            let crossing = match pair[usize::from(!is_inward)].by {
                Move::None => None,
                Move::Portal => portal().map(|it| Crossing::Portal(it, it.left)),
                Move::Border { sample } => portal().map(|it| {
                    let gate = Gate::of_portal(&it);
                    let shift = if is_inward { -gate.sample(sample) } else { gate.sample(sample) };
                    Crossing::Portal(it, gate.entry(shift))
                }),
                Move::Exit { exit, sample } => world
                    .exits(pair[0].cell)
                    .nth(exit as usize)
                    .map(|exit| Crossing::Link(exit, Gate::of_exit(world, &exit).sample(sample))),
            };
            crossing.and_then(|crossing| self.extend(ground, crossing));
        }
        self.end(to);
    }
}
