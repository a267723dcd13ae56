//! The parts of a world: the maps that were placed in it, and the chunks that are loaded.

use std::collections::BTreeMap;
use std::ops::Index;

use navbake_geometry::Bounds;
use rustc_hash::FxHashMap;

use super::{Part, PartId};
use crate::map::Catalog;

#[derive(Clone, Debug, Default)]
pub(super) struct Parts {
    /// In the order of their ids. The first map, which most lookups are for, is then at the front.
    placed: Vec<(PartId, Part)>,
    /// The chunks, which are all of the first map, and the parts that each hold one added link. A search
    /// looks them up often, and there may be thousands.
    others: FxHashMap<PartId, Part>,
    /// The part that each loaded chunk is.
    by_number: BTreeMap<u32, PartId>,
    added: u32,
}

impl Parts {
    pub fn new_id(&mut self) -> PartId {
        self.added += 1;
        PartId(self.added - 1)
    }

    pub fn add(&mut self, id: PartId, part: Part) {
        match part.map.chunk() {
            Some(place) => {
                self.by_number.insert(place.number, id);
                self.others.insert(id, part);
            }
            None => self.placed.insert(self.placed.partition_point(|it| it.0 < id), (id, part)),
        }
    }

    /// Adds a part that no list of parts gives.
    pub fn add_unlisted(&mut self, id: PartId, part: Part) {
        self.others.insert(id, part);
    }

    pub fn remove(&mut self, id: PartId) -> Option<Part> {
        let part = self
            .place_of(id)
            .map(|it| self.placed.remove(it).1)
            .or_else(|| self.others.remove(&id))?;
        part.map.chunk().inspect(|place| _ = self.by_number.remove(&place.number));
        Some(part)
    }

    #[inline(always)]
    pub fn get(&self, id: PartId) -> Option<&Part> {
        match self.placed.first() {
            Some((first, part)) if *first == id => Some(part),
            _ => self.get_later(id),
        }
    }

    fn get_later(&self, id: PartId) -> Option<&Part> {
        self.others.get(&id).or_else(|| Some(&self.placed[self.place_of(id)?].1))
    }

    pub fn get_mut(&mut self, id: PartId) -> Option<&mut Part> {
        match self.place_of(id) {
            Some(place) => Some(&mut self.placed[place].1),
            None => self.others.get_mut(&id),
        }
    }

    fn place_of(&self, id: PartId) -> Option<usize> {
        self.placed.binary_search_by_key(&id, |it| it.0).ok()
    }

    /// What is known of the first map's chunks, if it has any.
    pub fn catalog(&self) -> Option<&Catalog> {
        self.get(PartId::FIRST)?.map.catalog()
    }

    /// The part that a chunk is, while it is loaded.
    pub fn of_chunk(&self, number: u32) -> Option<PartId> {
        self.by_number.get(&number).copied()
    }

    /// The numbers of the loaded chunks, in order.
    pub fn chunk_numbers(&self) -> impl Iterator<Item = u32> + '_ {
        self.by_number.keys().copied()
    }

    /// Those that are no chunks, oldest first.
    pub fn placed(&self) -> impl Iterator<Item = (PartId, &Part)> {
        self.placed.iter().map(|(id, part)| (*id, part))
    }

    /// Those, and then the chunks by their numbers, so that the order of loading makes no difference.
    pub fn all(&self) -> impl Iterator<Item = (PartId, &Part)> {
        self.placed().chain(self.by_number.values().map(|&id| (id, &self.others[&id])))
    }

    /// At least those whose meshes touch a box.
    pub fn near(&self, near: Bounds) -> impl Iterator<Item = (PartId, &Part)> {
        let chunks = self.catalog().into_iter().flat_map(move |it| it.chunks_touching(near));
        let loaded = chunks.filter_map(|number| self.of_chunk(number));
        self.placed().chain(loaded.map(|id| (id, &self.others[&id])))
    }
}

impl Index<PartId> for Parts {
    type Output = Part;

    #[inline(always)]
    fn index(&self, id: PartId) -> &Part {
        self.get(id).expect("source polygons name only parts that are in the world")
    }
}
