//! Grids and flight volumes as navigation spaces of the Drag\[en\]gine.

use navbake::model::DVec3;

use crate::sandbox::{Sandbox, assert_holds};

/// A Drag[en]gine navigation space: its kind, its vertices, and its five arrays of 16-bit numbers.
fn read(bytes: &[u8]) -> (usize, Vec<DVec3>, [Vec<Vec<usize>>; 5]) {
    let words = |bytes: &[u8]| -> Vec<usize> {
        bytes.as_chunks().0.iter().map(|&word| u16::from_le_bytes(word).into()).collect()
    };
    let header = words(&bytes[33..47]);
    let (floats, rest) = bytes[47..].split_at(12 * header[0]);
    let floats: Vec<f64> =
        floats.as_chunks().0.iter().map(|&it| f32::from_le_bytes(it).into()).collect();
    let mut rest = words(rest);
    let arrays = [(1, 4), (2, 2), (3, 2), (4, 2), (5, 3)]
        .map(|(count, width)| (0..header[count]).map(|_| rest.drain(..width).collect()).collect());
    assert!(rest.is_empty());
    (header[6], floats.chunks(3).map(DVec3::from_slice).collect(), arrays)
}

#[test]
fn a_grid_keeps_its_edges_and_both_their_types() {
    let sandbox = Sandbox::with_fixtures();
    let report = sandbox.json("bake -c board.toml -o a.nav");
    sandbox.ok("export a.nav -o a.denavspace");
    let (kind, vertices, [edges, ..]) = read(&sandbox.read("a.denavspace"));
    assert_eq!((kind, Some(edges.len() as u64)), (0, report["layers"][0]["joins"].as_u64()));
    let into_mud = [DVec3::new(-10.5, 0.0, 7.5), DVec3::new(-11.5, 0.0, 7.5)];
    let edge = edges.iter().find(|edge| [vertices[edge[0]], vertices[edge[1]]] == into_mud);
    assert_eq!(edge.unwrap()[2..], [1, 0]);
}

#[test]
fn rooms_are_closed_and_share_their_faces() {
    let sandbox = Sandbox::with_fixtures();
    let report = &sandbox.json("bake -c hangar.toml -o a.nav")["layers"][0];
    sandbox.ok("export a.nav -o a.denavspace");
    let (kind, vertices, [_, corners, faces, walls, rooms]) = read(&sandbox.read("a.denavspace"));
    assert_eq!((kind, Some((walls.len() - faces.len()) as u64)), (2, report["joins"].as_u64()));
    let (mut walls, mut volume_m3) = (walls.iter(), 0.0);
    for room in rooms {
        let mut outward_sum = DVec3::ZERO;
        for (index, wall) in walls.by_ref().take(room[0] + room[1]).enumerate() {
            let [a, b, c] = [0, 1, 2].map(|k| vertices[corners[4 * wall[0] + k][0]]);
            let outward = (b - a).cross(c - a) * if index < room[0] { -1.0 } else { 1.0 };
            (outward_sum, volume_m3) = (outward_sum + outward, volume_m3 + outward.dot(a) / 3.0);
        }
        assert!(outward_sum.length() < 1e-3);
    }
    assert!((volume_m3 - report["volume_m3"].as_f64().unwrap()).abs() < 0.02, "{volume_m3}");
}

#[test]
fn the_export_says_what_the_engine_will_not_charge() {
    let sandbox = Sandbox::new();
    let told = |settings: &str| {
        sandbox.write("a.toml", settings);
        sandbox.ok("bake level.obj -c a.toml -o a.nav");
        sandbox.ok("export a.nav -o a.denavspace").stderr
    };
    assert_eq!(told(""), "");
    let bog = "[[area]]\nname = 'bog'\nbox = [[-6, -1, 0], [-3, 1, 10]]\n";
    let free = told(bog);
    assert!(free.contains("ignores the types of corners") && !free.contains("navigator"), "{free}");
    let priced = told(&format!("{bog}fixed_cost = 7\ncost_per_meter = 2.5"));
    assert_holds(&priced, &["no costs", "type 1, \"bog\": 7 fixed, 2.5 per metre"]);
    assert_holds(&told("agent = [{ space = 'volume' }]"), &["finds no path"]);
}
