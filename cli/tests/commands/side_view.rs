//! Side-view tile maps.

use serde_json::{Value, json};

use crate::sandbox::{Sandbox, assert_between, assert_holds};

/// Bakes a text map, and checks that its links hold.
fn baked(map: &str, flags: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("map.txt", map);
    sandbox.ok(format!("bake map.txt {flags}").trim());
    sandbox.ok("verify map.nav map.txt");
    sandbox
}

fn layer(sandbox: &Sandbox) -> Value {
    sandbox.ok("export map.nav --format json").json()["layers"][0].take()
}

/// The kinds of link on the route, or null if there is none.
fn route(sandbox: &Sandbox, [x0, y0]: [f64; 2], [x1, y1]: [f64; 2]) -> Value {
    let run = sandbox.run(&format!("path map.nav --from {x0},{y0},0 --to {x1},{y1},0 --json"));
    run.json()["links"].take()
}

fn across_gap(tiles: usize, flags: &str) -> Value {
    let sandbox = baked(&format!(".\n###{}###\n", ".".repeat(tiles)), flags);
    route(&sandbox, [0.5, 1.0], [tiles as f64 + 5.5, 1.0])
}

#[test]
fn points_are_grouped_into_platforms_and_marked() {
    let layer = layer(&baked("........\n###.#.==\n", ""));
    let points = layer["points"].as_array().unwrap();
    let kinds: Vec<_> = points.iter().map(|point| &point["kind"]).collect();
    assert_eq!(kinds, ["left_edge", "middle", "right_edge", "solo", "left_edge", "right_edge"]);
    assert_eq!(points[3], json!({"position": [4.5, 1.0, 0.0], "kind": "solo", "platform": 1}));
    assert_eq!(layer["platforms"][2]["points"], json!([4, 5]));
    assert_eq!(layer["runs"].as_array().unwrap().len(), 6);
}

#[test]
fn a_platform_in_the_top_row_is_stood_on_and_jumped_to() {
    for top in ["..##", "..=="] {
        let sandbox = baked(&format!("{top}\n####\n"), "");
        assert_eq!(route(&sandbox, [0.5, 1.0], [3.5, 2.0]), json!(["jump"]));
        assert!(route(&sandbox, [3.5, 2.0], [0.5, 1.0]).is_array());
    }
}

#[test]
fn a_gap_just_within_reach_is_jumped_and_one_just_beyond_is_not() {
    // A jump of 1.2 m lasts 0.989 s, so five tiles take 5.054 m/s.
    assert_eq!(across_gap(5, "--double-jump-height 0 --run-speed 5.08"), json!(["jump"]));
    assert_eq!(across_gap(5, "--double-jump-height 0 --run-speed 5.03"), Value::Null);
    // With a second impulse of 1 m it lasts 1.893 s, and carries 9.47 m.
    assert_eq!(across_gap(9, ""), json!(["double_jump"]));
    assert_eq!(across_gap(10, ""), Value::Null);
}

#[test]
fn a_low_ceiling_shortens_a_jump() {
    let under_ceiling = |gap: &str| baked(&format!("############\n.\n.\n###{gap}###\n"), "");
    assert_eq!(route(&under_ceiling("."), [0.5, 1.0], [6.5, 1.0]), json!(["jump"]));
    assert_eq!(route(&under_ceiling("......"), [0.5, 1.0], [11.5, 1.0]), Value::Null);
}

#[test]
fn a_one_way_platform_is_passed_only_from_below() {
    let storeys = |floor: &str| {
        baked(&format!("#...#\n#...#\n#{floor}#\n#...#\n#####\n"), "--jump-height 2.2")
    };
    assert_eq!(route(&storeys("==="), [2.5, 1.0], [2.5, 3.0]), json!(["jump"]));
    assert_eq!(route(&storeys("==="), [2.5, 3.0], [2.5, 1.0]), Value::Null);
}

#[test]
fn a_body_falls_down_a_shaft_of_its_own_width() {
    for flags in ["", "--radius 0.5 --height 2"] {
        let sandbox =
            baked(".....\n##.##\n##.##\n##.##\n#####\n", &format!("--jump-height 0 {flags}"));
        assert_eq!(route(&sandbox, [0.5, 4.0], [2.5, 1.0]), json!(["drop"]));
        assert_eq!(route(&sandbox, [2.5, 1.0], [0.5, 4.0]), Value::Null);
    }
}

#[test]
fn a_double_jump_turns_back_around_an_overhang() {
    let map = ".......\n###....\n.......\n.......\n.......\n###....\n";
    let sandbox = baked(map, "--jump-height 2.2 --double-jump-height 2.2");
    assert_eq!(route(&sandbox, [0.5, 1.0], [0.5, 5.0]), json!(["double_jump"]));
}

#[test]
fn a_ledge_is_climbed() {
    let sandbox = baked("....\n..##\n..##\n####\n", "--jump-height 0 --climb-height 2");
    assert_eq!(route(&sandbox, [0.5, 1.0], [3.5, 3.0]), json!(["climb"]));
}

#[test]
fn a_links_controls_alone_take_the_body_to_its_end() {
    let sandbox = Sandbox::with_fixtures();
    sandbox.ok("bake -c caves.toml -o map.nav");
    sandbox.ok("verify map.nav caves.txt");
    let (layer, mut accelerating) = (layer(&sandbox), 0);
    let number = |value: &Value| value.as_f64().unwrap();
    for link in layer["links"].as_array().unwrap().iter().filter(|it| it["kind"] == "jump") {
        let [base, rate, most] =
            ["base_speed", "acceleration", "max_speed"].map(|it| number(&link[it]));
        let time = number(&link["duration"]);
        let gaining = if rate > 0.0 { (most - base) / rate } else { 0.0 };
        let across = number(&link["direction"]) * (most * time - (most - base) * gaining / 2.0);
        let up =
            (2.0 * 9.81 * number(&link["jump_height"])).sqrt() * time - 9.81 * time * time / 2.0;
        for (axis, moved) in [across, up].into_iter().enumerate() {
            let end = number(&link["start"][axis]) + moved;
            assert_between(&link["end"][axis], end - 0.02, end + 0.02);
        }
        assert!(base > -0.02 && most < 5.02 && rate <= 12.0, "{link}");
        accelerating += usize::from(rate > 0.0);
    }
    assert!(accelerating > 10);
    assert_eq!(route(&sandbox, [7.0, 1.0], [11.5, 5.0])[0], "jump_pad");
}

#[test]
fn areas_and_blockers_apply_and_verify_sees_a_changed_map() {
    let sandbox = baked(".........\n####.####\n", "");
    let area = "[[area]]\nname = 'tar'\nbox = [[1, 0, -1], [3, 2, 1]]\ncost_per_meter = 3\n";
    sandbox.write("tar.toml", area);
    sandbox.ok("bake map.txt -c tar.toml");
    assert_between(&sandbox.json("path map.nav --from 0,1,0 --to 4,1,0")["cost"], 7.99, 8.01);
    sandbox.write("door.toml", "[[path.blocker]]\nbox = [[2, 1, 0.4], [2.1, 3, 0.5]]\n");
    sandbox.run("path map.nav --from 0,1,0 --to 8,1,0 -c door.toml").ends(1);
    sandbox.write("map.txt", "....#....\n####.####\n");
    assert_holds(&sandbox.run("verify map.nav map.txt").ends(1).stdout, &["hits the level"]);
}

#[test]
fn text_is_read_however_it_was_saved() {
    let plain = layer(&baked("......\n..==..\n######\n", ""));
    for text in ["\u{feff}\r\n  ==\r\n######\r\n\r\n", ".\r..==\r######\r  "] {
        assert_eq!(layer(&baked(text, "")), plain);
    }
    let sandbox = Sandbox::new();
    sandbox.write("map.txt", "....\n.#é#\n");
    sandbox.run("bake map.txt").refuses_with(&["map.txt", "line 2, column 3", "'é'"]);
    sandbox.write("map.txt", "....\n####\n");
    sandbox.run("bake map.txt --space grid").refuses_with(&["from the side"]);
    sandbox.run("bake map.txt level.obj -o both.nav").refuses_with(&["cannot be joined"]);
    sandbox.run("bake level.obj --space side").refuses_with(&["needs a tile map"]);
}

#[test]
fn a_tiled_map_is_the_same_as_its_text() {
    let sandbox = Sandbox::with_fixtures();
    sandbox.write("map.txt", "........\n........\n.==.....\n####..##\n");
    sandbox.ok("bake map.txt");
    sandbox.ok("bake ledges.tmx --probe-object spawn");
    sandbox.ok("diff map.nav ledges.nav");
    assert_eq!(sandbox.json("bake ledges.tmx --solid ice")["layers"][0]["polygons"], 4);
    sandbox.run("bake ledges.tmx --solid Walls").refuses_with(&["\"Walls\"", "\"Ground\""]);
}

#[test]
fn a_tiled_map_may_be_packed_or_infinite() {
    let sandbox = Sandbox::with_fixtures();
    let map = sandbox.text("ledges.tmx");
    let ground = &map[map.rfind("<data").unwrap()..map.rfind("</data>").unwrap()];
    let packed = r#"<data encoding="base64" compression="zlib">eJxjYKAcMEExNsCIhmGAGYoBAfQADw=="#;
    sandbox.write("packed.tmx", map.replace(ground, packed));
    let chunked = map.replace(r#""csv">"#, r#""csv"><chunk x="0" y="0" width="8" height="4">"#);
    let chunked = chunked.replace("</data>", "</chunk></data>");
    sandbox.write("infinite.tmx", chunked.replace(r#"infinite="0""#, r#"infinite="1""#));
    sandbox.ok("bake ledges.tmx packed.tmx infinite.tmx");
    sandbox.ok("diff ledges.nav packed.nav");
    sandbox.ok("diff ledges.nav infinite.nav");
}

#[test]
fn a_damaged_tiled_map_is_refused() {
    let sandbox = Sandbox::with_fixtures();
    let map = sandbox.text("ledges.tmx");
    let faults = [
        ("0,0,3,3", "3", "holds 29 of its 32 tiles"),
        ("orthogonal", "isometric", "must be orthogonal"),
        ("</map>", "", "ends early"),
        ("encoding=\"csv\"", "", "tile layer format"),
        (
            "width=\"8\" height=\"4\" tilew",
            "width=\"99999\" height=\"99999\" tilew",
            "99999 by 99999",
        ),
    ];
    for (right, wrong, cause) in faults {
        sandbox.write("bad.tmx", map.replace(right, wrong));
        sandbox.run("bake bad.tmx").refuses_with(&["bad.tmx", cause]);
    }
}
