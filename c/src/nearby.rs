//! The queries that look around one place. Walls are the mesh's border, closing blockers, and the borders of ground
//! that the navigator may not enter.

use std::mem::MaybeUninit;

use navbake_query::{Location, World};

use crate::border::{NavbakeVec3, answer, fill, room};
use crate::navigator::{NavbakeNavigator, both};
use crate::status::{NavbakeStatus, Outcome, bad_argument};
use crate::world::{NavbakeLocation, NavbakeRay, NavbakeWorld, on_mesh};

/// A straight line. Seen from above, the ground is to the left of one that is a wall.
#[repr(C)]
pub struct NavbakeSegment {
    pub from: NavbakeVec3,
    pub to: NavbakeVec3,
}

/// The nearest point of any wall.
#[repr(C)]
pub struct NavbakeWall {
    pub point: NavbakeVec3,
    /// The level unit vector that points away from it.
    pub normal: NavbakeVec3,
    /// Metres, seen from above. It is infinite if no wall is within the radius.
    pub distance: f64,
}

pub fn locate(world: &World, position: NavbakeVec3, name: &str) -> Outcome<Location> {
    let position = position.finite(name)?;
    on_mesh(world.locate(position), position)
}

pub fn radius_m(radius: f64) -> Outcome<f64> {
    if radius >= 0.0 { Ok(radius) } else { Err(bad_argument(format_args!("`radius` is {radius}"))) }
}

/// Moves along the ground toward `to`, and slides along each wall for as long as that brings it nearer.
#[unsafe(no_mangle)]
pub extern "C" fn navbake_navigator_slide(
    navigator: Option<&mut NavbakeNavigator>,
    world: Option<&NavbakeWorld>,
    from: NavbakeVec3,
    to: NavbakeVec3,
    out: Option<&mut MaybeUninit<NavbakeLocation>>,
) -> NavbakeStatus {
    answer(out, || {
        let (navigator, world) = both(navigator, world)?;
        let from = locate(world, from, "from")?;
        on_mesh(navigator.slide(world, &from, to.finite("to")?), from.position).map(Into::into)
    })
}

/// Like `navbake_world_raycast`, but ground that the navigator may not enter stops it too.
#[unsafe(no_mangle)]
pub extern "C" fn navbake_navigator_raycast(
    navigator: Option<&mut NavbakeNavigator>,
    world: Option<&NavbakeWorld>,
    from: NavbakeVec3,
    to: NavbakeVec3,
    out: Option<&mut MaybeUninit<NavbakeRay>>,
) -> NavbakeStatus {
    answer(out, || {
        let (navigator, world) = both(navigator, world)?;
        let from = locate(world, from, "from")?;
        on_mesh(navigator.raycast(world, &from, to.finite("to")?), from.position).map(Into::into)
    })
}

/// Writes the walls within `radius` metres of a place, as many as `capacity`. `out` gets how many there are in all.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn navbake_navigator_walls(
    navigator: Option<&mut NavbakeNavigator>,
    world: Option<&NavbakeWorld>,
    at: NavbakeVec3,
    radius: f64,
    walls: *mut NavbakeSegment,
    capacity: usize,
    out: Option<&mut MaybeUninit<usize>>,
) -> NavbakeStatus {
    answer(out, || {
        let ((navigator, world), room) =
            (both(navigator, world)?, unsafe { room(walls, capacity, "walls") }?);
        let walls = navigator.walls(world, &locate(world, at, "at")?, radius_m(radius)?);
        Ok(fill(
            room,
            walls.iter().map(|&[from, to]| NavbakeSegment { from: from.into(), to: to.into() }),
        ))
    })
}

/// The nearest of those.
#[unsafe(no_mangle)]
pub extern "C" fn navbake_navigator_nearest_wall(
    navigator: Option<&mut NavbakeNavigator>,
    world: Option<&NavbakeWorld>,
    at: NavbakeVec3,
    radius: f64,
    out: Option<&mut MaybeUninit<NavbakeWall>>,
) -> NavbakeStatus {
    answer(out, || {
        let (navigator, world) = both(navigator, world)?;
        let wall = navigator.nearest_wall(world, &locate(world, at, "at")?, radius_m(radius)?);
        let [point, normal] =
            wall.map(|it| [it.point, it.normal]).unwrap_or_default().map(Into::into);
        Ok(NavbakeWall { point, normal, distance: wall.map_or(f64::INFINITY, |it| it.distance) })
    })
}

/// A point that the navigator can reach without going further than `radius` metres from `centre`, with every square
/// metre as likely as any other. The same seed gives the same point.
#[unsafe(no_mangle)]
pub extern "C" fn navbake_navigator_random_point(
    navigator: Option<&mut NavbakeNavigator>,
    world: Option<&NavbakeWorld>,
    centre: NavbakeVec3,
    radius: f64,
    seed: u64,
    out: Option<&mut MaybeUninit<NavbakeLocation>>,
) -> NavbakeStatus {
    answer(out, || {
        let (navigator, world) = both(navigator, world)?;
        let centre = locate(world, centre, "centre")?;
        on_mesh(navigator.random_point(world, &centre, radius_m(radius)?, seed), centre.position)
            .map(Into::into)
    })
}
