//! Hashes of what decides a result.

use std::hash::Hash;

use glam::{DVec2, DVec3, Vec4, Vec4Swizzles};
use navbake_areas::AreaMap;
use navbake_collision::internal::ColliderFaces;
use navbake_collision::{Collider, Region};
use navbake_geometry::bvh::rounded_outward;
use navbake_geometry::flat::to_3d;
use navbake_level::Level;
use rayon::prelude::*;
use xxhash_rust::xxh3::{Xxh3, xxh3_128_with_seed};

/// Raise this whenever the same input may give other polygons or links. A test of a known bake's
/// hash says when.
const REVISION: u32 = 11;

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

/// A hash of each of a level's triangles, with its area for each agent.
pub(crate) struct Fingerprints(Vec<Fingerprint>);

#[derive(Clone, Copy)]
struct Fingerprint {
    hash: u128,
    /// The triangle's box seen from above, as [`footprint`] gives it.
    footprint: Vec4,
}

/// The least X and Z of a box, and minus the greatest, all rounded down.
fn footprint(bounds: [DVec3; 2]) -> Vec4 {
    let [low, high] = rounded_outward(bounds);
    Vec4::new(low.x, low.z, -high.x, -high.z)
}

impl Fingerprints {
    pub fn new(level: &Level, areas: &[&AreaMap]) -> Self {
        let fingerprint = |index: u32| {
            let [a, b, c] = level.triangle(index);
            let numbers = [a.x, a.y, a.z, b.x, b.y, b.z, c.x, c.y, c.z].map(f64::to_le_bytes);
            let mix = |ranks: u64, areas: &&AreaMap| {
                ranks.wrapping_mul(65_537).wrapping_add(areas.rank_of(index).into())
            };
            let seed = areas.iter().fold(0, mix) << 1 | u64::from(level.is_two_sided());
            let hash = xxh3_128_with_seed(numbers.as_flattened(), seed);
            Fingerprint { hash, footprint: footprint([a.min(b).min(c), a.max(b).max(c)]) }
        };
        let triangles = (0..level.triangle_count() as u32).into_par_iter();
        Self(triangles.with_min_len(4096).map(fingerprint).collect())
    }

    /// Adds a triangle to a sum, which depends neither on their order nor on their indices.
    pub fn add(&self, sum: u128, triangle: u32) -> u128 {
        sum.wrapping_add(self.0[triangle as usize].hash)
    }

    /// The sum of the triangles whose boxes touch a box seen from above.
    pub fn sum_within(&self, collider: &Collider, [low, high]: [DVec2; 2]) -> u128 {
        let bounds @ [low, high] = [to_3d(low).with_y(f64::MIN), to_3d(high).with_y(f64::MAX)];
        let (limits, mut sum) = (-footprint(bounds).zwxy(), 0_u128);
        collider.for_each_near(&Region::new(low, high), |triangle| {
            let Fingerprint { hash, footprint } = self.0[triangle as usize];
            sum = sum.wrapping_add(if footprint.cmple(limits).all() { hash } else { 0 });
        });
        sum
    }
}
