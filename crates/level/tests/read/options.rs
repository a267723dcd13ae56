//! Units, axes, winding and bounds.

use glam::{DVec3, dvec3};
use navbake_level::Winding;
use navbake_model::{Frame, UpAxis};

use crate::{TRIANGLE, assert_says, corners, level, level_with, obj, options, refusal_with};

#[test]
fn a_z_up_level_in_centimetres_equals_its_y_up_twin_in_metres_to_the_bit() {
    let millimetres =
        |i: u32| DVec3::from([7919, 104_729, 15_485].map(|k| f64::from(i * i * k % 99_991)));
    let faces = |convert: fn(DVec3) -> DVec3| {
        obj((0..50).map(|face| [0, 1, 2, 3].map(|corner| convert(millimetres(4 * face + corner)))))
    };
    let frame = Frame::new(UpAxis::Z, 0.01);
    let twin = level_with(faces(|v| dvec3(v.x, -v.z, v.y) / 10.0), &options(|o| o.frame = frame));
    assert_eq!(corners(&twin), corners(&level(faces(|v| v / 1000.0))));
    assert_eq!(twin.frame(), frame);
}

#[test]
fn a_clockwise_level_equals_its_counter_clockwise_twin() {
    let mut quad = [DVec3::ZERO, DVec3::Z, DVec3::ONE, DVec3::X];
    let expected = corners(&level(obj([quad])));
    quad.reverse();
    assert_eq!(corners(&level_with(obj([quad]), &options(|o| o.winding = Winding::Cw))), expected);
}

#[test]
fn both_windings_mark_the_level_as_two_sided() {
    assert!(level_with(TRIANGLE, &options(|o| o.winding = Winding::Both)).is_two_sided());
    assert!(!level(TRIANGLE).is_two_sided());
}

#[test]
fn a_level_far_from_the_origin_keeps_its_millimetres() {
    let far = [DVec3::ZERO, DVec3::Z, DVec3::X].map(|corner| corner + 6_000_000.001);
    assert!(level(obj([far])).triangle(0)[0].abs_diff_eq(far[0], 1e-5));
}

#[test]
fn bounds_are_any_two_corners_in_the_levels_own_coordinates() {
    let options = options(|o| {
        o.frame = Frame::new(UpAxis::Z, 0.5);
        o.bounds = Some([dvec3(4.0, -2.0, 6.0), dvec3(0.0, 8.0, -1.0)]);
    });
    let limit = level_with(TRIANGLE, &options).bounds_limit();
    assert_eq!(limit, Some([dvec3(0.0, -0.5, -4.0), dvec3(2.0, 3.0, 1.0)]));
}

#[test]
fn useless_options_are_refused() {
    let bounded = |a, b| refusal_with(TRIANGLE, &options(|o| o.bounds = Some([a, b])));
    assert_says(
        &bounded(DVec3::splat(5.0), DVec3::splat(6.0)),
        "[0.0, 0.0, 0.0] to [1.0, 0.0, 1.0]",
    );
    assert_says(&bounded(DVec3::ZERO, DVec3::X), "differ on all three axes");
    assert_says(&bounded(DVec3::ZERO, DVec3::NAN), "finite");
    for scale in [0.0, -1.0, f64::NAN, f64::INFINITY] {
        assert_says(
            &refusal_with(TRIANGLE, &options(|o| o.frame.scale = scale)),
            "positive number",
        );
    }
}
