//! `view`. What the page does in a browser is tested by `tools/checks/viewer.test.js`.

use crate::sandbox::{Sandbox, assert_holds, floor};

#[test]
fn a_page_is_named_after_its_file_and_holds_no_name_as_markup() {
    let sandbox = Sandbox::new();
    sandbox.write("level.obj", floor("</script><blink>", 0.0, 0.0, 9.0));
    sandbox.ok("bake level.obj --name <blink>");
    assert_eq!(sandbox.ok("view level.nav level.obj").stderr, "");
    let page = sandbox.text("level.html");
    assert!(page.starts_with("<!doctype html>") && !page.contains("<blink>"));
    sandbox.ok("view level.nav level.obj -o again.html");
    assert!(sandbox.text("again.html") == page);
}

#[test]
fn a_changed_level_is_shown_with_a_warning() {
    let sandbox = Sandbox::new();
    sandbox.ok("bake level.obj");
    sandbox.write("level.obj", floor("yard", 0.0, 0.0, 9.0));
    assert_holds(&sandbox.ok("view level.nav level.obj").stderr, &["level.obj has changed"]);
}

#[test]
fn the_unpruned_file_must_hold_all_of_the_pruned_one() {
    let sandbox = Sandbox::new();
    sandbox.ok("bake level.obj");
    sandbox.ok("prune level.nav -o yard.nav --probe -5,0,5");
    sandbox.ok("view yard.nav --unpruned level.nav");
    let swapped = sandbox.run("view level.nav --unpruned yard.nav");
    swapped.refuses_with(&["yard.nav is not what level.nav was pruned from", "lacks ground"]);
    assert!(!sandbox.path("level.html").exists());
}

#[test]
fn a_page_never_replaces_an_input() {
    let sandbox = Sandbox::new();
    sandbox.ok("bake level.obj");
    sandbox.run("view level.nav level.obj -o level.obj").refuses_with(&["also an input"]);
    sandbox.run("view level.nav -o level.obj").refuses_with(&["is no viewer page"]);
}
