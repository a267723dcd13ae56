//! The size of each island.

use navbake_model::{IVec3, NavMesh, Removal, RemovedIsland};
use rayon::prelude::*;

/// An island, or as much of it as has been counted.
#[derive(Clone, Copy, Debug, Default)]
pub struct Island {
    pub(crate) area_m2: f64,
    polygons: u32,
    /// The area and number of its largest polygon.
    largest: (f64, u32),
}

impl Island {
    /// Counts one more polygon, and returns whether it is the largest so far.
    pub fn add(&mut self, polygon: u32, area_m2: f64) -> bool {
        self.area_m2 += area_m2;
        self.polygons += 1;
        let is_largest = self.polygons == 1 || area_m2 > self.largest.0;
        if is_largest {
            self.largest = (area_m2, polygon);
        }
        is_largest
    }

    /// One of its polygons.
    pub(crate) fn polygon(&self) -> u32 {
        self.largest.1
    }

    /// The record that stays of it, with a position in its largest polygon.
    pub(crate) fn removed(&self, mesh: &NavMesh, reason: Removal) -> RemovedIsland {
        self.removed_at(mesh.lattice().nearest(mesh.centre(self.largest.1)), reason)
    }

    /// The same with a given position.
    pub fn removed_at(&self, position: IVec3, reason: Removal) -> RemovedIsland {
        RemovedIsland::new(reason, position, self.polygons, (self.area_m2 * 100.0).round() as u64)
    }
}

pub(crate) fn islands(mesh: &NavMesh) -> Vec<Island> {
    let areas: Vec<f64> = mesh.polygons().into_par_iter().map(|id| mesh.area_m2(id)).collect();
    let mut islands = vec![Island::default(); mesh.island_count()];
    for (polygon, area_m2) in mesh.polygons().zip(areas) {
        islands[mesh.island(polygon) as usize].add(polygon, area_m2);
    }
    islands
}
