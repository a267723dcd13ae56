//! Best-first search that knows nothing about the space that it runs through.
//!
//! It is A* in which a place may be wide, like the side of a polygon. No one route to such a place
//! is best for all that lies beyond it, so a route survives if it is the most promising toward the
//! goal, or the cheapest to any of a few *probes* spread over the place. With no probes, this is
//! plain A*.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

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

/// The last move of a route. `S` is whatever the space needs to continue from there.
#[derive(Clone, Copy, Debug)]
struct Visit<S> {
    state: S,
    /// The first visit is its own parent.
    parent: u32,
    /// Indexes `records`; `None` for the start and the goal.
    record: Option<u32>,
}

/// For each probe and then the estimate, the best so far at one place, and the visit that set it.
#[derive(Clone, Copy, Debug)]
struct BestRoutes {
    best: [f64; PROBES + 1],
    holders: [u32; PROBES + 1],
}

impl BestRoutes {
    fn compete(&mut self, slot: usize, value: f64, visit: u32) -> bool {
        let is_better = value < self.best[slot] - WORTHWHILE;
        if is_better {
            (self.best[slot], self.holders[slot]) = (value, visit);
        }
        is_better
    }
}

/// A search and its memory, which the next search uses again.
#[derive(Clone, Debug)]
pub(crate) struct Search<S> {
    visits: Vec<Visit<S>>,
    records: Vec<BestRoutes>,
    places: FxHashMap<NodeKey, u32>,
    /// The estimate's bits, then the visit's index inverted, so that the newest wins a tie.
    open: BinaryHeap<Reverse<u64>>,
    current: u32,
    /// The cheapest arrival so far, and its visit.
    arrival: Option<(f64, u32)>,
    limit: f64,
    exhausted: Exhausted,
}

impl<S> Default for Search<S> {
    fn default() -> Self {
        let (visits, records, places, open) = Default::default();
        let (limit, exhausted) = (f64::INFINITY, Exhausted::Everything);
        Self { visits, records, places, open, current: 0, arrival: None, limit, exhausted }
    }
}

impl<S: Copy> Search<S> {
    /// Finds the cheapest route from `start` that costs at most `limit`. `expand` calls
    /// [`Search::offer`] for each move from a state, and [`Search::arrive`] if the goal is one.
    pub fn run(
        &mut self,
        start: S,
        limit: f64,
        mut expand: impl FnMut(S, &mut Self),
    ) -> Result<(), Exhausted> {
        self.reset(limit);
        self.push(start, None, 0.0);
        while let Some(Reverse(entry)) = self.open.pop() {
            self.current = !(entry as u32);
            if self.arrival.is_some_and(|(_, visit)| visit == self.current) {
                return Ok(());
            }
            let Visit { state, record, .. } = self.visits[self.current as usize];
            let holds = |record: u32| self.records[record as usize].holders.contains(&self.current);
            if record.map_or(self.current == 0, holds) {
                expand(state, self);
            }
        }
        Err(self.exhausted)
    }

    /// Offers a move to `place` from the state that is being expanded.
    #[inline]
    pub fn offer(&mut self, place: NodeKey, score: Score, state: S) {
        if !self.affords(score.estimate) {
            return;
        }
        let index = *self.places.entry(place).or_insert_with(|| {
            self.records.push(BestRoutes { best: [f64::INFINITY; _], holders: [0; _] });
            self.records.len() as u32 - 1
        });
        let (record, visit) = (&mut self.records[index as usize], self.visits.len() as u32);
        let mut is_kept = record.compete(PROBES, score.estimate, visit);
        for (k, &cost) in score.probes.iter().flatten().enumerate() {
            is_kept |= record.compete(k, cost, visit);
        }
        if is_kept {
            self.push(state, Some(index), score.estimate + score.penalty);
        }
    }

    /// Offers a move to the goal from the state that is being expanded.
    pub fn arrive(&mut self, cost: f64, state: S) {
        if self.affords(cost) {
            self.arrival = Some((cost, self.visits.len() as u32));
            self.push(state, None, cost);
        }
    }

    /// Gives up every route but the one that is being expanded.
    pub fn commit(&mut self) {
        self.open.clear();
    }

    /// The states of the route that was found, from the arrival back to the start.
    pub fn trail(&self) -> impl Iterator<Item = S> + '_ {
        let before = |&visit: &u32| (visit != 0).then(|| self.visits[visit as usize].parent);
        std::iter::successors(self.arrival.map(|(_, visit)| visit), before)
            .map(|visit| self.visits[visit as usize].state)
    }

    /// How many routes the last search kept.
    pub fn visit_count(&self) -> usize {
        self.visits.len()
    }

    pub fn reset(&mut self, limit: f64) {
        self.visits.clear();
        self.records.clear();
        self.places.clear();
        self.open.clear();
        (self.current, self.arrival) = (0, None);
        (self.limit, self.exhausted) = (limit, Exhausted::Everything);
    }

    fn affords(&mut self, estimate: f64) -> bool {
        if estimate > self.limit && estimate.is_finite() {
            self.exhausted = Exhausted::Budget;
        }
        estimate <= self.limit && estimate < self.arrival.map_or(f64::INFINITY, |(cost, _)| cost)
    }

    fn push(&mut self, state: S, record: Option<u32>, estimate: f64) {
        // Floats that are not negative sort as their bits do.
        let order = u64::from((estimate as f32).abs().to_bits());
        self.open.push(Reverse(order << 32 | u64::from(!(self.visits.len() as u32))));
        self.visits.push(Visit { state, parent: self.current, record });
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
