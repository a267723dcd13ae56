//! The steps that make a volume: carve the rooms, merge and thin them, and find those inside solids.

use glam::DVec3;
use navbake_areas::AreaMap;
use navbake_collision::Collider;
use navbake_geometry::Bounds;
use navbake_geometry::internal::workers::Cancel;
use navbake_level::Level;
use navbake_model::{Agent, Grid, Lattice, NavMesh};

use super::cuboid::{Cuboid, STEPS_PER_CELL};
use super::{carve, merge, obstacle, solids, thin, zones};
use crate::{SpaceError, require_within};

/// How far the feet may rise above the level's highest point, unless bounds say. Metres.
const SKY_M: f64 = 5.0;

/// Like [`build`](super::build) with the space inside solids too, and for each room whether it is there.
/// `steps` is told how many more steps are planned, or else how many more are done.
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
