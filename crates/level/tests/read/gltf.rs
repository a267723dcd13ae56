//! glTF scenes give the triangles that a viewer shows.

use std::fs;

use glam::{DVec3, dvec3};
use navbake_level::{Pattern, ReadOptions, Winding, read};
use serde_json::json;

use crate::gltf_file::GltfFile;
use crate::{assert_says, corners, level, level_with, options, warnings};

const FLOOR: [DVec3; 3] = [DVec3::ZERO, DVec3::Z, DVec3::X];
const PRIMITIVE_MODE: &str = "/meshes/0/primitives/0/mode";

fn triangles(file: GltfFile) -> Vec<[DVec3; 3]> {
    corners(&level(file.glb()))
}

/// Twice the area of each triangle, along its normal.
fn normals(file: GltfFile) -> Vec<DVec3> {
    triangles(file).iter().map(|[a, b, c]| (b - a).cross(c - a)).collect()
}

#[test]
fn glb_and_embedded_buffers() {
    let file = GltfFile::triangle();
    assert_eq!(corners(&level(file.glb())), [FLOOR]);
    assert_eq!(corners(&level(file.embedded())), [FLOOR]);
    assert_eq!(corners(&level(format!("\u{feff}\n{}", file.embedded()))), [FLOOR]);
}

#[test]
fn a_separate_buffer_is_found_and_counts_towards_the_hash() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("level.gltf");
    fs::write(&path, GltfFile::triangle().text("my%20床.bin")).unwrap();
    let with_buffer = |file: GltfFile| {
        fs::write(folder.path().join("my 床.bin"), file.buffer).unwrap();
        read(&[&path], &ReadOptions::default()).unwrap()
    };
    let first = with_buffer(GltfFile::triangle());
    let second = with_buffer(GltfFile::of("VEC3", &[0f32, 0., 0., 0., 0., 2., 1., 0., 0.]));
    assert_eq!(corners(&first), [FLOOR]);
    assert_ne!(first.sources(), second.sources());
    assert_eq!(first.paths(), [path.clone(), folder.path().join("my 床.bin")]);
}

#[test]
fn transforms_apply_from_the_leaf_to_the_root() {
    let nodes = json!([
        {"children": [1], "matrix": [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 5, 0, 1]},
        {"children": [2], "translation": [10, 0, 0], "rotation": [0, 0.707, 0, 0.707], "scale": [2, 1, 3]},
        {"mesh": 0, "translation": [1, 0, 0]},
    ]);
    let expected = [dvec3(10., 5., -2.), dvec3(13., 5., -2.), dvec3(10., 5., -4.)];
    assert_eq!(triangles(GltfFile::triangle().set("/nodes", nodes)), [expected]);
}

#[test]
fn a_mesh_is_placed_once_for_each_node_and_each_instance() {
    let mut file = GltfFile::triangle();
    let offsets = file.add("VEC3", &[0f32, 1., 0., 0., 2., 0.]);
    let instancing = json!({"EXT_mesh_gpu_instancing": {"attributes": {"TRANSLATION": offsets}}});
    let nodes = json!([
        {"name": "pad", "mesh": 0},
        {"name": "pad", "mesh": 0, "scale": [1, 10, 1], "extensions": instancing},
    ]);
    let level = level(file.set("/nodes", nodes).set("/scenes/0/nodes", [0, 1]).glb());
    assert_eq!(corners(&level), [0.0, 10.0, 20.0].map(|y| FLOOR.map(|c| c + y * DVec3::Y)));
    assert_eq!(level.objects(&Pattern::new("pad")).len(), 3);
}

#[test]
fn a_mirrored_floor_still_faces_up() {
    for scale in [[-1, 1, 1], [-1, 1, -1]] {
        assert_eq!(normals(GltfFile::triangle().set("/nodes/0/scale", scale)), [DVec3::Y]);
    }
    let twice = json!([{"children": [1], "scale": [-1, 1, 1]}, {"mesh": 0, "scale": [1, 1, -1]}]);
    assert_eq!(normals(GltfFile::triangle().set("/nodes", twice)), [DVec3::Y]);
}

#[test]
fn a_double_sided_floor_that_mirroring_turned_over_gets_its_back() {
    let turned = GltfFile::triangle().set("/nodes/0/scale", [1, -1, 1]);
    assert_eq!(normals(turned.clone()), [-DVec3::Y]);
    let double_sided = turned
        .set("/materials", json!([{"doubleSided": true}]))
        .set("/meshes/0/primitives/0/material", 0);
    assert_eq!(normals(double_sided), [-DVec3::Y, DVec3::Y]);
}

#[test]
fn options_apply_as_to_obj() {
    let options = options(|o| (o.winding, o.frame.scale) = (Winding::Cw, 2.0));
    let level = level_with(GltfFile::triangle().glb(), &options);
    assert_eq!(corners(&level), [[2.0 * DVec3::X, 2.0 * DVec3::Z, DVec3::ZERO]]);
}

#[test]
fn strips_and_fans_keep_their_winding() {
    let strip =
        GltfFile::of("VEC3", &[0f32, 0., 0., 0., 0., 1., 1., 0., 0., 1., 0., 1., 2., 0., 0.]);
    assert_eq!(normals(strip.set(PRIMITIVE_MODE, 5)), [DVec3::Y; 3]);
    let fan = GltfFile::of("VEC3", &[0f32, 0., 0., 0., 0., 1., 1., 0., 1., 1., 0., 0.]);
    assert_eq!(normals(fan.set(PRIMITIVE_MODE, 6)), [DVec3::Y; 2]);
}

#[test]
fn points_and_lines_are_no_geometry() {
    let primitives =
        [0, 1, 2, 3, 4].map(|mode| json!({"attributes": {"POSITION": 0}, "mode": mode}));
    assert_eq!(triangles(GltfFile::triangle().set("/meshes/0/primitives", primitives)), [FLOOR]);
}

#[test]
fn indices_of_each_width() {
    let mut file = GltfFile::triangle();
    let widths = [
        file.add("SCALAR", &[1u8, 2, 0]),
        file.add("SCALAR", &[1u16, 2, 0]),
        file.add("SCALAR", &[1u32, 2, 0]),
    ];
    for indices in widths {
        let indexed = file.clone().set("/meshes/0/primitives/0/indices", indices);
        assert_eq!(triangles(indexed), [[DVec3::Z, DVec3::X, DVec3::ZERO]]);
    }
}

#[test]
fn interleaved_and_quantized_positions() {
    let file = GltfFile::of("VEC4", &[7, 0, 0, 0, 7, 0, 0, i16::MAX, 7, i16::MAX, 0, 0])
        .set("/extensionsRequired", ["KHR_mesh_quantization"])
        .set("/bufferViews/0/byteStride", 8)
        .set("/accessors/0/type", "VEC3")
        .set("/accessors/0/byteOffset", 2)
        .set("/accessors/0/normalized", true);
    assert_eq!(triangles(file), [FLOOR]);
}

#[test]
fn sparse_positions() {
    let mut file = GltfFile::triangle();
    let (indices, values) = (file.add("SCALAR", &[2u8]), file.add("VEC3", &[5f32, 0., 0.]));
    let sparse = json!({
        "count": 1,
        "indices": {"bufferView": indices, "componentType": 5121},
        "values": {"bufferView": values},
    });
    assert_eq!(normals(file.set("/accessors/0/sparse", sparse)), [5.0 * DVec3::Y]);
}

#[test]
fn names_come_from_nodes_meshes_and_materials_without_any_texture() {
    let file = GltfFile::triangle()
        .set("/nodes", json!([{"name": "park", "children": [1]}, {"name": "lake", "mesh": 0}]))
        .set("/meshes/0/name", "Plane")
        .set("/meshes/0/primitives/0/material", 0)
        .set("/materials", json!([{"name": "Water", "normalTexture": {"index": 9}}]))
        .set("/images", json!([{"uri": "missing.ktx2"}]))
        .set("/extensionsRequired", ["KHR_texture_basisu"]);
    let level = level(file.glb());
    let part = &level.parts()[0];
    assert_eq!((part.object(), part.material()), (Some("lake"), Some("Water")));
    assert_eq!(part.groups().collect::<Vec<_>>(), ["Plane", "park"]);
}

#[test]
fn excluding_a_node_excludes_what_is_below_it() {
    let nodes =
        json!([{"mesh": 0, "children": [1]}, {"name": "props", "children": [2]}, {"mesh": 0}]);
    let options = options(|o| o.exclude.push(Pattern::new("props")));
    let level = level_with(GltfFile::triangle().set("/nodes", nodes).glb(), &options);
    assert_eq!((corners(&level), warnings(&level)), (vec![FLOOR], vec![]));
}

#[test]
fn only_the_default_scene_is_read() {
    let file = GltfFile::triangle()
        .set("/nodes", json!([{"mesh": 0, "translation": [0, 9, 0]}, {"mesh": 0}]))
        .set("/scenes", json!([{"nodes": [0]}, {"nodes": [1]}]))
        .set("/scene", 1);
    let level = level(file.glb());
    assert_eq!(corners(&level), [FLOOR]);
    assert_says(&warnings(&level).concat(), "skipped 1 other");
}

#[test]
fn whole_numbers_may_have_a_fraction() {
    let file = GltfFile::triangle()
        .set("/accessors/0/count", 3.0)
        .set("/accessors/0/componentType", 5126.0)
        .set("/meshes/0/primitives/0/attributes/POSITION", 0.0)
        .set("/scenes/0/nodes", [0.0]);
    assert_eq!(triangles(file), [FLOOR]);
}

#[test]
fn a_hidden_node_is_baked_and_named_unless_it_is_excluded() {
    let visible = |is_so| json!({"KHR_node_visibility": {"visible": is_so}});
    let nodes = json!([
        {"mesh": 0, "children": [1], "extensions": visible(true)},
        {"name": "clip", "children": [2], "extensions": visible(false)},
        {"mesh": 0, "extensions": visible(true)},
    ]);
    let file = GltfFile::triangle().set("/nodes", nodes).glb();
    assert_eq!(corners(&level(&file)), [FLOOR; 2]);
    assert_says(&warnings(&level(&file)).concat(), "often hidden: \"clip\"\n");
    let level = level_with(file, &options(|o| o.exclude.push(Pattern::new("clip"))));
    assert_eq!((corners(&level), warnings(&level)), (vec![FLOOR], vec![]));
}
