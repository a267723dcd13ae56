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
        sandbox.write("old", "");
        sandbox.ok(&format!("{command} -o old"));
        let old = sandbox.read("old");
        let script = format!("trap '' XFSZ; ulimit -f 0; navbake {command} -o old");
        sandbox.shell(&script).refuses_with(&["cannot write old"]);
        assert_eq!(sandbox.read("old"), old);
        assert_eq!(sandbox.names(), ["level.nav", "level.obj", "old"]);
    }
}

#[cfg(unix)]
#[test]
fn outputs_keep_their_links_and_permissions() {
    let script = "umask 022; touch real.nav; chmod 640 real.nav; ln -s real.nav link.nav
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

#[test]
fn every_command_finds_the_level_alike_and_says_so_when_it_cannot() {
    let sandbox = Sandbox::new();
    sandbox.write("art/yard.obj", floor("a", 0.0, 0.0, 9.0));
    sandbox.write("art/yard.toml", "level.files = ['yard.obj']");
    sandbox.ok("bake art/yard.toml");
    sandbox.ok("bake art/yard.toml -o build/");
    for (command, status_without) in [
        ("verify", 0),
        ("view", 0),
        ("playtest --routes 1", 2),
        ("explain --from 2,0,2 --to 4,0,4", 2),
    ] {
        for found in
            ["art/yard.nav", "build/yard.nav -c art/yard.toml", "build/yard.nav art/yard.obj"]
        {
            assert_eq!(sandbox.ok(&format!("{command} {found}")).stderr, "");
        }
        let lost = sandbox.run(&format!("{command} build/yard.nav")).ends(status_without);
        assert_holds(&lost.stderr, &["cannot find the level file yard.obj"]);
    }
}

#[cfg(unix)]
#[test]
fn an_interrupt_leaves_no_temporary_file_and_ends_the_process_by_its_signal() {
    use std::os::unix::process::ExitStatusExt;

    let sandbox = Sandbox::new();
    sandbox.write("wide.obj", floor("a", 0.0, 0.0, 20_000.0));
    for round in 0..6 {
        let cache = format!("cache{round}");
        let mut bake = sandbox
            .command(NAVBAKE)
            .args(["-q", "bake", "wide.obj", "--cache", &cache])
            .spawn()
            .unwrap();
        let names = || -> Vec<String> {
            let entries = std::fs::read_dir(sandbox.path(&cache)).into_iter().flatten().flatten();
            entries.map(|entry| entry.file_name().into_string().unwrap()).collect()
        };
        while names().len() < 20 {
            assert_eq!(bake.try_wait().unwrap(), None);
        }
        sandbox.shell(&format!("kill -INT {}", bake.id())).ends(0);
        assert_eq!(bake.wait().unwrap().signal(), Some(2));
        assert!(names().iter().all(|name| name.ends_with(".navtile")), "{:?}", names());
    }
}
