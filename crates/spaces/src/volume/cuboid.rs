//! Boxes on the lattice of a flight volume, and the planes that cut them.

use glam::IVec3;

/// The walls of rooms lie on a lattice with this many steps to a cell.
pub(super) const STEPS_PER_CELL: i32 = 4;

/// A box on the lattice.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Cuboid {
    pub low: IVec3,
    pub high: IVec3,
}

/// A plane across an axis.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Cut {
    pub axis: usize,
    pub at: i32,
}

impl Cuboid {
    pub fn size(&self) -> IVec3 {
        self.high - self.low
    }

    /// What both hold, if that has a volume.
    pub fn overlap(&self, other: &Self) -> Option<Self> {
        let (low, high) = (self.low.max(other.low), self.high.min(other.high));
        low.cmplt(high).all().then_some(Self { low, high })
    }

    pub fn split(&self, Cut { axis, at }: Cut) -> [Self; 2] {
        let [mut lower, mut upper] = [*self; 2];
        (lower.high[axis], upper.low[axis]) = (at, at);
        [lower, upper]
    }

    /// The area of a cut across an axis, in squared steps.
    pub fn section(&self, axis: usize) -> f64 {
        let size = self.size().as_dvec3();
        size[(axis + 1) % 3] * size[(axis + 2) % 3]
    }

    /// The sides of `inner` that pass through this block.
    pub fn cuts_along(&self, inner: &Self) -> impl Iterator<Item = Cut> + use<> {
        let (Self { low, high }, inner) = (*self, *inner);
        (0..3)
            .flat_map(move |axis| [inner.low[axis], inner.high[axis]].map(|at| Cut { axis, at }))
            .filter(move |&Cut { axis, at }| low[axis] < at && at < high[axis])
    }

    /// The cut that takes off the largest part that is outside `inner`.
    pub fn trim_to(&self, inner: &Self) -> Option<Cut> {
        let volume = |&Cut { axis, at }: &Cut| {
            let depth =
                if at == inner.low[axis] { at - self.low[axis] } else { self.high[axis] - at };
            f64::from(depth) * self.section(axis)
        };
        self.cuts_along(inner).max_by(|a, b| volume(a).total_cmp(&volume(b)))
    }

    /// A cut near the middle, at a round number so that neighbours are cut alike and can merge.
    pub fn halve(&self, axis: usize) -> Option<Cut> {
        let size = self.size()[axis];
        let unit = 1 << (size / 2).max(1).ilog2();
        let at = (self.low[axis] + (size + unit) / 2).div_euclid(unit) * unit;
        (size > 1).then(|| Cut { axis, at: at.clamp(self.low[axis] + 1, self.high[axis] - 1) })
    }
}
