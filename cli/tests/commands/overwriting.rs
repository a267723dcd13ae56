//! No command replaces a file that is not of the kind that it writes.

use crate::sandbox::{Sandbox, floor};

/// Every way to write a file, with `OUT` for its name.
const WRITERS: [&str; 15] = [
    "bake level.obj -o OUT",
    "prune level.nav --probe -5,0,5 -o OUT",
    "bake level.obj --depfile OUT",
    "export level.nav --format json -o OUT",
    "export level.nav --format obj -o OUT",
    "export level.nav --format glb -o OUT",
    "export level.nav --format png -o OUT",
    "export level.nav --format godot -o OUT",
    "export level.nav --format detour --side-file - -o OUT",
    "export level.nav --format denavspace --side-file - -o OUT",
    "export level.nav --format detour -o tiles.bin --side-file OUT",
    "export level.nav --format denavspace -o a.denavspace --side-file OUT",
    "view level.nav -o OUT",
    "playtest level.nav --routes 1 --replay OUT",
    "playtest level.nav --routes 1 --occupancy OUT",
];

/// Which of `WRITERS` write the same kind of file.
const SAME_KINDS: [[usize; 2]; 3] = [[0, 1], [10, 11], [12, 13]];

#[test]
fn a_users_file_stays_whatever_its_name_and_format() {
    let sandbox = Sandbox::new();
    sandbox.ok("bake level.obj");
    let scene = "[gd_scene load_steps=2 format=3]\n\n[sub_resource type=\"NavigationMesh\" id=\"NavigationMesh_k3x0a\"]\n";
    for (name, content) in [
        ("map.tmj", "{\"type\": \"map\", \"width\": 2}"),
        ("sorted.json", "{\"layers\": [{\"data\": [1, 1]}], \"type\": \"map\"}"),
        ("notes.nav", "my notes"),
        ("other.obj", &floor("a", 0.0, 0.0, 5.0)),
        ("model.glb", "glTF\x02\0\0\0{\"asset\":{\"generator\":\"Blender\"}}"),
        ("main.tscn", scene),
        ("index.html", "<!doctype html><title>Mine</title>"),
        ("Makefile", "level.nav: level.obj\n\tnavbake bake level.obj\n"),
        ("ci.yml", "name: build\n"),
    ] {
        sandbox.write(name, content);
        for writer in WRITERS {
            sandbox.run(&writer.replace("OUT", name)).refuses_with(&[name, "overwritten"]);
            assert_eq!(sandbox.text(name), content, "{writer}");
        }
    }
}

#[test]
fn each_output_replaces_an_empty_file_and_its_own_kind_and_no_other() {
    let sandbox = Sandbox::new();
    sandbox.ok("bake level.obj");
    for (first, writer) in WRITERS.iter().enumerate() {
        sandbox.write("out", "");
        sandbox.ok(&writer.replace("OUT", "out"));
        let written = sandbox.read("out");
        for (second, other) in WRITERS.iter().enumerate() {
            let is_same = first == second
                || SAME_KINDS.iter().any(|kind| kind.contains(&first) && kind.contains(&second));
            let status = sandbox.run(&other.replace("OUT", "out")).status;
            assert_eq!(status, Some(if is_same { 0 } else { 2 }), "{other} over {writer}");
            sandbox.write("out", &written);
        }
    }
}

#[test]
fn a_json_export_whose_keys_were_sorted_is_replaced() {
    let sandbox = Sandbox::new();
    sandbox.ok("bake level.obj");
    sandbox
        .write("out.json", "{\n  \"layers\": [{\"agent\": {\"name\": \"old\"}}], \"up\": \"y\"}");
    sandbox.ok("export level.nav --format json -o out.json");
    assert!(sandbox.text("out.json").contains("\"polygons\""));
}

#[test]
fn a_damaged_nav_file_is_baked_again_and_a_batch_spares_a_stranger() {
    let sandbox = Sandbox::new();
    sandbox.ok("bake level.obj");
    sandbox.write("level.nav", &sandbox.read("level.nav")[..9]);
    sandbox.write("b.obj", floor("a", 0.0, 0.0, 5.0));
    sandbox.write("b.nav", "another tool's");
    sandbox.run("bake level.obj b.obj").ends(2);
    sandbox.ok("inspect level.nav");
    assert_eq!(sandbox.text("b.nav"), "another tool's");
    sandbox.run("bake level.obj -o x --depfile x").refuses_with(&["both"]);
}
