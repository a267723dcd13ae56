//! Any-angle A*: what the routes from one spot cost, over the mesh and the links so far.
//!
//! The search goes only as far as it is asked, and goes on from there toward the next goal. Each arrival
//! in a polygon carries the last corner that its route turned at, and the part of the edge that is
//! in sight from there, so costs are those of straightened routes. Every cost is that of a route
//! which exists: one too high keeps a needless link, and never drops a needed one.
//!
//! Costs are metres at running speed.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use glam::{DVec2, DVec3, Vec3Swizzles};
use navbake_geometry::{Interval, flat, segment};
use navbake_model::{Link, LinkKind, Needs};

use super::graph::{LinkEdge, LinkGraph};
use super::places::{Door, Places};
use crate::footing::Spot;
use crate::kinds::granted_by;
use crate::prices::Prices;
use crate::scene::Scene;

const NONE: u32 = u32::MAX;

/// A polygon is entered again only by a route that saves more than this. It ends the search among
/// nearly equal routes. From 0.1 to 1, the links change by at most two.
const WORTHWHILE_M: f64 = 0.3;

/// A route goes straight on through an edge if this fraction of the edge is in sight. The value is not
/// critical: 0.1 and 0.7 keep as many links.
const IN_SIGHT_FRACTION: f64 = 0.35;

#[derive(Clone, Copy, Debug)]
struct Arrival {
    /// This and the next number are those of [`Places`].
    polygon: u32,
    came_from: u32,
    /// Where the route last turned, and its cost to there.
    corner: DVec3,
    cost: f64,
    /// What a metre has cost since that corner, and costs in the polygon.
    rate: f64,
    /// The part of the polygon's edge in sight from the corner; none if that is in the polygon.
    window: Option<[DVec3; 2]>,
    /// The point of the polygon that is nearest to the corner, and how far that is.
    entry: DVec3,
    entry_m: f64,
    /// The number of the route's first link.
    first_link: u32,
    /// The polygon's arrival before this one.
    earlier: u32,
}

impl Arrival {
    /// At a point of a polygon, from no other on foot.
    fn at(polygon: u32, point: DVec3, [cost, rate]: [f64; 2], first_link: u32) -> Self {
        let (corner, entry, came_from, earlier) = (point, point, NONE, NONE);
        Self {
            polygon,
            came_from,
            corner,
            cost,
            rate,
            window: None,
            entry,
            entry_m: 0.0,
            first_link,
            earlier,
        }
    }

    /// Where the way to a point of the polygon passes the window.
    #[inline]
    fn passage(&self, point: DVec3) -> DVec3 {
        let Some([a, b]) = self.window else { return self.corner };
        let heading = (point - self.corner).xz();
        let [side_a, side_b] = [a, b].map(|end| heading.perp_dot((end - self.corner).xz()));
        let t = side_a / (side_a - side_b);
        if t.is_finite() { a + (b - a) * t.clamp(0.0, 1.0) } else { self.entry }
    }

    #[inline]
    fn cost_to(&self, point: DVec3) -> f64 {
        let passage = self.passage(point);
        self.cost + self.rate * (self.corner.distance(passage) + passage.distance(point))
    }

    #[inline]
    fn cost_to_entry(&self) -> f64 {
        self.cost + self.rate * self.entry_m
    }

    /// The least that it can cost to go on to a goal, if a metre costs at least `rate`.
    #[inline]
    fn least_cost_to(&self, goal: DVec3, rate: f64) -> f64 {
        let beyond_m = self.window.map_or(0.0, |[a, b]| {
            segment::nearest([a.xz(), b.xz()], goal.xz()).distance(goal.xz())
        });
        let straight_m = flat::distance(self.corner, goal) - self.entry_m;
        self.cost_to_entry() + rate * beyond_m.max(straight_m)
    }

    /// The arrival beyond an edge of the polygon.
    #[inline]
    fn through(&self, [a, b]: [DVec3; 2], polygon: u32) -> Self {
        let [low, high] = self.in_sight([a, b]);
        // Edges can be long, and what matters is near, so the near end must never be cut off.
        let near = segment::nearest_t(self.entry - a, b - a, 0.0);
        let (corner, window) =
            if high - low >= IN_SIGHT_FRACTION && (low - 1e-6..high + 1e-6).contains(&near) {
                (self.corner, [a + (b - a) * low, a + (b - a) * high])
            } else {
                (self.passage(a.lerp(b, near)), [a, b])
            };
        let cost = self.cost + self.rate * self.corner.distance(corner);
        let (entry, came_from) = (segment::nearest(window, corner), self.polygon);
        let entry_m = corner.distance(entry);
        Self { polygon, came_from, corner, cost, window: Some(window), entry, entry_m, ..*self }
    }

    /// The fractions of an edge between which it is seen through the window.
    #[inline]
    fn in_sight(&self, edge: [DVec3; 2]) -> [f64; 2] {
        let Some(window) = self.window else { return [0.0, 1.0] };
        let ([left, right], [a, b]) =
            [window, edge].map(|ends| ends.map(|end| (end - self.corner).xz())).into();
        let opening = left.perp_dot(right);
        if opening.abs() < 1e-9 {
            return [0.0; 2];
        }
        let keep = |seen: Interval, side: DVec2| {
            seen.keep(side.perp_dot(a), side.perp_dot(b) - side.perp_dot(a))
        };
        let seen =
            [left * opening, -right * opening].into_iter().try_fold(Interval::new(0.0, 1.0), keep);
        seen.map_or([0.0; 2], |seen| [seen.low, seen.high])
    }

    /// The arrival at the end of a link that starts in the polygon.
    #[inline]
    fn over(&self, link: &LinkEdge, landing: u32, [toll, rate]: [f64; 2]) -> Self {
        let shift = segment::nearest_t(self.entry - link.start, link.half_width, -1.0);
        let start = link.start + link.half_width * shift;
        let first_link = if self.first_link == NONE { link.number } else { self.first_link };
        Self::at(
            landing,
            start + link.offset,
            [self.cost_to(start) + link.cost + toll, rate],
            first_link,
        )
    }
}

/// The search from one spot. Its buffers are kept from one spot to the next.
#[derive(Debug)]
pub(crate) struct Routes<'a> {
    prices: Prices<'a>,
    pub network: LinkGraph,
    granted: Needs,
    arrivals: Vec<Arrival>,
    /// The bits of the least cost to the goal, which sort like it, and an arrival.
    open: BinaryHeap<Reverse<(u32, u32)>>,
    /// What `open` is ranked for, unless it must be ranked anew.
    goal: Option<DVec3>,
    places: Places,
    /// For each place, its last settled arrival, and the search that it is from.
    settled: Vec<(u32, u32)>,
    search: u32,
}

impl<'a> Routes<'a> {
    pub fn new(prices: Prices<'a>, network: LinkGraph) -> Self {
        let (arrivals, open, goal, places, settled) = Default::default();
        let (granted, search) = (Needs::NOTHING, 0);
        Self { prices, network, granted, arrivals, open, goal, places, settled, search }
    }

    /// Keeps routes to these polygons.
    pub fn within(self, polygons: &[u32]) -> Self {
        Self { places: Places::only(polygons), ..self }
    }

    /// Begins anew, with the links that an agent can take if it can make a move of `kind`.
    pub fn start(&mut self, from: Spot, kind: LinkKind) {
        self.start_with(from, granted_by(kind));
    }

    /// Begins anew, with the links that need no more than `granted`.
    pub fn start_with(&mut self, from: Spot, granted: Needs) {
        (self.granted, self.goal) = (granted, None);
        self.arrivals.clear();
        self.open.clear();
        self.search += 1;
        let place = self.places.admit(from.polygon);
        self.push(Arrival::at(place, from.at, [0.0, self.prices.per_metre(from.polygon)], NONE));
    }

    /// Adds a link that starts a short straight walk from where the search did.
    pub fn add(&mut self, scene: &Scene, link: &Link) {
        let edge = self.network.add(scene.mesh, scene.agent, link);
        self.take(&{ self.arrivals[0] }, &edge);
        self.goal = None;
    }

    /// Whether some route gets to a spot for `limit` or less.
    pub fn reaches(&mut self, to: Spot, limit: f64) -> bool {
        let Some(place) = self.places.find(to.polygon) else { return false };
        if self.is_known(place, to.at, limit) {
            return true;
        }
        self.aim(to.at);
        while let Some(arrival) = self.settle_next(limit) {
            if arrival.polygon == place && arrival.cost_to(to.at) <= limit {
                return true;
            }
        }
        false
    }

    /// The cheapest route to a spot within `limit`: its cost, and the number of its first link.
    pub fn cheapest(&mut self, to: Spot, limit: f64) -> Option<(f64, Option<u32>)> {
        let place = self.places.find(to.polygon)?;
        self.aim(to.at);
        while self.settle_next(limit).is_some() {}
        let routes =
            self.arrivals_in(place).map(|arrival| (arrival.cost_to(to.at), arrival.first_link));
        let (cost, link) = routes.min_by(|a, b| a.0.total_cmp(&b.0))?;
        (cost <= limit).then_some((cost, Some(link).filter(|&link| link != NONE)))
    }

    #[inline]
    fn last_in(&self, place: u32) -> u32 {
        self.settled.get(place as usize).filter(|it| it.1 == self.search).map_or(NONE, |it| it.0)
    }

    #[inline]
    fn arrivals_in(&self, place: u32) -> impl Iterator<Item = &Arrival> {
        let last = self.arrivals.get(self.last_in(place) as usize);
        std::iter::successors(last, |arrival| self.arrivals.get(arrival.earlier as usize))
    }

    #[inline]
    fn is_known(&self, place: u32, point: DVec3, limit: f64) -> bool {
        self.arrivals_in(place).any(|arrival| arrival.cost_to(point) <= limit)
    }

    #[inline]
    fn is_worthwhile(&self, arrival: &Arrival) -> bool {
        self.last_in(arrival.polygon) == NONE
            || !self.is_known(
                arrival.polygon,
                arrival.entry,
                arrival.cost_to_entry() + WORTHWHILE_M,
            )
    }

    #[inline]
    fn ranked(&self, index: u32) -> Reverse<(u32, u32)> {
        let rate = 1.0 - self.network.most_saved;
        let least =
            self.arrivals[index as usize].least_cost_to(self.goal.unwrap_or_default(), rate);
        Reverse(((least as f32).to_bits(), index))
    }

    fn aim(&mut self, goal: DVec3) {
        if self.goal.replace(goal) == Some(goal) {
            return;
        }
        let mut open = std::mem::take(&mut self.open).into_vec();
        open.iter_mut().for_each(|entry| *entry = self.ranked(entry.0.1));
        self.open = open.into();
    }

    #[inline]
    fn push(&mut self, arrival: Arrival) {
        if self.is_worthwhile(&arrival) {
            self.arrivals.push(arrival);
            self.open.push(self.ranked(self.arrivals.len() as u32 - 1));
        }
    }

    fn settle_next(&mut self, limit: f64) -> Option<Arrival> {
        loop {
            let is_within = |&&Reverse((bits, _)): &&_| f64::from(f32::from_bits(bits)) <= limit;
            let &Reverse((_, index)) = self.open.peek().filter(is_within)?;
            self.open.pop();
            let arrival = self.arrivals[index as usize];
            if self.is_worthwhile(&arrival) {
                self.arrivals[index as usize].earlier = self.last_in(arrival.polygon);
                self.settled.resize(self.places.count(), (NONE, 0));
                self.settled[arrival.polygon as usize] = (index, self.search);
                self.leave(&arrival);
                return Some(arrival);
            }
        }
    }

    fn leave(&mut self, arrival: &Arrival) {
        for door in self.places.doors_of(self.prices, arrival.polygon) {
            let Door { ends, to, toll, rate } = self.places.door(door);
            if to == arrival.came_from {
                continue;
            }
            let mut next = arrival.through(ends, to);
            if toll != 0.0 || rate != arrival.rate {
                // The route turns where the price changes, so that each straight part has one rate.
                next = Arrival::at(
                    to,
                    next.entry,
                    [next.cost_to_entry() + toll, rate],
                    next.first_link,
                );
            }
            self.push(next);
        }
        let mut next = self.network.first_from(self.places.polygon(arrival.polygon));
        while let Some(link) = next {
            if link.needs.is_within(self.granted) {
                self.take(arrival, &link);
            }
            next = self.network.after(&link);
        }
    }

    #[inline]
    fn take(&mut self, arrival: &Arrival, link: &LinkEdge) {
        let Some(landing) = self.places.find(link.to) else { return };
        let toll = self.prices.entry(self.places.polygon(arrival.polygon), link.to);
        self.push(arrival.over(link, landing, [toll, self.prices.per_metre(link.to)]));
    }
}
