//! Times each overlap of two bodies.

use std::collections::BTreeMap;

use glam::DVec3;

use crate::TICK_S;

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
    pub fn tick(&mut self, pairs: impl Iterator<Item = ([usize; 2], DVec3)>) {
        let mut before = std::mem::take(&mut self.open);
        for (trips, at) in pairs {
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
