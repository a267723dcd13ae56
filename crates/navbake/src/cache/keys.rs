//! Hashes of what decides a result.

use std::hash::Hash;

use navbake_areas::AreaMap;
use navbake_level::Level;
use rayon::prelude::*;
use xxhash_rust::xxh3::{Xxh3, xxh3_128_with_seed};

/// Raise this whenever the same input may give other polygons or links. A test of a known bake's
/// hash says when.
const REVISION: u32 = 7;

/// Names one result.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Key(pub u128);

impl Key {
    /// The hash of whatever `feed` writes, and of the baker's version.
    pub fn of(feed: impl FnOnce(&mut Xxh3)) -> Self {
        let mut hasher = Xxh3::new();
        (env!("CARGO_PKG_VERSION"), REVISION).hash(&mut hasher);
        feed(&mut hasher);
        Self(hasher.digest128())
    }
}

/// A hash of each of a level's triangles, with its area.
pub(crate) struct Fingerprints(Vec<u128>);

impl Fingerprints {
    pub fn new(level: &Level, areas: Option<&AreaMap>) -> Self {
        let fingerprint = |index: u32| {
            let [a, b, c] = level.triangle(index);
            let numbers = [a.x, a.y, a.z, b.x, b.y, b.z, c.x, c.y, c.z].map(f64::to_le_bytes);
            let rank = areas.map_or(0, |areas| areas.rank_of(index));
            let seed = u64::from(rank) << 1 | u64::from(level.is_two_sided());
            xxh3_128_with_seed(numbers.as_flattened(), seed)
        };
        let triangles = (0..level.triangle_count() as u32).into_par_iter();
        Self(triangles.with_min_len(4096).map(fingerprint).collect())
    }

    /// Adds a triangle to a sum, which depends neither on their order nor on their indices.
    pub fn add(&self, sum: u128, triangle: u32) -> u128 {
        sum.wrapping_add(self.0[triangle as usize])
    }
}
