//! `--chunk-size`, and every command on the file that it gives.

use serde_json::{Value, json};

use crate::sandbox::{Sandbox, assert_between, assert_holds, cuboid, floor};

const TO_THE_ROOF: &str = "--from -55,0,-55 --to -40,18,39";

/// The toy map as `plain.nav` and as `chunks.nav`.
fn toy_maps() -> Sandbox {
    let sandbox = Sandbox::with_copy_of("fixtures");
    sandbox.ok("bake -c toy_map.toml -o plain.nav");
    sandbox.ok("bake -c toy_map.toml -o chunks.nav --chunk-size 50");
    sandbox
}

fn chunks(sandbox: &Sandbox, file: &str) -> Vec<Value> {
    sandbox.json(&format!("inspect {file}"))["layers"][0]["chunks"].as_array().unwrap().clone()
}

#[test]
fn every_command_takes_the_file() {
    let sandbox = toy_maps();
    sandbox.ok("check chunks.nav -c toy_map.toml");
    sandbox.ok("verify chunks.nav toy_map.obj");
    sandbox.ok("playtest chunks.nav toy_map.obj --routes 20");
    sandbox.ok("view chunks.nav toy_map.obj -o page.html");
    sandbox.ok("export chunks.nav -o mesh.json");
    let [plain, chunked] =
        ["plain.nav", "chunks.nav"].map(|it| sandbox.json(&format!("path {it} {TO_THE_ROOF}")));
    assert_eq!((&plain["points"], &plain["links"]), (&chunked["points"], &chunked["links"]));
    let exported: Value = serde_json::from_slice(&sandbox.read("mesh.json")).unwrap();
    for taken in chunked["moves"].as_array().unwrap() {
        let stored = &exported["layers"][0]["links"][taken["index"].as_u64().unwrap() as usize];
        assert_eq!(stored["trajectory"][0]["duration"], taken["trajectory"][0]["duration"]);
    }
    assert_holds(&sandbox.run("diff plain.nav chunks.nav").ends(1).stdout, &["grid.chunk_size"]);
}

#[test]
fn inspect_gives_the_size_of_each_chunk() {
    let sandbox = toy_maps();
    let (plain, chunks) = (sandbox.json("inspect plain.nav"), chunks(&sandbox, "chunks.nav"));
    for key in ["polygons", "links"] {
        let sum: u64 = chunks.iter().map(|chunk| chunk[key].as_u64().unwrap()).sum();
        assert_eq!(json!(sum), plain["layers"][0][key]);
    }
    assert!(chunks.len() >= 9 && plain["layers"][0].get("chunks").is_none());
    let [plain, chunked] = ["plain.nav", "chunks.nav"].map(|it| sandbox.read(it).len());
    assert!(4 * chunked <= 5 * plain, "{chunked} against {plain}");
    assert_holds(&sandbox.ok("inspect chunks.nav").stdout, &["chunks of", "most bytes"]);
}

#[test]
fn pruning_and_threads_give_the_bytes_of_one_bake() {
    let sandbox = Sandbox::with_copy_of("fixtures");
    let bake = "bake toy_map.obj --chunk-size 32";
    sandbox.ok(&format!("{bake} -o all.nav"));
    sandbox.ok(&format!("{bake} -o baked.nav --probe -55,0,-55 --threads 1"));
    sandbox.ok("prune all.nav -o pruned.nav --probe -55,0,-55");
    assert!(sandbox.read("pruned.nav") == sandbox.read("baked.nav"));
    assert!(sandbox.read("pruned.nav").len() < sandbox.read("all.nav").len());
}

#[test]
fn water_doors_and_lifts_work_across_chunks() {
    let sandbox = Sandbox::with_copy_of("fixtures");
    sandbox.ok("bake -c harbour.toml -o harbour.nav --chunk-size 8 --cell-size 0.1");
    sandbox.ok("check harbour.nav -c harbour.toml");
    let tour = "path harbour.nav --from -5,0,0 --to 37,8,0";
    assert_holds(&sandbox.ok(tour).stdout, &["swim", "via lift_tower"]);
    assert_eq!(
        sandbox.run(&format!("{tour} --closed door_yard --json")).ends(1).json()["reason"],
        "blocked"
    );
    assert_eq!(
        sandbox.run(&format!("{tour} --agent walker --json")).ends(1).json()["reason"],
        "unreachable"
    );
}

#[test]
fn a_seam_hides_no_gap_and_no_fence() {
    let sandbox = Sandbox::new();
    let banks = [[0.0, 19.0], [21.5, 40.0]].map(|x| cuboid("bank", [x, [-1.0, 0.0], [0.0, 10.0]]));
    sandbox.write("gap.obj", banks.concat());
    let fence = cuboid("fence", [[19.98, 20.02], [0.0, 5.0], [-1.0, 41.0]]);
    sandbox.write("fence.obj", floor("ground", 0.0, 0.0, 40.0) + &fence);
    sandbox.ok("bake gap.obj fence.obj --chunk-size 20");
    assert_eq!(sandbox.json("path gap.nav --from 5,0,5 --to 35,0,5")["links"], json!(["jump"]));
    sandbox.run("path fence.nav --from 5,0,5 --to 35,0,5 --abilities none").ends(1);
}

#[test]
fn path_reads_only_what_it_needs_and_gets_round_damage() {
    let sandbox = Sandbox::new();
    sandbox.write("field.obj", floor("field", 0.0, 0.0, 150.0));
    sandbox.ok("bake field.obj --chunk-size 25.6");
    let middle = &chunks(&sandbox, "field.nav")[14];
    let mut file = sandbox.read("field.nav");
    file[middle["offset"].as_u64().unwrap() as usize] ^= 1;
    sandbox.write("field.nav", file);
    let near = sandbox.ok("path field.nav --from 5,0,5 --to 40,0,9 --json");
    assert_eq!((&near.json()["chunks_read"], &*near.stderr), (&json!(2), ""));
    let around = sandbox.ok("path field.nav --from 5,0,64 --to 120,0,64 --json");
    assert_between(&around.json()["length"], 116.0, 125.0);
    assert_holds(&around.stderr, &["warning", "chunk 14"]);
    sandbox.run("path field.nav --from 5,0,5 --to 64,0,64").refuses_with(&[
        "field.nav",
        "chunk 14",
        "damaged",
    ]);
    sandbox.run("inspect field.nav").refuses_with(&["chunk 14"]);
    let off = sandbox.run("path field.nav --from 5,0,5 --to 400,0,140 --json").ends(1).json();
    assert_between(&off["nearest"][0], 149.0, 150.0);
}

#[test]
fn a_size_that_cannot_be_used_is_named() {
    let sandbox = Sandbox::new();
    sandbox.write("yard.obj", floor("yard", 0.0, 0.0, 9.0));
    for size in ["0", "-4", "nan", "1e9"] {
        sandbox.run(&format!("bake yard.obj --chunk-size {size}")).refuses_with(&["--chunk-size"]);
    }
    let grid = sandbox.ok("bake yard.obj --chunk-size 4 --space grid");
    assert_holds(&grid.stderr, &["stored whole"]);
    sandbox.ok("path yard.nav --from 1,0,1 --to 8,0,8");
    sandbox.write("yard.toml", "[grid]\nchunk_size = 8");
    assert_holds(
        &sandbox.run("check yard.nav -c yard.toml").ends(1).stdout,
        &["grid.chunk_size is 8"],
    );
}

/// Three decks in a row, each in a file of its own, with a gap to jump between each two.
fn row_of_files() -> Sandbox {
    let sandbox = Sandbox::new();
    for (name, x) in [("a", 0.0), ("b", 62.0), ("c", 124.0)] {
        sandbox
            .write(&format!("{name}.obj"), cuboid(name, [[x, x + 60.0], [-1.0, 0.0], [0.0, 9.0]]));
    }
    sandbox
}

#[test]
fn a_level_of_many_files_is_baked_in_sectors_and_by_shards() {
    let (sandbox, bake) = (row_of_files(), "bake a.obj b.obj c.obj --chunk-size 30");
    let whole = sandbox.json(&format!("{bake} -o whole.nav"));
    let pieced = sandbox.json(&format!("{bake} -o row.nav --sector-size 60 --depfile row.d"));
    let stages = |report: &Value| report["stages"].to_string();
    assert!(stages(&pieced).contains("sectors") && !stages(&whole).contains("sectors"));
    assert_eq!(pieced["layers"], sandbox.json("inspect row.nav")["layers"]);
    assert_eq!(pieced["layers"][0]["area_m2"], whole["layers"][0]["area_m2"]);
    assert_holds(&sandbox.text("row.d"), &["a.obj", "b.obj", "c.obj"]);
    assert_eq!(
        sandbox.json("path row.nav --from 2,0,4 --to 180,0,4")["links"],
        json!(["jump", "jump"])
    );

    let cached = format!("{bake} -o again.nav --sector-size 60 --cache cache");
    ["1/2", "2/2"].iter().for_each(|shard| _ = sandbox.ok(&format!("{cached} --shard {shard}")));
    assert_eq!(sandbox.json(&cached)["cache"]["computed"], 0);
    assert_eq!(sandbox.read("again.nav"), sandbox.read("row.nav"));
    sandbox.run(&format!("{bake} -o row.nav --sector-size 0")).refuses_with(&["size of a sector"]);
}

#[test]
fn verify_and_view_take_a_box_of_any_file() {
    let (sandbox, around_a_gap) = (row_of_files(), "--bounds 50,-2,-1,70,2,10");
    for chunks in ["", " --chunk-size 30"] {
        let links = &sandbox.json(&format!("bake a.obj b.obj c.obj -o row.nav{chunks}"))["layers"]
            [0]["links"];
        let report = sandbox.json(&format!("verify row.nav {around_a_gap}"));
        assert_eq!(report["ok"], true);
        assert_between(&report["links_flown"], 2.0, links.as_f64().unwrap() - 2.0);
        sandbox.ok("view row.nav -o whole.html");
        sandbox.ok(&format!("view row.nav -o part.html {around_a_gap}"));
        assert!(sandbox.read("part.html").len() < sandbox.read("whole.html").len());
        sandbox
            .run("verify row.nav --bounds 0,50,0,9,60,9")
            .refuses_with(&["no ground within --bounds"]);
    }
}
