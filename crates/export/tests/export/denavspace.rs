//! Navigation spaces of the Drag\[en\]gine.

use navbake_export::Denavspace;
use navbake_model::{DVec3, Nav};
use serde_json::{Value, json};

use crate::sample::{Reader, assert_same_ground, awkward, chessboard};

struct Face {
    corners: Vec<(DVec3, usize)>,
    kind: usize,
}

fn read(bytes: &[u8]) -> Vec<Face> {
    let mut file = Reader(bytes);
    assert_eq!(file.bytes(29), b"Drag[en]gine Navigation Space");
    let [1, 0, vertices, 0, corners, faces, 0, 0, 1] = file.many(9, Reader::u16)[..] else {
        panic!("not the header of a mesh");
    };
    let vertices = file.many(vertices, Reader::point);
    let mut corners = file.many(corners, |file| (vertices[file.u16()], file.u16()));
    let face = |file: &mut Reader| Face {
        corners: corners.drain(..file.u16()).collect(),
        kind: file.u16(),
    };
    let faces = file.many(faces, face);
    assert!(file.0.is_empty() && corners.is_empty());
    faces
}

/// The faces of each space, after checking that together they are the mesh in a mirror.
fn spaces(nav: &Nav) -> Vec<Vec<Face>> {
    let files = Denavspace::new(nav, &nav.layers[0]).unwrap().spaces();
    let spaces: Vec<_> = files.iter().map(|bytes| read(bytes)).collect();
    let unmirror =
        |face: &Face| face.corners.iter().rev().map(|(at, _)| at.with_x(-at.x)).collect();
    assert_same_ground(nav, &Vec::from_iter(spaces.iter().flatten().map(unmirror)));
    spaces
}

#[test]
fn faces_have_their_areas_type_and_corners_that_of_the_crossing() {
    let [faces] = &spaces(&awkward())[..] else { panic!("more than one space") };
    assert_eq!(Vec::from_iter(faces.iter().map(|face| face.kind)), [0, 1, 1, 0, 0]);
    let typed = faces.iter().flat_map(|face| &face.corners).filter(|(_, kind)| *kind != 0);
    let expected = [(DVec3::new(-8.0, 0.0, 3.0), 2), (DVec3::new(-8.0, 0.0, 4.0), 3)];
    assert_eq!(Vec::from_iter(typed.copied()), expected);
}

#[test]
fn a_mesh_is_split_only_when_its_corners_outgrow_16_bits() {
    assert_eq!(spaces(&chessboard(127)).len(), 1);
    assert_eq!(spaces(&chessboard(128)).len(), 2);
}

#[test]
fn the_side_file_is_in_the_same_mirror() {
    let (nav, mut bytes) = (awkward(), Vec::new());
    let export = Denavspace::new(&nav, &nav.layers[0]).unwrap();
    export.write_links(&["a".to_owned()], &mut bytes).unwrap();
    let side: Value = serde_json::from_slice(&bytes).unwrap();
    assert_eq!(side["links"][0]["end"], json!([4.0, 1.0, 2.0]));
    assert_eq!(side["links"][0]["trajectory"][0]["velocity"], json!([4.0, 5.905, 2.0]));
    assert_eq!(side["corner_types"][0], json!({"type": 2, "from": 0, "to": 1, "edge_type": 0}));
}
