//! Which small islands and which floors inside solids stay, and what is said of those that go.

use std::sync::Mutex;

use navbake::model::{DVec3, Nav, Removal};
use navbake::{Event, Level, Progress};
use navbake_fixtures::shapes::{Faces, block, platform, quad, sheet};

use crate::{bake, island_at, settings};

fn has_ground(nav: &Nav, point: [f64; 3]) -> bool {
    island_at(nav, point.into()).is_some()
}

fn warnings(faces: &Faces, text: &str) -> String {
    let heard = Mutex::new(String::new());
    let listener = |event| {
        if let Event::Warning(text) = event {
            *heard.lock().unwrap() += &text;
        }
    };
    navbake::bake(&Level::from_triangles(faces.clone()), &settings(text), Progress::new(&listener))
        .unwrap();
    heard.into_inner().unwrap()
}

/// A yard of 18 x 18 m, with a block of so many metres square sunk into it.
fn yard_with_block(side: f64) -> Faces {
    let span = [-side / 2.0, side / 2.0];
    [sheet([-9.0, 9.0], 0.0, [-9.0, 9.0]), block(span, [-1.0, 4.0], span)].concat()
}

fn stone(x: f64, z: f64) -> Faces {
    block([x - 0.65, x + 0.65], [-2.0, 0.0], [z - 0.65, z + 0.65])
}

#[test]
fn floor_inside_a_solid_goes_and_is_reported() {
    let nav = bake(&yard_with_block(6.0), "");
    let layer = &nav.layers[0];
    let report = layer.pruned.as_ref().unwrap();
    assert!(!has_ground(&nav, [0.0; 3]));
    assert_eq!((report.buried_islands, report.removed[0].reason), (1, Removal::Buried));
    assert!(report.buried_area_dm2.abs_diff(52 * 52) < 30, "{report:?}");
    assert!(layer.mesh.lattice().to_metres(report.removed[0].position).length() < 3.7);
    assert_eq!(navbake_format::decode(&navbake_format::encode(&nav).unwrap()).unwrap(), nav);
}

#[test]
fn only_a_large_share_of_buried_floor_gives_a_warning() {
    assert_eq!(warnings(&yard_with_block(6.0), ""), "");
    assert!(warnings(&yard_with_block(16.0), "").contains("`prune.keep_buried`"));
}

#[test]
fn a_probe_or_the_setting_keeps_floor_inside_a_solid() {
    for text in ["[prune]\nprobes = [[0, 0, 0]]", "[prune]\nkeep_buried = true"] {
        assert!(has_ground(&bake(&yard_with_block(6.0), text), [0.0; 3]), "{text}");
    }
}

#[test]
fn a_house_of_outer_faces_keeps_its_floor_if_a_jump_leads_in_by_the_window() {
    let pane = |[low, high]: [f64; 2], [north, south]: [f64; 2]| {
        quad([[0.0, low, north], [0.0, low, south], [0.0, high, south], [0.0, high, north]])
    };
    let shell = block([0.0, 6.0], [0.0, 4.0], [-3.0, 3.0])[2..10].to_vec();
    let frame = [
        pane([0.0, 0.8], [-3.0, 3.0]),
        pane([3.2, 4.0], [-3.0, 3.0]),
        pane([0.8, 3.2], [-3.0, -0.8]),
        pane([0.8, 3.2], [0.8, 3.0]),
    ];
    let faces = [sheet([-9.0, 9.0], 0.0, [-9.0, 9.0]), shell, frame.concat()].concat();
    assert!(has_ground(&bake(&faces, ""), [3.0, 0.0, 0.0]));
    let cannot_jump = "[[agent]]\njump_height = 0\ndouble_jump_height = 0";
    assert!(!has_ground(&bake(&faces, cannot_jump), [3.0, 0.0, 0.0]));
}

#[test]
fn a_level_inside_a_sky_box_stays_but_for_its_own_solids() {
    let faces = [yard_with_block(6.0), block([-20.0, 20.0], [-20.0, 20.0], [-20.0, 20.0])].concat();
    let nav = bake(&faces, "");
    assert!(has_ground(&nav, [6.0, 0.0, 6.0]) && !has_ground(&nav, [0.0; 3]));
    assert!(warnings(&faces, "").contains("sky box"));
}

#[test]
fn stepping_stones_stay_and_a_stone_that_leads_nowhere_goes() {
    let stones = [stone(4.0, 0.0), stone(8.0, 0.0), stone(12.0, 0.0), stone(-10.0, 0.0)].concat();
    let faces = [platform([-6.0, 0.0], 0.0), stones, platform([16.0, 22.0], 0.0)].concat();
    let nav = bake(&faces, "[[agent]]\ndouble_jump_height = 0");
    let [from, to] = [-3.0, 19.0].map(|x| island_at(&nav, DVec3::X * x).unwrap());
    let layer = &nav.layers[0];
    assert!(layer.can_reach(from, to, &layer.abilities(["jump"]).unwrap()));
    assert_eq!((layer.mesh.island_count(), layer.pruned.as_ref().unwrap().small_islands), (5, 1));
    assert!(!has_ground(&nav, [-10.0, 0.0, 0.0]));
}

#[test]
fn a_small_island_stays_under_a_probe_a_route_or_a_link() {
    let faces = [platform([-6.0, 0.0], 0.0), stone(30.0, 0.0)].concat();
    assert!(!has_ground(&bake(&faces, ""), [30.0, 0.0, 0.0]));
    for text in [
        "[prune]\nprobes = [[30, 0, 0]]",
        "[[expect]]\nfrom = [-3, 0, 0]\nto = [30, 0, 0]",
        "[[link]]\nkind = 'rope'\nfrom = [-3, 0, 0]\nto = [30, 0, 0]",
    ] {
        assert!(has_ground(&bake(&faces, text), [30.0, 0.0, 0.0]), "{text}");
    }
}
