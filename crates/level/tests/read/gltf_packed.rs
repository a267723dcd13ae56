//! Skinned and compressed glTF.
//!
//! The files in `packed/` are `mound.obj` after gltfpack 1.3 (`-cc`, and `-cc -vpf`), and after
//! gltf-pipeline 4.3 (`-d`, at compression levels 0, 7 and 10).

use glam::{DMat4, DVec3, dvec3};
use navbake_level::{ReadOptions, read_bytes};
use serde_json::json;

use crate::gltf_file::GltfFile;
use crate::{assert_says, corners, level, refusal, warnings};

const PACKED: [&[u8]; 5] = [
    include_bytes!("packed/meshopt.glb"),
    include_bytes!("packed/meshopt_floats.glb"),
    include_bytes!("packed/draco0.glb"),
    include_bytes!("packed/draco.glb"),
    include_bytes!("packed/draco10.glb"),
];

/// In quarter metres, and in an order that no encoder changes.
fn canonical(bytes: &[u8]) -> Vec<[[i32; 3]; 3]> {
    let triangle = |corners: [DVec3; 3]| {
        let mut steps = corners.map(|corner| (corner * 4.0).round().as_ivec3().to_array());
        let first = (0..3).min_by_key(|&k| steps[k]).unwrap();
        steps.rotate_left(first);
        steps
    };
    let mut triangles: Vec<_> = level(bytes).triangles().map(triangle).collect();
    triangles.sort();
    triangles
}

#[test]
fn meshopt_and_draco_give_the_triangles_that_went_in() {
    let expected = canonical(include_bytes!("packed/mound.obj"));
    assert_eq!(expected.len(), 72);
    for file in PACKED {
        assert_eq!(canonical(file), expected);
    }
}

#[test]
fn a_damaged_stream_is_read_or_refused_by_name() {
    for file in PACKED {
        let refusal = |at: usize| {
            let mut damaged = file.to_vec();
            damaged[at] ^= 0xa5;
            read_bytes("level.glb", &damaged, &ReadOptions::default()).err()
        };
        let said: String =
            (0..file.len()).filter_map(refusal).map(|error| error.to_string()).collect();
        assert!(said.contains("meshopt") || said.contains("Draco"));
    }
}

/// Its first vertex follows joint 0, its second joint 1, and its third both.
fn skinned() -> GltfFile {
    let mut file = GltfFile::of("VEC3", &[0f32, 0., 0., 0., 0., 100., 100., 0., 0.]);
    let joints = file.add("VEC4", &[0u8, 1, 0, 0].repeat(3));
    let weights = file.add("VEC4", &[1f32, 0., 0., 0., 0., 1., 0., 0., 0.5, 0.5, 0., 0.]);
    let shrink = DMat4::from_scale(DVec3::splat(0.03125)).as_mat4().to_cols_array();
    let binds = file.add("VEC16", &shrink.repeat(2));
    let nodes = json!([
        {"mesh": 0, "skin": 0, "translation": [500, 0, 0]},
        {"translation": [10, 0, 0], "children": [2]},
        {"translation": [0, 2, 0]},
    ]);
    let attributes = json!({"POSITION": 0, "JOINTS_0": joints, "WEIGHTS_0": weights});
    file.set(&format!("/accessors/{binds}/type"), "MAT4")
        .set("/meshes/0/primitives/0/attributes", attributes)
        .set("/skins", json!([{"joints": [1, 2], "inverseBindMatrices": binds}]))
        .set("/nodes", nodes)
}

#[test]
fn joints_place_a_skinned_mesh_and_its_own_node_does_not() {
    let level = level(skinned().glb());
    let expected = [dvec3(10., 0., 0.), dvec3(10., 2., 3.125), dvec3(13.125, 1., 0.)];
    assert_eq!((corners(&level), warnings(&level)), (vec![expected], vec![]));
}

#[test]
fn a_broken_skin_is_named() {
    assert_says(&refusal(skinned().set("/skins/0/joints", [1]).glb()), "skin 0 lacks a joint");
    assert_says(&refusal(skinned().set("/skins/0/joints", [1, 2, 2]).glb()), "fewer inverse bind");
    assert_says(&refusal(skinned().set("/nodes/2/children", [1]).glb()), "loop of nodes");
}
