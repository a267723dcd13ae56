//! Tells a file's format from its content, since names are often wrong.

use std::path::Path;

use super::error::{FileProblem, GltfProblem};

/// A format that navbake reads.
pub(crate) enum Format {
    Obj,
    Gltf,
    Glb,
}

const EXPORT: &str = "export the level as OBJ, glTF or GLB";
const UNPACK: &str = "unpack it, and name the level file inside";
const DOWNLOAD: &str = "if it was downloaded, fetch the raw file; or export it as OBJ, glTF or GLB";

/// How a file starts, what that makes it, and what to do about it.
const SIGNATURES: &[(&[u8], &str, &str)] = &[
    (b"Kaydara FBX", "an FBX file", EXPORT),
    (b"; FBX", "an FBX file", EXPORT),
    (b"BLENDER", "a Blender project", EXPORT),
    (b"PXR-USDC", "a USD file", EXPORT),
    (b"#usda", "a USD file", EXPORT),
    (b"ply\n", "a PLY file", EXPORT),
    (b"ply\r", "a PLY file", EXPORT),
    (b"solid ", "an STL file", EXPORT),
    (b"PK\x03\x04", "a ZIP archive", UNPACK),
    (b"\x1f\x8b", "a gzip archive", UNPACK),
    (b"<", "a web page or XML", DOWNLOAD),
];

/// The same by extension, for a file that shows neither a signature nor any face.
const EXTENSIONS: &[(&str, &str, &str)] = &[
    ("fbx", "an FBX file", EXPORT),
    ("blend", "a Blender project", EXPORT),
    ("stl", "an STL file", EXPORT),
    ("mtl", "a material library", "name the .obj file that uses it"),
    ("nav", "a baked file", "name the level that it was baked from"),
    ("toml", "a settings file", "load it as settings"),
];

/// Identifies a file from its narrowed text. OBJ has no signature, so it is what remains.
pub(crate) fn identify(text: &[u8]) -> Result<Format, FileProblem> {
    let start = text.trim_ascii_start();
    if let Some(&(_, format, remedy)) = SIGNATURES.iter().find(|entry| start.starts_with(entry.0)) {
        return Err(FileProblem::Foreign { format, remedy });
    }
    match start {
        [] => Err(FileProblem::Empty),
        [b'g', b'l', b'T', b'F', ..] => Ok(Format::Glb),
        [b'{', ..] => Ok(Format::Gltf),
        _ if is_lfs_pointer(start) => Err(FileProblem::LfsPointer),
        _ if is_binary(start) => {
            Err(FileProblem::Foreign { format: "an unknown binary format", remedy: EXPORT })
        }
        _ => Ok(Format::Obj),
    }
}

pub(crate) fn is_lfs_pointer(bytes: &[u8]) -> bool {
    bytes.starts_with(b"version https://git-lfs")
}

/// Text may have a stray control character, or padding at its end, but no more.
fn is_binary(bytes: &[u8]) -> bool {
    let sample = &bytes[..bytes.len().min(1024)];
    let content = sample.iter().rposition(|&byte| byte != 0).map_or(sample, |end| &sample[..end]);
    let controls = content.iter().filter(|byte| byte.is_ascii_control());
    controls.filter(|byte| !byte.is_ascii_whitespace()).count() > 4 + content.len() / 20
}

/// Why a file gave no faces.
pub(crate) fn explain_no_faces(path: &Path) -> FileProblem {
    let extension = path.extension().unwrap_or_default();
    match EXTENSIONS.iter().find(|entry| extension.eq_ignore_ascii_case(entry.0)) {
        Some(&(_, format, remedy)) => FileProblem::Foreign { format, remedy },
        None => FileProblem::NoFaces,
    }
}

pub(crate) fn is_named_gltf(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("gltf"))
}

/// What is wrong with a file that is named as glTF, does not begin as JSON, and is no OBJ file either.
pub(crate) fn not_gltf_json() -> FileProblem {
    let cause = "its JSON does not begin with `{`\n  remove what comes first, such as a comment, or export it again";
    GltfProblem::Json(cause.to_owned()).into()
}
