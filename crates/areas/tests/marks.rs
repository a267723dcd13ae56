//! Marks and borders with known answers.

use glam::{DVec2, DVec3};
use navbake_areas::{AreaMap, Extent, Mark, Prism};
use navbake_collision::Collider;
use navbake_fixtures::shapes::{quad, sheet};
use navbake_level::Level;

const EVERYWHERE: [DVec2; 2] = [DVec2::splat(-50.0), DVec2::splat(50.0)];

/// A beach that rises through height 0 at X = 4.
fn beach() -> Vec<[DVec3; 3]> {
    quad([[0.0, -1.0, 0.0], [0.0, -1.0, 8.0], [8.0, 1.0, 8.0], [8.0, 1.0, 0.0]])
}

fn shore_length(map: &AreaMap, x: f64) -> f64 {
    let shore = map
        .borders(EVERYWHERE)
        .into_iter()
        .filter(|border| border.ends.iter().all(|end| (end.x - x).abs() < 1e-6));
    shore.map(|border| border.ends[0].distance(border.ends[1])).sum()
}

#[test]
fn a_sheet_of_water_ends_where_the_land_rises_through_it() {
    let level = Level::from_triangles([sheet([0.0, 8.0], 0.0, [0.0, 8.0]), beach()].concat());
    let collider = Collider::new(&level);
    let map = AreaMap::new(&collider, [(Mark::Type(1), Extent::Faces(vec![0..1, 1..2]))]);
    assert_eq!(map.mark_at(DVec3::new(3.9, 0.0, 4.0), 0.45), Mark::Type(1));
    assert_eq!(map.mark_at(DVec3::new(4.1, 0.0, 4.0), 0.45), Mark::PLAIN);
    assert!(shore_length(&map, 4.0) > 7.99);
}

#[test]
fn a_box_ends_where_the_ground_leaves_its_top_and_a_later_area_wins() {
    let level = Level::from_triangles(beach());
    let collider = Collider::new(&level);
    let lake = Prism::from_box([DVec3::new(-1.0, -5.0, -1.0), DVec3::new(9.0, -0.01, 9.0)]);
    let notched = [[0.0, 0.0], [3.0, 0.0], [1.0, 1.0], [0.0, 3.0]].map(DVec2::from);
    let lava = Prism::new(notched.to_vec(), [-5.0, 5.0]);
    let map = AreaMap::new(
        &collider,
        [(Mark::Type(1), Extent::Prism(lake)), (Mark::Unwalkable, Extent::Prism(lava))],
    );
    let mark = |x: f64, z| map.mark_at(DVec3::new(x, x / 4.0 - 1.0, z), 0.45);
    assert_eq!(
        [mark(0.5, 0.5), mark(1.3, 1.3), mark(4.1, 1.0)],
        [Mark::Unwalkable, Mark::Type(1), Mark::PLAIN]
    );
    assert!((shore_length(&map, 4.0) - 8.0).abs() < 1e-6);
}
