//! How an edited level differs from the one that it began as. That names the geometry in a box just as a
//! hash of all its triangles does, and takes no time for those that never changed.

use std::collections::BTreeMap;
use std::hash::Hash;

use glam::{DVec2, DVec3};
use navbake_geometry::Bounds;
use navbake_geometry::bvh::{Bvh, Item, rounded_outward};
use navbake_geometry::flat::to_3d;
use navbake_level::Level;

use super::Key;

#[derive(Clone, Debug)]
pub(crate) struct Changes {
    /// By its hash, each triangle that the level now has more or less often, with its box and the difference.
    net: BTreeMap<u128, (Bounds, i32)>,
    /// For each of those, its hash times the difference.
    terms: Vec<u128>,
    boxes: Bvh,
}

impl Changes {
    pub fn none() -> Self {
        Self::of(BTreeMap::new())
    }

    /// These and one more edit, which removed some triangles and put new ones after the rest.
    pub fn and(&self, [before, after]: [&Level; 2], removed: &[u32]) -> Self {
        let added = (before.triangle_count() - removed.len()) as u32..after.triangle_count() as u32;
        let removed = removed.iter().map(|&index| (before, index, -1));
        let mut net = self.net.clone();
        for (level, index, change) in removed.chain(added.map(|index| (after, index, 1))) {
            let bounds = Bounds::of(level.triangle(index));
            net.entry(hash(level, index)).or_insert((bounds, 0)).1 += change;
        }
        net.retain(|_, (_, difference)| *difference != 0);
        Self::of(net)
    }

    fn of(net: BTreeMap<u128, (Bounds, i32)>) -> Self {
        let terms =
            net.iter().map(|(hash, &(_, times))| hash.wrapping_mul(times as u128)).collect();
        let item = |(number, (Bounds { min, max }, _)): (u32, &(Bounds, i32))| {
            Item::new(number, [*min, *max])
        };
        Self { boxes: Bvh::new((0..).zip(net.values()).map(item).collect(), false), terms, net }
    }

    /// The sum of the changes that touch a box seen from above.
    pub fn sum_within(&self, [low, high]: [DVec2; 2]) -> u128 {
        let column = rounded_outward([to_3d(low).with_y(f64::MIN), to_3d(high).with_y(f64::MAX)]);
        let near = self.boxes.query(|boxes| boxes.clipped(column).1);
        near.fold(0, |sum, number| sum.wrapping_add(self.terms[number as usize]))
    }
}

/// A triangle's names decide its area, so they count as well as its corners.
fn hash(level: &Level, index: u32) -> u128 {
    let key = Key::of(|hasher| {
        level.triangle(index).map(|it: DVec3| it.to_array().map(f64::to_bits)).hash(hasher);
        if let Some(part) = level.part_of(index) {
            (part.object(), part.material(), Vec::from_iter(part.groups())).hash(hasher);
        }
    });
    key.0
}
