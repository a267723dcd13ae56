//! Known answers for the model's methods.

mod abilities;
mod check;
mod kinds;
mod links;
mod locator;
mod mesh;

use navbake_model::{IVec3, Lattice, MeshError, NavMesh, Rings};

/// A mesh whose lattice step is one metre.
fn mesh_of(vertices: &[[i32; 3]], polygons: &[&[u32]]) -> Result<NavMesh, MeshError> {
    let mut rings = Rings::default();
    polygons.iter().for_each(|ring| rings.push(ring.iter().copied(), 0));
    let vertices: Vec<_> = vertices.iter().copied().map(IVec3::from).collect();
    NavMesh::new(Lattice::new(1.0, 1.0), &vertices, rings)
}

/// A floor of 4 x 4 m; a ramp that rises 3 m from its side; a balcony 5 m above part of the floor.
fn house() -> NavMesh {
    let floor = [[0, 0, 0], [0, 0, 4], [4, 0, 4], [4, 0, 0]];
    let ramp_top = [[8, 3, 4], [8, 3, 0]];
    let balcony = [[0, 5, 0], [0, 5, 4], [4, 5, 0]];
    let vertices = [&floor[..], &ramp_top, &balcony].concat();
    mesh_of(&vertices, &[&[0, 1, 2, 3], &[3, 2, 4, 5], &[6, 7, 8]]).unwrap()
}
