//! The files that `export` writes. Their contents are tested in `navbake-export`.

use serde_json::Value;

use crate::sandbox::Sandbox;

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
        let command = format!("export level.nav --format {format} -o out");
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
