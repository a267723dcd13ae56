//! Times each overlap of two bodies.

use std::collections::BTreeMap;

use glam::DVec3;

use crate::{Physique, TICK_S};

/// Bodies overlap if one is deeper in the other than this fraction of the radius.
const OVERLAP_FRACTION: f64 = 0.2;

/// An overlap that takes this many seconds is lasting.
const LASTING_S: f64 = 1.0;

/// A time during which one body was more than a fifth of its radius deep in another.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Overlap {
    /// Whose trips they were on.
    pub trips: [usize; 2],
    /// Where it began.
    pub at: DVec3,
    /// How long it went on.
    pub duration_s: f64,
}

impl Overlap {
    /// Whether it went on for a second or more, and so was no brush in passing.
    pub fn is_lasting(&self) -> bool {
        self.duration_s >= LASTING_S
    }
}

#[derive(Default)]
pub(super) struct Overlaps {
    open: BTreeMap<[usize; 2], Overlap>,
    closed: Vec<Overlap>,
}

impl Overlaps {
    /// Takes the feet of each body, after the index of its trip.
    pub fn tick(&mut self, physique: &Physique, bodies: impl Iterator<Item = (usize, DVec3)>) {
        let mut before = std::mem::take(&mut self.open);
        for (trips, at) in overlapping(physique, bodies.collect()) {
            let mut overlap =
                before.remove(&trips).unwrap_or(Overlap { trips, at, duration_s: 0.0 });
            overlap.duration_s += TICK_S;
            self.open.insert(trips, overlap);
        }
        self.closed.extend(before.into_values());
    }

    pub fn finish(mut self) -> Vec<Overlap> {
        self.closed.extend(self.open.into_values());
        self.closed.sort_by(|a, b| b.duration_s.total_cmp(&a.duration_s));
        self.closed
    }
}

/// Each pair of bodies that overlap, with the feet of the one on the earlier trip. It sweeps along X.
fn overlapping(physique: &Physique, mut bodies: Vec<(usize, DVec3)>) -> Vec<([usize; 2], DVec3)> {
    bodies.sort_unstable_by(|a, b| a.1.x.total_cmp(&b.1.x));
    let mut pairs = Vec::new();
    for (place, &own) in bodies.iter().enumerate() {
        let is_near = |other: &&(usize, DVec3)| other.1.x - own.1.x < 2.0 * physique.radius_m;
        for &other in bodies[place + 1..].iter().take_while(is_near) {
            if -physique.gap_m(own.1, other.1) > OVERLAP_FRACTION * physique.radius_m {
                let [first, second] = if own.0 < other.0 { [own, other] } else { [other, own] };
                pairs.push(([first.0, second.0], first.1));
            }
        }
    }
    pairs
}
