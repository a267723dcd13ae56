//! The sample level, with the settings that come with it.

use crate::sandbox::{Sandbox, assert_between};

fn toy_map() -> Sandbox {
    let sandbox = Sandbox::new();
    navbake_fixtures::toy_map().write(&sandbox.path("")).unwrap();
    sandbox
}

#[test]
fn on_foot_every_floor_is_reached_and_no_roof() {
    let sandbox = toy_map();
    sandbox.ok("bake -c toy_map.toml --no-links");
    let verdict = sandbox.run("check toy_map.nav -c toy_map.toml --json").ends(1).json();
    let failed: Vec<_> =
        verdict["failures"].as_array().unwrap().iter().map(|f| &f["name"]).collect();
    let roofs: Vec<_> = (1..=9).map(|k| format!("building_{k} roof")).collect();
    assert_eq!(serde_json::json!(failed), serde_json::json!(roofs));
}

#[test]
fn it_bakes_and_keeps_the_street() {
    let baked = toy_map().json("bake -c toy_map.toml");
    assert_between(&baked["layers"][0]["area_m2"], 12_000.0, 36_000.0);
}
