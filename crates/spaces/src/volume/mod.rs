//! The free space, shrunk by the body, as boxes along the axes.
//!
//! Space is cut in two again and again, along the planes where the body would touch the level,
//! until each part is all free or all blocked. Open air is never cut, so it costs nothing. Only
//! slanted faces need a staircase of small rooms, and the cell size says how fine that is.

mod carve;
mod merge;
mod obstacle;
mod solids;
mod thin;
pub(crate) mod whole;
mod zones;

use glam::IVec3;
use navbake_areas::AreaMap;
use navbake_collision::Collider;
use navbake_geometry::internal::workers::Cancel;
use navbake_model::{Agent, Grid, NavMesh};

use self::whole::build_whole;
use crate::SpaceError;

/// Bounds the memory of a bake whose cells are far too small for its level.
pub(crate) const MAX_ROOMS: usize = 8_000_000;

/// The walls of rooms lie on a lattice with this many steps to a cell.
const STEPS_PER_CELL: i32 = 4;

/// A box on the lattice.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Cuboid {
    low: IVec3,
    high: IVec3,
}

/// A plane across an axis.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Cut {
    axis: usize,
    at: i32,
}

/// Every position of the feet at which the body touches nothing and is in no solid, but for those
/// within about three cells of a slanted face. Rooms take their types from the boxes and prisms of `areas`.
pub fn build(
    collider: &Collider,
    agent: &Agent,
    grid: &Grid,
    areas: Option<&AreaMap>,
) -> Result<NavMesh, SpaceError> {
    let (mesh, is_buried) = build_whole(collider, agent, grid, areas, &|_, _| (), Cancel::NEVER)?;
    let open = mesh.subset(|room| !is_buried[room as usize]);
    if open.polygon_count() == 0 { Err(SpaceError::NoRooms) } else { Ok(open) }
}

impl Cuboid {
    fn size(&self) -> IVec3 {
        self.high - self.low
    }

    /// What both hold, if that has a volume.
    fn overlap(&self, other: &Self) -> Option<Self> {
        let (low, high) = (self.low.max(other.low), self.high.min(other.high));
        low.cmplt(high).all().then_some(Self { low, high })
    }

    fn split(&self, Cut { axis, at }: Cut) -> [Self; 2] {
        let [mut lower, mut upper] = [*self; 2];
        (lower.high[axis], upper.low[axis]) = (at, at);
        [lower, upper]
    }

    /// The area of a cut across an axis, in squared steps.
    fn section(&self, axis: usize) -> f64 {
        let size = self.size().as_dvec3();
        size[(axis + 1) % 3] * size[(axis + 2) % 3]
    }

    /// The sides of `inner` that pass through this block.
    fn cuts_along(&self, inner: &Self) -> impl Iterator<Item = Cut> + use<> {
        let (Self { low, high }, inner) = (*self, *inner);
        (0..3)
            .flat_map(move |axis| [inner.low[axis], inner.high[axis]].map(|at| Cut { axis, at }))
            .filter(move |&Cut { axis, at }| low[axis] < at && at < high[axis])
    }

    /// The cut that takes off the largest part that is outside `inner`.
    fn trim_to(&self, inner: &Self) -> Option<Cut> {
        let volume = |&Cut { axis, at }: &Cut| {
            let depth =
                if at == inner.low[axis] { at - self.low[axis] } else { self.high[axis] - at };
            f64::from(depth) * self.section(axis)
        };
        self.cuts_along(inner).max_by(|a, b| volume(a).total_cmp(&volume(b)))
    }

    /// A cut near the middle, at a round number so that neighbours are cut alike and can merge.
    fn halve(&self, axis: usize) -> Option<Cut> {
        let size = self.size()[axis];
        let unit = 1 << (size / 2).max(1).ilog2();
        let at = (self.low[axis] + (size + unit) / 2).div_euclid(unit) * unit;
        (size > 1).then(|| Cut { axis, at: at.clamp(self.low[axis] + 1, self.high[axis] - 1) })
    }
}
