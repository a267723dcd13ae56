//! The fixture with a pool, a door and a lift, through each command.

use serde_json::{Value, json};

use crate::sandbox::{Sandbox, assert_between, assert_holds};

const TOUR: &str = "path harbour.nav --agent swimmer --from -5,0,0 --to 37,8,0";

fn harbour() -> Sandbox {
    let sandbox = Sandbox::with_copy_of("fixtures");
    assert_eq!(sandbox.json("bake -c harbour.toml -o harbour.nav")["warnings"], json!([]));
    sandbox
}

fn modes(taken: &Value) -> Vec<&str> {
    taken["trajectory"]
        .as_array()
        .unwrap()
        .iter()
        .map(|leg| leg["mode"].as_str().unwrap())
        .collect()
}

#[test]
fn its_routes_hold_and_a_character_makes_every_link() {
    let sandbox = harbour();
    sandbox.ok("check harbour.nav -c harbour.toml");
    sandbox.ok("verify harbour.nav harbour.obj");
    let report = sandbox.json(
        "playtest harbour.nav harbour.obj --agent swimmer --routes 40 --links --threshold 100",
    );
    assert_eq!((&report["arrived"], &report["recoveries"]), (&json!(40), &json!([])));
}

#[test]
fn a_path_swims_and_rides_and_names_what_it_lacks() {
    let sandbox = harbour();
    let moves = sandbox.json(TOUR)["moves"].as_array().unwrap().clone();
    assert!(modes(&moves[0]).contains(&"swim"), "{moves:?}");
    let ride = moves.iter().find(|it| it["kind"] == "lift").unwrap();
    assert!(ride["lift"] == "lift_tower" && modes(ride).contains(&"ride"), "{ride}");
    for (abilities, lacking) in [("lift,jump,drop", "swim"), ("swim,jump,drop", "lift")] {
        let answer = sandbox.run(&format!("{TOUR} --abilities {abilities} --json")).ends(1).json();
        assert_eq!(answer["needs"], json!([lacking]));
    }
}

#[test]
fn swimming_and_waiting_cost_their_time() {
    let sandbox = harbour();
    let cost = |ends: &str| {
        sandbox.json(&format!("path harbour.nav --agent swimmer {ends}"))["cost"].clone()
    };
    // On the pool's floor, a metre at half the running speed costs 2.
    assert_between(&cost("--from 5,-4,0 --to 8,-4,0"), 5.99, 6.01);
    // A round takes 11.8 s, so the wait is about 4 s. The ride is 3.9 s, and a second costs 5.
    assert_between(&cost("--from 30,0,0 --to 35,8,0"), 40.0, 62.0);
}

#[test]
fn a_door_is_closed_by_its_name() {
    let sandbox = harbour();
    assert_holds(&sandbox.run(&format!("{TOUR} --closed door_yard")).ends(1).stdout, &["door"]);
    sandbox.run(&format!("{TOUR} --closed door_yart")).refuses_with(&["door_yart", "door_yard"]);
}

#[test]
fn inspect_and_explain_know_of_them() {
    let sandbox = harbour();
    let [swimmer, walker] =
        [0, 1].map(|it| sandbox.json("inspect harbour.nav")["layers"][it].clone());
    assert_eq!(
        (&swimmer["lifts"], &swimmer["doors"]),
        (&json!(["lift_tower"]), &json!(["door_yard"]))
    );
    assert_between(&swimmer["swim_area_m2"], 115.0, 140.0);
    assert!(walker.get("swim_area_m2").is_none());
    assert_holds(&sandbox.ok("inspect harbour.nav").stdout, &["need swimming", "door_yard"]);
    for (ends, kind) in [("-1,0,0 --to 15,0,0", "swim"), ("30,0,0 --to 35,8,0", "lift")] {
        let answer =
            sandbox.json(&format!("explain harbour.nav harbour.obj --agent swimmer --from {ends}"));
        assert!(answer["route"].as_array().unwrap().contains(&json!(kind)), "{answer}");
    }
}

#[test]
fn exports_carry_them() {
    let sandbox = harbour();
    let layer = &sandbox.ok("export harbour.nav --format json").json()["layers"][0];
    assert_eq!(layer["lifts"][0]["stops"], json!([[0.0, 0.0, 0.0], [0.0, 7.8, 0.0]]));
    assert_eq!(layer["doors"][0]["name"], "door_yard");
    assert!(layer["polygons"].as_array().unwrap().iter().any(|it| it["swim"] == true));
    assert_holds(
        &sandbox.ok("export harbour.nav --agent swimmer --format godot").stdout,
        &[r#"metadata/doors = ["door_yard"]"#, r#""name": "lift_tower""#, r#""mode": "swim""#],
    );
    sandbox.ok("export harbour.nav --agent swimmer --format detour -o harbour.bin");
    assert_holds(&sandbox.text("harbour.links.json"), &[r#""name":"swim""#, r#""name":"lift""#]);
}

#[test]
fn pruning_the_cache_and_shards_keep_them() {
    let sandbox = harbour();
    sandbox.ok("prune harbour.nav -o pruned.nav --probe 26,0,0 --keep round-trip");
    sandbox.ok(&TOUR.replace("harbour", "pruned"));
    sandbox.run(&format!("{} --closed door_yard", TOUR.replace("harbour", "pruned"))).ends(1);
    sandbox.ok("verify pruned.nav harbour.obj");
    for shard in ["1/2", "2/2"] {
        sandbox.ok(&format!("bake -c harbour.toml --cache cache --shard {shard}"));
    }
    let whole = sandbox.text("harbour.toml");
    // Each change must show in a bake that has the results of the others in its cache.
    let changes = [
        ("", ""),
        ("7.8", "7.7"),
        ("volume = \"pool\"", "box = [[0, -4, -5], [14, -3.5, 5]]"),
        ("door_*", "lintel"),
    ];
    for (old, new) in changes {
        sandbox.write("changed.toml", whole.replace(old, new).split("[[expect]]").next().unwrap());
        sandbox.ok("bake -c changed.toml -o cached.nav --cache cache");
        sandbox.ok("bake -c changed.toml -o cold.nav");
        assert!(sandbox.read("cached.nav") == sandbox.read("cold.nav"), "{new}");
    }
}

#[test]
fn a_wrong_entry_is_refused_with_its_line() {
    let sandbox = harbour();
    for (table, phrases) in [
        ("[[water]]\nbox = [[0, 0, 0], [5, 0, 5]]", ["bad.toml:2", "water"]),
        ("[[lift]]\nobject = 'lift_*'\nstops = [[0, 0, 0]]", ["bad.toml:3", "lift.stops"]),
        (
            "[[lift]]\nobject = 'lift_*'\nstops = [[0, 0, 0], [0, 1, 0]]\nspeed = 0",
            ["bad.toml:4", "lift.speed"],
        ),
        ("[[area]]\nname = 'a'\nobject = 'tower'\nagents = ['nobody']", ["bad.toml:4", "nobody"]),
    ] {
        sandbox.write("bad.toml", table);
        sandbox.run("bake harbour.obj -c bad.toml").refuses_with(&phrases);
    }
    let strays = "[[water]]\nvolume = 'pond'\n[[door]]\nobject = 'hatch'\n\
        [[lift]]\nobject = 'hoist'\nstops = [[0, 0, 0], [0, 1, 0]]";
    sandbox.write("bad.toml", strays);
    assert_holds(
        &sandbox.ok("bake harbour.obj -c bad.toml -o other.nav").stderr,
        &["pond", "hatch", "hoist"],
    );
    sandbox
        .write("bad.toml", sandbox.text("harbour.toml").replace("[\"door_yard\"]", "[\"gate\"]"));
    let run = sandbox.run("check harbour.nav -c bad.toml");
    assert_ne!(run.status, Some(0));
    assert_holds(&(run.stdout + &run.stderr), &["gate", "door_yard"]);
}
