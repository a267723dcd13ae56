//! Best-first search that knows nothing about the space that it runs through.
//!
//! It is A* in which a place may be wide, like the side of a polygon. No one route to such a place
//! is best for all that lies beyond it, so a route survives if it is the most promising toward the
//! goal, or the cheapest to any of a few *probes* spread over the place. With no probes, this is
//! plain A*.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::task::Poll;

use rustc_hash::FxHashMap;

/// A route must save this much to replace another, so that rounding cannot keep a search going.
const WORTHWHILE: f64 = 1e-7;

/// How many probes a place may have.
pub(crate) const PROBES: usize = 5;
/// The cost to a probe that is not used.
pub(crate) const UNPROBED: f64 = f64::INFINITY;

/// Names a place. The space chooses the numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct NodeKey(pub u64, pub u32);

/// How good a route to a place is.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Score {
    /// What it costs to each probe.
    pub probes: Option<[f64; PROBES]>,
    /// The least that it could cost, once continued to the goal.
    pub estimate: f64,
    /// Added to the estimate when choosing what to try next. Unless it is 0, the route that is found
    /// may cost more than the best, by up to the start's penalty.
    pub penalty: f64,
}

impl Score {
    /// A score with no probes.
    pub fn new(estimate: f64, penalty: f64) -> Self {
        Self { probes: None, estimate, penalty }
    }
}

/// Why a search found nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Exhausted {
    /// It tried every way.
    Everything,
    /// It left out ways that were over the limit.
    Budget,
}

/// In place of a record: the visit is the start or an arrival, or the place has no probes yet.
const NONE: u32 = u32::MAX;

/// The last move of a route. `S` is whatever the space needs to continue from there.
#[derive(Clone, Copy, Debug)]
struct Visit<S> {
    state: S,
    /// The first visit is its own parent.
    parent: u32,
    /// Indexes `records`.
    record: u32,
}

/// The least of some cost so far, and the visit that set it.
#[derive(Clone, Copy, Debug)]
struct Best {
    cost: f64,
    holder: u32,
}

impl Best {
    const UNSET: Self = Self { cost: f64::INFINITY, holder: NONE };

    #[inline(always)]
    fn compete(&mut self, cost: f64, holder: u32) -> bool {
        let is_better = cost < self.cost - WORTHWHILE;
        if is_better {
            *self = Self { cost, holder };
        }
        is_better
    }
}

/// The best routes to one place.
#[derive(Clone, Copy, Debug)]
struct Record {
    estimate: Best,
    /// Indexes `probes`. Most places of a long search never need any.
    probes: u32,
}

/// A search and its memory, which the next search uses again.
#[derive(Clone, Debug)]
pub(crate) struct Search<S> {
    visits: Vec<Visit<S>>,
    records: Vec<Record>,
    probes: Vec<[Best; PROBES]>,
    places: FxHashMap<NodeKey, u32>,
    /// The estimate's bits, then the visit's index inverted, so that the newest wins a tie.
    open: BinaryHeap<Reverse<u64>>,
    /// The best entry that the last expansion made. It is kept out of the heap, since it mostly comes next.
    favourite: u64,
    current: u32,
    /// The cheapest arrival so far.
    arrival: Best,
    limit: f64,
    exhausted: Exhausted,
}

impl<S> Default for Search<S> {
    fn default() -> Self {
        Self {
            visits: Vec::new(),
            records: Vec::new(),
            probes: Vec::new(),
            places: FxHashMap::default(),
            open: BinaryHeap::new(),
            favourite: u64::MAX,
            current: 0,
            arrival: Best::UNSET,
            limit: f64::INFINITY,
            exhausted: Exhausted::Everything,
        }
    }
}

impl<S: Copy> Search<S> {
    /// Begins to look for the cheapest route from `start` that costs at most `limit`.
    pub fn start(&mut self, start: S, limit: f64) {
        self.clear();
        self.limit = limit;
        self.push(start, NONE, 0.0);
    }

    /// Goes on until it has an answer, or has kept `budget` more routes. `expand` calls [`Search::offer`] for each
    /// move from a state, and [`Search::arrive`] if the goal is one.
    #[inline(always)]
    pub fn advance(
        &mut self,
        budget: usize,
        mut expand: impl FnMut(S, &mut Self),
    ) -> Poll<Result<(), Exhausted>> {
        let most_visits = self.visits.len().saturating_add(budget.max(1));
        while self.visits.len() < most_visits {
            let Some(entry) = self.pop() else { return Poll::Ready(Err(self.exhausted)) };
            self.current = !(entry as u32);
            if self.current == self.arrival.holder {
                return Poll::Ready(Ok(()));
            }
            if self.is_among_the_best(self.current) {
                expand(self.visits[self.current as usize].state, self);
            }
        }
        Poll::Pending
    }

    /// A whole search.
    pub fn run(
        &mut self,
        start: S,
        limit: f64,
        expand: impl FnMut(S, &mut Self),
    ) -> Result<(), Exhausted> {
        self.start(start, limit);
        match self.advance(usize::MAX, expand) {
            Poll::Ready(outcome) => outcome,
            Poll::Pending => unreachable!("no search has that many visits"),
        }
    }

    /// Offers a move to `place` from the state that is being expanded.
    #[inline(always)]
    pub fn offer(&mut self, place: NodeKey, score: Score, state: S) {
        if !self.affords(score.estimate) {
            return;
        }
        let index = *self.places.entry(place).or_insert_with(|| {
            self.records.push(Record { estimate: Best::UNSET, probes: NONE });
            self.records.len() as u32 - 1
        });
        let (record, visit) = (&mut self.records[index as usize], self.visits.len() as u32);
        let mut is_kept = record.estimate.compete(score.estimate, visit);
        if let Some(costs) = score.probes {
            if record.probes == NONE {
                record.probes = self.probes.len() as u32;
                self.probes.push([Best::UNSET; PROBES]);
            }
            for (best, cost) in self.probes[record.probes as usize].iter_mut().zip(costs) {
                is_kept |= best.compete(cost, visit);
            }
        }
        if is_kept {
            self.push(state, index, score.estimate + score.penalty);
        }
    }

    /// Offers a move to the goal from the state that is being expanded.
    pub fn arrive(&mut self, cost: f64, state: S) {
        if self.affords(cost) {
            self.arrival = Best { cost, holder: self.visits.len() as u32 };
            self.push(state, NONE, cost);
        }
    }

    /// The number of the visit that is being expanded.
    pub fn current(&self) -> u32 {
        self.current
    }

    pub fn state(&self, visit: u32) -> &S {
        &self.visits[visit as usize].state
    }

    /// The states of every route that has been kept.
    pub fn states(&self) -> impl Iterator<Item = &S> {
        self.visits.iter().map(|visit| &visit.state)
    }

    /// The states of the route that was found, from the arrival back to the start.
    pub fn trail(&self) -> impl Iterator<Item = S> + '_ {
        self.trail_from(self.arrival.holder)
    }

    /// The same for the route that ends in any visit.
    pub fn trail_from(&self, last: u32) -> impl Iterator<Item = S> + '_ {
        let before = |&visit: &u32| (visit != 0).then(|| self.visits[visit as usize].parent);
        std::iter::successors(Some(last).filter(|&it| it != NONE), before).map(|it| *self.state(it))
    }

    /// How many routes the last search kept.
    pub fn visit_count(&self) -> usize {
        self.visits.len()
    }

    pub fn clear(&mut self) {
        self.visits.clear();
        self.records.clear();
        self.probes.clear();
        self.places.clear();
        self.open.clear();
        (self.favourite, self.current, self.arrival) = (u64::MAX, 0, Best::UNSET);
        self.exhausted = Exhausted::Everything;
    }

    #[inline(always)]
    fn is_among_the_best(&self, visit: u32) -> bool {
        let Some(record) = self.records.get(self.visits[visit as usize].record as usize) else {
            return visit == 0;
        };
        let probes = self.probes.get(record.probes as usize);
        record.estimate.holder == visit
            || probes.is_some_and(|all| all.iter().any(|it| it.holder == visit))
    }

    #[inline(always)]
    fn affords(&mut self, estimate: f64) -> bool {
        if estimate > self.limit && estimate.is_finite() {
            self.exhausted = Exhausted::Budget;
        }
        estimate <= self.limit && estimate < self.arrival.cost
    }

    #[inline(always)]
    fn push(&mut self, state: S, record: u32, estimate: f64) {
        // Floats that are not negative sort as their bits do.
        let order = u64::from((estimate as f32).abs().to_bits());
        let entry = order << 32 | u64::from(!(self.visits.len() as u32));
        let other = self.favourite.max(entry);
        self.favourite = self.favourite.min(entry);
        if other != u64::MAX {
            self.open.push(Reverse(other));
        }
        self.visits.push(Visit { state, parent: self.current, record });
    }

    #[inline(always)]
    fn pop(&mut self) -> Option<u64> {
        let favourite = std::mem::replace(&mut self.favourite, u64::MAX);
        if favourite == u64::MAX {
            return self.open.pop().map(|it| it.0);
        }
        match self.open.peek_mut() {
            Some(mut best) if best.0 < favourite => Some(std::mem::replace(&mut best.0, favourite)),
            _ => Some(favourite),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Searches a graph of `(from, to, cost)` edges from node 0, with no estimate.
    fn route(edges: &[(u32, u32, f64)], goal: u32, limit: f64) -> Result<Vec<u32>, Exhausted> {
        let mut search = Search::default();
        search.run((0, 0.0), limit, |(node, cost), search| {
            for &(_, to, step) in edges.iter().filter(|edge| edge.0 == node) {
                let cost = cost + step;
                if to == goal {
                    search.arrive(cost, (to, cost));
                } else {
                    search.offer(NodeKey(0, to), Score::new(cost, 0.0), (to, cost));
                }
            }
        })?;
        Ok(search.trail().map(|(node, _)| node).collect())
    }

    #[test]
    fn searches_a_plain_graph() {
        let edges = [(0, 3, 9.0), (0, 1, 1.0), (1, 0, 0.0), (1, 2, 1.0), (2, 1, 0.0), (2, 3, 1.0)];
        assert_eq!(route(&edges, 3, f64::INFINITY), Ok(vec![3, 2, 1, 0]));
        assert_eq!(route(&edges, 3, 2.5), Err(Exhausted::Budget));
        assert_eq!(route(&edges, 4, f64::INFINITY), Err(Exhausted::Everything));
    }
}
