//! How the command gets on with shells, pipes and file systems.

use std::process::Stdio;

use crate::sandbox::{NAVBAKE, Run, Sandbox, assert_holds, floor};

#[test]
fn quiet_drops_warnings_and_the_summary_but_not_json() {
    let sandbox = Sandbox::new();
    let upside_down = floor("a", 0.0, 0.0, 30.0).replace("-4 -3 -2 -1", "-1 -2 -3 -4");
    sandbox.write("level.obj", upside_down + &floor("b", 50.0, 0.0, 5.0));
    assert_holds(&sandbox.ok("bake level.obj").stderr, &["warning:", "--winding cw"]);
    let run = sandbox.ok("bake level.obj --quiet");
    assert_eq!(run.stdout + &run.stderr, "");
    assert_holds(
        sandbox.json("-q bake level.obj")["warnings"][0].as_str().unwrap(),
        &["face down"],
    );
}

#[test]
fn a_closed_pipe_is_no_error() {
    let sandbox = Sandbox::new();
    for arguments in [
        "bake level.obj",
        "inspect level.nav --json",
        "export level.nav --format obj",
        "completions zsh",
    ] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let mut command = sandbox.command(NAVBAKE);
        command.args(arguments.split(' ')).stdout(Stdio::from(writer));
        assert_eq!(Run::of(&mut command).ends(0).stderr, "");
    }
}

#[test]
fn completions_know_the_flags() {
    for shell in ["bash", "zsh", "fish", "powershell"] {
        assert_holds(&Sandbox::new().ok(&format!("completions {shell}")).stdout, &["step-height"]);
    }
}

#[cfg(unix)]
#[test]
fn a_write_that_fails_half_way_leaves_the_old_file() {
    let sandbox = Sandbox::new();
    sandbox.ok("bake level.obj");
    for command in ["bake level.obj", "export level.nav --format json"] {
        sandbox.write("old", "old");
        let script = format!("trap '' XFSZ; ulimit -f 0; navbake {command} -o old");
        sandbox.shell(&script).refuses_with(&["cannot write old"]);
        assert_eq!(sandbox.text("old"), "old");
        assert_eq!(sandbox.names(), ["level.nav", "level.obj", "old"]);
    }
}

#[cfg(unix)]
#[test]
fn outputs_keep_their_links_and_permissions() {
    let script = "umask 022; echo old > real.nav; chmod 640 real.nav; ln -s real.nav link.nav
        navbake -q bake level.obj -o link.nav; navbake -q bake level.obj
        test -L link.nav; cmp real.nav level.nav; ls -l level.nav real.nav | cut -c1-10";
    assert_eq!(Sandbox::new().shell(script).ends(0).stdout, "-rw-r--r--\n-rw-r-----\n");
}

#[cfg(unix)]
#[test]
fn a_named_pipe_is_written_to_and_not_replaced() {
    let script = "navbake -q bake level.obj; mkfifo pipe; cat pipe &
        navbake export level.nav --format json -o pipe; test -p pipe; wait";
    assert_eq!(Sandbox::new().shell(script).ends(0).json()["layers"][0]["agent"]["radius"], 0.4);
}
