//! A flight volume as navigation spaces of closed rooms.
//!
//! Two rooms connect by naming the same face, so each side of a box is cut into the rectangles that
//! it shares with a neighbour, and those that are left over.

use navbake_model::{Cell, IVec3, Join, NavMesh};

use super::{Records, divide};
use crate::geometry::weld_by;

const VOLUME_SPACE: u16 = 2;

/// A room with more faces than this is halved, so that any room fits a space.
const MOST_WALLS: usize = 4000;

/// The lowest and highest corner of a rectangle across an axis.
type Rectangle = [IVec3; 2];

struct Room {
    cell: Cell,
    /// Each with the type that is paid for on leaving through it.
    walls: Vec<(Rectangle, u16)>,
}

pub(super) fn spaces(mesh: &NavMesh) -> Vec<Vec<u8>> {
    let mut rooms: Vec<Room> =
        (0..).zip(mesh.cells()).map(|(index, cell)| room(mesh, index, cell)).collect();
    let is_crowded = |room: &Room| room.walls.len() > MOST_WALLS;
    if rooms.iter().any(is_crowded) {
        let parts = rooms
            .iter()
            .flat_map(|room| if is_crowded(room) { halves(room.cell) } else { vec![room.cell] });
        if let Ok(finer) = NavMesh::of_rooms(mesh.lattice(), &parts.collect::<Vec<_>>()) {
            return spaces(&finer);
        }
    }
    let parts =
        divide(&mut rooms, &|room| 4 * room.walls.len(), &|room| room.cell.centre(mesh.lattice()));
    parts.into_iter().map(|rooms| encode(mesh, rooms)).collect()
}

fn halves(cell: Cell) -> Vec<Cell> {
    let (axis, mut halves) = ((cell.high - cell.low).max_position(), vec![cell; 2]);
    let middle = cell.low[axis].midpoint(cell.high[axis]);
    (halves[0].high[axis], halves[1].low[axis]) = (middle, middle);
    halves
}

fn room(mesh: &NavMesh, index: u32, cell: Cell) -> Room {
    let door = |join: &Join| {
        let face = cell.face_with(&mesh.cell(join.to)?)?;
        Some((face, if join.area == cell.area { 0 } else { join.area }))
    };
    let mut walls: Vec<_> = mesh.joins(index).iter().filter_map(door).collect();
    let doors: Vec<Rectangle> = walls.iter().map(|wall| wall.0).collect();
    for (axis, end) in (0..3).flat_map(|axis| [(axis, cell.low[axis]), (axis, cell.high[axis])]) {
        let mut side = [cell.low, cell.high];
        (side[0][axis], side[1][axis]) = (end, end);
        add_closed(side, &doors, &mut walls);
    }
    Room { cell, walls }
}

/// Adds the parts of a rectangle that no door covers.
fn add_closed(
    side @ [low, high]: Rectangle,
    doors: &[Rectangle],
    walls: &mut Vec<(Rectangle, u16)>,
) {
    let has_area = |[low, high]: &Rectangle| {
        low.cmple(*high).all() && low.cmplt(*high) == side[0].cmplt(side[1])
    };
    let doors: Vec<_> =
        doors.iter().map(|door| [door[0].max(low), door[1].min(high)]).filter(has_area).collect();
    let Some(door) = doors.get(doors.len() / 2) else { return walls.push((side, 0)) };
    let mut cuts = (0..3).flat_map(|axis| door.map(|corner| (axis, corner[axis])));
    if let Some((axis, at)) = cuts.find(|&(axis, at)| low[axis] < at && at < high[axis]) {
        let mut parts = [side; 2];
        (parts[0][1][axis], parts[1][0][axis]) = (at, at);
        parts.into_iter().for_each(|part| add_closed(part, &doors, walls));
    }
}

/// Seen in the mirror, it faces where the axis that it is across falls in bake space.
fn ring([low, high]: Rectangle) -> [IVec3; 4] {
    let across = (high - low).min_position();
    let [first, second] = [1, 2].map(|turn| low + (high - low) * IVec3::AXES[(across + turn) % 3]);
    [low, first, high, second]
}

fn encode(mesh: &NavMesh, rooms: &[Room]) -> Vec<u8> {
    // A front wall's normal points into its room.
    let is_back = |room: &Room, [low, high]: Rectangle| {
        let across = (high - low).min_position();
        low[across] == room.cell.low[across]
    };
    let (mut walls, mut records) = (Vec::new(), Records::default());
    for room in rooms {
        let (back, front): (Vec<_>, Vec<_>) =
            room.walls.iter().copied().partition(|wall| is_back(room, wall.0));
        records.rooms.push([front.len() as u16, back.len() as u16, room.cell.area]);
        walls.extend(front.into_iter().chain(back));
    }
    let (faces, numbers) = weld_by(walls.iter().map(|wall| wall.0), |&face| face);
    records.walls =
        numbers.into_iter().zip(&walls).map(|(face, wall)| [face as u16, wall.1]).collect();
    records.faces = vec![[4, 0]; faces.len()];
    let (vertices, numbers) = weld_by(faces.into_iter().flat_map(ring), |&corner| corner);
    records.corners = numbers.into_iter().map(|vertex| [vertex as u16, 0]).collect();
    records.vertices =
        vertices.into_iter().map(|vertex| mesh.lattice().to_metres(vertex)).collect();
    records.encode(VOLUME_SPACE)
}
