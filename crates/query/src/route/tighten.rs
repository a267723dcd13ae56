//! Coordinate descent: slides each crossing of a gate to its cheapest place.
//!
//! With the cells fixed, the cost is convex in where a gate is crossed. So each crossing in turn is
//! moved to its minimum, until none gains.

use navbake_geometry::Interval;

use super::corridor::{Corridor, GateCrossing};
use super::funnel::Bends;

/// A crossing is placed to within this.
const PRECISION_M: f64 = 1e-4;
/// A round that saves less than this is the last.
const SETTLED: f64 = 1e-5;
/// Gates that lie close together pull on each other and settle slowly, for ever smaller gains.
const ROUNDS: usize = 32;

/// Returns whether it saved anything.
pub(super) fn tighten(corridor: &mut Corridor, bends: &mut Bends) -> bool {
    let gates = 0..corridor.stretches.len() - 1;
    let mut round = || gates.clone().map(|k| slide(corridor, k, bends)).sum::<f64>();
    (0..ROUNDS).take_while(|_| round() >= SETTLED).count() > 0
}

/// Moves the crossing at the end of a stretch, and returns what that saves.
fn slide(corridor: &mut Corridor, stretch: usize, bends: &mut Bends) -> f64 {
    let [before, after, ..] = &mut corridor.stretches[stretch..] else { return 0.0 };
    let Some(GateCrossing { gate, shift, .. }) = &mut before.crossing else { return 0.0 };
    if gate.width_m() <= PRECISION_M {
        return 0.0;
    }
    bends.clear();
    let (start, end) = (bends.root(before.from), bends.root(after.to));
    let leading_up = corridor.portals[before.portals.clone()].iter();
    let forward = leading_up.fold(start, |funnel, portal| bends.advance(funnel, portal.ends()));
    let leading_back = corridor.portals[after.portals.clone()].iter().rev();
    let backward = leading_back.fold(end, |funnel, p| bends.advance(funnel, [p.right, p.left]));
    let cost = |shift| {
        before.rate * bends.length_to(forward, gate.entry(shift))
            + after.rate * bends.length_to(backward, gate.landing(shift))
    };
    let best = minimum(gate.shifts, PRECISION_M / gate.placed.half_width.length(), cost);
    let saving = cost(*shift) - cost(best);
    if saving > 0.0 {
        *shift = best;
        (before.to, after.from) = (gate.entry(best), gate.landing(best));
    }
    saving.max(0.0)
}

/// Where a convex function is least, by golden-section search.
fn minimum(whole: Interval, precision: f64, cost: impl Fn(f64) -> f64) -> f64 {
    const GOLDEN: f64 = std::f64::consts::GOLDEN_RATIO - 1.0;
    let probe = |at: f64| (at, cost(at));
    let mut span = whole;
    let (mut lower, mut upper) = (probe(span.at(1.0 - GOLDEN)), probe(span.at(GOLDEN)));
    while span.width() > precision {
        if lower.1 < upper.1 {
            span.high = upper.0;
            (lower, upper) = (probe(span.at(1.0 - GOLDEN)), lower);
        } else {
            span.low = lower.0;
            (lower, upper) = (upper, probe(span.at(GOLDEN)));
        }
    }
    // The least is often at an end, and a route through a corner should have one point there.
    [whole.low, whole.high].into_iter().find(|&end| span.contains(end)).unwrap_or(span.at(0.5))
}
