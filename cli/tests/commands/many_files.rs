//! `check` of many files, and `diff` of two folders.

use serde_json::{Value, json};

use crate::sandbox::{Sandbox, assert_holds, floor};

fn column(rows: &Value, key: &str) -> Value {
    rows.as_array().unwrap().iter().map(|row| row[key].clone()).collect()
}

#[test]
fn check_takes_files_and_folders_and_one_that_fails_stops_no_other() {
    let sandbox = Sandbox::new();
    sandbox.write("small.obj", floor("a", 0.0, 0.0, 5.0));
    sandbox.ok("bake level.obj small.obj -o out/");
    sandbox.ok("bake small.obj -o small.bin");
    let run = sandbox.run("check out/level.nav small.bin --max-polygons 1").ends(1);
    assert_holds(&run.stdout, &["failed: out/level.nav: max_polygons", "small.bin: 1 of 1"]);
    let answers = sandbox.run("check out --max-polygons 1 --json").ends(1).json();
    assert_eq!(column(&answers, "ok"), json!([false, true]));

    sandbox.write("out/deep/bad.nav", "no nav file");
    let answers = sandbox.run("check out --max-polygons 9 --json").ends(2).json();
    assert_eq!(column(&answers, "ok"), json!([false, true, true]));
    assert!(answers[0]["error"].is_string());
    sandbox.run("check out small.obj").refuses_with(&["only one baked file"]);
    std::fs::create_dir(sandbox.path("empty")).unwrap();
    sandbox.run("check empty").refuses_with(&["no .nav file"]);
}

#[test]
fn check_gives_each_file_the_settings_of_its_name() {
    let sandbox = Sandbox::new();
    sandbox.write("common.toml", "[[agent]]\nradius = 0.3");
    sandbox.write("a.toml", "level.files = ['level.obj']");
    sandbox.write("b.toml", "level = { files = ['level.obj'], exclude = ['islet'] }");
    sandbox.ok("bake -c common.toml a.toml b.toml -o out/");
    let check = "check out -c common.toml a.toml b.toml --json";
    sandbox.ok(check);
    sandbox.write("b.toml", "level = { files = ['level.obj'], exclude = [] }");
    assert_eq!(column(&sandbox.run(check).ends(1).json(), "ok"), json!([true, false]));
    sandbox.run("check out common.toml").refuses_with(&["no baked file has the name"]);
}

#[test]
fn diff_matches_the_files_of_two_folders_by_name() {
    let sandbox = Sandbox::new();
    sandbox.write("small.obj", floor("a", 0.0, 0.0, 5.0));
    sandbox.ok("bake level.obj small.obj -o old/");
    sandbox.ok("bake level.obj small.obj -o new/");
    assert_eq!(sandbox.json("diff old new")["same"], true);

    sandbox.ok("bake small.obj --radius 0.3 -o new/");
    sandbox.ok("bake small.obj -o new/more/");
    sandbox.ok("bake small.obj -o old/gone.nav");
    let files = sandbox.run("diff old new --json").ends(1).json()["files"].take();
    assert_eq!(column(&files, "status"), json!(["removed", "compared", "added", "compared"]));
    assert_eq!(column(&files, "same"), json!([null, true, null, false]));
    let text = sandbox.run("diff old new").ends(1).stdout;
    assert_holds(&text, &["gone.nav: removed", "small.nav: the layers differ"]);

    sandbox.write("new/level.nav", "damaged");
    assert_holds(&sandbox.run("diff old new").ends(2).stdout, &["small.nav: the layers differ"]);
    sandbox.run("diff old new/small.nav").refuses_with(&["two folders"]);
}
