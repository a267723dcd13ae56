//! Known answers for what probes keep.

use navbake_model::LinkKind::{Drop, Jump};
use navbake_model::{DVec3, Frame, Keep, Nav, PruneSettings, UpAxis};
use navbake_prune::{PruneError, prune};

use crate::platforms::{layer, nav, platforms, probes_on};

/// 0 is a roof that drops to the yard 1, which jumps to and from 2, and drops into the pit 3.
/// Nothing leads to 4, and only the speck 5 leads to 6.
fn yard() -> Nav {
    let moves =
        [(0, Drop, 1), (1, Jump, 2), (2, Jump, 1), (1, Drop, 3), (1, Jump, 5), (5, Jump, 6)];
    nav(layer(&[50, 200, 40, 30, 60, 9, 20], &moves))
}

fn kept(settings: &PruneSettings) -> Vec<u32> {
    let mut nav = yard();
    prune(&mut nav, settings).unwrap();
    platforms(&nav.layers[0])
}

fn refusal(mut nav: Nav, settings: &PruneSettings) -> PruneError {
    let before = nav.clone();
    let error = prune(&mut nav, settings).unwrap_err();
    assert_eq!(nav, before);
    error
}

#[test]
fn without_probes_only_small_islands_go() {
    assert_eq!(kept(&probes_on(&[], Keep::RoundTrip)), [0, 1, 2, 3, 4, 6]);
}

#[test]
fn links_are_followed_in_their_own_direction() {
    assert_eq!(kept(&probes_on(&[1], Keep::Reachable)), [1, 2, 3]);
    assert_eq!(kept(&probes_on(&[0], Keep::Reachable)), [0, 1, 2, 3]);
    assert_eq!(kept(&probes_on(&[3, 4], Keep::Reachable)), [3, 4]);
}

#[test]
fn a_round_trip_needs_a_way_back_to_some_probe() {
    assert_eq!(kept(&probes_on(&[1], Keep::RoundTrip)), [1, 2]);
    assert_eq!(kept(&probes_on(&[0], Keep::RoundTrip)), [0]);
    assert_eq!(kept(&probes_on(&[0, 3], Keep::RoundTrip)), [0, 1, 2, 3]);
}

#[test]
fn a_probe_off_the_mesh_is_told_the_nearest_place_in_the_levels_own_units() {
    let mut nav = yard();
    nav.frame = Frame::new(UpAxis::Z, 0.01);
    let mut settings = PruneSettings::default();
    settings.probes = vec![DVec3::new(10_500.0, -2300.0, 400.0)];
    assert_eq!(
        refusal(nav.clone(), &settings).to_string(),
        "the probe at 10500,-2300,400 is off the mesh of agent \"default\"\n  \
         the nearest place on it is 10500,-2000,0, 5.00 m away"
    );
    settings.probes = vec![DVec3::new(10_500.0, -2000.0, 0.0)];
    prune(&mut nav, &settings).unwrap();
    assert_eq!(platforms(&nav.layers[0]), [1, 2, 3]);
}

#[test]
fn a_fault_in_a_later_layer_leaves_the_first_alone() {
    let mut nav = yard();
    nav.layers.push(layer(&[], &[]));
    nav.layers[1].agent.name = "giant".to_owned();
    let error = refusal(nav, &probes_on(&[1], Keep::Reachable));
    assert_eq!(error, PruneError::EmptyLayer("giant".to_owned()));
}

#[test]
fn a_small_island_stays_under_a_probe() {
    assert_eq!(kept(&probes_on(&[1, 5], Keep::Reachable)), [1, 2, 3, 5, 6]);
}

#[test]
fn impossible_settings_are_refused() {
    let mut settings = PruneSettings::default();
    settings.probes = vec![DVec3::NAN];
    assert_eq!(refusal(yard(), &settings).to_string(), "a probe has an impossible value");
    settings.min_island_area = -1.0;
    assert_eq!(refusal(yard(), &settings).to_string(), "min_island_area has an impossible value");
}
