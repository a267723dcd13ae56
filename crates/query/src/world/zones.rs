//! Zones: the cells that are alike, and that walking joins as the world now is.
//!
//! The stored tables know the islands of the bake. Zones also know what blockers have cut off, so a goal that
//! is shut in is found out from a few zones, and not by a search of all the ground outside it. An edit keeps
//! them up to date: it joins zones by renaming the smaller one, and finds out whether it has split one by
//! flooding from all sides of the change until the floods meet.

/// In place of a zone: the cell has been removed, or has been added in the present edit.
pub(super) const REMOVED: u32 = u32::MAX;
pub(super) const FRESH: u32 = u32::MAX - 1;

const NO_DOORWAY: u32 = u32::MAX;

#[derive(Clone, Debug, Default)]
pub(super) struct Zones {
    /// By cell.
    members: Vec<Member>,
    pub all: Vec<Zone>,
    /// The numbers of zones that have no cells, which are used again.
    unused: Vec<u32>,
    /// Whether the present edit has removed any cell, and so may have split a zone.
    pub has_lost_cells: bool,
}

#[derive(Clone, Copy, Debug)]
struct Member {
    zone: u32,
    /// Its place among its zone's doorways.
    doorway: u32,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Zone {
    pub size: u32,
    /// The cells by which one may enter or leave it.
    pub doorways: Vec<u32>,
}

impl Zones {
    pub fn add(&mut self, cell: u32) {
        let fresh = Member { zone: FRESH, doorway: NO_DOORWAY };
        self.members.resize(self.members.len().max(cell as usize + 1), fresh);
        self.members[cell as usize] = fresh;
    }

    pub fn remove(&mut self, cell: u32) {
        self.leave(cell);
        self.members[cell as usize].zone = REMOVED;
        self.has_lost_cells = true;
    }

    pub(super) fn of(&self, cell: u32) -> u32 {
        self.members[cell as usize].zone
    }

    pub(super) fn open(&mut self) -> u32 {
        self.unused.pop().unwrap_or_else(|| {
            self.all.push(Zone::default());
            self.all.len() as u32 - 1
        })
    }

    pub(super) fn assign(&mut self, cell: u32, number: u32, is_doorway: bool) {
        // It is counted first, so that a zone is not given up while its only cell enters it again.
        self.all[number as usize].size += 1;
        self.leave(cell);
        let doorways = &mut self.all[number as usize].doorways;
        let doorway = if is_doorway { doorways.len() as u32 } else { NO_DOORWAY };
        doorways.extend(is_doorway.then_some(cell));
        self.members[cell as usize] = Member { zone: number, doorway };
    }

    fn leave(&mut self, cell: u32) {
        let Member { zone: number, doorway } = self.members[cell as usize];
        let Some(zone) = self.all.get_mut(number as usize) else { return };
        if doorway != NO_DOORWAY {
            zone.doorways.swap_remove(doorway as usize);
            if let Some(&moved) = zone.doorways.get(doorway as usize) {
                self.members[moved as usize].doorway = doorway;
            }
        }
        zone.size -= 1;
        if zone.size == 0 {
            self.unused.push(number);
        }
    }
}
