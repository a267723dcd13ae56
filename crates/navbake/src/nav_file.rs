//! A baked file on disk.

use std::path::Path;

use navbake_format::FileError::{Decode, Encode};
use navbake_format::Section;
use navbake_model::{Nav, Tally};

use crate::{FileError, Output, Progress, Stage};

/// What a baked file holds, and the room that it takes.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct NavFile {
    /// What it holds.
    pub nav: Nav,
    /// Its size.
    pub bytes: u64,
    /// Its parts, in order. Their sizes add up to `bytes`.
    pub sections: Vec<Section>,
}

impl NavFile {
    /// Reads a file, which may hold any bytes.
    pub fn open(path: &Path) -> Result<Self, FileError> {
        let bytes = navbake_format::read(path)?;
        let nav = navbake_format::decode(&bytes)
            .map_err(|cause| Decode { path: path.to_owned(), cause })?;
        Ok(Self::new(nav, &bytes))
    }

    /// Whether a file that begins with `head` is a baked file, whole or damaged, of any version.
    pub fn recognizes(head: &[u8]) -> bool {
        navbake_format::has_signature(head)
    }

    /// Writes a file.
    pub fn save(nav: Nav, output: &Output, progress: Progress) -> Result<Self, FileError> {
        let bytes = progress
            .stage(Stage::Encode, || navbake_format::encode(&nav))
            .map_err(|cause| Encode { path: output.path().to_owned(), cause })?;
        progress.stage(Stage::Write, || output.write(&bytes))?;
        Ok(Self::new(nav, &bytes))
    }

    /// The size of the layer with this index, as pruning counts it.
    pub fn tally(&self, layer: usize) -> Tally {
        let content = self.sections.iter().filter(|it| it.is_content && it.layer == Some(layer));
        Tally::of(&self.nav.layers[layer], content.map(|section| section.bytes).sum())
    }

    fn new(nav: Nav, encoded: &[u8]) -> Self {
        let sections = navbake_format::sections(encoded).expect("these bytes decode");
        Self { nav, bytes: encoded.len() as u64, sections }
    }
}
