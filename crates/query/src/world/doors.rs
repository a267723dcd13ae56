//! Doors. A closed one is a blocker that goes wherever its part does.

use std::collections::BTreeSet;

use super::{PartId, World, WorldError};
use crate::Blocker;

impl World {
    /// The names of the doors of every map, in order. All are open until they are closed.
    pub fn doors(&self) -> impl Iterator<Item = &str> {
        let doors = self.maps().flat_map(|(_, map)| &map.layer().doors);
        doors.map(|door| door.name.as_str()).collect::<BTreeSet<_>>().into_iter()
    }

    /// Closes every door of this name, so that it blocks walks and flights.
    pub fn close_door(&mut self, name: &str) -> Result<(), WorldError> {
        self.doors_called(name)?.into_iter().try_for_each(|door| self.shut(door))
    }

    /// Opens every door of this name.
    pub fn open_door(&mut self, name: &str) -> Result<(), WorldError> {
        self.doors_called(name)?.into_iter().for_each(|door| self.unshut(door));
        Ok(())
    }

    /// Opens a part's closed doors, and returns them.
    pub(super) fn open_doors_of(&mut self, part: PartId) -> Vec<(PartId, usize)> {
        let closed = self.closed_doors.range((part, 0)..=(part, usize::MAX));
        let doors: Vec<(PartId, usize)> = closed.map(|(&door, _)| door).collect();
        doors.iter().for_each(|&door| self.unshut(door));
        doors
    }

    pub(super) fn shut(&mut self, door @ (id, index): (PartId, usize)) -> Result<(), WorldError> {
        if !self.closed_doors.contains_key(&door) {
            let part = self.part(id);
            let corners = part.map.layer().doors[index].corners();
            let hull = Blocker::hull(corners.map(|it| self.frame.to_level(part.pose.place(it))));
            let blocker = self.add_blocker(hull).or(Err(WorldError::Placement))?;
            self.closed_doors.insert(door, blocker);
        }
        Ok(())
    }

    fn unshut(&mut self, door: (PartId, usize)) {
        if let Some(blocker) = self.closed_doors.remove(&door) {
            self.remove_blocker(blocker);
        }
    }

    fn doors_called(&self, name: &str) -> Result<Vec<(PartId, usize)>, WorldError> {
        let mut found = Vec::new();
        for (id, map) in self.maps() {
            let named = map.layer().doors.iter().enumerate().filter(|(_, door)| door.name == name);
            found.extend(named.map(|(index, _)| (id, index)));
        }
        if found.is_empty() {
            let known = self.doors().map(str::to_owned).collect();
            return Err(WorldError::UnknownDoor { name: name.to_owned(), known });
        }
        Ok(found)
    }
}
