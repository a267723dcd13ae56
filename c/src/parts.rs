//! Further maps in a world, such as ferries and vehicles.

use std::mem::MaybeUninit;

use navbake_query::{PartId, Placement};

use crate::border::{NavbakeVec3, answer, given};
use crate::map::NavbakeMap;
use crate::status::{NavbakeStatus, Outcome, bad_argument, guarded};
use crate::world::NavbakeWorld;

/// Places a map, which joins the others wherever their borders meet. It is turned by `yaw` radians about
/// the up axis, counter-clockwise seen from above, and its origin goes to `position`. `out` gets a number
/// that is never 0, and never used again.
#[unsafe(no_mangle)]
pub extern "C" fn navbake_world_add_part(
    world: Option<&mut NavbakeWorld>,
    map: Option<&NavbakeMap>,
    position: NavbakeVec3,
    yaw: f64,
    out: Option<&mut MaybeUninit<u64>>,
) -> NavbakeStatus {
    answer(out, || {
        let (world, map) = (given(world, "world")?, &given(map, "map")?.0);
        let placement = Placement::new(position.finite("position")?, yaw);
        let id = world.world.add_part(map, placement).map_err(bad_argument)?;
        Ok(world.parts.add(id))
    })
}

/// Moves a part, which leaves those that it had joined and joins those that it now meets.
#[unsafe(no_mangle)]
pub extern "C" fn navbake_world_move_part(
    world: Option<&mut NavbakeWorld>,
    part: u64,
    position: NavbakeVec3,
    yaw: f64,
) -> NavbakeStatus {
    guarded(|| {
        let NavbakeWorld { world, parts, .. } = given(world, "world")?;
        let placement = Placement::new(position.finite("position")?, yaw);
        world.move_part(known(parts.get(part), part)?, placement).map_err(bad_argument)
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn navbake_world_remove_part(
    world: Option<&mut NavbakeWorld>,
    part: u64,
) -> NavbakeStatus {
    guarded(|| {
        let NavbakeWorld { world, parts, .. } = given(world, "world")?;
        world.remove_part(known(parts.remove(part), part)?);
        Ok(())
    })
}

/// Sets the widest gap between two maps that an agent steps across, in metres. The default is its
/// diameter plus one cell.
#[unsafe(no_mangle)]
pub extern "C" fn navbake_world_set_join_gap(
    world: Option<&mut NavbakeWorld>,
    gap: f64,
) -> NavbakeStatus {
    guarded(|| given(world, "world")?.world.set_join_gap(gap).map_err(bad_argument))
}

fn known(id: Option<PartId>, number: u64) -> Outcome<PartId> {
    id.ok_or_else(|| bad_argument(format_args!("there is no part {number}")))
}
