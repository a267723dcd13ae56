//! The files that `export` writes. Their contents are tested in `navbake-export`.

use serde_json::Value;

use crate::sandbox::{Sandbox, assert_holds, floor};

fn baked(settings: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("level.toml", settings);
    sandbox.ok("bake level.obj -c level.toml");
    sandbox
}

const TELEPORT: &str = r#"link = [{ kind = "teleport", from = [-5, 0, 5], to = [43, 0, 3] }]"#;

#[test]
fn the_extension_chooses_the_format() {
    let sandbox = baked("");
    let starts: [(&str, &[u8]); 4] =
        [("png", b"\x89PNG"), ("GLB", b"glTF"), ("tscn", b"[gd_scene"), ("denavspace", b"Drag[")];
    for (extension, start) in starts {
        sandbox.ok(&format!("export level.nav -o out.{extension}"));
        assert!(sandbox.read(&format!("out.{extension}")).starts_with(start), "{extension}");
    }
}

#[test]
fn a_tile_set_has_its_links_beside_it() {
    let sandbox = baked(TELEPORT);
    sandbox.ok("export level.nav --format detour -o tiles.bin");
    let side: Value = serde_json::from_slice(&sandbox.read("tiles.links.json")).unwrap();
    assert_eq!([&side["links"][0]["kind"], &side["flags"][6]["name"]], ["teleport"; 2]);
    sandbox.run("export level.nav --format detour").refuses_with(&["-o"]);
    sandbox.run("export level.nav -o a.png --tile-size 8").refuses_with(&["only for"]);
}

#[test]
fn a_dead_link_is_named_and_nothing_is_written() {
    let sandbox = baked(TELEPORT);
    let before = sandbox.names();
    let run = sandbox.run("export level.nav --format detour -o tiles.bin --tile-size 1");
    run.refuses_with(&["link 0, \"teleport\" from -5.00,0.00,5.00 to 43.00,0.00,3.00"]);
    assert_eq!(sandbox.names(), before);
}

#[test]
fn an_engine_takes_one_agent() {
    let sandbox = baked(r#"agent = [{ name = "imp" }, { name = "ogre", radius = 0.8 }]"#);
    for format in ["detour", "godot", "denavspace"] {
        let command = format!("export level.nav --format {format} -o {format}.out");
        sandbox.run(&command).refuses_with(&["imp", "ogre", "--agent"]);
        sandbox.ok(&format!("{command} --agent ogre"));
    }
}

#[test]
fn an_engine_that_knows_only_meshes_refuses_a_grid() {
    let sandbox = baked(r#"agent = [{ space = "grid" }]"#);
    for format in ["detour", "godot"] {
        let run = sandbox.run(&format!("export level.nav --format {format} -o out"));
        run.refuses_with(&["only a walk mesh"]);
    }
}

const DETOUR: &str = "export level.nav --format detour -o town.bin";
const DENAVSPACE: &str = "export level.nav -o town.denavspace";

#[test]
fn the_files_written_are_listed_with_their_sizes() {
    let sandbox = baked("");
    let line = |name| format!("{name}: {} bytes\n", sandbox.read(name).len());
    assert_eq!(sandbox.ok(DETOUR).stdout, line("town.bin") + &line("town.links.json"));
    assert_eq!(sandbox.ok("export level.nav -o a.glb").stdout, line("a.glb"));
    assert_eq!(sandbox.ok(&format!("{DETOUR} -q")).stdout, "");
    let piped = sandbox.ok(&format!("{DETOUR} --side-file -"));
    assert!(piped.json()["flags"].is_array());
    assert_holds(&piped.stderr, &[&line("town.bin")]);
}

#[test]
fn only_replacing_the_side_file_of_another_export_is_a_warning() {
    let sandbox = baked(TELEPORT);
    let warns = |command: &str, owner| {
        assert_holds(&sandbox.ok(command).stderr, &["town.links.json", owner, "--side-file"]);
    };
    assert_eq!(sandbox.ok(DETOUR).stderr, "");
    warns(DENAVSPACE, "Detour");
    warns("export level.nav --format denavspace -o town.space", "town.denavspace");
    warns(DETOUR, "town.space");
    sandbox.ok("bake level.obj");
    warns("export level.nav --format detour -o town.tiles", "Detour");
    for (command, radius) in [(DENAVSPACE, 0.5), (&*format!("{DETOUR} --side-file d.json"), 0.6)] {
        sandbox.ok(command);
        sandbox.ok(&format!("bake level.obj --radius {radius}"));
        assert_eq!(sandbox.ok(command).stderr, "");
    }
}

#[test]
fn a_named_side_file_leaves_the_other_engines_alone() {
    let sandbox = baked(TELEPORT);
    sandbox.ok(DETOUR);
    let before = sandbox.read("town.links.json");
    assert_eq!(sandbox.ok(&format!("{DENAVSPACE} --side-file spaces.json")).stderr, "");
    assert_eq!(sandbox.read("town.links.json"), before);
    assert_holds(&sandbox.text("spaces.json"), &["town.denavspace", "teleport"]);
}

#[test]
fn a_side_file_takes_the_place_of_no_other_file() {
    let sandbox = baked("");
    let before = sandbox.names();
    let refusals = [
        ("./town.bin", "both the export and its side file"),
        ("level.nav", "also an input"),
        ("level.obj", "is no side file"),
        ("nowhere/a.json", "cannot write"),
    ];
    for (name, reason) in refusals {
        sandbox.run(&format!("{DETOUR} --side-file {name}")).refuses_with(&[reason]);
    }
    sandbox.run("export level.nav -o a.png --side-file a.json").refuses_with(&["only for"]);
    assert_eq!(sandbox.names(), before);
}

#[test]
fn a_picture_says_that_it_leaves_out_a_lid_and_can_keep_it() {
    let sandbox = baked("");
    assert_eq!(sandbox.ok("export level.nav -o open.png").stderr, "");
    sandbox.write("level.obj", floor("yard", 0.0, 0.0, 9.0) + &floor("lid", -5.0, 20.0, 30.0));
    sandbox.ok("bake level.obj");
    assert_holds(&sandbox.ok("export level.nav -o cut.png").stderr, &["sky box", "--keep-sky"]);
    assert_eq!(sandbox.ok("export level.nav -o whole.png --keep-sky").stderr, "");
    assert!(sandbox.read("cut.png") != sandbox.read("whole.png"));
    sandbox.run("export level.nav -o a.glb --keep-sky").refuses_with(&["only for"]);
}
