//! Several files and several levels in one call.

use crate::sandbox::{NAVBAKE, Run, Sandbox, assert_holds, floor};

fn with_second_level() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("far.obj", floor("far", 100.0, 0.0, 5.0));
    sandbox
}

#[test]
fn files_are_one_level_if_they_share_an_output_or_a_settings_file() {
    let sandbox = with_second_level();
    assert_eq!(sandbox.json("bake level.obj far.obj -o all.nav")["layers"][0]["islands"], 3);
    sandbox.write("world.toml", "[level]\nfiles = ['level.obj', 'far.obj']");
    sandbox.ok("bake -c world.toml");
    assert_eq!(sandbox.read("world.nav"), sandbox.read("all.nav"));
}

#[test]
fn otherwise_each_is_baked_as_it_would_be_alone() {
    let sandbox = with_second_level();
    sandbox.ok("bake level.obj far.obj");
    assert_eq!(sandbox.json("bake far.obj -o out/")[0]["layers"][0]["islands"], 1);
    assert_eq!(sandbox.read("far.nav"), sandbox.read("out/far.nav"));
    assert_eq!(sandbox.json("inspect level.nav")["layers"][0]["islands"], 2);
}

#[test]
fn a_bad_level_stops_no_other() {
    let sandbox = with_second_level();
    sandbox.write("bad.obj", "");
    let run = sandbox.run("bake level.obj bad.obj far.obj --json --depfile all.d").ends(2);
    assert_holds(&run.stderr, &["empty", "1 of 3 levels failed: bad.obj"]);
    let attempts = run.json();
    assert_holds(attempts[1]["error"].as_str().unwrap(), &["bad.obj"]);
    assert_eq!(attempts[2]["bytes"], sandbox.read("far.nav").len());
    assert_eq!(
        sandbox.text("all.d"),
        "level.nav: level.obj\nlevel.obj:\nfar.nav: far.obj\nfar.obj:\n"
    );
    assert!(!sandbox.path("bad.nav").exists());
}

#[test]
fn two_levels_never_share_an_output() {
    let sandbox = Sandbox::new();
    sandbox.write("old/level.obj", floor("a", 0.0, 0.0, 5.0));
    sandbox.run("bake level.obj old/level.obj -o out/").refuses_with(&["would both be baked"]);
    assert_eq!(sandbox.names(), ["level.obj", "old"]);
}

#[test]
fn a_depfile_names_the_level_and_the_settings_in_makes_spelling() {
    let sandbox = Sandbox::new();
    sandbox.write("my $map #1.obj", floor("a", 0.0, 0.0, 5.0));
    sandbox.write("a.toml", "");
    let arguments = ["bake", "my $map #1.obj", "-c", "a.toml", "-o", "a b.nav", "--depfile", "a.d"];
    Run::of(sandbox.command(NAVBAKE).args(arguments)).ends(0);
    assert!(sandbox.text("a.d").starts_with("a\\ b.nav: my\\ $$map\\ \\#1.obj a.toml\n"));
    sandbox.write("a=b.obj", floor("a", 0.0, 0.0, 5.0));
    sandbox.ok("bake a=b.obj --depfile a.d --depfile-for ninja");
    assert_eq!(sandbox.text("a.d"), "a=b.nav: a=b.obj\n");
}
