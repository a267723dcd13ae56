//! Platforms in a row along X, whose jumps are known.

use navbake_fixtures::shapes::{self, block, platform, sheet};
use serde_json::{Value, json};

use super::*;
use crate::faces::triangle;

/// Where each platform begins, and its height. Each is 3 m long.
type Row = [[f64; 2]];

fn scene(row: &Row, obstacle: shapes::Faces) -> Scene {
    let platforms = row.iter().flat_map(|&[x, y]| platform([x, x + 3.0], y));
    Scene::new(platforms.chain(obstacle).map(triangle).collect())
}

fn mesh(row: &Row, links: &[Value]) -> Mesh {
    let polygon = |(island, &[x, y]): (usize, &[f64; 2])| {
        let faces = sheet([x + 0.4, x + 2.6], y, [-2.6, 2.6]);
        let surface: Vec<_> = faces.iter().map(|face| face.map(|at| at.to_array())).collect();
        json!({ "island": island, "surface": surface })
    };
    let polygons: Vec<_> = row.iter().enumerate().map(polygon).collect();
    Mesh::from_json(&json!({ "layers": [{ "polygons": polygons, "links": links }] }).to_string())
        .unwrap()
}

/// A jump from X = 2.5 to 5.5 that rises by 0.8 m and is 2 m wide.
fn link(from: usize, to: usize) -> Value {
    let leg = json!({
        "mode": "air", "duration": 0.8, "velocity": [3.75, 4, 0], "acceleration": [0, -10, 0]
    });
    json!({
        "from": from, "to": to, "start": [2.5, 0, 0], "end": [5.5, 0, 0],
        "half_width": [0, 0, 1], "trajectory": [leg]
    })
}

const PAIR: &Row = &[[0.0, 0.0], [5.0, 0.0]];

#[test]
fn a_link_is_false_if_it_hits_anything_or_misses_its_end() {
    let fails =
        |obstacle, link| is_false(&scene(PAIR, obstacle), &serde_json::from_value(link).unwrap());
    let wall = |top, z| block([3.9, 4.1], [-1.0, top], z);
    assert!(!fails(wall(0.5, [-3.0, 3.0]), link(0, 1)));
    assert!(fails(wall(1.0, [-3.0, 3.0]), link(0, 1)));
    assert!(fails(wall(3.0, [1.2, 3.0]), link(0, 1)));
    let mut short = link(0, 1);
    short["end"][0] = json!(6);
    assert!(fails(Vec::new(), short));
}

#[test]
fn random_jumps_join_only_what_is_in_reach() {
    let joined = |row: &Row, obstacle| -> Vec<_> {
        joined_islands(&scene(row, obstacle), &mesh(row, &[]), 5000).into_iter().collect()
    };
    assert_eq!(joined(PAIR, Vec::new()), [[0, 1], [1, 0]]);
    assert_eq!(joined(&[[0.0, 0.0], [5.0, -3.0]], Vec::new()), [[0, 1]]);
    assert!(joined(&[[0.0, 0.0], [5.0, -4.5]], Vec::new()).is_empty());
    assert!(joined(&[[0.0, 0.0], [15.0, 0.0]], Vec::new()).is_empty());
    assert!(joined(PAIR, block([3.9, 4.1], [-9.0, 9.0], [-20.0, 20.0])).is_empty());
}

#[test]
fn routes_follow_chains_of_links_one_way() {
    let mesh = mesh(&[[0.0, 0.0], [5.0, 0.0], [10.0, 0.0]], &[link(0, 1), link(1, 2)]);
    assert_eq!(routed_count(&mesh, &[[0, 1], [0, 2]].into()), 2);
    assert_eq!(routed_count(&mesh, &[[1, 0], [2, 0]].into()), 0);
}
