//! Markers in a glTF level, and targets that name objects.

use serde_json::{Value, json};

use crate::sandbox::{Sandbox, assert_holds, cuboid, floor};

/// A node with a cube from -1 to 1 for a mesh, placed to fill some ranges along X, Y and Z.
fn solid(name: &str, ranges: [[f64; 2]; 3], extras: Value) -> Value {
    let (middle, half) = (ranges.map(|[a, b]| (a + b) / 2.0), ranges.map(|[a, b]| (b - a) / 2.0));
    json!({"name": name, "mesh": 0, "translation": middle, "scale": half, "extras": extras})
}

/// The same with no mesh.
fn empty_box(name: &str, ranges: [[f64; 2]; 3], extras: Value) -> Value {
    let mut node = solid(name, ranges, extras);
    node.as_object_mut().unwrap().remove("mesh");
    node
}

fn empty(name: &str, at: [f64; 3], extras: Value) -> Value {
    json!({"name": name, "translation": at, "extras": extras})
}

fn write_gltf(sandbox: &Sandbox, name: &str, nodes: &[Value]) {
    let faces =
        [[0, 4, 6, 2], [1, 3, 7, 5], [0, 1, 5, 4], [2, 6, 7, 3], [0, 2, 3, 1], [4, 5, 7, 6]];
    let corners = faces.into_iter().flat_map(|[a, b, c, d]| [a, b, c, a, c, d]);
    let numbers =
        corners.flat_map(|bits| [1, 2, 4].map(|bit| if bits & bit == 0 { -1.0_f32 } else { 1.0 }));
    sandbox.write("cube.bin", Vec::from_iter(numbers.flat_map(f32::to_le_bytes)));
    let document = json!({
        "asset": {"version": "2.0"},
        "nodes": nodes,
        "meshes": [{"name": "Cube", "primitives": [{"attributes": {"POSITION": 0}}]}],
        "accessors": [{"bufferView": 0, "componentType": 5126, "count": 36, "type": "VEC3"}],
        "bufferViews": [{"buffer": 0, "byteLength": 432}],
        "buffers": [{"uri": "cube.bin", "byteLength": 432}],
    });
    sandbox.write(name, document.to_string());
}

fn yard() -> Value {
    solid(
        "Yard",
        [[0.0, 20.0], [-1.0, 0.0], [0.0, 20.0]],
        json!({"note": "navbake reads none of this"}),
    )
}

/// A tower whose top, 8 m up, no jump reaches.
fn tower(name: &str, x: f64, z: f64) -> Value {
    solid(name, [[x, x + 6.0], [-1.0, 8.0], [z, z + 6.0]], Value::Null)
}

fn links(sandbox: &Sandbox, to: &str) -> Value {
    sandbox.json(&format!("path m.nav --from 2,0,2 --to {to}"))["links"].clone()
}

fn park() -> Vec<Value> {
    vec![
        yard(),
        tower("North", 24.0, 0.0),
        tower("East", 60.0, 0.0),
        tower("Climb", -6.0, 0.0),
        tower("Deck", -6.0, 40.0),
        tower("Lost", 90.0, 0.0),
        solid(
            "Pier",
            [[0.0, 4.0], [-1.0, 0.0], [20.0, 40.0]],
            json!({"navbake": "area", "navbake_name": "planks", "navbake_cost_per_meter": 3}),
        ),
        solid("Spawn", [[1.5, 2.5], [0.0, 2.0], [1.5, 2.5]], json!({"navbake": "probe"})),
        empty(
            "Pad",
            [16.0, 0.0, 3.0],
            json!({"navbake": "pad", "navbake_target": "North", "navbake_apex": 2}),
        ),
        empty_box(
            "Gate",
            [[15.0, 17.0], [0.0, 2.0], [15.0, 17.0]],
            json!({"navbake": "teleporter", "navbake_to": {"name": "Exit", "type": "Object"}}),
        ),
        empty("Exit", [63.0, 8.0, 3.0], json!({"navbake": "target"})),
        solid("Rungs", [[0.0, 0.15], [0.0, 8.0], [3.6, 4.4]], json!({"navbake": "ladder"})),
        solid(
            "Lift",
            [[0.1, 3.9], [-0.2, 0.0], [40.1, 44.0]],
            json!({"navbake": "lift", "navbake_stops": "Up"}),
        ),
        empty("Up", [2.0, 8.0, 42.05], Value::Null),
        solid("Cube", [[-12.0, 16.0], [0.0, 6.0], [30.0, 30.3]], json!({"navbake": "door"})),
        empty_box("Pond", [[8.0, 12.0], [-0.5, 3.0], [8.0, 12.0]], json!({"navbake": "water"})),
        empty(
            "Shut",
            [3.0, 0.0, 3.0],
            json!({"navbake": "expect", "navbake_to": "Deck", "navbake_closed": "Cube", "navbake_reachable": 0}),
        ),
        empty(
            "Open",
            [3.0, 0.0, 3.0],
            json!({"navbake": "expect", "navbake_to": "Deck", "navbake_abilities": "lift, jump"}),
        ),
    ]
}

#[test]
fn every_kind_of_marker_works_with_no_settings() {
    let sandbox = Sandbox::new();
    write_gltf(&sandbox, "m.gltf", &park());
    assert_eq!(sandbox.ok("bake m.gltf").stderr, "");
    for (to, kind) in
        [("27,8,3", "jump_pad"), ("63,8,3", "teleport"), ("-3,8,3", "ladder"), ("-3,8,43", "lift")]
    {
        assert_eq!(links(&sandbox, to).as_array().unwrap().last().unwrap(), kind);
    }
    // The probe has pruned the far tower, and the pond is too deep to wade.
    for to in ["93,8,3", "10,0,10"] {
        assert_ne!(sandbox.run(&format!("path m.nav --from 2,0,2 --to {to}")).status, Some(0));
    }
    let pier = sandbox.json("path m.nav --from 2,0,22 --to 2,0,26 --abilities none");
    assert_eq!((&pier["length"], &pier["cost"]), (&json!(4.0), &json!(12.0)));
    // The door is called as every object's mesh is, and is still only that one object.
    sandbox.run("path m.nav --from 2,0,2 --to 2,0,35 --closed Cube").ends(1);
    assert_eq!(sandbox.json("check m.nav")["checks"], 2);
    assert_eq!(sandbox.ok("verify m.nav").stderr, "");
    assert_eq!(sandbox.json("playtest m.nav --routes 20")["arrived"], 20);
    assert_holds(&sandbox.ok("explain m.nav --from 14,0,3 --to 27,8,3").stdout, &["jump_pad"]);
}

#[test]
fn settings_are_compared_without_the_markers_and_a_marked_route_can_fail() {
    let sandbox = Sandbox::new();
    let mut nodes = park();
    write_gltf(&sandbox, "m.gltf", &nodes);
    let settings = "level.files = ['m.gltf']\nprune.probes = [[5, 0, 5]]\n[[pad]]\nposition = [16, 0, 7]\nradius = 0.5\napex = 1\ntarget = ";
    sandbox.write("m.toml", format!("{settings}'North'"));
    sandbox.ok("bake m.toml");
    sandbox.ok("check m.nav -c m.toml");
    sandbox.write("m.toml", format!("{settings}'East'"));
    assert_holds(
        &sandbox.run("check m.nav -c m.toml").ends(1).stdout,
        &["pad.target", "East", "North"],
    );

    nodes.last_mut().unwrap()["extras"]["navbake_abilities"] = json!("none");
    write_gltf(&sandbox, "m.gltf", &nodes);
    sandbox.ok("bake m.gltf");
    assert_holds(&sandbox.run("check m.nav").ends(1).stdout, &["Open", "on foot"]);
}

#[test]
fn a_cache_and_sectors_see_a_marker_change() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "a.obj",
        floor("yard", 0.0, 0.0, 20.0) + &cuboid("North", [[24.0, 30.0], [0.0, 8.0], [0.0, 6.0]]),
    );
    sandbox.write("b.obj", floor("far", 200.0, 0.0, 20.0));
    for flags in ["", " --chunk-size 32 --sector-size 64"] {
        for (target, to) in [("North", "27,8,3"), ("far", "210,0,10")] {
            let pad = json!({"navbake": "pad", "navbake_target": target, "navbake_apex": 30});
            write_gltf(&sandbox, "m.gltf", &[empty("Pad", [16.0, 0.0, 12.0], pad)]);
            assert_eq!(
                sandbox.ok(&format!("bake a.obj b.obj m.gltf -o m.nav --cache c{flags}")).stderr,
                ""
            );
            assert_eq!(links(&sandbox, to), json!(["jump_pad"]));
        }
    }
}

#[test]
fn each_copy_of_a_prefab_finds_its_own_target() {
    let sandbox = Sandbox::new();
    let pad = json!({"navbake": "pad", "navbake_target": "Aim", "navbake_apex": 2});
    let mut nodes = vec![yard(), tower("A", 24.0, 0.0), tower("B", 24.0, 14.0)];
    for z in [3.0, 17.0] {
        let first = nodes.len();
        nodes.push(json!({"name": "Prefab", "translation": [16, 0, z], "children": [first + 1, first + 2]}));
        nodes.push(solid("Plate", [[-1.0, 1.0], [0.0, 0.1], [-1.0, 1.0]], pad.clone()));
        nodes.push(empty("Aim", [11.0, 8.0, 0.0], Value::Null));
    }
    write_gltf(&sandbox, "m.gltf", &nodes);
    assert_eq!(sandbox.ok("bake m.gltf").stderr, "");
    let pads = sandbox.json("inspect m.nav")["settings"]["markers"]["pad"].clone();
    assert_eq!(
        [&pads[0]["target"], &pads[1]["target"]],
        [&json!([27.0, 8.0, 3.0]), &json!([27.0, 8.0, 17.0])]
    );
    sandbox.write("m.toml", "[[teleporter]]\nbox = [[1, 0, 1], [2, 2, 2]]\nto = 'Aim'");
    sandbox.run("bake m.gltf -c m.toml").refuses_with(&["m.toml:3", "2 objects called \"Aim\""]);
    sandbox.ok("bake m.gltf --exclude Prefab");
    assert_eq!(sandbox.json("inspect m.nav")["settings"]["markers"], Value::Null);
}

#[test]
fn the_settings_may_name_an_obj_object_in_any_units() {
    let sandbox = Sandbox::new();
    let level = floor("yard", 0.0, 0.0, 20.0)
        + &cuboid("ledge", [[24.0, 30.0], [0.0, 8.0], [0.0, 6.0]])
        + &cuboid("spawn", [[2.0, 3.0], [0.0, 2.0], [2.0, 3.0]]);
    sandbox.write("m.obj", crate::sandbox::z_up_centimetres(&level));
    let settings = "level = { files = ['m.obj'], up = 'z', scale = 0.01, exclude = ['spawn'] }
        [[pad]]\nposition = [1600, -300, 0]\nradius = 1\ntarget = 'ledge'\napex = 2
        [[expect]]\nfrom = 'spawn'\nto = 'ledge'\n";
    sandbox.write("m.toml", settings);
    sandbox.ok("bake m.toml");
    assert_eq!(sandbox.ok("check m.nav -c m.toml").stderr, "");
    sandbox.write("m.toml", format!("{settings}abilities = ['jump']"));
    assert_holds(
        &sandbox.run("check m.nav -c m.toml").ends(1).stdout,
        &["from 250,-250,0 to 2700,-300,800"],
    );
}

#[test]
fn a_wrong_property_is_an_error_that_names_its_object() {
    let sandbox = Sandbox::new();
    let cases = [
        (json!({"navbake": "pda"}), "must be one of: probe, pad"),
        (json!({"Navbake": "pad"}), "\"Navbake\" is no property"),
        (json!({"navbake ": "pad"}), "has a space at one end"),
        (json!({"navbake_apex": 2}), "no property `navbake`"),
        (json!({"navbake": "pad"}), "`navbake_target` with `navbake_apex`"),
        (json!({"navbake": "pad", "navbake_volume": "yes"}), "true or false"),
        (
            json!({"navbake": "pad", "navbake_target": "Yard", "navbake_apx": 2}),
            "`navbake_apx`: this pad has no such",
        ),
        (
            json!({"navbake": "pad", "navbake_target": "Yard", "navbake_apex": "high"}),
            "`navbake_apex`: invalid type",
        ),
        (
            json!({"navbake": "pad", "navbake_target": "Yard", "navbake_apex": -1}),
            "`navbake_apex`: must be above 0",
        ),
        (
            json!({"navbake": "pad", "navbake_velocity": [1, 2]}),
            "`navbake_velocity`: must be three",
        ),
        (
            json!({"navbake": "teleporter", "navbake_to": "Moon"}),
            "`navbake_to`: the level has no object \"Moon\"",
        ),
        (json!({"navbake": "teleporter"}), "missing property `navbake_to`"),
        (json!({"navbake": "lift", "navbake_stops": "Odd"}), "`navbake_stops`: needs from 2"),
        (json!({"navbake": "area", "navbake_agents": "ogre"}), "no agent is called \"ogre\""),
        (json!({"navbake": "probe"}), "off the mesh"),
    ];
    for (extras, problem) in cases {
        write_gltf(&sandbox, "m.gltf", &[yard(), empty("Odd", [5.0, 9.0, 5.0], extras)]);
        sandbox.run("bake m.gltf").refuses_with(&["object \"Odd\"", problem]);
    }
    let lift = json!({"navbake": "lift", "navbake_stops": [[0, 0, 0], [0, 5, 0]], "speed": 4});
    write_gltf(&sandbox, "m.gltf", &[yard(), empty("Odd", [5.0, 9.0, 5.0], lift)]);
    assert_holds(&sandbox.ok("bake m.gltf").stderr, &["\"Odd\": the property `speed` is ignored"]);
}

#[test]
fn an_area_called_ground_does_not_price_the_whole_level() {
    let sandbox = Sandbox::new();
    let mud = |extras| solid("ground", [[20.0, 24.0], [-1.0, 0.0], [0.0, 4.0]], extras);
    let mut extras = json!({"navbake": "area", "navbake_cost_per_meter": 3});
    write_gltf(&sandbox, "m.gltf", &[yard(), mud(extras.clone())]);
    sandbox.run("bake m.gltf").refuses_with(&["`navbake_name`", "all unmarked ground"]);

    extras["navbake_name"] = "mud".into();
    extras["navbake_walkable"] = 1.0.into();
    extras["navbake_agents"] = "default,".into();
    write_gltf(&sandbox, "m.gltf", &[yard(), mud(extras)]);
    sandbox.json("bake m.gltf");
    let cost = |ends: &str| sandbox.json(&format!("path m.nav {ends}"))["cost"].as_f64().unwrap();
    assert!((cost("--from 2,0,2 --to 4,0,2") - 2.0).abs() < 0.01);
    assert!((cost("--from 21,0,2 --to 23,0,2") - 6.0).abs() < 0.01);
}
