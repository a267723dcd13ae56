//! Errors and warnings: all of them at once, each once, and each true.

use std::collections::BTreeSet;
use std::path::Path;

use crate::sandbox::{NAVBAKE, Run, Sandbox, assert_holds, floor, repository};

fn bake_with(settings: &str) -> Run {
    let sandbox = Sandbox::new();
    sandbox.write("a.toml", settings);
    sandbox.run("bake level.obj -c a.toml")
}

#[test]
fn every_bad_link_end_probe_and_pattern_is_in_one_error() {
    let settings =
        "prune = { probes = [[-5, 0, 5], [20, 0, 1], [20, 0, 2]], probe_objects = ['x*', 'z*'] }
        link = [{ kind = 'rope', from = [-5, 9, 5], to = [43, 9, 3] },
                { kind = 'rope', from = [-5, 0, 5], to = [43, 8, 3] }]";
    let ends =
        ["a.toml:2: link.from: -5,9,5", "a.toml:2: link.to: 43,9,3", "a.toml:3: link.to: 43,8,3"];
    bake_with(settings)
        .refuses_with(&[&ends[..], &["7 faults", "20,0,1", "20,0,2", "x*", "z*"]].concat());
    let sandbox = Sandbox::new();
    sandbox.ok("bake level.obj");
    sandbox
        .run("prune level.nav -o x.nav --probe 20,0,1 20,0,2")
        .refuses_with(&["20,0,1", "20,0,2"]);
}

#[test]
fn only_an_area_that_covers_no_ground_is_warned_of() {
    for (place, is_idle) in [
        ("box = [[100, 0, 0], [110, 1, 9]]", true),
        ("box = [[-9, 1, 1], [-1, 3, 9]]", true),
        ("prism = { points = [[9, 0, 0], [20, 0, 0], [9, 0, 9]], height = 1 }", true),
        ("box = [[-9, 0, 1], [-7, 1, 3]]", false),
        ("object = 'islet'", false),
    ] {
        for walkable in [true, false] {
            let run = bake_with(&format!("[[area]]\nname = 'bog'\nwalkable = {walkable}\n{place}"))
                .ends(0);
            assert_eq!(run.stderr.contains("a.toml:1: area \"bog\" covers no"), is_idle, "{place}");
        }
    }
}

#[test]
fn a_trigger_that_aims_far_from_any_ground_is_warned_of() {
    let pad = |y| {
        format!("[[pad]]\nposition = [-8, 0, 5]\nradius = 0.5\ntarget = [-4, {y}, 5]\napex = 1")
    };
    assert_holds(&bake_with(&pad(20)).ends(0).stderr, &["aims at -4,20,5, which is 20.0 m above"]);
    assert_eq!(bake_with(&pad(0)).ends(0).stderr, "");
    let gate = "[[teleporter]]\nbox = [[-6, 0, 4], [-5, 2, 5]]\nto = [9e7, 0, 0]";
    let warning = bake_with(gate).ends(0).stderr;
    assert!(
        warning.contains("from the nearest ground") && !warning.contains("leads onto it"),
        "{warning}"
    );
}

#[test]
fn a_pad_with_only_steered_links_is_not_said_to_have_none() {
    let sandbox = Sandbox::new();
    sandbox.write("level.obj", floor("near", 0.0, 0.0, 8.0) + &floor("far", 24.0, 0.0, 8.0));
    let pad = "[[pad]]\nposition = [6, 0, 4]\nradius = 1\nvelocity = [4, 16, 0]";
    sandbox.write("a.toml", format!("[[agent]]\nair_acceleration = 10\nrun_speed = 8\n{pad}"));
    let report = sandbox.json("bake level.obj -c a.toml --double-jump-height 0");
    assert!(report["layers"][0]["links_by_kind"]["jump_pad"].as_u64() > Some(0));
    assert_holds(report["warnings"][0].as_str().unwrap(), &["serves only those who steer"]);
}

#[test]
fn a_hint_is_printed_once_and_units_are_blamed_only_with_cause() {
    let sandbox = Sandbox::new();
    sandbox.write("down.obj", floor("a", 0.0, 0.0, 30.0).replace("-4 -3 -2 -1", "-1 -2 -3 -4"));
    for flags in ["", " --quiet"] {
        let said = sandbox.run(&format!("bake down.obj{flags}")).ends(2).stderr;
        assert_eq!(said.matches("--winding cw").count(), 1, "{said}");
    }
    sandbox.write("plain.obj", floor("a", 0.0, 0.0, 1000.0));
    for arguments in ["plain.obj --space grid --spacing 0.05", "level.obj --radius 6 --height 13"] {
        let said = sandbox.run(&format!("bake {arguments}")).ends(2).stderr;
        assert!(!said.contains("scale") && !said.contains("centimetres"), "{said}");
    }
}

/// The words that look like flags in a folder's Rust files, and the flags of the settings that they advise.
fn advised_flags(folder: &Path, flags: &mut BTreeSet<String>) {
    for path in std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        if path.is_dir() {
            advised_flags(&path, flags);
            continue;
        }
        let text = std::fs::read_to_string(path).unwrap();
        let code =
            text.lines().filter(|line| !line.trim_start().starts_with("//")).collect::<String>();
        for table in ["`level.", "`grid.", "`agent.", "`prune."] {
            let keys = code.split(table).skip(1).filter_map(|rest| rest.split(['`', ' ']).next());
            flags.extend(
                keys.map(|key| format!("--{}", key.replace("probes", "probe").replace('_', "-"))),
            );
        }
        let words = text.split(|c: char| !(c.is_ascii_alphabetic() || c == '-'));
        let is_flag = |word: &&str| {
            word.strip_prefix("--").is_some_and(|it| it.starts_with(char::is_alphabetic))
        };
        flags.extend(words.filter(is_flag).map(str::to_owned));
    }
}

#[test]
fn only_flags_that_exist_are_advised() {
    let sandbox = Sandbox::new();
    let commands = ["bake", "prune", "check", "path", "export", "explain", "view", "playtest"];
    let help: String = commands.map(|it| sandbox.ok(&format!("{it} --help")).stdout).concat();
    let mut flags = BTreeSet::new();
    advised_flags(&repository().join("cli/src"), &mut flags);
    for entry in std::fs::read_dir(repository().join("crates")).unwrap() {
        advised_flags(&entry.unwrap().path().join("src"), &mut flags);
    }
    assert!(flags.contains("--keep-buried"));
    let known: BTreeSet<&str> = help.split_whitespace().collect();
    flags.retain(|flag| !known.contains(flag.as_str()));
    assert_eq!(flags, BTreeSet::new());

    sandbox.write("a.toml", r#"level.files = ["art\town\\level.obj"]"#);
    let said = sandbox.run("bake -c a.toml").ends(2).stderr;
    assert!(said.contains("a.toml:1") && !said.contains("--"), "{said}");
}

#[test]
fn labels_have_colour_only_when_it_is_wanted_and_help_wraps() {
    let sandbox = Sandbox::new();
    let forced = Run::of(
        sandbox.command(NAVBAKE).arg("bake").env("CLICOLOR_FORCE", "1").env_remove("NO_COLOR"),
    );
    assert_holds(&forced.stderr, &["\x1b[31merror:"]);
    assert!(sandbox.run("bake").stderr.starts_with("error:"));
    let help =
        Run::of(sandbox.command(NAVBAKE).args(["bake", "--help"]).env("COLUMNS", "70")).stdout;
    assert!(help.lines().all(|line| line.len() <= 70), "{help}");
}

#[test]
fn a_long_bake_blames_the_setting_that_makes_it_so() {
    use navbake::{Settings, Stage};

    let blamed = |text, stage| Settings::parse(text, "a".as_ref()).unwrap().slowest_setting(stage);
    for (text, stage, key) in [
        ("agent = [{ radius = 0.01 }]", Stage::WalkMesh, "radius 0.01"),
        ("grid.cell_size = 0.02", Stage::WalkMesh, "cell_size 0.02"),
        ("agent = [{ ledge_margin = 0, max_gap = 0.01 }]", Stage::WalkMesh, "ledge_margin 0"),
        ("agent = [{ run_speed = 100, jump_height = 2 }]", Stage::Links, "run_speed 100"),
        ("agent = [{ gravity = 0.1 }]", Stage::Links, "gravity 0.1"),
    ] {
        assert_holds(&blamed(text, stage).unwrap(), &[key]);
        assert_eq!(blamed("", stage), None);
    }
}

#[test]
fn a_grid_that_is_far_too_large_is_refused_before_its_mesh_is_planned() {
    let level = navbake::Level::from_triangles(navbake_fixtures::shapes::sheet(
        [0.0, 6e3],
        0.0,
        [0.0, 6e3],
    ));
    let settings = navbake::Settings::parse("agent = [{ space = 'grid' }]", "a".as_ref()).unwrap();
    let listener = |event| assert!(!matches!(event, navbake::Event::Planned(_)));
    let refusal = navbake::bake(&level, &settings, navbake::Progress::new(&listener)).unwrap_err();
    assert_holds(&refusal.to_string(), &["about 36000000 vertices"]);
}
