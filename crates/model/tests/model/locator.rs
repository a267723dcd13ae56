use navbake_model::{Agent, DVec3, Locator, MeshPoint};

use crate::{house, mesh_of};

fn parts(point: MeshPoint) -> (u32, [f64; 3]) {
    (point.polygon, ((point.position * 1e9).round() / 1e9).to_array())
}

#[test]
fn a_column_meets_every_storey() {
    let mesh = house();
    let mut found: Vec<_> = Locator::new(&mesh).column(DVec3::ONE).map(parts).collect();
    found.sort_by_key(|&(polygon, _)| polygon);
    assert_eq!(found, [(0, [1.0, 0.0, 1.0]), (2, [1.0, 5.0, 1.0])]);
    assert_eq!(Locator::new(&mesh).column(DVec3::splat(3.0)).count(), 1);
}

#[test]
fn the_nearest_point_is_on_a_face_an_edge_or_a_corner() {
    let mesh = house();
    let locator = Locator::new(&mesh);
    let nearest = |x, y, z| locator.nearest(DVec3::new(x, y, z)).map(parts);
    assert_eq!(nearest(5.4, 2.3, 2.0), Some((1, [6.0, 1.5, 2.0])));
    assert_eq!(nearest(-3.0, 4.0, 1.0), Some((2, [0.0, 5.0, 1.0])));
    assert_eq!(nearest(20.0, 3.0, 9.0), Some((1, [8.0, 3.0, 4.0])));
    assert_eq!(nearest(f64::NAN, 0.0, 0.0), None);
    assert_eq!(locator.nearest_within(DVec3::new(-3.0, 0.0, 1.0), 2.9), None);
    assert_eq!(Locator::new(&mesh_of(&[], &[]).unwrap()).nearest(DVec3::ZERO), None);
}

#[test]
fn a_marker_stands_on_the_floor_below_it_or_just_beside() {
    let mesh = house();
    let locator = Locator::new(&mesh);
    let place = |x, y, z| locator.place(DVec3::new(x, y, z), &Agent::default()).map(parts);
    assert_eq!(place(1.0, 1.9, 1.0), Some((0, [1.0, 0.0, 1.0])));
    assert_eq!(place(1.0, 4.6, 1.0), Some((2, [1.0, 5.0, 1.0])));
    assert_eq!(place(-0.8, 0.0, 1.0), Some((0, [0.0, 0.0, 1.0])));
    for [x, y, z] in [[1.0, 3.0, 1.0], [-1.0, 0.0, 1.0], [1.0, -0.6, 1.0], [f64::NAN; 3]] {
        assert_eq!(place(x, y, z), None);
    }
}

#[test]
fn the_tree_finds_what_trying_every_polygon_finds() {
    let corner = |k: i32| [k * 37 % 101, k * 11 % 23, k * 53 % 97];
    let triangles: Vec<_> = (0..200)
        .map(corner)
        .map(|[x, y, z]| [[x, y, z], [x, y + 1, z + 5], [x + 7, y, z]])
        .collect();
    let indices: Vec<u32> = (0..600).collect();
    let whole = mesh_of(triangles.as_flattened(), &indices.chunks(3).collect::<Vec<_>>()).unwrap();
    let alone: Vec<_> = whole.polygons().map(|id| whole.subset(|other| other == id)).collect();
    let locator = Locator::new(&whole);
    for position in (300..400).map(|k| DVec3::from(corner(k).map(f64::from)) * 1.3 - 10.0) {
        let gap = |point: Option<MeshPoint>| point.unwrap().position.distance(position);
        let gaps = alone.iter().map(|mesh| gap(Locator::new(mesh).nearest(position)));
        assert_eq!(gap(locator.nearest(position)), gaps.fold(f64::INFINITY, f64::min));
        let below: usize = alone.iter().map(|it| Locator::new(it).column(position).count()).sum();
        assert_eq!(locator.column(position).count(), below);
    }
}
