//! `bake`, and `inspect` and `export` on what it wrote.

use serde_json::json;

use crate::sandbox::{
    Sandbox, assert_between, assert_holds, floor, yard_and_islet, z_up_centimetres,
};

#[test]
fn a_level_alone_bakes_to_a_file_beside_it() {
    let sandbox = Sandbox::new();
    let run = sandbox.ok("bake level.obj");
    let size = format!("level.nav: {} bytes", sandbox.read("level.nav").len());
    assert_holds(&run.stdout, &[&size, "polygons", "walk_mesh", "total"]);
    assert_eq!(run.stderr, "");
    assert_eq!(sandbox.names(), ["level.nav", "level.obj"]);
}

#[test]
fn bake_and_inspect_report_the_same_file() {
    let sandbox = Sandbox::new();
    let (baked, inspected) = (sandbox.json("bake level.obj"), sandbox.json("inspect level.nav"));
    assert_eq!(baked["bytes"], sandbox.read("level.nav").len());
    for key in ["bytes", "layers", "sections", "settings", "sources"] {
        assert_eq!(baked[key], inspected[key]);
    }
    let layer = &baked["layers"][0];
    assert_eq!(json!([layer["name"], layer["islands"], layer["links"]]), json!(["default", 2, 0]));
    assert_between(&layer["area_m2"], 110.0, 136.0);
    let sections = inspected["sections"].as_array().unwrap();
    assert_eq!(baked["bytes"], sections.iter().map(|s| s["bytes"].as_u64().unwrap()).sum::<u64>());
    let hash = inspected["sources"][0]["hash"].as_str().unwrap();
    assert_eq!(hash.len(), 32);
    assert_holds(&sandbox.ok("inspect level.nav").stdout, &[hash, "step_height", "grid.cell_size"]);
}

#[test]
fn stages_run_in_order_and_no_links_skips_one() {
    let stages = |arguments| {
        let baked = Sandbox::new().json(arguments);
        let names = baked["stages"].as_array().unwrap().iter().map(|s| s["name"].as_str().unwrap());
        names.collect::<Vec<_>>().join(" ")
    };
    assert_eq!(stages("bake level.obj"), "read walk_mesh links islands prune encode write");
    assert_eq!(stages("bake level.obj --no-links"), "read walk_mesh islands prune encode write");
}

#[test]
fn flags_beat_the_file_and_apply_to_every_agent() {
    let sandbox = Sandbox::new();
    let agents = "[[agent]]\nname = 'scout'\nrun_speed = 8\n[[agent]]\nname = 'ogre'\nradius = 1\n";
    sandbox.write("maps/a.toml", format!("[level]\nfiles = ['../level.obj']\n{agents}"));
    let settings = sandbox.json("bake -c maps/a.toml --height 2.5")["settings"].take();
    let figures =
        |k: usize| ["radius", "height", "run_speed"].map(|key| &settings["agent"][k][key]);
    assert_eq!(json!([figures(0), figures(1)]), json!([[0.4, 2.5, 8.0], [1.0, 2.5, 5.0]]));
    let layers = sandbox.ok("export level.nav --format json --agent ogre").json()["layers"].take();
    assert_eq!((layers.as_array().unwrap().len(), &layers[0]["agent"]), (1, &settings["agent"][1]));
}

#[test]
fn every_flag_reaches_its_setting() {
    let flags = "--up y --scale 2 --winding both --include * --exclude no --bounds -99,-9,-99,99,9,99 \
        --cell-size 0.25 --cell-height 0.05 --name imp --radius 0.3 --height 1.1 --step-height 0.2 \
        --max-slope 30 --run-speed 6 --gravity 20 --jump-height 1.5 --double-jump-height 0.5 \
        --max-drop 7 --climb-height 1.25 --air-acceleration 3 --space mesh --probe -5,0,5 \
        --keep round-trip --min-island-area 2 --keep-buried --shape cylinder \
        --ledge-margin 0.35 --max-gap 0.1 --crouch-height 0.7 --crouch-cost 4 --dash-distance 2 --dash-speed 9 \
        --swim-speed 2 --wade-depth 0.5";
    let expected = json!({
        "level": {"up": "y", "scale": 2.0, "winding": "both", "include": ["*"], "exclude": ["no"],
                  "bounds": [[-99.0, -9.0, -99.0], [99.0, 9.0, 99.0]]},
        "grid": {"cell_size": 0.25, "cell_height": 0.05},
        "agent": [{"name": "imp", "radius": 0.3, "height": 1.1, "step_height": 0.2,
                   "max_slope": 30.0, "run_speed": 6.0, "gravity": 20.0, "jump_height": 1.5,
                   "double_jump_height": 0.5, "max_drop": 7.0, "climb_height": 1.25,
                   "air_acceleration": 3.0, "space": "mesh", "spacing": 1.0, "neighbors": 8,
                   "shape": "cylinder", "ledge_margin": 0.35, "max_gap": 0.1,
                   "crouch_height": 0.7, "crouch_cost": 4.0, "dash_distance": 2.0, "dash_speed": 9.0,
                   "swim_speed": 2.0, "wade_depth": 0.5}],
        "prune": {"probes": [[-5.0, 0.0, 5.0]], "keep": "round-trip", "min_island_area": 2.0,
                  "keep_buried": true},
    });
    assert_eq!(Sandbox::new().json(&format!("bake level.obj {flags}"))["settings"], expected);
}

#[test]
fn bytes_depend_on_neither_threads_nor_folders_nor_checks() {
    let sandbox = Sandbox::new();
    sandbox.write("deep/er/level.obj", yard_and_islet());
    sandbox.write("a.toml", "[check]\nmax_bytes = 1\n[[expect]]\nfrom = [0, 0, 0]\nto = [1, 0, 1]");
    sandbox.ok("bake level.obj --threads 1");
    sandbox.ok("bake deep/er/level.obj --threads 3 -c a.toml");
    assert_eq!(sandbox.read("level.nav"), sandbox.read("deep/er/level.nav"));
}

#[test]
fn patterns_and_boxes_choose_what_is_baked() {
    let sandbox = Sandbox::new();
    let area =
        |flags| sandbox.json(&format!("bake level.obj {flags}"))["layers"][0]["area_m2"].take();
    assert_between(&area("--include is*"), 26.0, 36.0);
    assert_between(&area("--exclude is*"), 83.0, 100.0);
    assert_between(&area("--bounds -20,-1,-20,20,5,20"), 83.0, 100.0);
    assert_between(&area("--bounds -8,-1,2,-2,5,7"), 28.0, 30.5);
}

#[test]
fn exports_and_probes_are_in_the_levels_own_coordinates() {
    let sandbox = Sandbox::new();
    sandbox
        .write("cm.obj", z_up_centimetres(&(yard_and_islet() + &floor("deck", 90.0, 3.0, 10.0))));
    sandbox.ok("bake cm.obj --up Z --scale 0.01 --probe 9500,-500,300");
    sandbox.ok("export cm.nav -o mesh.json");
    let export: serde_json::Value = serde_json::from_slice(&sandbox.read("mesh.json")).unwrap();
    let vertices = export["layers"][0]["vertices"].as_array().unwrap();
    for vertex in vertices {
        assert_between(&vertex[0], 9000.0, 10000.0);
        assert_between(&vertex[1], -1000.0, 0.0);
        assert_between(&vertex[2], 295.0, 305.0);
    }
    let obj = sandbox.ok("export cm.nav --format obj").stdout;
    assert_eq!(obj.lines().filter(|line| line.starts_with("v ")).count(), vertices.len());
    assert!(vertices.len() >= 4);
}

#[test]
fn a_pad_size_in_the_levels_own_units_gets_a_warning() {
    let sandbox = Sandbox::new();
    sandbox.write("cm.obj", floor("yard", 0.0, 0.0, 2000.0));
    let warnings = |apex: u32| {
        let pad =
            format!("position = [500, 0, 500]\nradius = 1\ntarget = [1500, 0, 500]\napex = {apex}");
        sandbox.write("pad.toml", format!("[[pad]]\n{pad}"));
        sandbox.ok("bake cm.obj --scale 0.01 -c pad.toml").stderr
    };
    assert_holds(&warnings(200), &["the apex of pad 1 is 200 m"]);
    assert!(!warnings(2).contains("sizes are in metres"));
}
