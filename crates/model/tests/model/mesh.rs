use navbake_model::{DVec3, Lattice, MeshError};

use crate::{house, mesh_of};

#[test]
fn neighbours_and_islands_follow_from_shared_edges() {
    let mesh = house();
    let neighbors: Vec<Vec<_>> = mesh.polygons().map(|id| mesh.neighbors(id).collect()).collect();
    assert_eq!(neighbors, [vec![1], vec![0], vec![]]);
    assert_eq!([0, 1, 2].map(|id| mesh.island(id)), [0, 0, 1]);
}

#[test]
fn a_shared_corner_joins_nothing() {
    let vertices = [[0, 0, 0], [0, 0, 1], [1, 0, 0], [0, 0, -1], [-1, 0, 0]];
    assert_eq!(mesh_of(&vertices, &[&[0, 1, 2], &[0, 3, 4]]).unwrap().island_count(), 2);
}

#[test]
fn areas_and_heights_follow_the_slope() {
    let mesh = house();
    assert_eq!([0, 1, 2].map(|id| mesh.area_m2(id)), [16.0, 20.0, 8.0]);
    assert_eq!(mesh.height_at(1, DVec3::new(5.0, 99.0, 3.0)), 0.75);
    assert_eq!(mesh.centre(1), DVec3::new(6.0, 1.5, 2.0));
}

#[test]
fn a_subset_is_numbered_afresh() {
    let part = house().subset(|polygon| polygon > 0);
    assert_eq!([part.ring(0), part.ring(1)], [&[0, 1, 2, 3][..], &[4, 5, 6]]);
    assert_eq!(house().subset(|_| true), house());
    assert_eq!((part.vertices().len(), part.neighbors(0).count()), (7, 0));
}

#[test]
fn only_convex_rings_that_go_round_once_are_polygons() {
    let pentagon = [[0, 0, 0], [-2, 0, 4], [2, 0, 8], [6, 0, 4], [4, 0, 0]];
    let vertices = [&pentagon[..], &[[2, 0, 0], [2, 0, 3]]].concat();
    assert!(mesh_of(&vertices, &[&[0, 1, 2, 3, 4, 5]]).is_ok());
    let (clockwise, star, dented) = (&[4, 3, 2, 1, 0], &[0, 2, 4, 1, 3], &[0, 2, 4, 6]);
    for ring in [&[][..], &[0, 1], &[0, 5, 4], &[0, 1, 1, 2], clockwise, star, dented] {
        assert_eq!(mesh_of(&vertices, &[ring]), Err(MeshError::NotConvex(0)), "{ring:?}");
    }
}

#[test]
fn other_faults_name_their_polygon() {
    let vertices = [[0, 0, 0], [0, 0, 1], [1, 0, 0], [2, 0, 0], [Lattice::LIMIT + 1, 0, 0]];
    let fault = |second: &[u32]| mesh_of(&vertices, &[&[0, 1, 2], second]).unwrap_err();
    assert_eq!(fault(&[0, 1, 3]), MeshError::SharedSide(1));
    assert_eq!(fault(&[2, 1, 4]), MeshError::OutOfRange(1));
    assert_eq!(fault(&[2, 1, 5]), MeshError::MissingVertex(1));
}
