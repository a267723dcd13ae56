//! A baked file on disk.

use std::ops::Range;
use std::path::Path;

use easy_ext::ext;
use navbake_format::FileError::{Decode, Encode};
use navbake_format::Section;
use navbake_format::internal::Head;
use navbake_geometry::Bounds;
use navbake_model::{DVec3, Nav, Tally};

use crate::internal::Census;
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
    /// Its chunks, layer by layer. A plain file has none.
    pub chunks: Vec<StoredChunk>,
    /// For each layer whose polygons and links are not in `nav`.
    censuses: Vec<Option<Census>>,
}

/// One chunk of a file.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct StoredChunk {
    /// The index of its layer.
    pub layer: usize,
    /// Its number in that layer.
    pub number: u32,
    /// The lowest and the highest corner of a box around its ground, in bake space.
    pub bounds: [DVec3; 2],
    /// How many polygons it holds.
    pub polygons: u32,
    /// How many links start on those.
    pub links: u32,
    /// Where it lies in the file.
    pub bytes: Range<u64>,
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
        let bytes = content.map(|section| section.bytes).sum();
        match self.censuses.get(layer) {
            Some(Some(Census { islands, polygons, links, .. })) => Tally::new(
                *islands as u64,
                *polygons as u64,
                links.values().sum::<usize>() as u64,
                bytes,
            ),
            _ => Tally::of(&self.nav.layers[layer], bytes),
        }
    }

    pub(crate) fn new(nav: Nav, encoded: &[u8]) -> Self {
        let sections = navbake_format::sections(encoded).expect("these bytes decode");
        let chunks = if nav.grid.chunk_size.is_some() { list_chunks(encoded) } else { Vec::new() };
        Self { nav, bytes: encoded.len() as u64, sections, chunks, censuses: Vec::new() }
    }
}

/// What the command's report counts in a file, which it may never hold whole in decoded form.
#[ext(FileCensus)]
pub impl NavFile {
    /// Writes the bytes of an [open world](crate::OpenWorld::bake), and describes them for a report. Its
    /// layers have no polygons or links here; only their [censuses](Self::census) count those.
    fn save_encoded(
        bytes: &[u8],
        output: &Output,
        progress: Progress,
    ) -> Result<NavFile, FileError> {
        let Head { nav, tables } = navbake_format::internal::decode_head(bytes)
            .map_err(|cause| Decode { path: output.path().to_owned(), cause })?;
        let census = |(layer, table): (_, &Option<_>)| {
            Some(Census::of_chunks(layer, table.as_ref()?, bytes))
        };
        let censuses = nav.layers.iter().zip(&tables).map(census).collect();
        progress.stage(Stage::Write, || output.write(bytes))?;
        Ok(Self { censuses, ..Self::new(nav, bytes) })
    }

    /// The counts and areas of the layer with this index.
    fn census(&self, layer: usize) -> Census {
        let counted = self.censuses.get(layer).cloned().flatten();
        counted.unwrap_or_else(|| Census::of(&self.nav.layers[layer]))
    }
}

fn list_chunks(encoded: &[u8]) -> Vec<StoredChunk> {
    let tables = navbake_format::internal::decode_head(encoded).expect("these bytes decode").tables;
    let mut chunks = Vec::new();
    for (layer, table) in tables.iter().enumerate().filter_map(|(k, it)| Some((k, it.as_ref()?))) {
        chunks.extend((0..).zip(&table.index.chunks).filter_map(|(number, chunk)| {
            let Bounds { min, max } = table.index.bounds(chunk);
            let (polygons, links, bytes) = (chunk.polygons, chunk.links, table.place(number)?);
            Some(StoredChunk { layer, number, bounds: [min, max], polygons, links, bytes })
        }));
    }
    chunks
}
