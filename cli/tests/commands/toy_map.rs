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
fn polygons_links_and_tables_stay_compact() {
    let baked = toy_map().json("bake -c toy_map.toml");
    let bytes = |name: &str| {
        let mut sections = baked["sections"].as_array().unwrap().iter();
        sections.find(|section| section["name"] == name).unwrap()["bytes"].as_u64().unwrap()
    };
    let count = |name: &str| baked["layers"][0][name].as_u64().unwrap();
    assert!(bytes("mesh") <= 12 * count("polygons"), "{baked}");
    assert!(bytes("links") <= 24 * count("links"), "{baked}");
    assert!(10 * bytes("reachability") < baked["bytes"].as_u64().unwrap(), "{baked}");
}

#[test]
fn with_links_each_roof_is_reached_by_its_own_means_and_no_other() {
    let sandbox = toy_map();
    let layer = sandbox.json("bake -c toy_map.toml")["layers"][0].take();
    // On foot it is under 29,000; the nine roofs add about 3,300.
    assert_between(&layer["area_m2"], 30_000.0, 36_000.0);
    for kind in ["jump", "drop", "double_jump", "jump_pad"] {
        assert!(layer["links_by_kind"][kind].as_u64() > Some(0), "{kind}");
    }
    sandbox.ok("check toy_map.nav -c toy_map.toml");
}
