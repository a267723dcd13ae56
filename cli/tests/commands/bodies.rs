//! Cylinders, ledge margins and crouching, from the bake through each command.

use serde_json::json;

use crate::sandbox::{Sandbox, assert_between, assert_holds, block, floor};

const THROUGH: &str = "--from 1,0,5 --to 9,0,5";

/// A floor of 10 x 10 m under a roof 1.2 m high from X = 4 to 6, and an islet a jump away.
fn with_duct() -> Sandbox {
    let roof = "o roof\nv 4 1.2 0\nv 6 1.2 0\nv 6 1.2 10\nv 4 1.2 10\nv 5 9 0\nv 5 9 10\n\
        f -6 -5 -4 -3\nf -6 -3 -1 -2\nf -5 -2 -1 -4\n";
    let sandbox = Sandbox::new();
    sandbox
        .write("duct.obj", floor("hall", 0.0, 0.0, 10.0) + roof + &floor("islet", 12.0, 0.0, 4.0));
    sandbox.ok("bake duct.obj --crouch-height 1.1 --double-jump-height 0 --jump-height 0.2");
    sandbox
}

#[test]
fn paths_and_checks_know_crouching_as_an_ability() {
    let sandbox = with_duct();
    assert_between(
        &sandbox.json(&format!("path duct.nav {THROUGH} --abilities crouch"))["cost"],
        10.5,
        11.1,
    );
    let refusal = sandbox.run(&format!("path duct.nav {THROUGH} --abilities none --json")).ends(1);
    assert_eq!(refusal.json()["needs"], json!(["crouch"]));
    let expect = |abilities| {
        format!("[[expect]]\nfrom = [1, 0, 5]\nto = [9, 0, 5]\nabilities = {abilities}")
    };
    sandbox.write("yes.toml", expect("['crouch']"));
    sandbox.write("no.toml", expect("[]"));
    sandbox.ok("check duct.nav -c yes.toml");
    assert_holds(&sandbox.run("check duct.nav -c no.toml").ends(1).stdout, &["needs crouch"]);
}

#[test]
fn exports_mark_the_ground_that_needs_crouching() {
    let sandbox = with_duct();
    let layer = &sandbox.ok("export duct.nav --format json").json()["layers"][0];
    let polygons = layer["polygons"].as_array().unwrap();
    let low = polygons.iter().filter(|polygon| polygon["crouch"] == true).count();
    assert!(0 < low && low < polygons.len());
    let in_force = ["shape", "ledge_margin", "max_gap"].map(|key| layer["agent"][key].clone());
    assert_eq!(in_force, [json!("capsule"), json!(0.4), json!(0.2)]);
    assert_holds(
        &sandbox.ok("export duct.nav --format godot").stdout,
        &["ground, crouched", "travel_cost = 2"],
    );
    sandbox.ok("export duct.nav --format detour -o duct.bin");
    assert_holds(&sandbox.text("duct.links.json"), &[r#"{"flag":32768,"name":"crouch"}"#]);
}

#[test]
fn the_character_crouches_where_it_must() {
    let report = with_duct().json("playtest duct.nav duct.obj --routes 40 --links --threshold 100");
    assert_eq!((&report["arrived"], &report["recoveries"]), (&json!(40), &json!([])));
}

#[test]
fn any_body_makes_the_links_and_trips_of_its_own_bake() {
    let sandbox = Sandbox::new();
    let level = floor("yard", 0.0, 0.0, 12.0)
        + &block("crate", [4.0, 4.0], 4.0, 0.7)
        + &floor("islet", 13.5, 0.0, 6.0);
    sandbox.write("yard.obj", level);
    for body in [
        "--shape cylinder",
        "--radius 1 --height 0.6 --step-height 0.2",
        "--ledge-margin 0",
        "--radius 0.1 --height 0.25 --step-height 0.08 --run-speed 4",
        "--ledge-margin 0.9",
    ] {
        sandbox.ok(&format!("bake yard.obj {body}"));
        assert_between(&sandbox.json("verify yard.nav yard.obj")["links_flown"], 4.0, 200.0);
        let report = sandbox.json("playtest yard.nav yard.obj --routes 30 --links --threshold 100");
        assert_eq!(report["recoveries"], json!([]), "{body}");
    }
}

#[test]
fn impossible_bodies_are_refused_by_their_key() {
    let sandbox = Sandbox::new();
    for (flags, key) in [
        ("--shape capsule --radius 1", "shape"),
        ("--max-gap 0.8", "max_gap"),
        ("--crouch-height 1.8", "crouch_height"),
        ("--crouch-height 0.3", "crouch_height"),
        ("--crouch-height 1 --crouch-cost 0", "crouch_cost"),
    ] {
        sandbox.run(&format!("bake level.obj {flags}")).refuses_with(&[key]);
    }
}

#[test]
fn reports_give_the_floor_that_lay_inside_solids() {
    let sandbox = Sandbox::new();
    sandbox.write("yard.obj", floor("yard", 0.0, 0.0, 20.0) + &block("rock", [4.0, 4.0], 4.0, 3.0));
    assert_holds(&sandbox.ok("bake yard.obj").stdout, &["inside"]);
    let pruned = &sandbox.json("inspect yard.nav")["layers"][0]["pruned"];
    assert_eq!(
        (&pruned["buried_islands"], &pruned["removed"][0]["reason"]),
        (&json!(1), &json!("buried"))
    );
    assert_between(&pruned["buried_area_m2"], 10.0, 10.5);
    assert_eq!(sandbox.json("bake yard.obj --keep-buried")["layers"][0]["pruned"], json!(null));
}
