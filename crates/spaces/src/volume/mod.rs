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
mod zones;

use glam::{DVec3, IVec3};
use navbake_areas::AreaMap;
use navbake_collision::Collider;
use navbake_geometry::Bounds;
use navbake_geometry::workers::Cancel;
use navbake_level::Level;
use navbake_model::{Agent, Grid, Lattice, NavMesh};

use crate::{SpaceError, require_within};

/// Bounds the memory of a bake whose cells are far too small for its level.
pub(crate) const MAX_ROOMS: usize = 8_000_000;

/// The walls of rooms lie on a lattice with this many steps to a cell.
const STEPS_PER_CELL: i32 = 4;

/// How far the feet may rise above the level's highest point, unless bounds say. Metres.
const SKY_M: f64 = 5.0;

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

/// The same with the space inside solids too, and for each room whether it is there. `steps` is told
/// how many more steps are planned, or else how many more are done.
#[doc(hidden)]
pub fn build_whole(
    collider: &Collider,
    agent: &Agent,
    grid: &Grid,
    areas: Option<&AreaMap>,
    steps: &(dyn Fn(usize, usize) + Sync),
    cancel: Cancel,
) -> Result<(NavMesh, Vec<bool>), SpaceError> {
    let step_m = grid.cell_size / f64::from(STEPS_PER_CELL);
    let [low, high] = airspace(collider.level());
    require_within(low.abs().max(high.abs()).max_element(), step_m)?;
    let whole =
        Cuboid { low: (low / step_m).ceil().as_ivec3(), high: (high / step_m).floor().as_ivec3() };
    let zones = zones::AreaPrisms::new(areas, step_m);
    let mut rooms = carve::rooms(
        collider.level(),
        obstacle::BodySteps::new(agent, step_m),
        &zones,
        whole,
        steps,
        cancel,
    )?;
    let unless_cancelled = |rooms| if cancel.is_set() { Vec::new() } else { rooms };
    merge::merge(&mut rooms);
    let lattice = Lattice::new(step_m, step_m);
    rooms = unless_cancelled(thin::thin(&NavMesh::of_rooms(lattice, &unless_cancelled(rooms))?));
    merge::merge(&mut rooms);
    let mesh = NavMesh::of_rooms(lattice, &unless_cancelled(rooms))?;
    let is_buried = solids::buried_islands(&mesh, collider, agent);
    let is_buried = mesh.polygons().map(|room| is_buried[mesh.island(room) as usize]).collect();
    if mesh.polygon_count() == 0 { Err(SpaceError::NoRooms) } else { Ok((mesh, is_buried)) }
}

/// The box that the feet stay in.
fn airspace(level: &Level) -> [DVec3; 2] {
    level.bounds_limit().unwrap_or_else(|| {
        let Bounds { min, max } = Bounds::of(level.triangles().flatten());
        if level.triangle_count() == 0 { [DVec3::ZERO; 2] } else { [min, max + DVec3::Y * SKY_M] }
    })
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
