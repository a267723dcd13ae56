//! The sample level, with the settings that come with it.

use crate::sandbox::{Sandbox, assert_between};

fn toy_map() -> Sandbox {
    let sandbox = Sandbox::new();
    navbake_fixtures::toy_map().write(&sandbox.path("")).unwrap();
    sandbox
}

#[test]
fn it_bakes_and_keeps_the_street() {
    let baked = toy_map().json("bake -c toy_map.toml");
    assert_between(&baked["layers"][0]["area_m2"], 12_000.0, 36_000.0);
}
