//! Each refusal names its cause, ends with status 2, and leaves every file as it was.

use crate::sandbox::{Sandbox, floor, yard_and_islet};

/// A damaged nav file, which a bake may replace and no command can read.
const OLD: &[u8] = b"\x89NAV old";

#[track_caller]
fn refuses(files: &[(&str, &str)], arguments: &str, phrases: &[&str]) {
    let sandbox = Sandbox::new();
    sandbox.write("old.nav", OLD);
    files.iter().for_each(|(name, content)| sandbox.write(name, content));
    let before = sandbox.names();
    sandbox.run(arguments).refuses_with(phrases);
    assert_eq!(sandbox.names(), before);
    assert_eq!(sandbox.read("old.nav"), OLD);
    assert_eq!(sandbox.text("level.obj"), yard_and_islet());
}

#[test]
fn levels_that_cannot_be_baked() {
    let bake = |obj: &str, phrases| refuses(&[("a.obj", obj)], "bake a.obj -o old.nav", phrases);
    refuses(&[], "bake gone.obj -o old.nav --json", &["gone.obj", "cannot read"]);
    refuses(&[], "bake", &["no level to bake"]);
    bake("v 0 0 0\n", &["a.obj", "no faces"]);
    bake("v 0 0 0\nv 0 nan 1\nv 1 0 0\nf 1 2 3\n", &["a.obj:2", "nan"]);
    let upside_down = floor("a", 0.0, 0.0, 10.0).replace("-4 -3 -2 -1", "-1 -2 -3 -4");
    bake(&upside_down, &["nothing in a.obj is walkable for agent \"default\"", "--winding cw"]);
}

#[test]
fn settings_that_leave_nothing_or_point_at_nothing() {
    let bake =
        |flags, phrases| refuses(&[], &format!("bake level.obj -o old.nav {flags}"), phrases);
    bake("--min-island-area 500", &["smaller than 500", "--min-island-area"]);
    bake("--probe 43,50,3", &["43,50,3", "nearest", "43,0,3"]);
    bake("--probe-object spawn*", &["spawn*", "no object"]);
}

#[test]
fn impossible_flags() {
    let bake =
        |flags, phrases| refuses(&[], &format!("bake level.obj -o old.nav {flags}"), phrases);
    bake("--radius -1", &["agent.radius", "above 0", "--radius"]);
    bake("--radius 1 --shape capsule", &["agent.shape", "a capsule of radius 1"]);
    bake("--cell-size nan", &["grid.cell_size", "--cell-size"]);
    bake("--probe 1,2", &["--probe", "three numbers"]);
    bake("-o -", &["standard output"]);
    bake("--up x", &["--up", "y, z"]);
}

#[test]
fn a_settings_file_with_a_mistake() {
    let files = [("a.toml", "[[agent]]\n\nraduis = 0.3\n")];
    refuses(&files, "bake level.obj -c a.toml -o old.nav", &["a.toml:3", "raduis", "`radius`"]);
    refuses(&[], "bake level.obj -c gone.toml -o old.nav", &["gone.toml"]);
}

#[test]
fn outputs_that_cannot_or_must_not_be_written() {
    refuses(&[], "bake level.obj -o gone/a.nav", &["cannot write gone/a.nav", "create the folder"]);
    refuses(&[], "bake level.obj -o old.nav/a.nav", &["cannot write old.nav/a.nav"]);
    refuses(&[], "bake level.obj -o ./level.obj", &["level.obj", "overwritten"]);
    refuses(&[("b.obj", "")], "bake -o level.obj b.obj", &["level.obj is no nav file"]);
    refuses(&[], "bake level.obj --depfile level.obj", &["also an input"]);
    refuses(&[], "bake level.obj --depfile gone/a.d", &["gone/a.d"]);
}

#[test]
fn files_that_are_no_nav_files() {
    for command in ["inspect", "check", "diff old.nav", "export -o a.json", "prune -o a.nav"] {
        refuses(&[], &format!("{command} old.nav"), &["old.nav"]);
    }
    refuses(&[], "inspect gone.nav", &["cannot read gone.nav"]);
}

#[test]
fn exports_that_cannot_be_made() {
    let sandbox = Sandbox::new();
    sandbox.ok("bake level.obj");
    sandbox.run("export level.nav -o a.txt").refuses_with(&["--format"]);
    sandbox.run("export level.nav -o a.json --agent ogre").refuses_with(&["ogre", "default"]);
    sandbox.run("export level.nav --format json -o level.nav").refuses_with(&["also an input"]);
    assert_eq!(sandbox.names(), ["level.nav", "level.obj"]);
}

#[test]
fn an_export_replaces_an_earlier_export_but_not_the_level() {
    let sandbox = Sandbox::new();
    sandbox.ok("bake level.obj -o out/");
    sandbox.run("export out/level.nav -o level.obj").refuses_with(&["is no OBJ export"]);
    assert_eq!(sandbox.text("level.obj"), yard_and_islet());
    for _ in 0..2 {
        sandbox.ok("export out/level.nav -o out/level.obj");
    }
}
