//! The free space, shrunk by the body, as boxes along the axes.
//!
//! Space is cut in two again and again, along the planes where the body would touch the level,
//! until each part is all free or all blocked. Open air is never cut, so it costs nothing. Only
//! slanted faces need a staircase of small rooms, and the cell size says how fine that is.

pub(crate) mod carve;
mod cuboid;
mod merge;
mod obstacle;
mod solids;
mod thin;
pub(crate) mod whole;
mod zones;

use navbake_areas::AreaMap;
use navbake_collision::Collider;
use navbake_geometry::internal::workers::Cancel;
use navbake_model::{Agent, Grid, NavMesh};

use self::whole::build_whole;
use crate::SpaceError;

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
