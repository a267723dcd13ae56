//! The fixture with a ladder, teleporters, a chain of pads and a dash, through each command.

use serde_json::{Value, json};

use crate::sandbox::{Sandbox, assert_between, assert_holds};

fn station() -> Sandbox {
    let sandbox = Sandbox::with_copy_of("fixtures");
    assert_eq!(sandbox.json("bake -c station.toml -o station.nav")["warnings"], json!([]));
    sandbox
}

fn link_where(layer: &Value, is_wanted: impl Fn(&Value) -> bool) -> &Value {
    layer["links"].as_array().unwrap().iter().find(|link| is_wanted(link)).unwrap()
}

#[test]
fn its_routes_hold_and_a_character_makes_every_link() {
    let sandbox = station();
    sandbox.ok("check station.nav -c station.toml");
    sandbox.ok("verify station.nav station.obj");
    let report =
        sandbox.json("playtest station.nav station.obj --routes 60 --links --threshold 100");
    assert_eq!((&report["arrived"], &report["recoveries"]), (&json!(60), &json!([])));
}

#[test]
fn a_path_names_its_triggers_and_what_it_lacks() {
    let sandbox = station();
    let vault = "path station.nav --from 0,0,0 --to 35,0,2";
    let taken = &sandbox.json(vault)["moves"][0];
    assert_eq!((&taken["kind"], &taken["via"]), (&json!("teleport"), &json!(["gate_vault"])));
    assert_eq!(
        (&taken["trajectory"][1]["to"], &taken["trajectory"][1]["duration"]),
        (&json!([33.0, 1.0, 0.0]), &json!(0.0))
    );
    assert_eq!(
        sandbox.run(&format!("{vault} --abilities jump --json")).ends(1).json()["needs"],
        json!(["teleport"])
    );
    assert_holds(
        &sandbox.ok("path station.nav --from 0,0,0 --to 0,12,-32").stdout,
        &["jump_pad via springboard, booster"],
    );
    let answer = sandbox.json("explain station.nav station.obj --from 0,0,0 --to 13,7,0");
    assert_eq!((&answer["reason"], &answer["kind"]), (&json!("linked"), &json!("ladder")));
}

#[test]
fn an_area_is_the_ground_inside_its_volume() {
    // The puddle is 4 m wide, and a metre of it costs 3.
    assert_between(
        &station().json("path station.nav --from 3.5,0,3 --to 4.5,0,3")["cost"],
        2.99,
        3.01,
    );
    assert_between(
        &station().json("path station.nav --from 0.5,0,3 --to 2.5,0,3")["cost"],
        2.95,
        3.05,
    );
}

#[test]
fn exports_carry_triggers_and_combined_abilities() {
    let sandbox = station();
    let layer = &sandbox.ok("export station.nav --format json").json()["layers"][0];
    assert_eq!(
        link_where(layer, |link| link["via"] == json!(["springboard", "booster"]))["chained"],
        true
    );
    assert_eq!(link_where(layer, |link| link["needs"] == json!(["dash", "jump"]))["kind"], "dash");
    assert_holds(
        &sandbox.ok("export station.nav --format godot").stdout,
        &[r#"metadata/via = ["way_back"]"#, r#""to": Vector3(33, 1, 0)"#, r#"["jump", "dash"]"#],
    );
    sandbox.ok("export station.nav --format detour -o station.bin");
    assert_holds(&sandbox.text("station.links.json"), &[r#"{"flag":16384,"name":"teleport"}"#]);
}

#[test]
fn pruning_and_the_cache_keep_what_triggers_lead_to() {
    let sandbox = station();
    sandbox.ok("prune station.nav -o pruned.nav --probe 35,0,2");
    let failures =
        &sandbox.run("check pruned.nav -c station.toml --json").ends(1).json()["failures"];
    assert_eq!(failures.as_array().unwrap().len(), 1, "only the probes differ: {failures}");
    sandbox.ok("verify pruned.nav station.obj");
    for _ in 0..2 {
        sandbox.ok("bake -c station.toml -o cached.nav --cache cache");
        assert!(sandbox.read("cached.nav") == sandbox.read("station.nav"));
    }
}

#[test]
fn a_volume_needs_one_place() {
    let sandbox = station();
    for (table, problem) in [
        ("[[teleporter]]\nto = [0, 0, 0]", "needs exactly one of: `volume`, `box`"),
        ("[[ladder]]\nbox = [[0, 0, 0], [0, 5, 0]]", "must differ along at least two axes"),
        ("[[pad]]\nvolume = 'a'\nobject = 'b'\nvelocity = [0, 9, 0]", "needs exactly one of"),
    ] {
        sandbox.write("bad.toml", table);
        sandbox.run("bake station.obj -c bad.toml").refuses_with(&["bad.toml:", problem]);
    }
}
