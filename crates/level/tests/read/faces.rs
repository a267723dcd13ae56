//! Faces of any shape become the right triangles.

use glam::DVec3;
use navbake_level::Level;

use crate::{corners, level, obj};

fn face(corners: &[DVec3]) -> Level {
    level(obj([corners]))
}

fn floor(outline: &[(f64, f64)]) -> Vec<DVec3> {
    outline.iter().map(|&(x, z)| DVec3::new(x, 0.0, z)).collect()
}

/// Triangles that all face along `normal` and add up to the face's area cover it exactly.
#[track_caller]
fn assert_covers(level: &Level, normal: DVec3, area: f64) {
    let areas = level.triangles().map(|[a, b, c]| (b - a).cross(c - a).dot(normal) / 2.0);
    let sum: f64 = areas.inspect(|&area| assert!(area > 0.0, "a triangle faces backwards")).sum();
    assert!((sum - area).abs() < 1e-3, "{sum} square metres instead of {area}");
}

const L_SHAPE: [(f64, f64); 6] = [(0., 0.), (0., 4.), (2., 4.), (2., 2.), (4., 2.), (4., 0.)];

#[test]
fn an_l_shape_leaves_its_notch_open_from_any_corner_and_in_any_plane() {
    let tilt = glam::DQuat::from_axis_angle(DVec3::new(1.0, 2.0, 3.0).normalize(), 2.0);
    let turns: [&dyn Fn(DVec3) -> DVec3; 5] = [
        &|v| v,
        &|v| DVec3::new(v.x, -v.y, -v.z),
        &|v| DVec3::new(v.y, v.z, v.x),
        &|v| DVec3::new(v.z, v.x, v.y),
        &|v| tilt * v,
    ];
    for turn in turns {
        let mut corners: Vec<_> = floor(&L_SHAPE).into_iter().map(turn).collect();
        for _ in 0..corners.len() {
            corners.rotate_left(1);
            assert_covers(&face(&corners), turn(DVec3::Y), 12.0);
        }
    }
}

#[test]
fn a_dart_is_split_at_its_reflex_corner() {
    let mut dart = floor(&[(0., 0.), (0., 4.), (1., 1.), (4., 0.)]);
    for _ in 0..dart.len() {
        dart.rotate_left(1);
        assert_covers(&face(&dart), DVec3::Y, 4.0);
    }
}

#[test]
fn a_non_planar_l_shape_leaves_its_notch_open() {
    let mut warped = floor(&L_SHAPE);
    warped.iter_mut().step_by(2).for_each(|corner| corner.y = 0.25);
    for _ in 0..warped.len() {
        warped.rotate_left(1);
        assert_covers(&face(&warped), DVec3::Y, 12.0);
    }
}

#[test]
fn a_non_planar_quad_folds_as_renderers_draw_it() {
    let [a, b, c, d] = [DVec3::ZERO, DVec3::Z, DVec3::ONE, DVec3::X];
    assert_eq!(corners(&face(&[a, b, c, d])), [[a, b, c], [a, c, d]]);
}

#[test]
fn a_hole_joined_to_the_outline_stays_open() {
    let outline = [(0., 0.), (0., 6.), (6., 6.), (6., 0.), (0., 0.)];
    let hole = [(2., 2.), (4., 2.), (4., 4.), (2., 4.), (2., 2.)];
    assert_covers(&face(&floor(&[outline, hole].concat())), DVec3::Y, 32.0);
}

#[test]
fn repeated_and_collinear_corners_do_no_harm() {
    let mut outline = L_SHAPE.to_vec();
    outline.splice(1..1, [(0., 1.), (0., 2.), (0., 2.), (0., 4.)]);
    outline.push(outline[0]);
    for _ in 0..outline.len() {
        outline.rotate_left(1);
        assert_covers(&face(&floor(&outline)), DVec3::Y, 12.0);
    }
}

#[test]
fn a_comb_of_thousands_of_corners_keeps_its_gaps() {
    let teeth = 1000;
    let tooth = |x: f64| [(x, 5.), (x + 1., 5.), (x + 1., 1.), (x + 2., 1.)];
    let mut outline: Vec<_> = (0..teeth).flat_map(|t| tooth(f64::from(2 * t))).collect();
    outline.extend([(f64::from(2 * teeth), 0.), (0., 0.)]);
    assert_covers(&face(&floor(&outline)), DVec3::Y, f64::from(6 * teeth));
}

#[test]
fn a_concave_face_far_from_the_origin_is_as_exact() {
    let far: Vec<_> = floor(&L_SHAPE).iter().map(|corner| corner + 6e6).collect();
    assert_covers(&face(&[&far[1..], &far[..1]].concat()), DVec3::Y, 12.0);
}

#[test]
fn faces_without_area_are_dropped() {
    let vertices = "v 0 0 0\nv 0 0 1\nv 1 0 0\nv 2 0 0\nv 3 0 0\n";
    let level = level(format!("{vertices}f 1 1 1\nf 1 1 2\nf 1 3 4\nf 1 3 4 5\nf 1 2 3\n"));
    assert_eq!(corners(&level), [[DVec3::ZERO, DVec3::Z, DVec3::X]]);
}

#[test]
fn faces_without_area_leave_no_gaps_in_a_long_file() {
    let corners = |k: i32| {
        let depth = f64::from(k % 7 != 0);
        [DVec3::ZERO, DVec3::Z * depth, DVec3::X].map(|it| it + DVec3::X * f64::from(k))
    };
    let level = level(obj((0..30_000).map(corners)));
    assert!(level.triangles().eq((0..30_000).filter(|k| k % 7 != 0).map(corners)));
    assert_eq!(level.parts().last().unwrap().triangles().last(), Some(25_713));
}

#[test]
fn a_doubled_face_adds_no_other_surface() {
    let once = corners(&face(&floor(&L_SHAPE)));
    let twice = corners(&level(obj([floor(&L_SHAPE), floor(&L_SHAPE)])));
    assert_eq!(twice, [once.clone(), once].concat());
}
