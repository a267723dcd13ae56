//! Where a bake looks for earlier results, and how it names the geometry that they came from.

use glam::DVec2;
use navbake_collision::Collider;
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::{Cache, Changes, Fingerprints, Key, Memory};

pub(crate) enum Store<'a> {
    /// Any bake may have filled it, so every triangle counts.
    Folder(&'a Cache, Fingerprints),
    /// Only bakes of one level have, before and after edits.
    Memory(&'a Memory, &'a Changes),
}

impl Store<'_> {
    pub fn get<T: DeserializeOwned + Clone + 'static>(&self, key: Key) -> Option<T> {
        match self {
            Self::Folder(cache, _) => cache.get(key),
            Self::Memory(memory, _) => memory.get(key),
        }
    }

    pub fn put(&self, key: Key, value: &(impl Serialize + Clone + Send + Sync + 'static)) {
        match self {
            Self::Folder(cache, _) => cache.put(key, value),
            Self::Memory(memory, _) => memory.put(key, value.clone()),
        }
    }

    /// A hash of some triangles, which are all that can matter in a box seen from above.
    pub fn hash_of(&self, triangles: &[u32], bounds: [DVec2; 2]) -> u128 {
        match self {
            Self::Folder(_, prints) => triangles.iter().fold(0, |sum, &it| prints.add(sum, it)),
            Self::Memory(_, changes) => changes.sum_within(bounds),
        }
    }

    /// A hash of the triangles in a box seen from above.
    pub fn hash_within(&self, collider: &Collider, bounds: [DVec2; 2]) -> u128 {
        match self {
            Self::Folder(_, prints) => prints.sum_within(collider, bounds),
            Self::Memory(_, changes) => changes.sum_within(bounds),
        }
    }
}
