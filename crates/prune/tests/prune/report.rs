//! The record of what went.

use navbake_format::layer_bytes;
use navbake_model::LinkKind::{Drop, Jump};
use navbake_model::{Keep, Locator, PruneReport, PruneSettings, Removal, Tally};
use navbake_prune::{prune, reachability, remove_small_islands};

use crate::platforms::{add_links, layer, nav, probes_on};

#[test]
fn nothing_removed_leaves_no_report() {
    let mut nav = nav(layer(&[20, 30], &[(0, Jump, 1)]));
    prune(&mut nav, &probes_on(&[0], Keep::Reachable)).unwrap();
    assert_eq!(nav.layers[0].pruned, None);
    assert!(nav.layers[0].reachability.is_some());
}

#[test]
fn the_report_gives_what_was_lost_and_a_place_on_each_island() {
    let mut whole = layer(&[200, 40, 30, 60, 5], &[(0, Jump, 1), (1, Jump, 0), (0, Drop, 2)]);
    whole.reachability = reachability(&whole);
    let mut nav = nav(whole.clone());
    prune(&mut nav, &probes_on(&[0], Keep::RoundTrip)).unwrap();
    let report = nav.layers[0].pruned.as_ref().unwrap();
    assert_eq!(report.lost, Tally::new(3, 6, 1, layer_bytes(&whole) - layer_bytes(&nav.layers[0])));
    assert_eq!(report.small_islands, 1);
    let locator = Locator::new(&whole.mesh);
    let listed = report.removed.iter().map(|island| {
        let place = locator.nearest_within(whole.mesh.lattice().to_metres(island.position), 1e-6);
        (whole.mesh.island(place.unwrap().polygon), island.reason, island.area_m2())
    });
    let expected =
        [(3, Removal::Unreachable, 36.0), (2, Removal::Trap, 9.0), (4, Removal::Small, 0.25)];
    assert_eq!(listed.collect::<Vec<_>>(), expected);
}

#[test]
fn losses_add_up_over_the_steps_of_a_bake() {
    let mut layer = layer(&[20, 5, 30, 40], &[]);
    remove_small_islands(&mut layer, 1.0);
    add_links(&mut layer, &[(0, Jump, 2), (3, Drop, 0)]);
    let mut nav = nav(layer);
    prune(&mut nav, &probes_on(&[0], Keep::Reachable)).unwrap();
    let PruneReport { lost, small_islands, removed, .. } = nav.layers[0].pruned.clone().unwrap();
    assert_eq!([lost.islands, lost.polygons, lost.links, small_islands], [2, 4, 1, 1]);
    assert_eq!(removed.len(), 2);
}

#[test]
fn every_trap_is_listed_but_only_the_largest_of_the_rest() {
    let sides: Vec<i32> = (20..61).collect();
    let pits: Vec<_> = (1..=20).map(|pit| (0, Drop, pit)).collect();
    let mut nav = nav(layer(&sides, &pits));
    prune(&mut nav, &probes_on(&[0], Keep::RoundTrip)).unwrap();
    let report = nav.layers[0].pruned.as_ref().unwrap();
    assert_eq!([report.traps().count(), report.removed.len()], [20, 20 + PruneReport::LISTED]);
    assert_eq!(report.removed[0].area_m2(), 36.0);
}

#[test]
fn milder_settings_do_not_replace_the_record_of_stricter_ones() {
    let mut nav = nav(layer(&[20, 30], &[]));
    let strict = probes_on(&[0], Keep::RoundTrip);
    prune(&mut nav, &strict).unwrap();
    let mut mild = PruneSettings::default();
    mild.min_island_area = 0.0;
    prune(&mut nav, &mild).unwrap();
    assert_eq!(nav.prune, strict);
}
