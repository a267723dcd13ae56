//! `init`

use crate::sandbox::{Sandbox, assert_holds, repository, z_up_centimetres};

#[test]
fn the_printed_file_holds_the_defaults() {
    let sandbox = Sandbox::new();
    sandbox.write("a.toml", sandbox.ok("init level.obj").stdout);
    sandbox.ok("bake -c a.toml -o a.nav");
    sandbox.ok("bake level.obj");
    assert_eq!(sandbox.read("a.nav"), sandbox.read("level.nav"));
}

#[test]
fn its_commented_examples_are_valid_settings() {
    let sandbox = Sandbox::new();
    let text = sandbox.ok("init").stdout;
    let body = &text[text.find("[level]").unwrap()..];
    let is_example = |rest: &&str| rest.starts_with('[') || rest.contains(" = ");
    let live = body.lines().map(|line| line.strip_prefix("# ").filter(is_example).unwrap_or(line));
    let settings = navbake::Settings::parse(&live.collect::<Vec<_>>().join("\n"), "a".as_ref());
    let settings = settings.unwrap();
    settings.validate().unwrap();
    assert_eq!(settings.budgets.max_bytes, Some(1_000_000));
}

#[test]
fn units_and_axes_are_guessed_and_the_path_is_relative_to_the_file() {
    let sandbox = Sandbox::new();
    let toy_map = std::fs::read_to_string(repository().join("fixtures/toy_map.obj")).unwrap();
    sandbox.write("art/town.obj", z_up_centimetres(&toy_map));
    sandbox.write("nav/.keep", "");
    sandbox.ok("init art/town.obj -o nav/town.toml");
    let guesses = ["up = \"z\"", "scale = 0.01", "../art/town.obj", "120.0 by 120.0 m, and 30.0 m"];
    assert_holds(&sandbox.text("nav/town.toml"), &guesses);
    sandbox.run("init -o nav/town.toml").refuses_with(&["already exists"]);
}
