//! Grids.

use serde_json::{Value, json};

use crate::sandbox::{Sandbox, assert_between, assert_holds};

fn board(flags: &str) -> Sandbox {
    let sandbox = Sandbox::with_fixtures();
    sandbox.ok(format!("bake -c board.toml -o board.nav {flags}").trim());
    sandbox.ok("verify board.nav board.obj");
    sandbox
}

fn path(sandbox: &Sandbox, from: &str, to: &str) -> Value {
    sandbox.json(&format!("path board.nav --from {from} --to {to}"))
}

#[test]
fn an_open_floor_has_every_vertex_and_edge() {
    let sandbox = Sandbox::new();
    let counts = |flags: &str| {
        let report = sandbox.json(&format!("bake level.obj --space grid --probe -5,0,5 {flags}"));
        ["polygons", "joins"].map(|key| report["layers"][0][key].as_u64().unwrap())
    };
    assert_eq!(counts("--neighbors 4"), [100, 180]);
    assert_eq!(counts("--neighbors 8"), [100, 180 + 162]);
    assert_eq!(counts("--spacing 2"), [25, 40 + 32]);
    sandbox.run("bake level.obj --space grid --spacing 500").refuses_with(&["smaller --spacing"]);
    sandbox.run("bake level.obj --neighbors 6").refuses_with(&["4 or 8", "--neighbors"]);
}

#[test]
fn no_edge_cuts_a_corner_or_crosses_a_thin_fence() {
    // The tower's corner is at 3, 3. The diagonal passes it 0.17 m away, which is room enough,
    // but one of the ways round leads through the tower.
    let sandbox = board("--radius 0.15 --spacing 0.96");
    let round = path(&sandbox, "2.4,0,3.36", "3.36,0,2.4");
    assert_between(&round["length"], 1.91, 1.93);
    // Up to the fence's end at Z = 7, across, and back.
    assert_between(&path(&board(""), "8.5,0,5.5", "9.5,0,5.5")["length"], 4.99, 5.01);
}

#[test]
fn every_storey_has_its_vertices() {
    let route = path(&board(""), "12.5,0,1.5", "12.5,3,1.5");
    let points = route["points"].as_array().unwrap();
    assert_eq!(
        [&points[0], points.last().unwrap()],
        [&json!([12.5, 0.0, 1.5]), &json!([12.5, 3.0, 1.5])]
    );
    assert_between(&route["length"], 20.0, 30.0);
}

#[test]
fn an_edge_has_a_type_for_each_direction() {
    let sandbox = board("");
    assert_between(&path(&sandbox, "10.5,0,7.5", "11.5,0,7.5")["cost"], 2.99, 3.01);
    assert_between(&path(&sandbox, "11.5,0,7.5", "10.5,0,7.5")["cost"], 0.99, 1.01);
    let layer = sandbox.ok("export board.nav --format json").json()["layers"][0].take();
    assert!(layer["edges"].as_array().unwrap().iter().any(|edge| edge["areas"] == json!([1, 0])));

    let gate = "[[area]]\nname = 'gate'\nbox = [[0.9, 0, 0], [1.1, 1, 12]]\nfixed_cost = 7\n";
    sandbox.write("board.toml", sandbox.text("board.toml") + gate);
    sandbox.ok("bake -c board.toml -o board.nav");
    assert_between(&path(&sandbox, "0.5,0,9.5", "1.5,0,9.5")["cost"], 7.99, 8.01);
}

#[test]
fn a_blocker_closes_the_edges_that_it_meets() {
    let sandbox = board("--neighbors 4");
    sandbox.write("post.toml", "[[path.blocker]]\nbox = [[3.4, 0, 9.4], [3.6, 2, 9.6]]\n");
    let route = sandbox.json("path board.nav --from 2.5,0,9.5 --to 4.5,0,9.5 -c post.toml");
    assert_between(&route["length"], 3.99, 4.01);
    let inside = sandbox.run("path board.nav --from 3.5,0,9.5 --to 4.5,0,9.5 -c post.toml");
    assert_holds(&inside.ends(1).stdout, &["inside a blocker"]);
}

#[test]
fn every_kind_of_space_is_drawn_and_viewed() {
    let sandbox = Sandbox::with_fixtures();
    for (name, holds) in [("board", "edges"), ("hangar", "rooms"), ("caves", "platforms")] {
        sandbox.ok(&format!("bake -c {name}.toml -o a.nav"));
        assert_holds(&sandbox.ok("inspect a.nav").stdout, &[holds]);
        sandbox.ok("export a.nav -o a.png");
        assert!(sandbox.read("a.png").starts_with(b"\x89PNG"));
        sandbox.ok("view a.nav -o a.html");
    }
}
