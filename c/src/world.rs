//! Loading, places, blockers and doors.

use std::collections::BTreeMap;
use std::ffi::{CString, c_char};
use std::mem::MaybeUninit;

use navbake_query::{Blocker, BlockerId, DVec3, Frame, Location, Map, PartId, Ray, UpAxis, World};

use crate::border::{NavbakeVec3, answer, array, c_text, create, given, optional_text, text};
use crate::map::{NavbakeMap, refusal};
use crate::status::{NavbakeStatus, Outcome, bad_argument, guarded};

/// One agent's layer of a baked file, with blockers and further maps.
pub struct NavbakeWorld {
    pub(crate) world: World,
    blockers: Numbered<BlockerId>,
    pub(crate) parts: Numbered<PartId>,
    /// The name that was last handed out.
    door: CString,
}

/// The numbers by which C knows some ids. None is 0, and none is used twice.
pub(crate) struct Numbered<T> {
    ids: BTreeMap<u64, T>,
    added: u64,
}

impl<T: Copy> Numbered<T> {
    pub const EMPTY: Self = Self { ids: BTreeMap::new(), added: 0 };

    pub fn add(&mut self, id: T) -> u64 {
        self.added += 1;
        self.ids.insert(self.added, id);
        self.added
    }

    pub fn get(&self, number: u64) -> Option<T> {
        self.ids.get(&number).copied()
    }

    pub fn remove(&mut self, number: u64) -> Option<T> {
        self.ids.remove(&number)
    }
}

/// The body that a world was baked for, in metres and seconds, and its level's units and axes.
#[repr(C)]
pub struct NavbakeAgent {
    pub radius: f64,
    pub height: f64,
    pub step_height: f64,
    pub run_speed: f64,
    pub gravity: f64,
    pub meters_per_unit: f64,
    pub is_z_up: bool,
}

/// A point on the mesh.
#[repr(C)]
pub struct NavbakeLocation {
    pub position: NavbakeVec3,
    pub polygon: u32,
    /// All the ground that walking joins has the same.
    pub island: u32,
    /// 0 is plain ground; the others count in the order of the bake's settings.
    pub area_type: u32,
}

/// How a straight walk ended.
#[repr(C)]
pub struct NavbakeRay {
    pub end: NavbakeLocation,
    /// Away from what stopped it; zero unless it is blocked.
    pub wall_normal: NavbakeVec3,
    pub is_blocked: bool,
}

/// `fixed` is paid on entering, and the way through costs `factor` times as much.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct NavbakeCost {
    pub fixed: f64,
    pub factor: f64,
}

impl From<Location> for NavbakeLocation {
    fn from(Location { position, island, polygon, area_type, .. }: Location) -> Self {
        Self {
            position: position.into(),
            polygon,
            island: island.index,
            area_type: area_type.into(),
        }
    }
}

impl From<Ray> for NavbakeRay {
    fn from(Ray { end, wall_normal, .. }: Ray) -> Self {
        Self {
            end: end.into(),
            wall_normal: wall_normal.unwrap_or_default().into(),
            is_blocked: wall_normal.is_some(),
        }
    }
}

pub fn on_mesh<T>(found: Option<T>, near: DVec3) -> Outcome<T> {
    found.ok_or_else(|| {
        NavbakeStatus::OffMesh.because(format_args!("there is no open ground at {near}"))
    })
}

/// Loads the layer of the named agent from a file's bytes, or the first layer if `agent` is null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn navbake_world_load(
    bytes: *const u8,
    size: usize,
    agent: *const c_char,
    out: Option<&mut MaybeUninit<Option<Box<NavbakeWorld>>>>,
) -> NavbakeStatus {
    create(out, || {
        let (bytes, agent) =
            unsafe { (array(bytes, size, "bytes")?, optional_text(agent, "agent")?) };
        Ok(NavbakeWorld::new(&Map::from_bytes(bytes, agent).map_err(refusal)?))
    })
}

/// A world of one map. If that has chunks to load, the world begins with no ground.
#[unsafe(no_mangle)]
pub extern "C" fn navbake_world_new(
    map: Option<&NavbakeMap>,
    out: Option<&mut MaybeUninit<Option<Box<NavbakeWorld>>>>,
) -> NavbakeStatus {
    create(out, || Ok(NavbakeWorld::new(&given(map, "map")?.0)))
}

/// The same in other coordinates than its level's: with so many metres to a unit, and with Y or Z up.
#[unsafe(no_mangle)]
pub extern "C" fn navbake_world_new_in_frame(
    map: Option<&NavbakeMap>,
    meters_per_unit: f64,
    is_z_up: bool,
    out: Option<&mut MaybeUninit<Option<Box<NavbakeWorld>>>>,
) -> NavbakeStatus {
    create(out, || {
        if !(meters_per_unit.is_normal() && meters_per_unit > 0.0) {
            return Err(bad_argument(format_args!("`meters_per_unit` is {meters_per_unit}")));
        }
        let frame = Frame::new(if is_z_up { UpAxis::Z } else { UpAxis::Y }, meters_per_unit);
        Ok(NavbakeWorld::of(World::with_frame(&given(map, "map")?.0, frame)))
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn navbake_world_free(world: Option<Box<NavbakeWorld>>) {
    drop(world);
}

#[unsafe(no_mangle)]
pub extern "C" fn navbake_world_agent(
    world: Option<&NavbakeWorld>,
    out: Option<&mut MaybeUninit<NavbakeAgent>>,
) -> NavbakeStatus {
    answer(out, || {
        let world = &given(world, "world")?.world;
        let &navbake_query::Agent { radius, height, step_height, run_speed, gravity, .. } =
            world.agent();
        let (meters_per_unit, is_z_up) = (world.frame().scale, world.frame().up == UpAxis::Z);
        Ok(NavbakeAgent {
            radius,
            height,
            step_height,
            run_speed,
            gravity,
            meters_per_unit,
            is_z_up,
        })
    })
}

/// The nearest point that no blocker closes, however far away.
#[unsafe(no_mangle)]
pub extern "C" fn navbake_world_nearest(
    world: Option<&NavbakeWorld>,
    position: NavbakeVec3,
    out: Option<&mut MaybeUninit<NavbakeLocation>>,
) -> NavbakeStatus {
    answer(out, || {
        let position = position.finite("position")?;
        on_mesh(given(world, "world")?.world.nearest(position), position).map(Into::into)
    })
}

/// Where an agent that is placed at a position stands, which is where its paths start and end.
#[unsafe(no_mangle)]
pub extern "C" fn navbake_world_locate(
    world: Option<&NavbakeWorld>,
    position: NavbakeVec3,
    out: Option<&mut MaybeUninit<NavbakeLocation>>,
) -> NavbakeStatus {
    answer(out, || {
        let position = position.finite("position")?;
        on_mesh(given(world, "world")?.world.locate(position), position).map(Into::into)
    })
}

/// The up coordinate of the highest ground that is at most a step above a position.
#[unsafe(no_mangle)]
pub extern "C" fn navbake_world_ground_height(
    world: Option<&NavbakeWorld>,
    position: NavbakeVec3,
    out: Option<&mut MaybeUninit<f64>>,
) -> NavbakeStatus {
    answer(out, || {
        let position = position.finite("position")?;
        on_mesh(given(world, "world")?.world.ground_height(position), position)
    })
}

/// An open point, with every square metre as likely as any other. The same seed gives the same point.
#[unsafe(no_mangle)]
pub extern "C" fn navbake_world_random_point(
    world: Option<&NavbakeWorld>,
    seed: u64,
    out: Option<&mut MaybeUninit<NavbakeLocation>>,
) -> NavbakeStatus {
    answer(out, || {
        let point = given(world, "world")?.world.random_point(seed);
        point
            .map(Into::into)
            .ok_or_else(|| NavbakeStatus::OffMesh.because("there is no open ground"))
    })
}

/// A number that grows with every edit.
#[unsafe(no_mangle)]
pub extern "C" fn navbake_world_edit_count(
    world: Option<&NavbakeWorld>,
    out: Option<&mut MaybeUninit<u64>>,
) -> NavbakeStatus {
    answer(out, || Ok(given(world, "world")?.world.edit_count()))
}

/// Walks straight along the mesh, seen from above, until something is in the way.
#[unsafe(no_mangle)]
pub extern "C" fn navbake_world_raycast(
    world: Option<&NavbakeWorld>,
    from: NavbakeVec3,
    to: NavbakeVec3,
    out: Option<&mut MaybeUninit<NavbakeRay>>,
) -> NavbakeStatus {
    answer(out, || {
        let (from, to) = (from.finite("from")?, to.finite("to")?);
        on_mesh(given(world, "world")?.world.raycast(from, to), from).map(Into::into)
    })
}

/// Adds a box along the axes, of the obstacle's own size. A blocker closes what it covers if `cost`
/// is null. `out` gets a number that is never 0, and never used again.
#[unsafe(no_mangle)]
pub extern "C" fn navbake_world_add_box(
    world: Option<&mut NavbakeWorld>,
    corner: NavbakeVec3,
    opposite: NavbakeVec3,
    cost: Option<&NavbakeCost>,
    out: Option<&mut MaybeUninit<u64>>,
) -> NavbakeStatus {
    answer(out, || {
        let blocker = Blocker::cuboid(corner.finite("corner")?, opposite.finite("opposite")?);
        given(world, "world")?.add(blocker, cost)
    })
}

/// The same for an upright cylinder that stands on `base`, all in the level's units.
#[unsafe(no_mangle)]
pub extern "C" fn navbake_world_add_cylinder(
    world: Option<&mut NavbakeWorld>,
    base: NavbakeVec3,
    radius: f64,
    height: f64,
    cost: Option<&NavbakeCost>,
    out: Option<&mut MaybeUninit<u64>>,
) -> NavbakeStatus {
    answer(out, || {
        given(world, "world")?.add(Blocker::cylinder(base.finite("base")?, radius, height), cost)
    })
}

/// The same for the convex hull of some points.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn navbake_world_add_hull(
    world: Option<&mut NavbakeWorld>,
    points: *const NavbakeVec3,
    count: usize,
    cost: Option<&NavbakeCost>,
    out: Option<&mut MaybeUninit<u64>>,
) -> NavbakeStatus {
    answer(out, || {
        let points =
            unsafe { array(points, count, "points") }?.iter().map(|it| it.finite("points"));
        given(world, "world")?.add(Blocker::hull(points.collect::<Outcome<Vec<_>>>()?), cost)
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn navbake_world_remove_blocker(
    world: Option<&mut NavbakeWorld>,
    blocker: u64,
) -> NavbakeStatus {
    guarded(|| {
        let NavbakeWorld { world, blockers, .. } = given(world, "world")?;
        let unknown = || bad_argument(format_args!("there is no blocker {blocker}"));
        world.remove_blocker(blockers.remove(blocker).ok_or_else(unknown)?);
        Ok(())
    })
}

/// The name of one of the doors, in order; null past the last. The name lasts until the next call.
#[unsafe(no_mangle)]
pub extern "C" fn navbake_world_door(
    world: Option<&mut NavbakeWorld>,
    index: usize,
    out: Option<&mut MaybeUninit<*const c_char>>,
) -> NavbakeStatus {
    answer(out, || {
        let NavbakeWorld { world, door, .. } = given(world, "world")?;
        let Some(name) = world.doors().nth(index) else { return Ok(std::ptr::null()) };
        *door = c_text(name);
        Ok(door.as_ptr())
    })
}

/// Closes or opens every door of a name. A closed door blocks walks and flights.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn navbake_world_set_door(
    world: Option<&mut NavbakeWorld>,
    name: *const c_char,
    is_closed: bool,
) -> NavbakeStatus {
    guarded(|| {
        let (world, name) = (&mut given(world, "world")?.world, unsafe { text(name, "name") }?);
        if is_closed { world.close_door(name) } else { world.open_door(name) }.map_err(bad_argument)
    })
}

impl NavbakeWorld {
    fn new(map: &Map) -> Self {
        Self::of(World::new(map))
    }

    fn of(world: World) -> Self {
        Self { world, blockers: Numbered::EMPTY, parts: Numbered::EMPTY, door: CString::default() }
    }

    fn add(&mut self, mut blocker: Blocker, cost: Option<&NavbakeCost>) -> Outcome<u64> {
        if let Some(cost) = cost {
            blocker = blocker.costing(cost.fixed, cost.factor);
        }
        let id = self.world.add_blocker(blocker).map_err(bad_argument)?;
        Ok(self.blockers.add(id))
    }
}
