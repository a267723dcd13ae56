//! The index and the sweep, against brute force and known answers.

use glam::{DVec2, DVec3, Vec3Swizzles};
use navbake_collision::{Capsule, Collider, Face, Region, Sweep};
use navbake_level::Level;
use navbake_model::{LegMode, Motion};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn flight(velocity: DVec3, seconds: f64) -> Motion {
    Motion::new(LegMode::Air, DVec3::ZERO, velocity, DVec3::NEG_Y * 10.0, seconds)
}

fn point(reach: f64) -> impl Strategy<Value = DVec3> {
    prop::array::uniform3(-reach..reach).prop_map(DVec3::from)
}

fn face() -> impl Strategy<Value = Face> {
    (point(3.0), point(1.5), point(1.5)).prop_map(|(a, b, c)| Face([a, a + b, a + c]))
}

/// The least distance from the axis of a body 1.8 m high and 0.4 m in radius to points of a face.
fn sampled_gap(motion: &Motion, Face([a, b, c]): Face, half_width: DVec3) -> f64 {
    let mut least = f64::INFINITY;
    for (u, v) in (0..=24).flat_map(|u| (0..=24 - u).map(move |v| (f64::from(u), f64::from(v)))) {
        let on_face = a + (b - a) * u / 24.0 + (c - a) * v / 24.0;
        for (step, shift) in (0..=80).flat_map(|step| (-4..=4).map(move |shift| (step, shift))) {
            let feet = motion.position_at(motion.duration * f64::from(step) / 80.0)
                + half_width * f64::from(shift) / 4.0;
            least = least
                .min(on_face.distance(feet.with_y(on_face.y.clamp(feet.y + 0.4, feet.y + 1.4))));
        }
    }
    least
}

#[test]
fn a_ceiling_is_hit_exactly_if_the_head_gets_there() {
    // 4 m/s lifts the feet by 0.8 m, and so the head to 2.6 m.
    let sweep = Sweep::new(Capsule::new(0.0, 1.8, 0.4), flight(DVec3::new(3.0, 4.0, 0.0), 0.8));
    let ceiling =
        |y| Face([DVec3::new(-9.0, y, -9.0), DVec3::new(9.0, y, -9.0), DVec3::new(0.0, y, 9.0)]);
    assert!(sweep.touches(&ceiling(2.598)));
    assert!(!sweep.touches(&ceiling(2.602)));
}

#[test]
fn a_fast_body_does_not_pass_through_a_wire() {
    let wire =
        [DVec3::new(50.0, 1.0, -5.0), DVec3::new(50.0, 1.0, 5.0), DVec3::new(50.0, 1.0, 0.0)];
    let level = Level::from_triangles([wire]);
    let sweep = Sweep::new(Capsule::new(0.0, 1.8, 0.4), flight(DVec3::new(500.0, 1.0, 0.0), 0.2));
    let time = sweep.first_hit(&Collider::new(&level)).unwrap();
    assert!((time - 49.6 / 500.0).abs() < 1.1e-3, "{time}");
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 200, rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn a_sweep_agrees_with_dense_samples(face in face(), velocity in point(4.0), half_width in point(0.3)) {
        let motion = flight(velocity, 0.7);
        let touches = Sweep::new(Capsule::new(0.0, 1.8, 0.4), motion).widened(half_width).touches(&face);
        let gap = sampled_gap(&motion, face, half_width);
        let agrees = if touches { gap < 0.5 } else { gap >= 0.4 };
        prop_assert!(agrees, "{touches} at {gap}");
    }

    #[test]
    fn a_corridor_finds_every_face_with_a_corner_in_it(
        faces in prop::collection::vec(face(), 1..300), a in point(4.0), b in point(4.0), is_far in any::<bool>(),
    ) {
        let origin = if is_far { DVec3::new(5e5, 0.0, -5e5) } else { DVec3::ZERO };
        let level = Level::from_triangles(faces.iter().map(|face| face.0.map(|corner| corner + origin)));
        let mut found = Vec::new();
        let region = Region::corridor([(a + origin).xz(), (b + origin).xz()], 0.3, [-1.0, 1.0]);
        Collider::new(&level).for_each_index(&region, |index| found.push(index as usize));
        let from_line = |point: DVec2| {
            let share = (point - a.xz()).dot((b - a).xz()) / (b - a).xz().length_squared();
            point.distance(a.xz().lerp(b.xz(), share.clamp(0.0, 1.0)))
        };
        for (index, face) in faces.iter().enumerate() {
            let is_inside = face.0.iter().any(|corner| corner.y.abs() < 1.0 && from_line(corner.xz()) < 0.3);
            prop_assert!(!is_inside || found.contains(&index));
        }
    }
}
