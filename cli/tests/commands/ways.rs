//! The ways in which a player gets about, beyond clear flights: touches, footholds, ducts, ladders,
//! water, lifts and doors. Each level is also verified, and a character makes all of its links.

use serde_json::{Value, json};

use crate::sandbox::{Sandbox, assert_between, cuboid};

/// A box that is 6 m wide along Z, from its ranges along X and Y.
fn slab(x: [f64; 2], y: [f64; 2]) -> String {
    cuboid("slab", [x, y, [-3.0, 3.0]])
}

fn played(parts: &[String], settings: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("level.obj", parts.concat());
    sandbox.write("level.toml", settings);
    assert_eq!(sandbox.json("bake level.obj -c level.toml")["warnings"], json!([]));
    sandbox.ok("verify level.nav level.obj");
    let report = sandbox.json("playtest level.nav level.obj --links --routes 10 --threshold 100");
    assert_eq!((&report["links"]["failures"], &report["recoveries"]), (&json!([]), &json!([])));
    sandbox
}

#[track_caller]
fn route(sandbox: &Sandbox, from: &str, to: &str) -> Value {
    sandbox.json(&format!("path level.nav --from {from} --to {to}"))
}

#[track_caller]
fn assert_no_route(sandbox: &Sandbox, from: &str, to: &str) {
    sandbox.run(&format!("path level.nav --from {from} --to {to}")).ends(1);
}

fn legs(route: &Value) -> impl Iterator<Item = &Value> {
    route["moves"].as_array().unwrap().iter().flat_map(|it| it["trajectory"].as_array().unwrap())
}

fn touches(route: &Value) -> bool {
    legs(route).any(|leg| leg["contact"] == true)
}

#[test]
fn a_throw_slides_along_a_roof() {
    let level = [
        slab([-8.0, 4.0], [-1.0, 0.0]),
        slab([9.0, 24.0], [-1.0, 0.0]),
        slab([-2.0, 24.0], [5.0, 6.0]),
    ];
    let pad = "[[agent]]\njump_height = 0\n[[pad]]\nposition = [0, 0, 0]\nradius = 1\nvelocity = [12, 14, 0]";
    assert!(touches(&route(&played(&level, pad), "-5,0,0", "22,0,0")));
}

#[test]
fn a_teleporter_lets_out_against_a_wall() {
    let level = [
        slab([-8.0, 0.0], [-1.0, 0.0]),
        slab([30.0, 40.0], [-1.0, 0.0]),
        slab([40.0, 41.0], [-1.0, 9.0]),
    ];
    let gate =
        "[[teleporter]]\nbox = [[-2, 0, -1], [-1, 2, 1]]\nto = [39, 1, 0]\nvelocity = [9, 0, 0]";
    assert!(touches(&route(&played(&level, gate), "-6,0,0", "32,0,0")));
}

#[test]
fn a_flat_bottom_skids_over_the_edge_that_it_is_thrown_onto() {
    let level = [
        slab([-8.0, 0.0], [-1.0, 0.0]),
        slab([30.0, 33.9], [-4.0, 0.0]),
        slab([33.9, 50.0], [-4.0, -3.0]),
    ];
    let gate = "[[agent]]\nshape = 'cylinder'\nrun_speed = 9\n[[teleporter]]\nbox = [[-2, 0, -1], [-1, 2, 1]]\nto = [30, 1, 0]\nvelocity = [9, 0, 0]";
    assert!(touches(&route(&played(&level, gate), "-6,0,0", "45,-3,0")));
}

#[test]
fn a_long_pad_is_jumped_into_where_a_run_falls_short() {
    let level = [slab([-8.0, 6.0], [-1.0, 0.0]), slab([17.5, 26.0], [-1.0, 0.0])];
    let pad = "[[agent]]\ndouble_jump_height = 0\n[[pad]]\nbox = [[0, 0, -3], [6, 0.1, 3]]\nvelocity = [8, 10, 0]";
    let sandbox = played(&level, pad);
    route(&sandbox, "-6,0,0", "22,0,0");
    assert_no_route(&sandbox, "-6,0,0", "22,0,0 --abilities jump_pad");
}

#[test]
fn a_thin_pad_is_run_into_by_any_body() {
    let level = [slab([-8.0, 8.0], [-1.0, 0.0]), slab([8.0, 16.0], [-1.0, 6.0])];
    for body in ["", "radius = 0.8\nheight = 1.7", "shape = 'cylinder'"] {
        let settings = format!(
            "[[agent]]\njump_height = 0\n{body}\n[[pad]]\nbox = [[0, 0, -1], [2, 0.1, 1]]\ntarget = [12, 6, 0]\napex = 3"
        );
        assert_eq!(
            route(&played(&level, &settings), "-6,0,0", "13,6,0")["links"],
            json!(["jump_pad"])
        );
    }
}

#[test]
fn a_long_gate_is_entered_where_it_is_nearest() {
    let level =
        [cuboid("hall", [[0.0, 60.0], [-1.0, 0.0], [0.0, 8.0]]), slab([80.0, 86.0], [-1.0, 0.0])];
    let sandbox = played(&level, "[[teleporter]]\nbox = [[0, 0, 7], [60, 3, 8]]\nto = [83, 0, 0]");
    for x in [2, 19, 33, 57] {
        assert_between(&route(&sandbox, &format!("{x},0,4"), "83,0,0")["length"], 2.5, 4.0);
    }
}

#[test]
fn steps_too_narrow_for_a_mesh_are_hopped_up() {
    let step =
        |k: u32| slab([0.5 * f64::from(k), 12.0], [0.6 * f64::from(k), 0.6 * f64::from(k + 1)]);
    let level: Vec<String> = (0..6).map(step).chain([slab([-8.0, 12.0], [-1.0, 0.0])]).collect();
    let sandbox = played(&level, "[[agent]]\ndouble_jump_height = 0");
    let up = route(&sandbox, "-4,0,0", "8,3.6,0");
    assert!(legs(&up).filter(|leg| leg["mode"] == "air").count() >= 3, "{up}");
}

#[test]
fn a_wall_top_is_a_stepping_stone() {
    let decks = [slab([-8.0, 0.0], [-1.0, 0.0]), slab([7.0, 15.0], [-1.0, 0.0])];
    let settings = "[[agent]]\ndouble_jump_height = 0";
    assert_no_route(&played(&decks, settings), "-4,0,0", "10,0,0");
    let level = [&decks[..], &[slab([3.15, 3.85], [-9.0, 0.0])]].concat();
    route(&played(&level, settings), "-4,0,0", "10,0,0");
}

#[test]
fn a_ledge_a_hair_higher_than_a_step_is_dropped_from() {
    for top_m in [0.405, 0.415, 0.425, 0.45] {
        let level = [slab([-8.0, 0.0], [-1.0, top_m]), slab([0.0, 8.0], [-1.0, 0.0])];
        route(&played(&level, ""), &format!("-4,{top_m},0"), "4,0,0 --abilities drop");
    }
}

#[test]
fn a_crouched_body_drops_out_of_a_duct() {
    let level = [
        slab([-8.0, 8.0], [-1.0, 0.0]),
        slab([0.0, 8.0], [0.0, 2.0]),
        slab([0.0, 8.0], [3.2, 12.0]),
    ];
    let sandbox = played(&level, "[[agent]]\ncrouch_height = 1.0");
    assert_eq!(route(&sandbox, "5,2,0", "-5,0,0")["links"], json!(["drop"]));
    assert_no_route(&sandbox, "5,2,0", "-5,0,0 --abilities drop");
}

#[test]
fn a_hanging_ladder_is_jumped_to_and_dropped_from() {
    let level = [slab([-8.0, 0.0], [-1.0, 0.0]), slab([0.0, 8.0], [-1.0, 9.0])];
    let sandbox = played(&level, "[[ladder]]\nbox = [[-0.2, 2.4, -0.4], [0, 9, 0.4]]");
    route(&sandbox, "-5,0,0", "5,9,0 --abilities ladder,jump");
    route(&sandbox, "5,9,0", "-5,0,0 --abilities ladder,drop");
    assert_no_route(&sandbox, "-5,0,0", "5,9,0 --abilities ladder");
}

#[test]
fn a_ladder_leads_through_a_tight_hatch() {
    let floor = |x: [f64; 2], z: [f64; 2]| cuboid("floor", [x, [6.0, 6.3], z]);
    let level = [
        slab([-6.0, 6.0], [-1.0, 0.0]),
        floor([-6.0, 0.0], [-3.0, 3.0]),
        floor([0.92, 6.0], [-3.0, 3.0]),
        floor([0.0, 0.92], [-3.0, 0.0]),
        floor([0.0, 0.92], [0.92, 3.0]),
    ];
    let sandbox = played(&level, "[[ladder]]\nbox = [[0, 0, 0.1], [0.1, 6.3, 0.8]]");
    route(&sandbox, "-4,0,0", "-4,6.3,0 --abilities ladder");
    route(&sandbox, "-4,6.3,0", "-4,0,0 --abilities ladder");
}

#[test]
fn a_turned_ladder_reaches_no_further_than_a_straight_one() {
    // A board 3 m long and a floor 1.3 m in front of its middle, which is inside the box around the board
    // once both are turned.
    for (sin, cos) in [0.0_f64, 45.0].map(|it| it.to_radians().sin_cos()) {
        let turn = |line: &str| match line.strip_prefix("v ") {
            Some(numbers) => {
                let at: Vec<f64> = numbers.split(' ').map(|it| it.parse().unwrap()).collect();
                format!("v {} {} {}\n", cos * at[0] + sin * at[2], at[1], cos * at[2] - sin * at[0])
            }
            None => format!("{line}\n"),
        };
        let board = cuboid("board", [[0.0, 0.1], [0.0, 6.3], [-1.5, 1.5]]);
        let level = [slab([-6.0, 9.0], [-1.0, 0.0]), slab([1.0, 9.0], [6.0, 6.3]), board].concat();
        let sandbox = Sandbox::new();
        sandbox.write("level.obj", level.lines().map(turn).collect::<String>());
        sandbox.write("level.toml", "[[ladder]]\nvolume = 'board'");
        let kinds = &sandbox.json("bake level.obj -c level.toml")["layers"][0]["links_by_kind"];
        assert_eq!(kinds.get("ladder"), None, "{sin}");
    }
}

#[test]
fn a_run_into_a_pad_takes_no_riser_in_two_halves() {
    // The wall's top, under the slab, is within a step of both floors.
    let level = [
        slab([-8.0, 0.0], [-1.0, 0.0]),
        slab([0.0, 0.2], [-1.0, 0.3]),
        slab([0.0, 30.0], [0.3, 0.5]),
    ];
    let pad = "[[pad]]\nbox = [[0.6, 0.5, -1], [2, 1.5, 1]]\nvelocity = [8, 8, 0]";
    let sandbox = played(&level, &format!("[[agent]]\njump_height = 0\n{pad}"));
    assert_no_route(&sandbox, "-4,0,0", "20,0.5,0");
}

#[test]
fn a_cylinder_that_drops_late_sets_off_no_trigger() {
    let level = [slab([-8.0, 0.0], [-1.0, 2.0]), slab([0.0, 20.0], [-1.0, 0.0])];
    for x in [1.2, 1.5, 1.8] {
        let gate = format!("[[teleporter]]\nbox = [[{x}, 0, -3], [4, 1, 3]]\nto = [15, 0, 0]");
        played(&level, &format!("[[agent]]\nshape = 'cylinder'\njump_height = 0\n{gate}"));
    }
}

#[test]
fn a_run_up_does_not_begin_behind_a_narrow_beam() {
    let level = [slab([-8.0, 8.0], [-1.0, 0.0]), slab([-0.12, 0.12], [0.1, 0.41])];
    let body = "radius = 0.6\nheight = 2\nstep_height = 0.33\nmax_slope = 50\nrun_speed = 6.4\nledge_margin = 0.1";
    let sandbox = played(&level, &format!("[prune]\nmin_island_area = 0\n[[agent]]\n{body}"));
    assert_eq!(route(&sandbox, "0,0.41,0", "5,0,0")["links"], json!(["drop"]));
}

#[test]
fn a_slim_body_that_rises_through_a_pads_top_is_thrown_once() {
    let pad = "[[pad]]\nbox = [[0, 0, -3], [5, 0.9, 3]]\nvelocity = [10, 8, 0]";
    let settings = format!("[[agent]]\nradius = 0.2\nheight = 1.6\njump_height = 0\n{pad}");
    let sandbox = played(&[slab([-8.0, 30.0], [-1.0, 0.0])], &settings);
    assert_eq!(route(&sandbox, "-4,0,0", "25,0,0")["links"], json!(["jump_pad"]));
}

fn river(bank_m: f64, depth_m: f64, more: &[String]) -> Sandbox {
    let banks = [[-8.0, 0.0], [16.0, 24.0]].map(|x| slab(x, [-9.0, bank_m]));
    let level = [&banks[..], &[slab([0.0, 16.0], [-9.0, -depth_m])], more].concat();
    played(
        &level,
        &format!("[[agent]]\nswim_speed = 2\n[[water]]\nbox = [[0, -{depth_m}, -3], [16, 0, 3]]"),
    )
}

#[test]
fn shallow_water_is_waded() {
    route(&river(0.0, 0.3, &[]), "-4,0,0", "20,0,0 --abilities none");
}

#[test]
fn a_swimmer_gets_out_onto_a_low_bank_only() {
    assert!(legs(&route(&river(1.0, 5.0, &[]), "-4,1,0", "20,1,0")).any(|it| it["mode"] == "swim"));
    let high = river(2.5, 5.0, &[]);
    route(&high, "-4,2.5,0", "8,-5,0");
    assert_no_route(&high, "-4,2.5,0", "20,2.5,0");
}

#[test]
fn a_swimmer_dives_under_a_wall() {
    let wall = cuboid("wall", [[7.5, 8.5], [-2.0, 20.0], [-9.0, 9.0]]);
    route(&river(0.3, 5.0, &[wall]), "-4,0.3,0", "20,0.3,0");
}

#[test]
fn an_area_may_be_for_some_agents_only() {
    let level = [
        slab([-8.0, 0.0], [-1.0, 0.0]),
        cuboid("lava", [[0.0, 20.0], [-1.0, 0.0], [-3.0, 3.0]]),
        slab([20.0, 28.0], [-1.0, 0.0]),
    ];
    let settings = "[[agent]]\nname = 'imp'\n[[agent]]\nname = 'knight'\n[[area]]\nname = 'lava'\nobject = 'lava'\nwalkable = false\nagents = ['knight']";
    let sandbox = Sandbox::new();
    sandbox.write("level.obj", level.concat());
    sandbox.write("level.toml", settings);
    sandbox.ok("bake level.obj -c level.toml");
    route(&sandbox, "-4,0,0", "24,0,0 --agent imp");
    assert_no_route(&sandbox, "-4,0,0", "24,0,0 --agent knight");
}

#[test]
fn a_ferry_that_stops_short_is_jumped_onto() {
    let raft = cuboid("raft", [[1.5, 5.0], [-0.4, 0.0], [-2.0, 2.0]]);
    let level = [slab([-8.0, 0.0], [-1.0, 0.0]), raft, slab([26.5, 34.0], [-1.0, 0.0])];
    let sandbox =
        played(&level, "[[lift]]\nobject = 'raft'\nstops = [[0, 0, 0], [20, 0, 0]]\nspeed = 5");
    assert_eq!(route(&sandbox, "-4,0,0", "30,0,0")["links"], json!(["lift"]));
    assert_no_route(&sandbox, "-4,0,0", "30,0,0 --abilities lift");
}

#[test]
fn a_jump_is_kept_for_when_the_gate_is_shut() {
    let wall = |name, z| cuboid(name, [[0.0, 0.3], [0.0, 0.9], z]);
    let level = [
        slab([-8.0, 8.0], [-1.0, 0.0]),
        wall("wall", [-3.0, -1.5]),
        wall("gate", [-1.5, 1.5]),
        wall("wall", [1.5, 3.0]),
    ];
    let sandbox = played(&level, "[[door]]\nobject = 'gate'");
    assert_eq!(route(&sandbox, "-5,0,0", "5,0,0")["links"], json!([]));
    assert_eq!(route(&sandbox, "-5,0,0", "5,0,0 --closed gate")["links"], json!(["jump"]));
    assert_no_route(&sandbox, "-5,0,0", "5,0,0 --closed gate --abilities drop");
}
