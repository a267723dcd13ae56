//! Objects that stand for a place.

use glam::{DVec3, dvec3};
use navbake_level::{Level, Pattern};
use serde_json::json;

use crate::gltf_file::GltfFile;
use crate::{TRIANGLE, corners, level, level_with, options};

fn boxes(level: &Level, pattern: &str) -> Vec<[DVec3; 2]> {
    level.markers(&Pattern::new(pattern)).iter().map(|marker| [marker.low, marker.high]).collect()
}

#[test]
fn an_excluded_object_still_marks_its_place() {
    let floor = format!("o floor\n{TRIANGLE}");
    let text = format!("o spawn\nv 5 1 5\nv 5 3 6\nv 7 1 5\nf 1 2 3\n{floor}");
    let expected = [[dvec3(5., 1., 5.), dvec3(7., 3., 6.)]];
    assert_eq!(boxes(&level(&text), "spawn"), expected);

    let spawn = vec![Pattern::new("sp*")];
    let without = level_with(&text, &options(|o| (o.exclude, o.markers) = (spawn.clone(), spawn)));
    assert_eq!(boxes(&without, "spawn"), expected);
    assert_eq!(corners(&without), corners(&level(&floor)));
    assert_eq!(without.parts(), level(&floor).parts());
}

#[test]
fn empty_nodes_are_markers_and_their_parents_are_not() {
    let nodes = json!([
        {"name": "spawns", "children": [1, 2, 3], "translation": [10, 0, 0]},
        {"name": "spawn_red", "translation": [1, 2, 3]},
        {"name": "spawn_blue"},
        {"mesh": 0},
    ]);
    let level = level(GltfFile::triangle().set("/nodes", nodes).glb());
    assert_eq!(boxes(&level, "spawn_*"), [[dvec3(11., 2., 3.); 2], [dvec3(10., 0., 0.); 2]]);
}
