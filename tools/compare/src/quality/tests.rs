//! Meshes with faults of known size, on a floor 10 m square.

use navbake_fixtures::shapes::{self, block, sheet};

use super::*;
use crate::faces::triangle;

const SAMPLES: usize = 20_000;
const WHOLE: [f64; 2] = [0.0, 10.0];
/// What a body's radius leaves of the floor.
const INNER: [f64; 2] = [0.4, 9.6];

fn judge(level: &[shapes::Faces], mesh: &[shapes::Faces]) -> Quality {
    let triangles = |parts: &[shapes::Faces]| parts.concat().into_iter().map(triangle).collect();
    let scene = Scene::new(triangles(level));
    measure(&scene, &plainly_walkable(&scene, SAMPLES), &Faces::new(triangles(mesh)), SAMPLES)
}

fn floor() -> shapes::Faces {
    sheet(WHOLE, 0.0, WHOLE)
}

fn flipped(faces: shapes::Faces) -> shapes::Faces {
    faces.into_iter().map(|[a, b, c]| [a, c, b]).collect()
}

#[track_caller]
fn assert_near(figure: Option<f64>, expected: f64) {
    assert!(figure.is_some_and(|figure| (figure - expected).abs() < 0.008), "{figure:?}");
}

#[test]
fn a_true_mesh_has_no_fault() {
    let quality = judge(&[floor()], &[sheet(INNER, 0.0, INNER)]);
    assert_eq!([quality.covered, quality.unsound, quality.buried], [1.0, 0.0, 0.0].map(Some));
    assert_near(quality.height_95_m, 0.0);
}

#[test]
fn missing_floor_is_not_covered() {
    // The plainly walkable floor goes from 0.5 to 9.5 m.
    assert_near(judge(&[floor()], &[sheet([0.0, 3.5], 0.0, WHOLE)]).covered, 3.0 / 9.0);
}

#[test]
fn floor_where_no_body_fits_need_not_be_covered() {
    let low_ceiling = flipped(sheet([5.0, 10.0], 1.5, WHOLE));
    let cliff = shapes::quad([[20., 0., 0.], [20., 0., 9.], [25., 6., 9.], [25., 6., 0.]]);
    let quality = judge(&[floor(), low_ceiling, cliff], &[sheet([0.4, 4.6], 0.0, INNER)]);
    assert_eq!(quality.covered, Some(1.0));
}

#[test]
fn a_mesh_in_the_air_is_unsound_and_covers_nothing() {
    let quality = judge(&[floor()], &[sheet(INNER, 0.6, INNER)]);
    assert_eq!([quality.covered, quality.unsound], [0.0, 1.0].map(Some));
    assert_eq!(quality.height_95_m, None);
}

#[test]
fn a_mesh_past_a_ledge_is_unsound_but_not_over_a_crack() {
    let cracked = [sheet([0.0, 5.0], 0.0, WHOLE), sheet([5.15, 10.0], 0.0, WHOLE)];
    assert_eq!(judge(&cracked, &[sheet(INNER, 0.0, INNER)]).unsound, Some(0.0));
    assert_near(judge(&cracked, &[sheet([2.0, 12.0], 0.0, INNER)]).unsound, 0.18);
}

#[test]
fn a_mesh_through_a_wall_is_unsound_but_not_through_a_kerb() {
    let unsound = |y| judge(&[floor(), block([4.9, 5.1], y, WHOLE)], &[floor()]).unsound;
    // The wall's 0.2 m, and on each side the radius less the overlap that is allowed.
    assert_near(unsound([0.0, 3.0]), 0.09);
    assert_near(unsound([0.0, 0.6]), 0.09);
    assert_eq!(unsound([0.0, 0.3]), Some(0.0));
}

#[test]
fn a_mesh_under_a_low_ceiling_is_unsound() {
    let unsound = |y| judge(&[floor(), flipped(sheet(WHOLE, y, WHOLE))], &[floor()]).unsound;
    assert_eq!([unsound(1.7), unsound(1.8)], [1.0, 0.0].map(Some));
}

#[test]
fn floor_in_a_solid_is_buried_and_need_not_be_covered() {
    let solid = |y| block([5.0, 10.0], y, WHOLE);
    let stack = [floor(), solid([-1.0, 3.0]), solid([3.0, 4.0])];
    assert_near(judge(&stack, &[floor()]).buried, 0.5);
    let outside = [sheet([0.4, 4.6], 0.0, INNER), sheet([5.4, 9.6], 4.0, INNER)];
    assert_eq!(judge(&stack, &outside).covered, Some(1.0));
}

#[test]
fn floor_in_a_room_is_not_buried() {
    let walls = block(WHOLE, [0.0, 3.0], WHOLE);
    let inward = flipped(walls.clone());
    for room in [vec![inward.clone()], vec![inward, walls], vec![sheet(WHOLE, 3.0, WHOLE)]] {
        assert_eq!(judge(&room, &[sheet(INNER, 0.0, INNER)]).buried, Some(0.0));
    }
}

#[test]
fn the_height_error_is_the_95th_percentile() {
    let rising = shapes::quad([[0., 0., 0.], [0., 0., 10.], [10., 0.4, 10.], [10., 0.4, 0.]]);
    assert_near(judge(&[floor()], &[rising]).height_95_m, 0.38);
    assert_near(judge(&[floor()], &[sheet(INNER, -0.2, INNER)]).height_95_m, 0.2);
}

#[test]
fn nothing_to_measure_gives_no_figure() {
    let quality = judge(&[flipped(floor())], &[]);
    assert_eq!([quality.covered, quality.unsound, quality.buried], [None; 3]);
}
