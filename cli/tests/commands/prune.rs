//! Pruning, during a bake and after it.

use serde_json::json;

use crate::sandbox::{Sandbox, assert_between, assert_holds, block, floor, yard_and_islet};

#[test]
fn a_bake_that_pruned_says_what_went() {
    let sandbox = Sandbox::new();
    let printed = sandbox.ok("bake level.obj --probe -5,0,5").stdout;
    assert_holds(&printed, &["before", "after"]);
    let pruned = sandbox.json("inspect level.nav")["layers"][0]["pruned"].take();
    assert_eq!(json!([pruned["before"]["islands"], pruned["after"]["islands"]]), json!([2, 1]));
    assert!(pruned["before"]["bytes"].as_u64() > pruned["after"]["bytes"].as_u64());
    assert_eq!(pruned["removed"][0]["reason"], "unreachable");
    assert_between(&pruned["removed"][0]["position"][0], 40.0, 46.0);
    assert_holds(&sandbox.ok("inspect level.nav").stdout, &["before", "unreachable"]);
}

#[test]
fn pruning_a_file_gives_the_bytes_of_a_bake_with_those_probes() {
    let sandbox = Sandbox::new();
    sandbox.write("level.obj", yard_and_islet() + &floor("speck", 80.0, 0.0, 2.0));
    sandbox.ok("bake level.obj --min-island-area 5");
    for probes in ["--probe -5,0,5", "--probe=43,0,3 -5,0,5 -4,0,5 --keep round-trip"] {
        sandbox.ok(&format!("bake level.obj -o baked.nav --min-island-area 5 {probes}"));
        sandbox.ok(&format!("prune level.nav {probes} -o pruned.nav"));
        assert_eq!(sandbox.read("baked.nav"), sandbox.read("pruned.nav"));
    }
    assert_eq!(sandbox.json("inspect pruned.nav")["layers"][0]["islands"], 2);
}

#[test]
fn a_yard_below_a_tower_is_reachable_and_a_trap() {
    let sandbox = Sandbox::new();
    sandbox.write("level.obj", floor("yard", 0.0, 0.0, 20.0) + &block("tower", [8.0; 2], 4.0, 3.5));
    let reachable = sandbox.json("bake level.obj --probe 10,3.5,10")["layers"][0].take();
    assert!(reachable["islands"] == 2 && reachable["links"].as_u64() > Some(0));

    let printed = sandbox.ok("prune level.nav -o pruned.nav --keep round-trip").stdout;
    assert_holds(&printed, &["trap"]);
    let layer = sandbox.json("inspect pruned.nav")["layers"][0].take();
    assert_eq!(json!([layer["islands"], layer["links"]]), json!([1, 0]));
    assert_eq!(layer["pruned"]["before"]["links"], reachable["links"]);

    sandbox.ok("bake level.obj --probe 10,3.5,10 --keep round-trip");
    assert_eq!(sandbox.read("level.nav"), sandbox.read("pruned.nav"));
}

#[test]
fn round_trip_without_probes_is_warned_of() {
    assert_holds(&Sandbox::new().ok("bake level.obj --keep round-trip").stderr, &["--probe"]);
}

#[test]
fn named_objects_are_probes() {
    let sandbox = Sandbox::new();
    sandbox.write("level.obj", yard_and_islet() + &floor("spawn_1", 42.0, 0.0, 2.0));
    let baked = sandbox.json("bake level.obj --probe-object spawn_*");
    assert_eq!(baked["settings"]["prune"]["probes"], json!([[43.0, 0.0, 1.0]]));
    assert_between(&baked["layers"][0]["area_m2"], 26.0, 40.0);
}

#[test]
fn a_solid_marker_is_stood_beside_if_narrow_and_on_if_wide() {
    let probe = |side: f64| {
        let sandbox = Sandbox::new();
        sandbox.write(
            "level.obj",
            floor("yard", 0.0, 0.0, 20.0) + &block("spawn", [8.0; 2], side, 1.5),
        );
        sandbox.json("bake level.obj --probe-object spawn")["settings"]["prune"]["probes"][0].take()
    };
    assert_eq!(probe(1.5), json!([8.0, 0.0, 8.75]));
    assert_eq!(probe(4.0), json!([10.0, 1.5, 10.0]));
}

#[test]
fn a_marker_that_is_excluded_is_still_a_probe() {
    let sandbox = Sandbox::new();
    sandbox.write("level.obj", floor("spawn_1", 42.0, 1.0, 2.0) + &yard_and_islet());
    let layer = |arguments| sandbox.json(arguments)["layers"][0].take();
    let by_object = layer("bake level.obj --probe-object spawn_* --exclude spawn_*");
    assert_eq!(by_object, layer("bake level.obj --probe 43,0,1 --exclude spawn_*"));
    assert_between(&by_object["area_m2"], 26.0, 36.0);
}

#[test]
fn a_failed_prune_leaves_the_file_alone() {
    let sandbox = Sandbox::new();
    sandbox.ok("bake level.obj");
    let before = sandbox.read("level.nav");
    sandbox.run("prune level.nav -o level.nav --probe 43,50,3").refuses_with(&["43,0,3"]);
    sandbox.run("prune level.nav -o level.nav").refuses_with(&["--probe"]);
    assert_eq!(sandbox.read("level.nav"), before);
}
