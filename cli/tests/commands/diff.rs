//! `diff`

use serde_json::json;

use crate::sandbox::{Sandbox, assert_between, assert_holds, floor, yard_and_islet};

#[test]
fn an_edit_that_changes_no_layer_is_no_difference() {
    let sandbox = Sandbox::new();
    sandbox.write("new.obj", yard_and_islet() + "# saved again\n");
    sandbox.ok("bake level.obj new.obj");
    assert_eq!(sandbox.json("diff level.nav new.nav")["same"], true);
}

#[test]
fn moved_ground_is_lost_in_one_place_and_gained_in_another() {
    let sandbox = Sandbox::new();
    sandbox.write("new.obj", floor("yard", -10.0, 0.0, 10.0) + &floor("islet", 40.0, 9.0, 6.0));
    sandbox.ok("bake level.obj new.obj");
    let layer = sandbox.run("diff level.nav new.nav --json").ends(1).json()["layers"][0].take();
    for (patches, height) in [(&layer["ground_lost"], 0.0), (&layer["ground_gained"], 9.0)] {
        assert_eq!(patches.as_array().unwrap().len(), 1);
        assert_between(&patches[0]["area_m2"], 26.0, 36.0);
        assert_between(&patches[0]["position"][0], 40.0, 46.0);
        assert_between(&patches[0]["position"][1], height - 0.05, height + 0.05);
    }
    let text = sandbox.run("diff level.nav new.nav").ends(1).stdout;
    assert_holds(&text, &["the layers differ", "ground lost at", "ground gained at"]);
}

#[test]
fn changed_settings_and_agents_are_named() {
    let sandbox = Sandbox::new();
    sandbox.write("a.toml", "[[agent]]\nrun_speed = 7\n[[agent]]\nname = 'imp'");
    sandbox.ok("bake level.obj");
    sandbox.ok("bake level.obj -c a.toml -o new.nav");
    let settings = sandbox.run("diff level.nav new.nav --json").ends(1).json()["settings"].take();
    assert_eq!(settings["agent.default.run_speed"], json!({"old": "5.0", "new": "7.0"}));
    assert_holds(&sandbox.run("diff new.nav level.nav").ends(1).stdout, &["\"imp\" was removed"]);
}
