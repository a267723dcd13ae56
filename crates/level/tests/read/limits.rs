//! Each stated limit refuses before the work, and says what to change.

use navbake_level::limits::{MAX_FILE_BYTES, MAX_LINE_BYTES, MAX_NAMED_DEPTH};
use navbake_level::{ReadOptions, read};
use serde_json::json;

use crate::gltf_file::GltfFile;
use crate::{TRIANGLE, assert_says, level, refusal};

/// Only where a file can have a length without taking up the space.
#[cfg(unix)]
#[test]
fn file_size() {
    let file = tempfile::NamedTempFile::new().unwrap();
    file.as_file().set_len(MAX_FILE_BYTES + 1).unwrap();
    let error = read(&[file.path()], &ReadOptions::default()).unwrap_err();
    assert_says(&error.to_string(), "limit of 2 GiB; split it");
}

#[test]
fn line_length() {
    let face_of = |bytes: usize| format!("{TRIANGLE}f 1 2{}3\n", " ".repeat(bytes - 6));
    assert_eq!(level(face_of(MAX_LINE_BYTES)).triangle_count(), 2);
    assert_says(&refusal(face_of(MAX_LINE_BYTES + 1)), "level.obj:5: the line is longer");
    let continued = format!("{TRIANGLE}f {}", "1 2 3 \\\n".repeat(MAX_LINE_BYTES / 6));
    assert_says(&refusal(continued), "level.obj:5: the line is longer");
}

#[test]
fn triangles_are_counted_before_instances_are_made() {
    let mut file = GltfFile::triangle();
    let indices = file.add("SCALAR", &[0u8, 1, 2].repeat(100_000));
    let file = file
        .set("/meshes/0/primitives/0/indices", indices)
        .set("/nodes", vec![json!({"mesh": 0}); 1001])
        .set("/scenes", json!([]));
    assert_says(&refusal(file.glb()), "100100000 triangles, and the limit is 100000000");
}

#[test]
fn node_depth() {
    let link = |node: usize| json!({"name": "link", "children": [node + 1]});
    let chain = |depth| {
        let nodes: Vec<_> = (0..depth).map(link).chain([json!({"mesh": 0})]).collect();
        GltfFile::triangle().set("/nodes", nodes).glb()
    };
    assert_eq!(level(chain(MAX_NAMED_DEPTH)).triangle_count(), 1);
    assert_says(&refusal(chain(MAX_NAMED_DEPTH + 1)), "flat hierarchy");
}
