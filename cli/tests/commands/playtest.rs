//! `navbake playtest`

use serde_json::json;

use crate::sandbox::{Sandbox, assert_between, assert_holds, block, floor, z_up_centimetres};

fn two_floors(gap_m: f64) -> String {
    floor("west", -10.0, 0.0, 10.0) + &floor("east", gap_m, 0.0, 10.0)
}

fn baked(level: &str, flags: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("level.obj", level);
    sandbox.ok(format!("bake level.obj {flags}").trim());
    sandbox
}

fn toy_map() -> Sandbox {
    let sandbox = Sandbox::new();
    navbake_fixtures::toy_map().write(&sandbox.path("")).unwrap();
    sandbox.ok("bake -c toy_map.toml");
    sandbox
}

#[test]
fn on_the_toy_map_every_trip_arrives_and_every_link_is_made() {
    let report =
        toy_map().json("playtest toy_map.nav toy_map.obj --routes 1000 --links --threshold 100");
    assert_eq!((&report["routes"], &report["arrived"]), (&json!(1000), &json!(1000)));
    assert_eq!(report["links"]["failures"], json!([]));
    let planned_s = report["seconds_planned"].as_f64().unwrap();
    assert_between(&report["seconds_taken"], planned_s * 0.98, planned_s * 1.05);
}

#[test]
fn a_crowd_of_200_crosses_the_toy_map() {
    let crowd = &toy_map().json("playtest toy_map.nav toy_map.obj --crowd 200")["crowd"];
    assert_eq!((&crowd["arrived"], &crowd["deadlocked"]), (&json!(200), &json!(0)));
    assert_eq!(crowd["lasting_overlaps"], json!([]));
    assert_between(&crowd["queues"][0]["longest"], 2.0, 200.0);
}

#[test]
fn links_that_the_level_no_longer_allows_fail_below_the_threshold() {
    let sandbox = baked(&two_floors(3.0), "");
    sandbox.ok("playtest level.nav level.obj --threshold 100");
    sandbox.write("level.obj", two_floors(3.0) + &block("tower", [0.5, -5.0], 20.0, 9.0));

    let run = sandbox.run("playtest level.nav level.obj --routes 20 --links").ends(1);
    assert_holds(&run.stderr, &["level.obj has changed"]);
    assert_holds(
        &run.stdout,
        &["failed: trip ", "failed: link ", "jump from ", "below the threshold of 99%"],
    );
    let report = sandbox.json("playtest level.nav level.obj --threshold 20");
    assert_between(&report["arrived"], 30.0, 70.0);
    assert_eq!(report["failures"][0]["misses"][0]["link"]["kind"], "jump");
}

#[test]
fn places_are_in_the_levels_own_units_and_axes() {
    let sandbox = baked(&z_up_centimetres(&floor("yard", 0.0, 2.0, 20.0)), "--up z --scale 0.01");
    let walled = floor("yard", 0.0, 2.0, 20.0) + &block("tower", [10.0, -1.0], 22.0, 9.0);
    sandbox.write("level.obj", z_up_centimetres(&walled));
    let at = &sandbox.json("playtest level.nav level.obj --threshold 0")["failures"][0]["misses"]
        [0]["at"];
    assert_between(&at[0], 955.0, 1045.0);
    assert_between(&at[2], 199.0, 201.0);
}

#[test]
fn the_seed_decides_the_report_and_the_threads_do_not() {
    let sandbox = baked(&two_floors(3.0), "");
    let report = |flags| {
        sandbox.json(&format!("playtest level.nav level.obj --routes 50 --crowd 20 {flags}"))
    };
    let one = report("--seed 5 --threads 1");
    assert_eq!(one, report("--seed 5 --threads 4"));
    assert_ne!(one["seconds_taken"], report("--seed 6")["seconds_taken"]);
}

#[test]
fn it_writes_a_replay_and_an_occupancy_grid() {
    let sandbox = baked(&two_floors(3.0), "");
    let report = sandbox.json(
        "playtest level.nav level.obj --replay trips.html --occupancy grid.npy --occupancy-cell 1",
    );
    assert_eq!(
        report["occupancy"],
        json!({"origin": [-10.0, 0.0, 0.0], "cell_size": 1.0, "shape": [24, 1, 11]})
    );
    assert_eq!(sandbox.read("grid.npy").len(), 128 + 24 * 11);
    sandbox.ok("playtest level.nav level.obj --routes 0 --replay none.html");
    assert!(sandbox.read("trips.html").len() > sandbox.read("none.html").len() + 10_000);
}

const EXPLORE: &str = "playtest level.nav --explore --budget 3000";

#[test]
fn the_explorer_fails_a_file_whose_pruning_trusted_too_few_links() {
    let sandbox = baked(&two_floors(3.0), "--probe -5,0,5");
    assert_holds(&sandbox.ok(EXPLORE).stdout, &["0 places", "100.0% of the reachable mesh"]);
    sandbox.ok("bake level.obj --probe -5,0,5 --no-links");

    let run = sandbox.run(&format!("{EXPLORE} --quiet --replay found.html")).ends(1);
    assert_holds(&run.stdout, &["found: ", "m2 that were pruned at ", "jump ", " ticks\n"]);
    let report = sandbox.run(&format!("{EXPLORE} --json")).ends(1).json();
    let found = &report["explorer"]["findings"][0];
    assert_eq!((&found["problem"], &found["pruned"]), (&json!("no_mesh"), &json!("unreachable")));
    assert_between(&found["area_m2"], 80.0, 90.0);

    assert_holds(&sandbox.ok(&format!("{EXPLORE} --tolerance 90")).stdout, &["tolerated: "]);
    sandbox.ok("playtest level.nav --routes 0 --replay none.html");
    assert!(sandbox.read("found.html").len() > sandbox.read("none.html").len() + 100);
}

#[test]
fn the_explorer_goes_by_its_seed_in_the_levels_own_units_on_any_threads() {
    let sandbox = baked(&z_up_centimetres(&two_floors(3.0)), "--up z --scale 0.01 --no-links");
    let report = |flags: &str| {
        sandbox.run(&format!("{EXPLORE} --probe -500,-500,0 --json {flags}")).ends(1).json()
    };
    let alone = report("--threads 1");
    assert_eq!(alone["explorer"]["findings"][0]["problem"], "unreachable");
    assert_between(&alone["explorer"]["findings"][0]["at"][0], 300.0, 1300.0);
    assert_eq!(alone, report("--threads 3"));
    assert_ne!(alone["explorer"], report("--seed 1")["explorer"]);
}

#[test]
fn bad_requests_are_refused() {
    let sandbox = baked(&two_floors(3.0), "");
    let refusals = [
        ("--explore", "give --probe"),
        ("--explore --probe 90,0,0", "probe 1 is off the mesh"),
        ("--explore --probe -5,0,5 --tolerance nan", "0 or more"),
        ("--explore --probe -5,0,5 --max-drop -1", "above 0"),
        ("--budget 5", "--explore"),
        ("--agent ogre", "no agent called \"ogre\""),
        ("--threshold 101", "from 0 to 100"),
        ("--acceleration -1", "above 0"),
        ("--crowd 5000", "no room for a crowd of 5000"),
        ("--replay level.obj", "level.obj"),
        ("--occupancy grid.npy --occupancy-cell 0.0001", "larger cells"),
    ];
    for (flags, phrase) in refusals {
        sandbox.run(&format!("playtest level.nav level.obj {flags}")).refuses_with(&[phrase]);
    }
    sandbox.ok("bake level.obj --space grid");
    sandbox.run("playtest level.nav level.obj").refuses_with(&["no walk mesh"]);
}
