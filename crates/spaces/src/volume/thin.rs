//! Drops the smallest steps of the staircases along slanted faces, which are most of the rooms and
//! almost none of the space. A small room stays if it is a way through, as in a narrow window.

use navbake_model::{Cell, IVec3, NavMesh};

use super::cuboid::STEPS_PER_CELL;

/// A room is small if it is at most this long along two axes, in steps.
const SMALL: i32 = 2 * STEPS_PER_CELL;

/// The share of a room's surface that must open into others. A step opens on whole sides, and a duct only at its ends.
const EXPOSED_FRACTION: f64 = 0.2;

/// The rooms that are worth keeping. All that was joined still is, and by nearly the same way.
pub(super) fn thin(mesh: &NavMesh) -> Vec<Cell> {
    let rooms: Vec<Cell> = mesh.cells().collect();
    let size = |room: u32| rooms[room as usize].high - rooms[room as usize].low;
    let is_small = |&room: &u32| size(room).cmple(IVec3::splat(SMALL)).bitmask().count_ones() >= 2;
    let mut small: Vec<u32> =
        mesh.polygons().filter(is_small).filter(|&room| is_exposed(mesh, &rooms, room)).collect();
    small.sort_by_key(|&room| size(room).as_i64vec3().element_product());
    let (mut is_kept, mut count) = (vec![true; rooms.len()], usize::MAX);
    while small.len() < count {
        count = small.len();
        small.retain(|&room| {
            is_kept[room as usize] = is_needed(mesh, room, &is_kept);
            is_kept[room as usize]
        });
    }
    rooms.into_iter().zip(is_kept).filter_map(|(room, is_kept)| is_kept.then_some(room)).collect()
}

/// Whether much of a room's surface is open. A step's is, and a duct's is not.
fn is_exposed(mesh: &NavMesh, rooms: &[Cell], index: u32) -> bool {
    let surface = |[low, high]: [IVec3; 2]| {
        let size = (high - low).as_dvec3();
        size.x * size.y + size.y * size.z + size.z * size.x
    };
    let room = &rooms[index as usize];
    let faces = mesh.neighbors(index).filter_map(|other| room.face_with(&rooms[other as usize]));
    faces.map(surface).sum::<f64>() >= EXPOSED_FRACTION * 2.0 * surface([room.low, room.high])
}

/// Whether a room's neighbours fall apart without it, or it lies on the border of an area.
fn is_needed(mesh: &NavMesh, room: u32, is_kept: &[bool]) -> bool {
    let mut apart: Vec<u32> =
        mesh.neighbors(room).filter(|&other| is_kept[other as usize]).collect();
    if apart.iter().any(|&other| mesh.area_type(other) != mesh.area_type(room)) {
        return true;
    }
    // The last room of an island stays, for pruning to effect_on.
    let Some(first) = apart.pop() else { return true };
    let mut open = vec![first];
    while let Some(joined) = open.pop() {
        let joins = mesh.joins(joined);
        open.extend(
            apart.extract_if(.., |other| joins.binary_search_by_key(other, |it| it.to).is_ok()),
        );
    }
    !apart.is_empty()
}
