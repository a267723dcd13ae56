//! Many characters at once.

use navbake_playtest::{CrowdReport, DVec3, PlaytestError, Trial};

use crate::levels::{Site, at, block, platform, yard};

#[track_caller]
fn assert_orderly(report: &CrowdReport) {
    let failed: Vec<_> = report.trips.iter().filter(|trip| !trip.arrived).collect();
    assert!(failed.is_empty(), "{} failed, as in {:?}", failed.len(), failed[0]);
    assert!(!report.overlaps.iter().any(|it| it.is_lasting()), "{:?}", report.overlaps[0]);
}

/// So many in rows at the west end, each bound for its mirror image in the east.
fn eastward(count: u32) -> Vec<[DVec3; 2]> {
    let place = |k: u32| at(-9.0 + f64::from(k / 8), 0.0, f64::from(k % 8) - 3.5);
    (0..count).map(place).map(|start| [start, start.with_x(-start.x)]).collect()
}

fn yard_with_door(width_m: f64) -> Site {
    let wall = |z| block([-0.2, 0.2], [0.0, 4.0], z);
    Site::baked([yard(), wall([-10.0, -width_m / 2.0]), wall([width_m / 2.0, 10.0])].concat(), "")
}

#[test]
fn those_on_a_circle_swap_sides() {
    let ring = (0..24).map(|k| at(8.0, 0.0, 0.0).rotate_y(f64::from(k * 15).to_radians()));
    let ends: Vec<_> = ring.map(|start| [start, -start]).collect();
    assert_orderly(&Site::baked(yard(), "").course().crowd_between(&ends, false));
}

#[test]
fn the_worst_queue_is_at_the_door() {
    let report = yard_with_door(1.2).course().crowd_between(&eastward(32), false);
    assert_orderly(&report);
    assert!(
        report.queues[0].at.length() < 3.5 && report.queues[0].longest >= 5,
        "{:?}",
        report.queues
    );
}

#[test]
fn two_streams_pass_through_one_door() {
    let both_ways: Vec<_> = eastward(16).into_iter().flat_map(|[a, b]| [[a, b], [b, a]]).collect();
    for width_m in [1.2, 2.0] {
        assert_orderly(&yard_with_door(width_m).course().crowd_between(&both_ways, false));
    }
}

#[test]
fn they_take_turns_at_a_jump() {
    let springboard = block([-4.0, -2.0], [-1.0, 0.0], [-0.6, 0.6]);
    let level = [platform([-10.0, -4.0], 0.0), springboard, platform([2.0, 10.0], 0.0)].concat();
    let site = Site::baked(level, "[[agent]]\ndouble_jump_height = 0.0");
    assert_orderly(&site.course().crowd_between(&eastward(24), false));
}

#[test]
fn an_overlap_is_reported_and_ended() {
    let ends = [[DVec3::ZERO, at(5.0, 0.0, 0.0)], [DVec3::ZERO, at(5.0, 0.0, 0.0)]];
    let site = Site::baked(yard(), "");
    let report = site.course().crowd_between(&ends, false);
    assert_orderly(&report);
    assert_eq!((report.overlaps[0].trips, report.overlaps[0].at), ([0, 1], DVec3::ZERO));
    assert_eq!(report, site.course().crowd_between(&ends, false));
}

#[test]
fn a_crowd_that_does_not_fit_is_refused() {
    let site = Site::baked(block([0.0, 3.0], [-1.0, 0.0], [0.0, 3.0]), "");
    let error = site.course().crowd(Trial::new(100, 0)).unwrap_err();
    assert!(matches!(error, PlaytestError::NoRoom { wanted: 100, placed: 4..=16, .. }), "{error}");
}
