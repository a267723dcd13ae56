//! Odd names in depfiles: Make watches the very file, or the bake warns that it cannot.
#![cfg(unix)]

use std::time::{Duration, SystemTime};

use crate::sandbox::{NAVBAKE, Run, Sandbox, assert_holds, floor};

fn bake(sandbox: &Sandbox, level: &str, tool: &str) -> Run {
    sandbox.write(level, floor("quay", 0.0, 0.0, 9.0));
    let flags = ["-o", "x.nav", "--depfile", "x.d", "--depfile-for", tool];
    Run::of(sandbox.command(NAVBAKE).args(["bake", level]).args(flags)).ends(0)
}

fn touch(sandbox: &Sandbox, name: &str) {
    let file = std::fs::File::options().write(true).open(sandbox.path(name)).unwrap();
    file.set_modified(SystemTime::now() + Duration::from_secs(60)).unwrap();
}

#[test]
fn make_watches_a_name_with_wildcards_and_not_what_they_match() {
    for level in ["yard[1].obj", "yard?.obj", "y*.obj", "Bob's (old).obj"] {
        let sandbox = Sandbox::new();
        sandbox.write("Makefile", "x.nav:\n\t@echo stale\ninclude x.d\n");
        sandbox.write("yard1.obj", "");
        assert_eq!(bake(&sandbox, level, "make").stderr, "");
        let is_stale = || sandbox.shell("make").ends(0).stdout.contains("stale");
        touch(&sandbox, "yard1.obj");
        assert!(!is_stale(), "{level}");
        touch(&sandbox, level);
        assert!(is_stale(), "{level}");
        std::fs::remove_file(sandbox.path(level)).unwrap();
        assert!(is_stale(), "{level}");
    }
}

#[test]
fn a_name_that_the_tool_cannot_read_gets_a_warning() {
    for (level, tool) in [("a(b)", "make"), ("Bob's.obj", "ninja"), ("a;b.obj", "ninja")] {
        assert_holds(&bake(&Sandbox::new(), level, tool).stderr, &[level, "rename the file"]);
    }
}
