//! Reading levels through the public API. One binary, so that it links once.

mod diagnoses;
mod faces;
mod files;
mod gltf;
mod gltf_errors;
mod gltf_file;
mod gltf_limits;
mod gltf_packed;
mod gltf_sides;
mod inside_out;
mod limits;
mod markers;
mod names;
mod obj_errors;
mod obj_forms;
mod options;
mod tiled;
mod tiled_forms;
mod tiled_limits;
mod tiled_types;

use glam::DVec3;
use navbake_level::{Level, ReadOptions, read_bytes};

/// One triangle that faces up.
const TRIANGLE: &str = "v 0 0 0\nv 0 0 1\nv 1 0 0\nf -3 -2 -1\n";

#[track_caller]
fn level_with(bytes: impl AsRef<[u8]>, options: &ReadOptions) -> Level {
    read_bytes("level.obj", bytes.as_ref(), options).unwrap()
}

#[track_caller]
fn level(bytes: impl AsRef<[u8]>) -> Level {
    level_with(bytes, &ReadOptions::default())
}

#[track_caller]
fn refusal_with(bytes: impl AsRef<[u8]>, options: &ReadOptions) -> String {
    read_bytes("level.obj", bytes.as_ref(), options).map(drop).unwrap_err().to_string()
}

#[track_caller]
fn refusal(bytes: impl AsRef<[u8]>) -> String {
    refusal_with(bytes, &ReadOptions::default())
}

fn options(change: impl FnOnce(&mut ReadOptions)) -> ReadOptions {
    let mut options = ReadOptions::default();
    change(&mut options);
    options
}

fn corners(level: &Level) -> Vec<[DVec3; 3]> {
    level.triangles().collect()
}

fn warnings(level: &Level) -> Vec<String> {
    level.warnings().iter().map(ToString::to_string).collect()
}

/// An OBJ file of these faces, each with vertices of its own.
fn obj<Face: AsRef<[DVec3]>>(faces: impl IntoIterator<Item = Face>) -> String {
    let statements = |face: &[DVec3]| {
        let vertices: String =
            face.iter().map(|c| format!("v {} {} {}\n", c.x, c.y, c.z)).collect();
        let indices: String = (1..=face.len()).rev().map(|back| format!(" -{back}")).collect();
        format!("{vertices}f{indices}\n")
    };
    faces.into_iter().map(|face| statements(face.as_ref())).collect()
}

#[track_caller]
fn assert_says(message: &str, words: &str) {
    assert!(message.contains(words), "{words:?} is not in {message:?}");
}
