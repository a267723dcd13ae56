//! Pulls a flight straight, in three dimensions.
//!
//! A way is a list of gates, and between two of them it stays in one convex node. So whatever is
//! done to it here, it stays in free space. Gates slide on their faces, and runs of gates are
//! replaced by a straight line wherever that passes from room to room and costs no more.

use glam::DVec3;
use navbake_geometry::Bounds;
use navbake_geometry::tolerance::ROUNDING_M;

use super::rooms::best_crossing;
use super::{Graph, GraphNode, GraphStep};

/// Each round frees the next to gain a little more.
const ROUNDS: usize = 8;
const SLIDES_PER_ROUND: usize = 6;

/// A round that saves less than this fraction of the cost is the last.
const WORTHWHILE_FRACTION: f64 = 1e-4;

/// A shortcut is looked for past this many turns that it cannot reach.
const MOST_MISSES: usize = 3;

/// Where a way enters a node. The last gate is the way's end, in the node of the one before.
#[derive(Clone, Copy, Debug)]
struct Doorway {
    node: GraphNode,
    at: DVec3,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Smoother {
    gates: Vec<Doorway>,
    /// The next version of `gates`; the best shortcut so far; and the one that is being tried.
    next: Vec<Doorway>,
    best: Vec<Doorway>,
    trial: Vec<Doorway>,
}

impl Smoother {
    pub fn start(&mut self, steps: &[GraphStep], end: DVec3) {
        self.gates.clear();
        self.gates.extend(steps.iter().map(|step| Doorway { node: step.node, at: step.at }));
        self.gates.push(Doorway { node: steps[steps.len() - 1].node, at: end });
        // An arrival is a step within one node, which the end now stands for.
        if let [.., before, last, _] = self.gates[..]
            && before.node == last.node
        {
            self.gates.remove(self.gates.len() - 2);
        }
    }

    /// Returns what the way then costs.
    pub fn smooth(&mut self, graph: Graph) -> f64 {
        let mut before = cost(graph, &self.gates);
        for _ in 0..ROUNDS {
            (0..SLIDES_PER_ROUND).for_each(|_| self.slide(graph));
            self.cut_corners(graph);
            let after = cost(graph, &self.gates);
            if std::mem::replace(&mut before, after) - after <= WORTHWHILE_FRACTION * after {
                break;
            }
        }
        before
    }

    /// The points after the first: all of them, or only the turns and the end.
    pub fn points(&self, keeps_all: bool) -> impl Iterator<Item = DVec3> {
        let mut last = self.gates[0].at;
        (1..self.gates.len()).filter_map(move |index| {
            let at = self.gates[index].at;
            let is_kept =
                at.distance(last) > ROUNDING_M && (keeps_all || turns(last, &self.gates[index..]));
            is_kept.then(|| last = at).map(|()| at)
        })
    }

    fn slide(&mut self, graph: Graph) {
        let inner = 1..self.gates.len() - 1;
        for index in inner.clone().chain(inner.rev()) {
            let [before, gate, after] = [index - 1, index, index + 1].map(|k| self.gates[k]);
            let face = graph.bounds(before.node).overlap(graph.bounds(gate.node));
            let rates = [before.node, gate.node].map(|node| graph.rate(node));
            let cost =
                |at: &DVec3| rates[0] * before.at.distance(*at) + rates[1] * after.at.distance(*at);
            // The way bends where the rate changes, toward the shortest way through the costlier side.
            let straight = best_crossing(face, [before.at, after.at]);
            let square = face.nearest(if rates[0] > rates[1] { before.at } else { after.at });
            let bent = [0.25, 1.0].map(|t| gate.at.lerp(square, t));
            let places = [straight, gate.at]
                .into_iter()
                .chain(bent.into_iter().filter(|_| rates[0] != rates[1]));
            self.gates[index].at =
                face.nearest(places.min_by(|a, b| cost(a).total_cmp(&cost(b))).unwrap_or(gate.at));
        }
    }

    fn cut_corners(&mut self, graph: Graph) {
        let Self { gates, next, best, trial } = self;
        next.clear();
        let mut from = 0;
        while from + 1 < gates.len() {
            let (mut reached, mut misses) = (from + 1, 0);
            best.clear();
            best.push(gates[from]);
            for to in from + 2..gates.len() {
                let is_better = fly_straight(graph, gates[from], [gates[to - 1], gates[to]], trial)
                    && cost(graph, trial) <= cost(graph, &gates[from..=to]) + ROUNDING_M;
                if is_better {
                    trial.pop();
                    std::mem::swap(best, trial);
                    (reached, misses) = (to, 0);
                } else if turns(gates[to - 1].at, &gates[to..]) {
                    misses += 1;
                }
                if misses > MOST_MISSES {
                    break;
                }
            }
            next.extend_from_slice(best);
            from = reached;
        }
        next.push(gates[from]);
        // A shortcut may already be in the node that its last gate leads into.
        let end = next.pop();
        next.dedup_by_key(|gate| gate.node);
        next.extend(end);
        std::mem::swap(gates, next);
    }
}

/// Whether a way from `before` turns, or ends, at the first of some gates.
fn turns(before: DVec3, onward: &[Doorway]) -> bool {
    let at = onward[0].at;
    onward.iter().find(|gate| gate.at.distance(at) > ROUNDING_M).is_none_or(|after| {
        let line = (after.at - before).normalize_or_zero();
        (at - before).reject_from_normalized(line).length() > ROUNDING_M
            || (after.at - at).dot(at - before) < 0.0
    })
}

fn cost(graph: Graph, gates: &[Doorway]) -> f64 {
    let leg = |pair: &[Doorway]| {
        let entry_cost = if pair[0].node == pair[1].node {
            0.0
        } else {
            graph.entry_cost(pair[0].node, pair[1].node)
        };
        graph.rate(pair[0].node) * pair[0].at.distance(pair[1].at) + entry_cost
    };
    gates.windows(2).map(leg).sum()
}

/// Lists the gates on the line from one gate to another, if it stays in free space. It may arrive
/// on either side of the last gate, whose predecessor is given too.
fn fly_straight(
    graph: Graph,
    from: Doorway,
    [before, to]: [Doorway; 2],
    gates: &mut Vec<Doorway>,
) -> bool {
    let line = to.at - from.at;
    // How far along the line it is when it leaves a box.
    let leaves = |bounds: Bounds| {
        let wall = DVec3::select(line.cmpgt(DVec3::ZERO), bounds.max, bounds.min);
        let moves = line.abs().cmpgt(DVec3::splat(1e-9));
        DVec3::select(moves, (wall - from.at) / line, DVec3::INFINITY).min_element().min(1.0)
    };
    gates.clear();
    gates.push(from);
    let (mut node, mut t) = (from.node, leaves(graph.bounds(from.node)));
    while node != to.node && node != before.node {
        let at = from.at + line * t;
        let is_fresh =
            |other: &GraphNode| gates.iter().rev().take(4).all(|gate| gate.node != *other);
        let doors = graph
            .neighbours(node)
            .filter(|(other, face)| face.nearest(at).distance(at) <= 1e-9 && is_fresh(other));
        let onward =
            doors.map(|(other, face)| (leaves(graph.bounds(other)), other == to.node, other, face));
        let best = onward.max_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        // Where several rooms meet in an edge, a step may gain nothing; but not many in a row.
        let is_stuck =
            gates.iter().rev().take_while(|gate| gate.at.distance(at) <= ROUNDING_M).count() > 3;
        let Some((further, _, other, face)) = best.filter(|_| !is_stuck) else { return false };
        gates.push(Doorway { node: other, at: face.nearest(at) });
        (node, t) = (other, further.max(t));
    }
    gates.push(to);
    true
}
