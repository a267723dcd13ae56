//! Greedy box merging: undoes the cuts that part nothing.

use navbake_model::Cell;
use rayon::prelude::*;

/// Fuses rooms of one type that share a whole wall, until none do, and puts them in a fixed order.
pub(super) fn merge(rooms: &mut Vec<Cell>) {
    let mut count = usize::MAX;
    while rooms.len() < count {
        count = rooms.len();
        [0, 2, 1].into_iter().for_each(|axis| merge_along(rooms, axis));
    }
    rooms.par_sort_unstable_by_key(|room| (room.low.y, room.low.z, room.low.x));
}

fn merge_along(rooms: &mut Vec<Cell>, axis: usize) {
    let (u, v) = ((axis + 1) % 3, (axis + 2) % 3);
    let wall = |room: &Cell| (room.low[u], room.low[v], room.high[u], room.high[v], room.area);
    rooms.par_sort_unstable_by_key(|room| (wall(room), room.low[axis]));
    rooms.dedup_by(|next, kept| {
        let fuses = wall(next) == wall(kept) && kept.high[axis] == next.low[axis];
        if fuses {
            kept.high = next.high;
        }
        fuses
    });
}
