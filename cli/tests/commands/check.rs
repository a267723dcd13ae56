//! `check`

use serde_json::json;

use crate::sandbox::{Sandbox, assert_holds};

fn baked_with(settings: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("a.toml", settings);
    sandbox.ok("bake level.obj -c a.toml");
    sandbox
}

#[test]
fn a_budget_holds_up_to_the_byte_and_the_flag_beats_the_file() {
    let sandbox = baked_with("[check]\nmax_bytes = 1");
    let size = sandbox.read("level.nav").len();
    sandbox.ok(&format!("check level.nav -c a.toml --max-bytes {size}"));
    let run = sandbox.run(&format!("check level.nav --max-bytes {} --quiet", size - 1)).ends(1);
    assert_holds(&run.stdout, &["max_bytes", "1 over the budget"]);
}

#[test]
fn every_failure_is_reported_with_its_line() {
    let sandbox = baked_with(
        "check = { max_polygons = 1, max_links = 0 }
        expect = [
            { from = [-8, 0, 5], to = [-2, 0, 5], max_cost = 6.1 },
            { from = [-8, 0, 5], to = [43, 0, 3], reachable = false },
            { from = [-8, 0, 5], to = [43, 0, 3], name = 'to the islet' },
            { from = [-8, 0, 5], to = [-2, 0, 5], reachable = false, abilities = [] },
            { from = [-8, 0, 5], to = [-2, 0, 5], max_cost = 5.9 },
            { from = [-8, 30, 5], to = [-2, 0, 5] },
        ]",
    );
    let phrases = [
        "a.toml:5: to the islet: agent \"default\": there is no route from -8,0,5 to 43,0,3",
        "on foot, and there must be none",
        "costs 6.00, and max_cost is 5.9",
        "the nearest place on it is -8,0,5",
        "3 of 8 checks hold",
    ];
    assert_holds(&sandbox.run("check level.nav -c a.toml").ends(1).stdout, &phrases);
    let verdict = sandbox.run("check level.nav -c a.toml --json").ends(1).json();
    let lines: Vec<_> =
        verdict["failures"].as_array().unwrap().iter().map(|f| &f["line"]).collect();
    assert_eq!(json!([verdict["ok"], lines]), json!([false, [null, 5, 6, 7, 8]]));
}

#[test]
fn a_place_that_was_pruned_away_cannot_be_reached() {
    let route = "[[expect]]\nfrom = [-8, 0, 5]\nto = [43, 0, 3]\nreachable = false";
    let sandbox = baked_with(&format!("[prune]\nprobes = [[-5, 0, 5]]\n{route}"));
    assert_holds(&sandbox.ok("check level.nav -c a.toml").stderr, &["warning", "off the mesh"]);
}

#[test]
fn an_unknown_name_or_impossible_value_is_an_error_and_no_failure() {
    for (line, name) in [
        ("agent = 'ogre'", "ogre"),
        ("abilities = ['jupm']", "jupm"),
        ("max_cost = nan", "max_cost"),
    ] {
        let sandbox = baked_with("");
        sandbox.write("a.toml", format!("[[expect]]\nfrom = [0, 0, 0]\nto = [0, 0, 0]\n{line}"));
        sandbox.run("check level.nav -c a.toml").refuses_with(&["a.toml:4", name]);
    }
}
