//! A document's binary data, loaded when geometry first needs it.

use std::borrow::Cow;
use std::cell::{OnceCell, RefCell};
use std::collections::hash_map::Entry;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use base64::Engine;
use base64::engine::general_purpose::STANDARD_NO_PAD;
use blake3::Hash;
use percent_encoding::percent_decode_str;
use rustc_hash::FxHashMap;

use super::meshopt;
use super::schema::{Document, Meshopt, broken, item, unsupported};
use crate::read::error::{FileProblem, GltfProblem};
use crate::read::limits::MAX_FILE_BYTES;
use crate::read::memory::within;
use crate::read::text::excerpt;
use crate::read::watch::Watch;
use crate::read::{Input, file};

/// The bytes of a separate file, and their hash.
type Loaded = Rc<(Vec<u8>, Hash)>;

enum Content<'a> {
    Inside(Cow<'a, [u8]>),
    File(PathBuf, Loaded),
}

impl Content<'_> {
    fn bytes(&self) -> &[u8] {
        match self {
            Self::Inside(bytes) => bytes,
            Self::File(_, loaded) => &loaded.0,
        }
    }
}

pub(super) struct Buffers<'a> {
    document: &'a Document,
    folder: &'a Path,
    watch: &'a Watch,
    binary_chunk: Option<&'a [u8]>,
    loaded: Vec<OnceCell<Content<'a>>>,
    /// By canonical path, so that a file is in memory once, however many buffers name it.
    files: RefCell<FxHashMap<PathBuf, Loaded>>,
    /// For each buffer view, if it is compressed.
    unpacked: Vec<OnceCell<Vec<u8>>>,
}

impl<'a> Buffers<'a> {
    /// Fails if the compressed views together would unpack to more than a file may hold.
    pub fn new(
        document: &'a Document,
        input: Input<'a>,
        binary_chunk: Option<&'a [u8]>,
    ) -> Result<Self, FileProblem> {
        let packed = document.buffer_views.iter().filter_map(|it| it.extensions.meshopt.as_ref());
        let unpacked_bytes = packed.map(meshopt::unpacked_bytes).fold(0, u64::saturating_add);
        within("bytes in its unpacked buffers", unpacked_bytes, MAX_FILE_BYTES)?;
        Ok(Self {
            document,
            folder: input.path.parent().unwrap_or(input.path),
            watch: input.watch,
            binary_chunk,
            loaded: document.buffers.iter().map(|_| OnceCell::new()).collect(),
            files: RefCell::default(),
            unpacked: vec![OnceCell::new(); document.buffer_views.len()],
        })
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
    pub fn files(&self) -> Vec<(PathBuf, Hash)> {
        let file = |content: &OnceCell<Content>| match content.get()? {
            Content::File(path, loaded) => Some((path.clone(), loaded.1)),
            Content::Inside(_) => None,
        };
        self.loaded.iter().filter_map(file).collect()
    }

    fn buffer(&self, index: usize) -> Result<&[u8], GltfProblem> {
        if let Some(content) = self.loaded[index].get() {
            return Ok(content.bytes());
        }
        let broken = |fault| broken("buffer", index, fault);
        let content = match self.document.buffers[index].uri.as_deref() {
            None => {
                let chunk = self.binary_chunk.filter(|_| index == 0);
                Content::Inside(chunk.ok_or(broken("has no data"))?.into())
            }
            Some(uri) if is_file(uri) => self.load_file(uri)?,
            Some(uri) => {
                Content::Inside(decode_data(uri).ok_or(broken("is not valid base64"))?.into())
            }
        };
        Ok(self.loaded[index].get_or_init(|| content).bytes())
    }

    fn load_file(&self, uri: &str) -> Result<Content<'a>, GltfProblem> {
        let fault = |cause: String| GltfProblem::Buffer { uri: excerpt(uri.as_bytes()), cause };
        let path = self.find_file(uri).map_err(|cause| fault(cause.to_owned()))?;
        let loaded = match self.files.borrow_mut().entry(file::identity(&path)) {
            Entry::Occupied(known) => known.get().clone(),
            Entry::Vacant(new) => {
                let bytes = self.watch.load_companion(&path).map_err(|it| fault(it.to_string()))?;
                let hash = blake3::hash(&bytes);
                new.insert(Rc::new((bytes, hash))).clone()
            }
        };
        Ok(Content::File(path, loaded))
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
