use serde_json::{Value, json};

use crate::sandbox::{
    Sandbox, assert_between, assert_holds, cuboid, floor, yard_and_islet, z_up_centimetres,
};

const ACROSS: &str = "path level.nav --from -9,0,5 --to -1,0,5";
/// A stream, 2 m wide, right across the yard.
const STREAM: &str =
    "[[area]]\nname = 'water'\nbox = [[-6, -1, -1], [-4, 1, 11]]\nfixed_cost = 1\n";

fn baked(settings: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("bake.toml", settings);
    sandbox.ok("bake level.obj -c bake.toml -o level.nav");
    sandbox
}

fn across_with(sandbox: &Sandbox, settings: &str) -> Value {
    sandbox.write("path.toml", settings);
    sandbox.run(&format!("{ACROSS} -c path.toml --json")).json()
}

#[test]
fn a_walk_is_printed_for_people_and_as_json() {
    let sandbox = baked("");
    assert_holds(&sandbox.ok(ACROSS).stdout, &["8.00 m", "-9,0,5", "walk", "-1,0,5", "arrive"]);
    let path = sandbox.json(ACROSS);
    assert_eq!((&path["found"], &path["links"]), (&json!(true), &json!([])));
    assert_eq!(path["points"], json!([[-9.0, 0.0, 5.0], [-1.0, 0.0, 5.0]]));
    assert_between(&path["length"], 7.999, 8.001);
}

#[test]
fn positions_are_in_the_levels_units_and_lengths_in_metres() {
    let sandbox = Sandbox::new();
    sandbox.write("level.obj", z_up_centimetres(&yard_and_islet()));
    sandbox.ok("bake level.obj --up z --scale 0.01");
    let path = sandbox.json("path level.nav --from -900,-500,0 --to -100,-500,0");
    assert_eq!(path["points"][1], json!([-100.0, -500.0, 0.0]));
    assert_between(&path["length"], 7.999, 8.001);
}

#[test]
fn a_jump_comes_with_a_trajectory_that_arrives_and_needs_its_ability() {
    let sandbox = Sandbox::new();
    sandbox.write("level.obj", floor("west", -10.0, 0.0, 10.0) + &floor("east", 2.0, 0.0, 10.0));
    sandbox.ok("bake level.obj --double-jump-height 0");
    let ask = "path level.nav --from -5,0,5 --to 7,0,5";
    let path = sandbox.json(&format!("{ask} --abilities drop,jump"));
    assert_eq!(path["links"], json!(["jump"]));
    let (jump, number) = (&path["moves"][0], |value: &Value| value.as_f64().unwrap());
    let legs = jump["trajectory"].as_array().unwrap();
    let eastward: f64 =
        legs.iter().map(|leg| number(&leg["velocity"][0]) * number(&leg["duration"])).sum();
    assert!((number(&jump["start"][0]) + eastward - number(&jump["end"][0])).abs() < 1e-6);
    let refused = sandbox.run(&format!("{ask} --abilities none --json")).ends(1).json();
    assert_eq!(
        (&refused["reason"], &refused["needs"]),
        (&json!("needs_abilities"), &json!(["jump"]))
    );

    sandbox.write(
        "path.toml",
        "[path]\nabilities = []\n[[path.link]]\nkind = 'jump'\nfixed_cost = 100",
    );
    sandbox.run(&format!("{ask} -c path.toml")).ends(1);
    let dear = sandbox.json(&format!("{ask} -c path.toml --abilities jump"));
    assert_between(&dear["cost"], number(&path["cost"]) + 99.99, number(&path["cost"]) + 100.01);
}

#[test]
fn no_path_is_status_1_with_a_reason() {
    let sandbox = baked("");
    for (flags, reason, words) in [
        ("--from -5,0,5 --to 43,0,3", "unreachable", "cannot be reached"),
        ("--from -5,30,5 --to -5,0,5", "start_off_mesh", "the nearest place to stand is -5,0,5"),
        ("--from -5,0,5 --to 20,0,5", "goal_off_mesh", "the goal is off the mesh"),
        ("--from -9,0,5 --to -1,0,5 --blocking-cost 7", "too_dear", "blocking cost"),
    ] {
        assert_holds(&sandbox.run(&format!("path level.nav {flags}")).ends(1).stdout, &[words]);
        let answer = sandbox.run(&format!("path level.nav {flags} --json")).ends(1).json();
        assert_eq!((&answer["found"], &answer["reason"]), (&json!(false), &json!(reason)));
    }
}

#[test]
fn costs_and_blockers_change_with_no_rebake() {
    let sandbox = baked(STREAM);
    let wall = "[[path.blocker]]\nbox = [[-3, 0, -1], [-2, 2, 11]]\n";
    for (settings, cost) in [
        (STREAM, 9.0),
        ("[[area]]\nname = 'water'\ncost_per_meter = 3", 13.0),
        ("[[path.crossing]]\nfrom = 'water'\nto = 'ground'\ncost = 5", 14.0),
        (&format!("{wall}cost_factor = 4"), 12.0),
    ] {
        assert_between(&across_with(&sandbox, settings)["cost"], cost - 0.05, cost + 0.05);
    }
    assert_eq!(across_with(&sandbox, "[path]\nblocking_cost = 8.5")["reason"], "too_dear");
    assert_eq!(
        across_with(&sandbox, "[[area]]\nname = 'water'\nwalkable = false")["reason"],
        "blocked"
    );
    assert_eq!(across_with(&sandbox, wall)["reason"], "blocked");
}

#[test]
fn what_does_not_fit_the_file_is_refused_with_its_line() {
    let sandbox = baked(STREAM);
    sandbox.run(&format!("{ACROSS} --agent ogre")).refuses_with(&["ogre", "default"]);
    sandbox.run(&format!("{ACROSS} --abilities fly")).refuses_with(&["fly", "double_jump"]);
    sandbox.run(&format!("{ACROSS} --blocking-cost -1")).refuses_with(&["at least 0"]);
    for (settings, words) in [
        ("[[area]]\nname = 'lava'\nfixed_cost = 2", ["path.toml:2", "choose from ground, water"]),
        ("\n\n[[path.link]]\nkind = 'jump'\ncost_factor = -1", ["path.toml:3", "at least 0"]),
        ("[[path.blocker]]\nfixed_cost = 1", ["path.toml:1", "`box`"]),
        ("[path]\nblocking = 1", ["path.toml:2", "unknown key"]),
    ] {
        sandbox.write("path.toml", settings);
        sandbox.run(&format!("{ACROSS} -c path.toml")).refuses_with(&words);
    }
}

#[test]
fn a_partial_route_ends_at_the_closed_door_and_still_says_why() {
    let sandbox = Sandbox::new();
    let gate = cuboid("gate", [[40.0, 40.4], [0.0, 3.0], [-1.0, 5.0]]);
    sandbox.write("level.obj", cuboid("hall", [[0.0, 60.0], [-1.0, 0.0], [0.0, 4.0]]) + &gate);
    sandbox.write("level.toml", "[[door]]\nobject = 'gate'\n");
    for chunks in ["", " --chunk-size 16"] {
        sandbox.ok(&format!("bake level.obj -c level.toml{chunks}"));
        let ask = "path level.nav --from 2,0,2 --to 58,0,2 --partial --json";
        let open = sandbox.ok(ask).json();
        assert_eq!((&open["found"], &open["partial"]), (&json!(true), &json!(false)));
        let shut = sandbox.run(&format!("{ask} --closed gate")).ends(1).json();
        assert_eq!((&shut["found"], &shut["partial"]), (&json!(false), &json!(true)));
        assert_eq!(shut["reason"], "blocked");
        assert_between(&shut["points"].as_array().unwrap().last().unwrap()[0], 39.0, 40.0);
        assert!(shut["effort"].as_u64().unwrap() < 100, "{shut}");
    }
}

#[test]
fn a_point_at_eye_height_stands_on_the_floor_below_and_not_on_the_storey_above() {
    let sandbox = Sandbox::new();
    let storey = |name, top: f64| cuboid(name, [[0.0, 10.0], [top - 0.1, top], [0.0, 10.0]]);
    sandbox.write("level.obj", storey("ground", 0.0) + &storey("attic", 2.1));
    sandbox.ok("bake level.obj");
    for (eye, ground) in [(1.7, 0.0), (2.05, 2.1), (2.2, 2.1)] {
        let path = sandbox.json(&format!("path level.nav --from 3,{eye},5 --to 7,{ground},5"));
        assert_eq!(path["links"], json!([]), "from a height of {eye}");
        assert_between(&path["points"][0][1], ground - 0.02, ground + 0.02);
    }
}
