//! From a file's bytes to its document.

use super::schema::{Document, Header, unsupported};
use crate::read::error::{FileProblem, GltfProblem};
use crate::read::json;
use crate::read::memory::ensure_memory_to_parse;
use crate::read::text::{decode, excerpt};

/// Starts of the names of required extensions that are read, or that leave geometry alone.
const UNDERSTOOD: &[&str] = &[
    "KHR_mesh_quantization",
    "KHR_draco_mesh_compression",
    "KHR_meshopt_compression",
    "EXT_meshopt_compression",
    "EXT_mesh_gpu_instancing",
    "KHR_materials_",
    "KHR_texture_",
    "KHR_lights_",
    "KHR_techniques_",
    "KHR_animation_",
    "KHR_node_",
    "KHR_xmp",
    "EXT_materials_",
    "EXT_texture_",
    "EXT_lights_",
    "MSFT_texture_",
];

/// The JSON of a GLB file, and its binary chunk if it has one.
pub(super) fn split_glb(bytes: &[u8]) -> Result<(&[u8], Option<&[u8]>), GltfProblem> {
    let (header, mut rest) = bytes.split_first_chunk::<12>().ok_or(GltfProblem::Truncated)?;
    let version = u32::from_le_bytes([header[4], header[5], header[6], header[7]]);
    if version != 2 {
        return Err(GltfProblem::Version(version.to_string()));
    }
    let json = next_chunk(&mut rest)?;
    let has_binary = rest.get(4..8) == Some(b"BIN\0");
    let length = u32::from_le_bytes([header[8], header[9], header[10], header[11]]);
    if !has_binary && bytes.len() < length as usize {
        return Err(GltfProblem::Truncated);
    }
    Ok((json, has_binary.then(|| next_chunk(&mut rest)).transpose()?))
}

fn next_chunk<'a>(rest: &mut &'a [u8]) -> Result<&'a [u8], GltfProblem> {
    let header = rest.split_off(..8).ok_or(GltfProblem::Truncated)?;
    let length = u32::from_le_bytes([header[0], header[1], header[2], header[3]]);
    rest.split_off(..length as usize).ok_or(GltfProblem::Truncated)
}

pub(super) fn parse(text: &[u8]) -> Result<Document, FileProblem> {
    ensure_memory_to_parse(text)?;
    Ok(document(&decode(text))?)
}

fn document(text: &str) -> Result<Document, GltfProblem> {
    let invalid = |error: serde_json::Error| GltfProblem::Json(error.to_string());
    let version = json::parse::<Header>(text).map_err(invalid)?.asset.version.to_string();
    let version = version.trim_matches('"');
    if version.split('.').next() != Some("2") {
        return Err(GltfProblem::Version(excerpt(version.as_bytes())));
    }
    let document: Document = json::parse(text).map_err(invalid)?;
    let understood = |name: &&String| UNDERSTOOD.iter().any(|start| name.starts_with(start));
    match document.extensions_required.iter().find(|name| !understood(name)) {
        Some(name) => Err(unsupported(name)),
        None => Ok(document),
    }
}
