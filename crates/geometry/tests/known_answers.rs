//! The shared geometry against known answers, and against brute force.

use glam::{DVec2, DVec3, IVec2};
use navbake_geometry::bvh::{Bvh, Item, rounded_outward};
use navbake_geometry::{Bounds, Interval, convex, exact, parabola, segment, triangle};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

/// It faces up, and rises by a half along X.
const RAMP: [DVec3; 3] = [DVec3::ZERO, DVec3::new(0.0, 0.0, 4.0), DVec3::new(4.0, 2.0, 0.0)];

fn point() -> impl Strategy<Value = DVec3> {
    prop::array::uniform3(-9.0..9.0).prop_map(DVec3::from)
}

#[test]
fn a_segment_with_no_length_is_its_own_nearest_point() {
    assert_eq!(segment::nearest([DVec2::ONE; 2], DVec2::ZERO), DVec2::ONE);
    assert_eq!(segment::nearest([DVec2::ZERO, DVec2::X], DVec2::new(5.0, 1.0)), DVec2::X);
}

#[test]
fn a_triangle_has_a_height_only_where_it_lies() {
    assert_eq!(triangle::height_at(RAMP, DVec2::new(2.0, 1.0)), Some(1.0));
    assert_eq!(triangle::height_at(RAMP, DVec2::new(3.0, 3.0)), None);
    assert_eq!(triangle::height_at([DVec3::ZERO, DVec3::X, DVec3::Y], DVec2::ZERO), None);
    assert_eq!(triangle::plane_height(RAMP, DVec3::new(10.0, 0.0, 3.0)), 5.0);
}

#[test]
fn a_plane_cuts_a_triangle_where_its_sides_cross() {
    let ends = triangle::cut(RAMP, RAMP.map(|corner| corner.y - 1.0)).unwrap();
    assert!(ends.contains(&DVec3::new(2.0, 1.0, 0.0)) && ends.contains(&DVec3::new(2.0, 1.0, 2.0)));
    assert_eq!(triangle::cut(RAMP, RAMP.map(|corner| corner.y - 3.0)), None);
}

#[test]
fn clipping_keeps_what_lies_in_the_range() {
    let mut xs = Vec::new();
    convex::clip(&RAMP, |corner| corner.x, [1.0, 3.0], |[a, b], t| xs.push(a.lerp(b, t).x));
    assert_eq!(xs, [1.0, 3.0, 3.0, 1.0]);
    let all = Interval::new(0.0, 1.0);
    assert_eq!(all.keep_near_zero(-2.0, 4.0, 1.0), Some(Interval::new(0.25, 0.75)));
    assert_eq!(all.keep(-1.0, 0.0), None);
}

#[test]
fn a_flight_lands_on_its_way_down() {
    assert_eq!(parabola::landing_time(10.0, 10.0, 0.0), Some(2.0));
    assert_eq!(parabola::landing_time(0.0, 10.0, -5.0), Some(1.0));
    assert_eq!(parabola::landing_time(10.0, 10.0, 5.1), None);
}

#[test]
fn segments_in_one_line_touch_only_if_they_meet() {
    let along = |ends: [i32; 2]| ends.map(IVec2::splat);
    assert!(exact::segments_touch(along([0, 2]), along([2, 5])));
    assert!(!exact::segments_touch(along([0, 2]), along([3, 5])));
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 64, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn no_point_of_a_triangle_is_nearer_than_the_nearest(
        corners in [point(), point(), point()], from in point(),
    ) {
        let least = triangle::nearest(corners, from).distance(from);
        let samples = (0..=40).flat_map(|i| (0..=40).map(move |j| [i, j].map(|k| f64::from(k) / 40.0)));
        let inside = samples.map(|[s, t]| corners[0].lerp(corners[1].lerp(corners[2], t), s));
        let sampled = inside.map(|at| at.distance(from)).fold(f64::MAX, f64::min);
        prop_assert!(least <= sampled + 1e-9 && least > sampled - 0.8);
    }

    #[test]
    fn a_hull_holds_its_points(points in prop::collection::vec(point(), 3..30)) {
        let ring = convex::hull(points.clone());
        for at in points {
            let gap = convex::nearest_in(convex::sides(&ring), at) - at;
            prop_assert!(gap.with_y(0.0).length() < 1e-5);
        }
    }

    #[test]
    fn the_tree_finds_what_a_scan_finds(
        places in prop::collection::vec(point(), 0..300), corners in [point(), point()],
    ) {
        let boxes: Vec<_> = places.iter().map(|&at| Bounds::of([at, at + 0.5])).collect();
        let items = (0..).zip(&boxes).map(|(k, it)| Item::new(k, [it.min, it.max]));
        let (tree, asked) = (Bvh::new(items.collect(), false), Bounds::of(corners));
        let outer = rounded_outward([asked.min, asked.max]);
        let mut found: Vec<u32> = tree.query(|four| four.clipped(outer).1).collect();
        found.sort_unstable();
        let touched = (0..).zip(&boxes).filter(|it| it.1.touches(asked)).map(|it| it.0);
        prop_assert_eq!(found, touched.collect::<Vec<u32>>());

        let gap = |it: &Bounds| it.nearest(corners[0]).distance_squared(corners[0]);
        let mut least = f64::MAX;
        tree.search_near(corners[0], least, |k| {
            least = least.min(gap(&boxes[k as usize]));
            least
        });
        prop_assert_eq!(least, boxes.iter().map(gap).fold(f64::MAX, f64::min));
    }
}
