//! The sizes of a layer's chunks.

use navbake::model::Frame;
use navbake::{Position, StoredChunk};
use serde::Serialize;

use super::Report;
use crate::table::{Table, cells};

#[derive(Serialize)]
pub(super) struct ChunkReport {
    number: u32,
    /// The lowest and the highest corner of a box around its ground.
    bounds: [Position; 2],
    polygons: u32,
    links: u32,
    /// Where it starts in the file.
    offset: u64,
    bytes: u64,
}

impl ChunkReport {
    pub fn new(chunk: &StoredChunk, frame: Frame) -> Self {
        let [a, b] = chunk.bounds.map(|corner| frame.to_level(corner));
        Self {
            number: chunk.number,
            bounds: [a.min(b), a.max(b)].map(|it| Position::from_bake(frame.to_bake(it), frame)),
            polygons: chunk.polygons,
            links: chunk.links,
            offset: chunk.bytes.start,
            bytes: chunk.bytes.end - chunk.bytes.start,
        }
    }
}

impl Report {
    pub(super) fn chunk_totals(&self) -> Table {
        let mut table = Table::new(["chunks of", "count", "mean bytes", "most bytes"]);
        for layer in &self.layers {
            let sizes = || layer.chunks.iter().map(|chunk| chunk.bytes);
            if let Some(most) = sizes().max() {
                let count = layer.chunks.len() as u64;
                table.push(cells![layer.name, count, sizes().sum::<u64>() / count, most]);
            }
        }
        table
    }

    pub(super) fn chunk_sizes(&self) -> Table {
        let mut table = Table::new(["chunk", "agent", "polygons", "links", "bytes", "from", "to"]);
        for layer in &self.layers {
            for ChunkReport { number, bounds, polygons, links, bytes, .. } in &layer.chunks {
                table
                    .push(cells![number, layer.name, polygons, links, bytes, bounds[0], bounds[1]]);
            }
        }
        table
    }
}
