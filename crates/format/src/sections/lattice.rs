//! The record that meshes, grids and rooms share: a lattice, a count and a stream.

use navbake_model::{Lattice, NavMesh};
use serde::{Deserialize, Serialize};

use crate::record::Bytes;

#[derive(Serialize, Deserialize)]
pub(super) struct Record<'a> {
    steps_m: [f64; 2],
    pub count: u32,
    #[serde(borrow)]
    pub stream: Bytes<'a>,
}

impl<'a> Record<'a> {
    pub fn of(mesh: &NavMesh, stream: &'a [u8]) -> Self {
        let steps_m = [mesh.lattice().horizontal_m, mesh.lattice().vertical_m];
        Self { steps_m, count: mesh.polygon_count() as u32, stream: Bytes(stream) }
    }

    pub fn lattice(&self) -> Lattice {
        Lattice::new(self.steps_m[0], self.steps_m[1])
    }
}
