//! The explorer, against files that are right and files that are not.

use navbake::model::Nav;
use navbake_playtest::{DVec3, Expedition, Exploration, Finding, Pad, PlaytestError, Throw, Way};

use crate::levels::{Site, Triangles, assert_near, at, bake, block, platform, yard};

const START: DVec3 = DVec3::new(-5.0, 0.0, 0.0);

fn expedition() -> Expedition {
    Expedition::new(vec![START], 5000.0, 1)
}

fn explore(site: &Site) -> Exploration {
    site.course().explore(&expedition()).unwrap()
}

fn across(gap_m: f64, rise_m: f64) -> Triangles {
    [platform([-10.0, 0.0], 0.0), platform([gap_m, gap_m + 10.0], rise_m)].concat()
}

/// The level's own bake, less the links that lead east.
fn without_links_east(level: &Triangles, settings: &str) -> Nav {
    let mut nav = bake(level, settings);
    let (layer, count) = (nav.layers[0].clone(), nav.layers[0].links.len());
    nav.layers[0].links = layer.links.into_iter().filter(|it| it.end().x < it.start.x).collect();
    nav.layers[0].reachability = None;
    assert!(nav.layers[0].links.len() < count);
    nav
}

fn only(exploration: Exploration) -> Finding {
    let [finding] = exploration.findings.try_into().unwrap();
    finding
}

#[test]
fn it_covers_a_sound_file_and_finds_nothing() {
    let exploration = explore(&Site::baked(across(4.0, 0.0), ""));
    assert_eq!((exploration.coverage, exploration.findings), (1.0, Vec::new()));
    assert_near(exploration.played_s, 5100.0, 100.0);
}

#[test]
fn it_finds_the_place_that_a_removed_link_led_to_and_its_inputs_lead_there() {
    let moves = [
        (4.0, "double_jump_height = 0"),
        (8.0, ""),
        (6.5, "double_jump_height = 0\ndash_distance = 3"),
    ];
    for (gap_m, agent) in moves {
        let level = across(gap_m, 0.0);
        let nav = without_links_east(&level, &format!("[[agent]]\n{agent}"));
        let site = Site::new(nav, level, Vec::new());
        let finding = only(explore(&site));
        assert!(
            finding.has_mesh && finding.left_at.x <= 0.0 && finding.at.x >= gap_m,
            "{finding:?}"
        );
        assert_near(finding.area_m2, 9.2 * 9.2, 5.0);

        let mut character = site.course().character(finding.start);
        finding.inputs.iter().flat_map(|hold| hold.inputs()).for_each(|it| character.step(it));
        assert_eq!((character.feet(), finding.track.last()), (finding.at, Some(&finding.at)));
    }
}

#[test]
fn it_does_not_get_where_no_move_leads() {
    for level in [across(11.0, 0.0), across(1.0, 2.8)] {
        assert_eq!(explore(&Site::baked(level, "")).findings, []);
    }
}

#[test]
fn it_finds_floor_that_has_no_mesh() {
    let nav = bake(&platform([-10.0, 0.0], 0.0), "");
    let finding = only(explore(&Site::new(nav, across(0.0, 0.0), Vec::new())));
    assert_eq!((finding.has_mesh, finding.way), (false, Way::Walk));
}

#[test]
fn it_crouches_and_takes_pads() {
    let roof = block([0.0, 2.0], [1.2, 9.0], [-50.0, 50.0]);
    let nav = bake(&platform([-10.0, 0.0], 0.0), "[[agent]]\ncrouch_height = 1.0");
    let site = Site::new(nav, [across(0.0, 0.0), roof].concat(), Vec::new());
    assert!(only(explore(&site)).area_m2 > 60.0);

    let level = across(20.0, -10.0);
    let pad =
        Pad::new(vec![[at(-2.0, 0.0, 0.0); 3]], 1.0, Throw::Target(at(25.0, -10.0, 0.0), 5.0));
    let finding = only(explore(&Site::new(bake(&level, ""), level, vec![pad])));
    assert_eq!((finding.way, finding.at.y), (Way::Flight, -10.0));
}

#[test]
fn the_top_of_a_thin_wall_is_a_ledge_with_no_area() {
    let site = Site::baked([yard(), block([0.0, 0.3], [0.0, 2.0], [-5.0, 5.0])].concat(), "");
    let finding = only(explore(&site));
    assert_eq!((finding.area_m2, finding.at.y), (0.0, 2.0));
}

#[test]
fn a_fall_of_more_than_the_limit_is_fatal() {
    let (site, mut daring) = (Site::baked(across(1.0, -6.0), ""), expedition());
    assert_eq!(explore(&site).findings, []);
    daring.max_drop_m = Some(7.0);
    assert_eq!(only(site.course().explore(&daring).unwrap()).at.y, -6.0);
}

#[test]
fn it_needs_probes_on_the_mesh() {
    let site = Site::baked(yard(), "");
    let error = |probes| site.course().explore(&Expedition::new(probes, 1.0, 0)).unwrap_err();
    assert_eq!(error(Vec::new()), PlaytestError::NoProbes);
    assert_eq!(error(vec![START, at(50.0, 0.0, 0.0)]), PlaytestError::ProbeOffMesh(1));
}
