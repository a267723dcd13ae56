//! The size of each island.

use navbake_model::{NavMesh, Removal, RemovedIsland};
use rayon::prelude::*;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Island {
    pub area_m2: f64,
    polygons: u32,
    /// The area and number of its largest polygon.
    largest: (f64, u32),
}

impl Island {
    /// One of its polygons.
    pub fn polygon(&self) -> u32 {
        self.largest.1
    }

    /// The record that stays of it, with a position in its largest polygon.
    pub fn removed(&self, mesh: &NavMesh, reason: Removal) -> RemovedIsland {
        let position = mesh.lattice().nearest(mesh.centre(self.largest.1));
        RemovedIsland::new(reason, position, self.polygons, (self.area_m2 * 100.0).round() as u64)
    }
}

pub(crate) fn islands(mesh: &NavMesh) -> Vec<Island> {
    let areas: Vec<f64> = mesh.polygons().into_par_iter().map(|id| mesh.area_m2(id)).collect();
    let mut islands = vec![Island::default(); mesh.island_count()];
    for (polygon, area_m2) in mesh.polygons().zip(areas) {
        let island = &mut islands[mesh.island(polygon) as usize];
        island.area_m2 += area_m2;
        island.polygons += 1;
        if island.polygons == 1 || area_m2 > island.largest.0 {
            island.largest = (area_m2, polygon);
        }
    }
    islands
}
