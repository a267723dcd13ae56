//! The limits of glTF count all that a level would unfold to, before any of it is made.

use navbake_level::{ReadOptions, read};
use serde_json::{Value, json};

use crate::gltf_file::GltfFile;
use crate::{assert_says, refusal};

fn with_nodes(file: GltfFile, node: Value, count: usize) -> GltfFile {
    file.set("/nodes", vec![node; count]).set("/scenes", json!([]))
}

/// The first file is damaged, which shows that the refusal comes before it is placed.
#[test]
fn the_instances_of_all_files_are_counted_together() {
    let mut file = GltfFile::triangle();
    let indices = file.add("SCALAR", &[0u8, 1, 9].repeat(100_000));
    let file =
        with_nodes(file.set("/meshes/0/primitives/0/indices", indices), json!({"mesh": 0}), 400);
    let saved = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&saved, file.glb()).unwrap();
    let error = read(&[saved.path(); 3], &ReadOptions::default()).unwrap_err();
    assert_says(&error.to_string(), "120000000 triangles, and the limit is");
}

#[test]
fn accessors_with_no_data_are_counted_together() {
    let hollow = json!([{"componentType": 5126, "type": "VEC3", "count": 6_000_000}]);
    let file = with_nodes(GltfFile::triangle().set("/accessors", hollow), json!({"mesh": 0}), 2);
    assert_says(&refusal(file.glb()), "12000000 accessor elements with no data");
}

#[test]
fn compressed_views_are_counted_together() {
    let packed = json!({"buffer": 0, "byteLength": 4, "byteStride": 16, "count": 1 << 26, "mode": "ATTRIBUTES"});
    let view =
        json!({"buffer": 0, "byteLength": 4, "extensions": {"EXT_meshopt_compression": packed}});
    let file = GltfFile::triangle().set("/bufferViews", vec![view; 3]);
    assert_says(&refusal(file.glb()), "3221225472 bytes in its unpacked buffers");
}

#[test]
fn a_name_is_counted_for_each_instance() {
    let mut file = GltfFile::triangle();
    let attributes = json!({"attributes": {"TRANSLATION": file.add("VEC3", &[0f32; 30_000])}});
    let file = file
        .set("/nodes/0/name", "n".repeat(100_000))
        .set("/nodes/0/extensions", json!({"EXT_mesh_gpu_instancing": attributes}));
    assert_says(&refusal(file.glb()), "1000000000 bytes of names");
}

#[test]
fn each_set_of_joints_is_counted() {
    let mut file = GltfFile::of("VEC3", &vec![0f32; 90_000]);
    for name in (0..101).flat_map(|set| [format!("JOINTS_{set}"), format!("WEIGHTS_{set}")]) {
        file = file.set(&format!("/meshes/0/primitives/0/attributes/{name}"), 0);
    }
    let file = with_nodes(file, json!({"mesh": 0, "skin": 0}), 100);
    assert_says(&refusal(file.glb()), "303000000 sets of joint weights");
}
