//! Names of files as people on Windows write them.

use crate::sandbox::{NAVBAKE, Run, Sandbox, floor};

#[test]
fn names_need_not_be_ascii() {
    let sandbox = Sandbox::new();
    sandbox.write("Größe 大/höf 庭.obj", floor("a", 0.0, 0.0, 9.0));
    sandbox.write("Größe 大/庭.toml", "level.files = ['höf 庭.obj']");
    let bake = ["bake", "-c", "Größe 大/庭.toml", "-o", "Größe 大/ö.nav", "--cache", "кэш"];
    Run::of(sandbox.command(NAVBAKE).args(bake)).ends(0);
    assert_eq!(
        Run::of(sandbox.command(NAVBAKE).args(["verify", "Größe 大/ö.nav"])).ends(0).stderr,
        ""
    );
    assert!(sandbox.path("кэш").read_dir().unwrap().count() > 0);
}

#[cfg(windows)]
#[test]
fn wildcards_are_expanded_in_files_and_not_in_patterns() {
    let sandbox = Sandbox::new();
    sandbox.write("art [old]/b.OBJ", floor("far", 20.0, 0.0, 9.0));
    sandbox.write(
        "art [old]/a.obj",
        floor("near", 0.0, 0.0, 9.0) + &floor("level_top", 50.0, 0.0, 9.0),
    );
    let bake = |files: &[&str], output| {
        let flags = ["--exclude", "level*", "-o", output];
        Run::of(sandbox.command(NAVBAKE).arg("bake").args(files).args(flags)).ends(0);
        sandbox.read(output)
    };
    assert_eq!(
        bake(&[r"art [old]\*.obj"], "wild.nav"),
        bake(&["art [old]/a.obj", "art [old]/b.OBJ"], "named.nav")
    );
    assert_eq!(sandbox.json("inspect wild.nav")["layers"][0]["islands"], 2);
    assert_eq!(sandbox.json("check *.nav --max-bytes 9999").as_array().unwrap().len(), 2);
    sandbox.run("bake *.glb").refuses_with(&["*.glb"]);
}

#[cfg(windows)]
#[test]
fn drive_letters_and_backslashes_name_the_same_files() {
    let sandbox = Sandbox::new();
    sandbox.ok("bake level.obj -o plain.nav");
    let level = sandbox.path("level.obj").display().to_string();
    assert_eq!(&level[1..3], r":\");
    sandbox.write("deep/set.toml", format!("level.files = ['{level}']"));
    sandbox.write("deep/up.toml", r"level.files = ['..\level.obj']");
    let verbatim = format!(r"\\?\{level}");
    for given in [&level, &verbatim, r".\level.obj", r"deep\set.toml", r"deep\up.toml"] {
        Run::of(sandbox.command(NAVBAKE).args(["bake", given, "-o", r"deep\out.nav"])).ends(0);
        assert_eq!(sandbox.read("deep/out.nav"), sandbox.read("plain.nav"), "{given}");
    }
    sandbox.run("bake level.obj -o LEVEL.OBJ").refuses_with(&["overwritten"]);
}
