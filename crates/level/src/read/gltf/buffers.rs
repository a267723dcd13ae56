//! A document's binary data, loaded when geometry first needs it.

use std::borrow::Cow;
use std::cell::OnceCell;
use std::path::{Path, PathBuf};

use base64::Engine;
use base64::engine::general_purpose::STANDARD_NO_PAD;
use percent_encoding::percent_decode_str;

use super::meshopt;
use super::schema::{Document, Meshopt, broken, item, unsupported};
use crate::read::error::{FileProblem, GltfProblem};
use crate::read::text::excerpt;
use crate::read::{file, format};

pub(super) struct Buffers<'a> {
    document: &'a Document,
    folder: &'a Path,
    binary_chunk: Option<&'a [u8]>,
    loaded: Vec<OnceCell<Cow<'a, [u8]>>>,
    /// For each buffer view, if it is compressed.
    unpacked: Vec<OnceCell<Vec<u8>>>,
}

impl<'a> Buffers<'a> {
    pub fn new(document: &'a Document, path: &'a Path, binary_chunk: Option<&'a [u8]>) -> Self {
        let loaded = vec![OnceCell::new(); document.buffers.len()];
        let unpacked = vec![OnceCell::new(); document.buffer_views.len()];
        Self { document, folder: path.parent().unwrap_or(path), binary_chunk, loaded, unpacked }
    }

    /// The bytes of a buffer view, and its stride if it has one.
    pub fn view(&self, index: usize) -> Result<(&[u8], Option<usize>), GltfProblem> {
        let view = item(&self.document.buffer_views, "buffer view", index)?;
        let buffer = item(&self.document.buffers, "buffer", view.buffer)?;
        let has_plain_copy = || buffer.uri.is_some() && self.buffer(view.buffer).is_ok();
        let bytes = match (&view.extensions.meshopt, compression(view.extensions.others.keys())) {
            _ if let Some(bytes) = self.unpacked[index].get() => bytes,
            (Some(packed), _) if !has_plain_copy() => self.unpack(index, packed)?,
            (_, Some(name)) if buffer.uri.is_none() => return Err(unsupported(name)),
            _ => self.slice(view.buffer, view.byte_offset, view.byte_length)?,
        };
        Ok((bytes, view.byte_stride.filter(|&stride| stride > 0)))
    }

    fn unpack(&self, view: usize, packed: &Meshopt) -> Result<&[u8], GltfProblem> {
        let source = self.slice(packed.buffer, packed.byte_offset, packed.byte_length)?;
        let bytes = meshopt::decode(packed, source).map_err(|cause| GltfProblem::Compressed {
            codec: "meshopt",
            view,
            cause,
        })?;
        Ok(self.unpacked[view].get_or_init(|| bytes))
    }

    fn slice(&self, buffer: usize, offset: usize, length: usize) -> Result<&[u8], GltfProblem> {
        item(&self.document.buffers, "buffer", buffer)?;
        let bytes = self.buffer(buffer)?.get(offset..).and_then(|bytes| bytes.get(..length));
        bytes.ok_or_else(|| broken("buffer", buffer, "is shorter than the data said to be in it"))
    }

    /// The separate files that were read, with their hashes, in the document's order.
    pub fn files(&self) -> Vec<(PathBuf, blake3::Hash)> {
        let buffers = self.document.buffers.iter().zip(&self.loaded);
        let files = buffers.filter_map(|(buffer, bytes)| {
            let uri = buffer.uri.as_deref().filter(|uri| is_file(uri))?;
            Some((self.find_file(uri).ok()?, blake3::hash(bytes.get()?)))
        });
        files.collect()
    }

    fn buffer(&self, index: usize) -> Result<&[u8], GltfProblem> {
        if let Some(bytes) = self.loaded[index].get() {
            return Ok(bytes);
        }
        let broken = |fault| broken("buffer", index, fault);
        let bytes = match self.document.buffers[index].uri.as_deref() {
            None => self.binary_chunk.filter(|_| index == 0).ok_or(broken("has no data"))?.into(),
            Some(uri) if is_file(uri) => self.load_file(uri)?.into(),
            Some(uri) => decode_data(uri).ok_or(broken("is not valid base64"))?.into(),
        };
        Ok(self.loaded[index].get_or_init(|| bytes))
    }

    fn load_file(&self, uri: &str) -> Result<Vec<u8>, GltfProblem> {
        let fault = |cause: String| GltfProblem::Buffer { uri: excerpt(uri.as_bytes()), cause };
        let path = self.find_file(uri).map_err(|cause| fault(cause.to_owned()))?;
        match file::load(&path) {
            Ok(bytes) if format::is_lfs_pointer(&bytes) => Err(FileProblem::LfsPointer),
            outcome => outcome,
        }
        .map_err(|problem| fault(problem.to_string()))
    }

    fn find_file(&self, uri: &str) -> Result<PathBuf, &'static str> {
        let relative = percent_decode_str(uri).decode_utf8_lossy().replace('\\', "/");
        if relative.contains(':') || relative.starts_with('/') {
            return Err("only a path relative to the .gltf file is followed");
        }
        // Not every exporter escapes a percent sign.
        let paths = [self.folder.join(relative), self.folder.join(uri)];
        let found = paths.into_iter().find(|path| path.is_file());
        found.ok_or("there is no such file; keep it with the .gltf file, or export as GLB")
    }
}

/// The extension among these that compresses geometry.
pub(super) fn compression<'a>(mut names: impl Iterator<Item = &'a String>) -> Option<&'a String> {
    names.find(|name| name.contains("compression"))
}

fn is_file(uri: &str) -> bool {
    !uri.starts_with("data:")
}

fn decode_data(uri: &str) -> Option<Vec<u8>> {
    let (_, encoded) = uri.split_once(";base64,")?;
    STANDARD_NO_PAD.decode(encoded.trim_end_matches('=')).ok()
}
