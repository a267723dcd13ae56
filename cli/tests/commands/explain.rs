//! `explain`: pads, links that exist, pruning, closed walks and places off the mesh.

use navbake::model::DVec3;
use navbake_fixtures::shapes::{Faces, block, platform, profile, sheet, wall_with_gap};
use serde_json::{Value, json};

use crate::sandbox::{Sandbox, assert_between, assert_holds};

const ACROSS: &str = "explain level.nav --from -4,0,0 --to";

fn baked(parts: &[Faces], settings: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    let face = |face: &[DVec3; 3]| {
        face.map(|v| format!("v {} {} {}\n", v.x, v.y, v.z)).concat() + "f -3 -2 -1\n"
    };
    sandbox.write("level.obj", parts.concat().iter().map(face).collect::<String>());
    sandbox.write("a.toml", settings);
    sandbox.ok("bake level.obj -c a.toml");
    sandbox
}

fn yard() -> Faces {
    platform([-6.0, 6.0], 0.0)
}

#[track_caller]
fn assert_closes(closure: &Value, reason: &str, measure: f64, tolerance: f64, x: f64) {
    assert_eq!(closure["reason"], reason, "{closure}");
    assert_between(&closure["measure"], measure - tolerance, measure + tolerance);
    assert_between(&closure["at"][0], x - 0.6, x + 0.6);
}

#[test]
fn a_closed_walk_is_named_with_its_place_and_measure() {
    let ramp = profile(&[[-6.0, 0.0], [0.5, 0.0], [1.5, 1.428], [6.0, 1.428]], [-3.0, 3.0]);
    for (parts, y, reason, measure, tolerance) in [
        (vec![yard(), wall_with_gap(1.0, 1.0, 0.62)], 0.0, "width", 0.62, 0.04),
        (vec![yard(), block([0.8, 1.2], [1.45, 9.0], [-4.0, 4.0])], 0.0, "headroom", 1.45, 0.03),
        (vec![yard(), block([1.0, 6.0], [0.0, 0.7], [-3.0, 3.0])], 0.7, "step", 0.7, 0.02),
        (vec![ramp], 1.428, "slope", 55.0, 1.0),
        (vec![platform([-6.0, 0.8], 0.0), platform([1.3, 6.0], 0.0)], 0.0, "gap", 0.5, 0.03),
    ] {
        let answer = baked(&parts, "").json(&format!("{ACROSS} 4,{y},0"));
        assert_closes(&answer["closures"][0], reason, measure, tolerance, 1.0);
        assert_holds(answer["message"].as_str().unwrap(), &["the walk closes at", reason]);
    }
}

#[test]
fn a_narrow_door_is_named_before_the_jump_that_it_blocks() {
    let sandbox = baked(&[yard(), wall_with_gap(1.0, 1.0, 0.62)], "");
    let printed = sandbox.ok(&format!("{ACROSS} 4,0,0")).stdout;
    assert!(printed.starts_with("the walk closes at"), "{printed}");
    assert_holds(&printed, &["\n  blocked: "]);
}

#[test]
fn a_route_through_a_duct_is_named_first_with_what_it_needs() {
    let duct = block([-1.0, 1.0], [1.45, 9.0], [-4.0, 4.0]);
    let sandbox = baked(&[yard(), duct], "[[agent]]\ncrouch_height = 1.2");
    let printed = sandbox.ok(&format!("{ACROSS} 4,0,0")).stdout;
    assert!(printed.starts_with("a route leads there: 8.0 m, on foot, with crouch"), "{printed}");
}

#[test]
fn of_two_doors_in_a_row_the_tighter_is_named_and_two_faults_are_both_named() {
    let doors = [yard(), wall_with_gap(-2.0, 0.0, 0.7), wall_with_gap(2.0, 1.0, 0.5)];
    assert_closes(
        &baked(&doors, "").json(&format!("{ACROSS} 4,0,0"))["closures"][0],
        "width",
        0.5,
        0.04,
        2.0,
    );
    let both = [yard(), wall_with_gap(-2.0, 0.0, 0.6), block([1.8, 2.2], [1.5, 9.0], [-4.0, 4.0])];
    let closures = &baked(&both, "").json(&format!("{ACROSS} 4,0,0"))["closures"];
    assert_closes(&closures[0], "width", 0.6, 0.04, -2.0);
    assert_closes(&closures[1], "headroom", 1.5, 0.03, 2.0);
    assert_eq!(closures[0]["is_alone"], false);
    let lava = "[[area]]\nname = 'lava'\nwalkable = false\nbox = [[0, -1, -9], [2, 1, 9]]";
    assert_eq!(
        baked(&[yard()], lava).json(&format!("{ACROSS} 4,0,0"))["closures"][0]["reason"],
        "area"
    );
}

#[test]
fn a_goal_below_is_never_too_high() {
    let agent = "[[agent]]\njump_height = 0\ndouble_jump_height = 0\nradius = 1.2\nheight = 3\nrun_speed = 3";
    let ledge = profile(&[[-6.0, 0.0], [0.0, 0.0], [0.0, -0.6], [6.0, -0.6]], [-3.0, 3.0]);
    let answer = baked(&[ledge], agent).json(&format!("{ACROSS} 4,-0.6,0"));
    assert_eq!((answer["link"].is_u64(), &answer["route"]), (true, &json!(["drop"])));
    // The walks toward each other end with the goal's side far above the start's.
    let down = profile(&[[-6.0, 0.0], [-3.0, 0.0], [0.0, -2.5]], [-3.0, 3.0]);
    let up = profile(&[[1.0, 2.0], [4.0, -0.5], [7.0, -0.5]], [-3.0, 3.0]);
    let answer = baked(&[down, up], "[[agent]]\ndouble_jump_height = 0\nrun_speed = 3")
        .json(&format!("{ACROSS} 5,-0.5,0"));
    assert!(answer["reason"] == "blocked" || answer["reason"] == "too_far", "{answer}");
}

#[test]
fn a_pad_is_told_of_with_its_link_or_with_where_its_flight_hits() {
    let parts =
        [sheet([-12.0, 12.0], 0.0, [-6.0, 6.0]), block([2.0, 8.0], [0.0, 8.0], [-3.0, 3.0])];
    let pad = |apex| {
        format!("[[pad]]\nposition = [-4, 0, 0]\nradius = 1.5\ntarget = [5, 8, 0]\napex = {apex}")
    };
    let answer = baked(&parts, &pad(3.0)).json(&format!("{ACROSS} 5,8,0"));
    assert_eq!(json!([answer["reason"], answer["kind"]]), json!(["linked", "jump_pad"]));
    let low = pad(0.1) + "\n[[agent]]\ndouble_jump_height = 0";
    let answer = baked(&parts, &low).json("explain level.nav --from -11,0,0 --to 5,8,0");
    assert_eq!(answer["reason"], "pad");
    assert_between(&answer["at"][0], 1.5, 2.0);
}

#[test]
fn an_authored_link_and_a_way_round_are_told_of() {
    let far = [yard(), platform([40.0, 46.0], 0.0)];
    let sandbox = baked(&far, "[[link]]\nkind = 'rope'\nfrom = [0, 0, 0]\nto = [44, 0, 0]");
    assert_eq!(sandbox.json(&format!("{ACROSS} 43,0,0"))["kind"], "rope");
    let answer =
        baked(&[yard(), wall_with_gap(0.0, 2.0, 1.5)], "").json(&format!("{ACROSS} 4,0,-2"));
    assert_eq!(json!([answer["route"], answer["closures"]]), json!([[], []]));
}

#[test]
fn a_pruned_island_is_named_with_why_it_went_even_if_the_file_does_not_list_it() {
    let islet = |k: u8| platform([30.0 + 20.0 * f64::from(k), 40.0 + 19.5 * f64::from(k)], 0.0);
    let mut parts: Vec<Faces> = (0..12).map(islet).collect();
    parts.extend([
        yard(),
        platform([-16.0, -7.0], -3.5),
        block([1.0, 5.0], [0.0, 9.0], [-2.0, 2.0]),
    ]);
    parts.push(sheet([0.0, 1.5], 0.0, [30.0, 31.5]));
    let sandbox = baked(&parts, "[prune]\nprobes = [[-4, 0, 0]]\nkeep = 'round-trip'");
    for (goal, reason) in [
        ("252,0,0", "unreachable"),
        ("-12,-3.5,0", "trap"),
        ("3,0,0", "buried"),
        ("0.7,0,30.7", "small"),
    ] {
        let answer = sandbox.json(&format!("{ACROSS} {goal}"));
        assert_eq!(
            json!([answer["reason"], answer["pruned"][0]["reason"]]),
            json!(["pruned", reason])
        );
    }
}

#[test]
fn a_place_off_the_mesh_gets_the_rule_that_excludes_it() {
    let parts = [
        platform([-6.0, 30.0], 0.0),
        block([0.0, 6.0], [1.2, 9.0], [-4.0, 4.0]),
        profile(&[[10.0, 0.0], [16.0, 10.392]], [-3.0, 3.0]),
        block([18.0, 24.0], [0.0, 9.0], [-4.0, -0.3]),
        block([18.0, 24.0], [0.0, 9.0], [0.3, 4.0]),
        sheet([30.0, 40.0], 0.0, [-0.2, 0.2]),
    ];
    let sandbox = baked(
        &parts,
        "[[area]]\nname = 'lava'\nwalkable = false\nbox = [[25, -1, -9], [29, 1, 9]]",
    );
    for (goal, phrase) in [
        ("3,0,0", "headroom: there are 1.20 m"),
        ("13,5.2,0", "slope: the ground is at 60 degrees"),
        ("21,0,0", "width: a wall is 0.3"),
        ("27,0,0", "not walkable"),
        ("35,0,0", "ledge: walkable ground ends 0.2"),
        ("-4,9,0", "no ground within 2 m"),
    ] {
        sandbox.run(&format!("{ACROSS} {goal}")).refuses_with(&["off the mesh", phrase]);
    }
}
