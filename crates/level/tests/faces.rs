//! Faces of any shape become the right triangles.

use glam::DVec3;
use navbake_level::{Level, ReadOptions, read_bytes};

fn face(corners: &[DVec3]) -> Level {
    let vertices: String = corners.iter().map(|c| format!("v {} {} {}\n", c.x, c.y, c.z)).collect();
    let indices: String = (1..=corners.len()).map(|index| format!(" {index}")).collect();
    let text = format!("{vertices}f{indices}");
    read_bytes("face.obj", text.as_bytes(), &ReadOptions::default()).unwrap()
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
