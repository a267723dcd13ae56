//! A* over funnels: chooses the cells of a route.
//!
//! Each state of the search carries its funnel, so its cost is that of the taut way through its
//! cells, however large they are and however the ground was cut into them. At a gate the funnel
//! starts again, from each of several points along it.

use glam::DVec3;
use navbake_geometry::flat;
use rustc_hash::FxHashMap;

use super::estimate::Estimate;
use super::frontier::Frontier;
use super::funnel::{Bends, Funnel, Tip};
use super::guide::Guide;
use super::{Corridor, Gate, GateCrossing, PricedWorld, Stretch};
use crate::prefetch;
use crate::search::{Exhausted, NodeKey, Score, Search, UNPROBED};
use crate::world::{CellPoint, OpenCell, Passage, Portal, Waypoints};

/// How far apart the points are at which a gate is tried. Tightening then slides the best one.
const GATE_SPACING_M: f64 = 1.0;
/// A very wide gate is tried in this many intervals instead.
const GATE_INTERVALS: f64 = 16.0;

/// A route that has just entered a cell.
#[derive(Clone, Copy, Debug)]
struct SearchState {
    cell: u32,
    /// The cell that its funnel came from, or `cell` again if the funnel starts here.
    behind: u32,
    funnel: Funnel,
    /// All of its cost but for the metres in the funnel.
    paid: f64,
    by: Move,
}

/// How a state was reached: by none at the start and on arrival. The numbers index the portals or
/// exits of the cell before.
#[derive(Clone, Copy, Debug)]
enum Move {
    None,
    Portal(u32),
    Border { portal: u32, sample: u8 },
    Exit { exit: u32, sample: u8 },
}

#[derive(Clone, Debug, Default)]
pub(super) struct Explorer {
    search: Search<SearchState>,
    /// The first state to be expanded in each cell, which most later landings there cannot beat.
    first_arrivals: FxHashMap<u32, SearchState>,
    waypoints: Waypoints,
    /// Those of the cell that is being expanded.
    portals: Vec<Portal>,
    trail: Vec<SearchState>,
    pub frontier: Frontier,
}

impl Explorer {
    pub fn explore(
        &mut self,
        ground: PricedWorld,
        [start, goal]: [CellPoint; 2],
        limit: f64,
        bends: &mut Bends,
        corridor: &mut Corridor,
    ) -> Result<(), Exhausted> {
        bends.clear();
        self.first_arrivals.clear();
        let funnel = bends.root(start.position);
        let first =
            SearchState { cell: start.cell, behind: start.cell, funnel, paid: 0.0, by: Move::None };
        let (estimate, first_arrivals) =
            (Estimate::new(ground, goal.position), &mut self.first_arrivals);
        let waypoints = &mut self.waypoints;
        waypoints.clear();
        if !ground.rules.takes_links && !ground.rules.is_exact {
            waypoints.find(ground.world, [start, goal]);
        }
        let mut expansion =
            Expansion { ground, goal, estimate, guide: None, bends, first_arrivals, waypoints };
        expansion.aim();
        self.search.run(first, limit, |state, search| {
            if ground.world.cell(state.cell).leads_out {
                let route = (state.cell, state.funnel, state.paid);
                self.frontier.note(ground, &expansion.estimate, expansion.bends, route);
            }
            expansion.expand(state, &mut self.portals, search);
        })?;
        self.trail.clear();
        self.trail.extend(self.search.trail());
        self.trail.reverse();
        corridor.follow(ground, &self.trail, [start, goal]);
        Ok(())
    }

    pub fn effort(&self) -> usize {
        self.search.visit_count()
    }

    pub fn forget(&mut self) {
        self.frontier.clear();
        self.search.reset(f64::INFINITY);
    }
}

struct Expansion<'a> {
    ground: PricedWorld<'a>,
    goal: CellPoint,
    estimate: Estimate,
    guide: Option<Guide<'a>>,
    bends: &'a mut Bends,
    first_arrivals: &'a mut FxHashMap<u32, SearchState>,
    waypoints: &'a mut Waypoints,
}

/// A state that is being expanded.
#[derive(Clone, Copy)]
struct Here<'a> {
    state: SearchState,
    cell: &'a OpenCell,
    rate: f64,
}

impl Expansion<'_> {
    fn aim(&mut self) {
        let target = self.waypoints.next().unwrap_or(self.goal);
        (self.estimate.goal, self.guide) = (target.position, Guide::new(self.ground, target));
    }

    fn expand(
        &mut self,
        state: SearchState,
        portals: &mut Vec<Portal>,
        search: &mut Search<SearchState>,
    ) {
        if self.waypoints.pass(state.cell) {
            search.commit();
            self.aim();
        }
        let cell = self.ground.world.cell(state.cell);
        let here = Here { state, cell, rate: self.ground.rate(cell) };
        let is_landing = state.behind == state.cell;
        if is_landing && self.is_beaten(state.cell, self.bends.apex(state.funnel), state.paid) {
            return;
        }
        if is_landing || self.ground.rules.takes_links {
            self.first_arrivals.entry(state.cell).or_insert(state);
        }
        if state.cell == self.goal.cell {
            let cost = self.cost_to(state, here.rate, self.goal.position);
            search.arrive(cost, SearchState { by: Move::None, ..state });
        }
        portals.clear();
        self.ground.world.portals(state.cell).for_each(|portal| {
            prefetch::item(self.ground.world.cell(portal.to));
            self.guide.iter().for_each(|guide| guide.prefetch(&portal));
            portals.push(portal);
        });
        self.offer_portals(here, portals, search);
        if self.ground.rules.takes_links && cell.has_exits() {
            self.offer_exits(here, search);
        }
    }

    fn offer_portals(&mut self, here: Here, portals: &[Portal], search: &mut Search<SearchState>) {
        let mut previous: Option<(DVec3, Tip)> = None;
        for (index, portal) in (0..).zip(portals) {
            if portal.to == here.state.behind || self.leads_nowhere(portal) {
                continue;
            }
            let Some(entry_cost) = self.entry_cost_straight_on(here.cell, portal) else {
                let entry_cost =
                    self.ground.entry_cost(here.cell, self.ground.world.cell(portal.to));
                let by = |sample| Move::Border { portal: index, sample };
                self.offer_gate(here, Gate::of_portal(portal), (portal.to, entry_cost), by, search);
                continue;
            };
            let right = match previous {
                Some((end, tip)) if end == portal.right => tip,
                _ => self.bends.tip(here.state.funnel, portal.right),
            };
            let left = self.bends.tip(here.state.funnel, portal.left);
            previous = Some((portal.left, left));
            let (funnel, paid) =
                (here.state.funnel.through(left, right), here.state.paid + entry_cost);
            let (cell, behind) = (portal.to, here.state.cell);
            let state = SearchState { cell, behind, funnel, paid, by: Move::Portal(index) };
            self.ground.world.prefetch_portals(cell);
            self.offer_portal(state, here.rate, portal, search);
        }
    }

    /// What it costs to pass a portal; `None` if it is a gate.
    fn entry_cost_straight_on(&self, cell: &OpenCell, portal: &Portal) -> Option<f64> {
        if portal.passage != Passage::Change {
            return Some(0.0);
        }
        let next = self.ground.world.cell(portal.to);
        (self.ground.rate(next) == self.ground.rate(cell))
            .then(|| self.ground.entry_cost(cell, next))
    }

    fn leads_nowhere(&self, portal: &Portal) -> bool {
        let has_exits =
            || self.ground.rules.takes_links && self.ground.world.cell(portal.to).has_exits();
        match portal.passage {
            Passage::DeadEnd => portal.to != self.goal.cell && !has_exits(),
            Passage::Chokepoint => self.waypoints.rules_out(portal.to),
            Passage::Plain | Passage::Change => false,
        }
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
        let (least, through_m) = self.least_through(state.funnel, rate, portal);
        let estimate = state.paid + least;
        let penalty =
            self.estimate.extra_weight(through_m - self.bends.length_to_nearer_end(state.funnel));
        let is_reversed = portal.passage != Passage::Change && state.behind > state.cell;
        // Weighted A* keeps one state a cell; string pulling recovers most of the lost length.
        let probes = (penalty == 0.0).then(|| {
            let mut lengths_m = self.bends.lengths_across(state.funnel);
            if is_reversed {
                lengths_m.reverse();
            }
            lengths_m.map(|length_m| length_m.map_or(UNPROBED, |m| state.paid + rate * m))
        });
        let [a, b] =
            if is_reversed { [state.cell, state.behind] } else { [state.behind, state.cell] };
        search.offer(NodeKey(pack(a, b), 0), Score { probes, estimate, penalty }, state);
    }

    /// The least cost and the least length from the start of a funnel, through its portal, to the goal.
    #[inline(always)]
    fn least_through(&self, funnel: Funnel, rate: f64, portal: &Portal) -> (f64, f64) {
        let goal = self.estimate.goal;
        if let Some(guide) =
            self.guide.as_ref().filter(|it| it.rate == rate && self.estimate.is_straight_at(rate))
        {
            // Both bounds are then lengths, and one image stands for the greater at each end.
            let straight_m =
                [flat::distance(portal.left, goal), flat::distance(portal.right, goal)];
            let image = guide.image_of_goal(portal, straight_m).unwrap_or(goal);
            let through_m = self.bends.length_through(funnel, image);
            return (rate * through_m, through_m);
        }
        let through_m = self.bends.length_through(funnel, goal);
        let near_m = || self.bends.length_to_portal(funnel);
        let least = self.estimate.after_portal(rate, through_m, near_m);
        let Some(guide) = &self.guide else { return (least, through_m) };
        let Some(image) = guide.image_of_goal(portal, [0.0; 2]) else { return (least, through_m) };
        let guided_m = self.bends.length_through(funnel, image);
        let surplus = if rate == guide.rate { 0.0 } else { (rate - guide.rate) * near_m() };
        (least.max(guide.rate * guided_m + surplus), through_m.max(guided_m))
    }

    /// The score of a route that has paid so much to get to a point of a cell.
    fn score_at(&self, cell: u32, position: DVec3, paid: f64) -> Score {
        let rest_m = flat::distance(position, self.estimate.goal);
        let (rate, guided_m) =
            self.guide.as_ref().map_or((0.0, 0.0), |it| (it.rate, it.rest_m(cell, position)));
        let least = self.estimate.after_point(rest_m).max(rate * guided_m);
        Score::new(paid + least, self.estimate.extra_weight(rest_m.max(guided_m)))
    }

    fn offer_exits(&mut self, here: Here, search: &mut Search<SearchState>) {
        for (index, exit) in (0..).zip(self.ground.world.exits(here.state.cell)) {
            let Some((cost, gate)) = self.ground.link_cost(&exit) else { continue };
            let cost = cost + self.ground.entry_cost(here.cell, self.ground.world.cell(exit.to));
            let by = |sample| Move::Exit { exit: index, sample };
            self.offer_gate(here, gate, (exit.to, cost), by, search);
        }
    }

    /// Offers the crossings of a gate that leads into `cell` for `price`.
    fn offer_gate(
        &mut self,
        here: Here,
        gate: Gate,
        (cell, price): (u32, f64),
        by: impl Fn(u8) -> Move,
        search: &mut Search<SearchState>,
    ) {
        if !self.ground.rate(self.ground.world.cell(cell)).is_finite() {
            return;
        }
        let mut samples = 0..=gate.intervals();
        if self.guide.is_some() && self.ground.has_one_rate() {
            // Tightening finds the best place later, so on a large map one is tried.
            let best = self.most_promising(here, gate);
            samples = best..=best;
        }
        for sample in samples {
            let (shift, by) = (gate.sample(sample), by(sample));
            let paid = self.cost_to(here.state, here.rate, gate.entry(shift)) + price;
            let landing = gate.landing(shift);
            if !self.is_beaten(cell, landing, paid) {
                let state =
                    SearchState { cell, behind: cell, funnel: self.bends.root(landing), paid, by };
                search.offer(by.place(here.state.cell), self.score_at(cell, landing, paid), state);
            }
        }
    }

    /// The sample of a gate that lies most nearly on the way to the goal.
    fn most_promising(&self, here: Here, gate: Gate) -> u8 {
        let length_m = |sample| {
            let shift = gate.sample(sample);
            self.bends.length_to(here.state.funnel, gate.entry(shift))
                + flat::distance(gate.landing(shift), self.estimate.goal)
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
    fn is_beaten(&self, cell: u32, position: DVec3, cost: f64) -> bool {
        self.first_arrivals.get(&cell).is_some_and(|&first| {
            let rate = self.ground.rate(self.ground.world.cell(cell));
            self.cost_to(first, rate, position) < cost
        })
    }

    fn cost_to(&self, state: SearchState, rate: f64, position: DVec3) -> f64 {
        state.paid + rate * self.bends.length_to(state.funnel, position)
    }
}

fn pack(high: u32, low: u32) -> u64 {
    u64::from(high) << 32 | u64::from(low)
}

impl Move {
    /// Names a crossing of a gate. Portals that are no gates use 0 as their second number.
    fn place(self, from_cell: u32) -> NodeKey {
        match self {
            Self::Border { portal, sample } => {
                NodeKey(pack(from_cell, portal), 0x100 | u32::from(sample))
            }
            Self::Exit { exit, sample } => {
                NodeKey(pack(from_cell, exit), 0x200 | u32::from(sample))
            }
            Self::None | Self::Portal(_) => unreachable!("only gates are sampled"),
        }
    }
}

impl Gate {
    fn intervals(&self) -> u8 {
        (self.width_m() / GATE_SPACING_M).round().min(GATE_INTERVALS) as u8
    }

    fn sample(&self, sample: u8) -> f64 {
        match self.intervals() {
            0 => self.shifts.at(0.5),
            intervals => self.shifts.at(f64::from(sample) / f64::from(intervals)),
        }
    }
}

impl Corridor {
    /// Becomes the cells that a trail of states leads through.
    fn follow(
        &mut self,
        ground: PricedWorld,
        trail: &[SearchState],
        [start, goal]: [CellPoint; 2],
    ) {
        self.portals.clear();
        self.stretches.clear();
        let mut from = start;
        for pair in trail.windows(2) {
            let cell = pair[0].cell;
            let portal = |index: u32| ground.world.portals(cell).nth(index as usize);
            let cross =
                |gate: Gate, sample, exit| GateCrossing { gate, shift: gate.sample(sample), exit };
            let crossing = match pair[1].by {
                Move::Portal(index) => {
                    self.portals.extend(portal(index));
                    continue;
                }
                Move::Border { portal: index, sample } => {
                    portal(index).map(|it| cross(Gate::of_portal(&it), sample, None))
                }
                Move::Exit { exit, sample } => {
                    ground.world.exits(cell).nth(exit as usize).and_then(|exit| {
                        let (cost, gate) = ground.link_cost(&exit)?;
                        Some(cross(gate, sample, Some((exit, cost))))
                    })
                }
                Move::None => None,
            };
            let first_portal = self.stretches.last().map_or(0, |before| before.portals.end);
            self.stretches.push(Stretch {
                first_cell: from.cell,
                portals: first_portal..self.portals.len(),
                turns: 0..0,
                rate: ground.rate(ground.world.cell(cell)),
                from: from.position,
                to: crossing.map_or(goal.position, |c| c.gate.entry(c.shift)),
                crossing,
            });
            if let Some(GateCrossing { gate, shift, .. }) = crossing {
                from = CellPoint { cell: pair[1].cell, position: gate.landing(shift) };
            }
        }
    }
}
