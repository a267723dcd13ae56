//! Links from the settings, `verify` and `explain`.

use serde_json::Value;

use crate::sandbox::{Sandbox, assert_holds, block, floor, z_up_centimetres};

/// Two floors with a gap of 2 m between X = 0 and X = 2.
fn gap() -> String {
    floor("west", -8.0, 0.0, 8.0) + &floor("east", 2.0, 0.0, 8.0)
}

fn links(sandbox: &Sandbox, settings: &str, layer: usize) -> Vec<Value> {
    sandbox.write("level.toml", settings);
    sandbox.ok("bake level.obj -c level.toml");
    sandbox.ok("export level.nav --format json").json()["layers"][layer]["links"]
        .as_array()
        .unwrap()
        .clone()
}

#[test]
fn verify_lists_the_links_that_a_changed_level_blocks() {
    let sandbox = Sandbox::new();
    sandbox.write("level.obj", z_up_centimetres(&gap()));
    sandbox.ok("bake level.obj --up z --scale 0.01");
    assert_eq!(sandbox.json("verify level.nav level.obj")["links_flown"], 2);
    sandbox.write("level.obj", z_up_centimetres(&(gap() + &block("post", [0.9, 4.0], 0.2, 9.0))));
    let failed = sandbox.run("verify level.nav level.obj").ends(1);
    assert_holds(
        &failed.stdout,
        &["level.obj has changed", "the body hits the level at", "0 of 2 links hold"],
    );
}

#[test]
fn explain_gives_the_reason_and_refuses_a_place_off_the_mesh() {
    let sandbox = Sandbox::new();
    sandbox.ok("bake level.obj");
    let answer = sandbox.json("explain level.nav --from -3,0,3 --to 43,0,3");
    assert_eq!(answer["reason"], "too_far");
    assert!((answer["by_m"].as_f64().unwrap() - (40.0 - 9.46)).abs() < 0.2, "{answer}");
    sandbox
        .run("explain level.nav --from 9,0,3 --to 43,0,3")
        .refuses_with(&["off the mesh", "-0.4,0,3"]);
}

#[test]
fn an_authored_link_is_snapped_or_refused_with_the_nearest_place() {
    let sandbox = Sandbox::new();
    let teleport =
        |to| format!("[[link]]\nkind = 'teleport'\nfrom = [-5, 1, 5]\nto = {to}\ntwo_way = true");
    let made = links(&sandbox, &teleport("[43, 0, 3]"), 0);
    assert_eq!(
        made.iter().map(|link| link["start"].to_string()).collect::<Vec<_>>(),
        ["[-5.0,0.0,5.0]", "[43.0,0.0,3.0]"]
    );
    sandbox.write("level.toml", teleport("[50, 0, 3]"));
    sandbox.run("bake level.obj -c level.toml").refuses_with(&[
        "level.toml:4",
        "off the mesh",
        "45.6,0,3",
    ]);
}

#[test]
fn a_traverse_type_names_a_move_and_keeps_it_from_other_agents() {
    let sandbox = Sandbox::new();
    sandbox.write("level.obj", gap());
    let settings = "[[agent]]\nname = 'scout'\n[[agent]]\nname = 'tank'\n\
        [[traverse]]\nname = 'leap'\ndistance = [1.5, 20]\nslope = [-10, 10]\nagents = ['scout']";
    let types: Vec<_> = links(&sandbox, settings, 0)
        .into_iter()
        .map(|mut link| link["traverse_type"].take())
        .collect();
    assert_eq!(types, ["leap", "leap"]);
    assert!(links(&sandbox, settings, 1).is_empty());
    assert_eq!(
        sandbox.json("explain level.nav --agent tank --from -3,0,3 --to 5,0,3")["reason"],
        "forbidden"
    );
}

#[test]
fn pads_and_areas_are_found_by_name_and_a_miss_is_a_warning() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "level.obj",
        sandbox.text("level.obj")
            + &block("pad_1", [-6.0, 4.0], 2.0, 0.1)
            + &block("pad_2", [42.0, 2.0], 1.0, 0.1),
    );
    sandbox.write(
        "level.toml",
        "[[pad]]\nobject = 'pad_1'\ntarget = [45, 0, 5]\napex = 9\n[[pad]]\nobject = 'pad_2'\nvelocity = [30, 9, 0]\n\
         [[area]]\nname = 'sand'\nobject = 'islet'\n[[area]]\nname = 'ice'\nmaterial = 'Ice*'",
    );
    let run = sandbox.ok("bake level.obj -c level.toml");
    assert_holds(&run.stderr, &["pad \"pad_2\" at 42.5,0.1,2.5", "lands nowhere", "\"Ice*\""]);
    let layer = sandbox.ok("export level.nav --format json").json()["layers"][0].take();
    let pad =
        layer["links"].as_array().unwrap().iter().find(|link| link["kind"] == "jump_pad").unwrap();
    let area = |end: &str| &layer["polygons"][pad[end].as_u64().unwrap() as usize]["area"];
    assert_eq!([area("from"), area("to")], [0, 1]);
}
