//! `--cache`, `--shard`, `--watch` and `cache`; and that the way of baking never shows in the bytes.

use std::io::{BufRead, BufReader};
use std::process::Stdio;

use crate::sandbox::{NAVBAKE, Run, Sandbox, floor};

fn toy_map() -> (Sandbox, Vec<u8>) {
    let sandbox = Sandbox::new();
    navbake_fixtures::toy_map().write(&sandbox.path("")).unwrap();
    sandbox.ok("bake -c toy_map.toml -o plain.nav --threads 3");
    let plain = sandbox.read("plain.nav");
    (sandbox, plain)
}

#[test]
fn one_thread_with_no_simd_gives_the_same_bytes() {
    let (sandbox, plain) = toy_map();
    let arguments = "bake -c toy_map.toml -o scalar.nav --threads 1".split(' ');
    Run::of(sandbox.command(NAVBAKE).args(arguments).env("NAVBAKE_NO_SIMD", "1")).ends(0);
    assert!(sandbox.read("scalar.nav") == plain);
}

#[test]
fn bakes_that_run_at_once_share_a_cache() {
    let (sandbox, plain) = toy_map();
    std::thread::scope(|scope| {
        for name in ["a", "b", "c"] {
            let (sandbox, plain) = (&sandbox, &plain);
            scope.spawn(move || {
                sandbox.ok(&format!("bake -c toy_map.toml --cache shared -o {name}.nav"));
                assert!(sandbox.read(&format!("{name}.nav")) == *plain);
            });
        }
    });
    assert_eq!(sandbox.json("bake -c toy_map.toml --cache shared")["cache"]["computed"], 0);
}

#[test]
fn trimming_keeps_to_the_size_and_spares_other_files() {
    let sandbox = Sandbox::new();
    sandbox.ok("bake level.obj --cache store");
    sandbox.write("store/notes.txt", "mine");
    let whole = sandbox.json("cache store")["bytes"].as_u64().unwrap();
    let trimmed = sandbox.json(&format!("cache store --max-bytes {}", whole / 2));
    assert!((1..=whole / 2).contains(&trimmed["bytes"].as_u64().unwrap()));
    assert_eq!(sandbox.json("cache store --max-bytes 0")["entries"], 0);
    assert_eq!(sandbox.text("store/notes.txt"), "mine");
}

#[test]
fn a_shard_needs_a_cache_and_a_share_and_writes_no_nav_file() {
    let sandbox = Sandbox::new();
    sandbox.run("bake level.obj --shard 1/2").refuses_with(&["--cache"]);
    sandbox.run("bake level.obj --cache store --shard 0/2").refuses_with(&["from 1 to N"]);
    sandbox
        .run("bake level.obj --cache level.obj --shard 1/2")
        .refuses_with(&["cannot use the cache"]);
    sandbox.ok("bake level.obj --cache store --shard 2/2");
    assert_eq!(sandbox.names(), ["level.obj", "store"]);
}

#[test]
fn watching_outlives_a_broken_level_and_bakes_the_mended_one() {
    let sandbox = Sandbox::new();
    let mut command = sandbox.command(NAVBAKE);
    let mut watcher = command
        .args(["bake", "level.obj", "--watch"])
        .stdout(Stdio::null())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let mut lines = BufReader::new(watcher.stderr.take().unwrap()).lines().map(Result::unwrap);
    let mut islands_when_idle = || {
        lines.find(|line| line.contains("watching")).unwrap();
        sandbox.json("inspect level.nav")["layers"][0]["islands"].take()
    };
    let first = islands_when_idle();
    sandbox.write("level.obj", "f 1 2 3\n");
    let broken = islands_when_idle();
    sandbox.write("level.obj", floor("yard", 0.0, 0.0, 9.0));
    let mended = islands_when_idle();
    watcher.kill().unwrap();
    watcher.wait().unwrap();
    assert_eq!([first, broken, mended], [2, 2, 1]);
}

#[test]
fn a_cache_that_cannot_be_written_is_a_warning_and_the_bake_is_saved() {
    let sandbox = Sandbox::new();
    sandbox.ok("bake level.obj --cache store");
    // Not even the superuser can rename a file over a folder.
    for entry in std::fs::read_dir(sandbox.path("store")).unwrap() {
        let path = entry.unwrap().path();
        std::fs::remove_file(&path).and_then(|()| std::fs::create_dir(&path)).unwrap();
    }
    for cache in ["store", "level.obj"] {
        let report = sandbox.json(&format!("bake level.obj --cache {cache} -o x.nav"));
        assert!(report["warnings"][0].as_str().unwrap().contains("cannot use the cache"));
        assert_eq!(sandbox.read("x.nav"), sandbox.read("level.nav"));
        std::fs::remove_file(sandbox.path("x.nav")).unwrap();
    }
}
