//! Grids and flight volumes.

use navbake_format::{decode, encode};
use navbake_model::{
    Agent, AreaType, Cell, IVec3, Join, Lattice, Layer, MeshError, Nav, NavError, NavMesh, Space,
};

use crate::damage::reseal;

fn room(low: [i32; 3], high: [i32; 3], area: u16) -> Cell {
    Cell::new(low.into(), high.into(), area)
}

/// Two rooms that share a face, and one that only touches an edge of the second.
fn rooms() -> NavMesh {
    let rooms = [
        room([-4, 0, 0], [0, 9, 4], 0),
        room([0, 2, 1], [5, 3, 2], 1),
        room([5, 3, 0], [7, 8, 4], 0),
    ];
    NavMesh::of_rooms(Lattice::new(0.05, 0.05), &rooms).unwrap()
}

/// Three vertices in a row, with a strip of another type between the first two, and a lone one.
fn grid() -> NavMesh {
    let vertices = [(-1, 0), (1, 0), (3, 1), (9, 0)].map(|(x, area)| (IVec3::new(x, x, 1), area));
    let edges = [[Join::new(0, 1), Join::new(1, 1)], [Join::new(1, 0), Join::new(2, 1)]];
    NavMesh::of_grid(Lattice::new(1.0, 0.01), &vertices, &edges).unwrap()
}

fn sample() -> Nav {
    let (mut drone, mut pawn, mut nav) = (Agent::default(), Agent::default(), Nav::default());
    drone.space = Space::Volume;
    (pawn.space, pawn.spacing, pawn.neighbors) = (Space::Grid, 2.0, 4);
    nav.area_types.push(AreaType::new("smoke".to_owned(), 1.0, 2.0));
    nav.layers = vec![Layer::new(drone, rooms(), Vec::new()), Layer::new(pawn, grid(), Vec::new())];
    nav
}

#[test]
fn rooms_and_grids_come_back() {
    assert_eq!(decode(&encode(&sample()).unwrap()), Ok(sample()));
}

#[test]
fn the_kept_file_of_version_1_opens() {
    assert_eq!(decode(include_bytes!("../versions/1-cells.nav")), Ok(sample()));
}

#[test]
fn joins_make_islands_and_survive_a_subset() {
    assert_eq!(rooms().join_pairs().collect::<Vec<_>>(), [[Join::new(0, 0), Join::new(1, 1)]]);
    assert_eq!((rooms().island_count(), grid().island_count()), (2, 2));
    let rest = grid().subset(|vertex| vertex > 0);
    assert_eq!(rest.join_pairs().collect::<Vec<_>>(), [[Join::new(0, 0), Join::new(1, 1)]]);
}

#[test]
fn rooms_that_overlap_are_refused() {
    let rooms = [room([0; 3], [2; 3], 0), room([1; 3], [3; 3], 0)];
    assert_eq!(NavMesh::of_rooms(Lattice::new(1.0, 1.0), &rooms), Err(MeshError::Crowded(0)));
}

#[test]
fn a_mesh_must_be_of_its_agents_space() {
    let mut nav = sample();
    nav.layers[0].mesh = grid();
    assert_eq!(encode(&nav), Err(NavError::Setting("space")));
}

#[test]
fn a_flipped_bit_gives_an_error_or_a_sound_file() {
    let file = encode(&sample()).unwrap();
    for bit in 0..8 * file.len() {
        let mut damaged = file.clone();
        damaged[bit / 8] ^= 1 << (bit % 8);
        if let Ok(nav) = decode(&reseal(damaged)) {
            assert_eq!(decode(&encode(&nav).unwrap()), Ok(nav));
        }
    }
}
