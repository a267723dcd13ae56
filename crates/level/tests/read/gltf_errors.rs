//! A glTF file that cannot be read says why.

use serde_json::json;

use crate::gltf_file::GltfFile;
use crate::{assert_says, corners, level, refusal};

#[test]
fn an_unknown_required_extension_is_named() {
    let file = GltfFile::triangle().set("/extensionsRequired", ["ACME_mesh_squeeze"]);
    assert_says(&refusal(file.glb()), "ACME_mesh_squeeze");
}

#[test]
fn a_plain_copy_is_read_in_place_of_the_compressed_one() {
    let draco = json!({"KHR_draco_mesh_compression": {"bufferView": 0, "attributes": {}}});
    let file = GltfFile::triangle().set("/meshes/0/primitives/0/extensions", draco);
    assert_eq!(corners(&level(file.glb())), corners(&level(GltfFile::triangle().glb())));
    assert_says(&refusal(file.set("/accessors/0/bufferView", ()).glb()), "Draco");
}

#[test]
fn damage_is_located() {
    let cases = [
        ("/asset/version", json!("1.0"), "glTF version 1.0"),
        ("/nodes/0/mesh", json!(7), "mesh 7 is used but does not exist"),
        ("/nodes/0/children", json!([0]), "node 0 is in the scene more than once"),
        ("/nodes/0/scale", json!([1e300, 1, 1]), "node 0 has a NaN or infinite vertex"),
        ("/nodes/0/scale", json!("big"), "not valid glTF"),
        ("/accessors/0/count", json!(6), "accessor 0 reaches past the end"),
        ("/accessors/0/type", json!("VEC2"), "accessor 0 has the wrong type"),
        ("/bufferViews/0/byteLength", json!(999), "buffer 0 is shorter"),
    ];
    for (pointer, value, words) in cases {
        assert_says(&refusal(GltfFile::triangle().set(pointer, value).glb()), words);
    }
}

#[test]
fn an_index_past_the_vertices() {
    let mut file = GltfFile::triangle();
    let indices = file.add("SCALAR", &[0u8, 1, 3]);
    let file = file.set("/meshes/0/primitives/0/indices", indices);
    assert_says(&refusal(file.glb()), "accessor 1 holds an index past the end");
}

#[test]
fn a_glb_that_is_cut_short_anywhere() {
    let glb = GltfFile::triangle().glb();
    for length in 5..glb.len() {
        assert_says(&refusal(&glb[..length]), "cut short");
    }
}

#[test]
fn a_buffer_that_is_missing_or_not_relative() {
    let file = GltfFile::triangle();
    assert_says(&refusal(file.text("gone.bin")), "\"gone.bin\": there is no such file");
    assert_says(&refusal(file.text("C:/maps/level.bin")), "only a path relative");
}
