//! A tile layer's tiles, unpacked and counted.

use std::borrow::Cow;
use std::fmt::Display;
use std::io::Read;

use base64::Engine;
use base64::engine::general_purpose::STANDARD_NO_PAD;
use flate2::read::{GzDecoder, ZlibDecoder};
use glam::I64Vec2;
use navbake_model::TileMap;
use ruzstd::decoding::StreamingDecoder;

use super::document::{Data, Layer, LayerKind};
use super::fault::fault;
use crate::read::error::FileProblem;
use crate::read::memory::ensure_memory;
use crate::read::text::quoted;

const GID_BYTES: usize = 4;
pub(super) const OTHER_FORMAT: &str = "in Map Properties, set the tile layer format to CSV or zlib";

/// A rectangle of global tile ids.
pub(super) struct Patch<'a> {
    /// Its upper left tile.
    corner: I64Vec2,
    width: usize,
    gids: Cow<'a, [u32]>,
}

/// How many tiles all layers and chunks may have together, empty ones too.
const MAX_LAYER_TILES: u64 = 8 * TileMap::LIMIT;

/// Refuses layers that are too large together, from their stated sizes and before any is unpacked.
pub(super) fn admit<'a>(
    layers: impl Iterator<Item = &'a Layer>,
    is_infinite: bool,
) -> Result<(), FileProblem> {
    let (mut all, mut packed, mut largest) = (0u64, 0u64, 0);
    for layer in layers {
        for (_, [width, height], data) in rectangles(layer, is_infinite) {
            let count = u64::from(width) * u64::from(height);
            if count > TileMap::LIMIT {
                let (name, limit) = (quoted(&layer.name), TileMap::LIMIT);
                return Err(fault(format!(
                    "layer {name} has {count} tiles, and the limit is {limit}"
                )));
            }
            all += count;
            if matches!(data, Data::Base64(_)) {
                (packed, largest) = (packed + count, largest.max(count));
            }
        }
    }
    if all > MAX_LAYER_TILES {
        return Err(fault(format!(
            "its layers have {all} tiles in all, empty ones too, and the limit is {MAX_LAYER_TILES}\n  \
             delete the layers that have no collision, or split the map"
        )));
    }
    // The bytes of one layer are there beside its tiles, in a list that may be twice their size.
    ensure_memory((packed + 2 * largest) * GID_BYTES as u64)
}

/// The corner, size and data of the whole of a finite layer, or of each chunk of an infinite one.
fn rectangles(
    layer: &Layer,
    is_infinite: bool,
) -> impl Iterator<Item = ([i32; 2], [u32; 2], &Data)> {
    static NO_DATA: Data = Data::Gids(Vec::new());
    let needs_data = layer.kind == LayerKind::TileLayer && !is_infinite && layer.chunks.is_empty();
    let whole = layer.data.as_ref().or(needs_data.then_some(&NO_DATA));
    let whole = whole.map(|data| ([0, 0], [layer.width, layer.height], data));
    let chunks = layer.chunks.iter().map(|it| ([it.x, it.y], [it.width, it.height], &it.data));
    whole.into_iter().chain(chunks)
}

/// The layer must have been [admitted](admit).
pub(super) fn patches(layer: &Layer, is_infinite: bool) -> Result<Vec<Patch<'_>>, FileProblem> {
    let patch = |(corner, [width, height], data): ([i32; 2], [u32; 2], _)| {
        let gids = gids(data, &layer.compression, u64::from(width) * u64::from(height));
        let gids = gids.map_err(|cause| fault(format!("layer {} {cause}", quoted(&layer.name))))?;
        Ok(Patch { corner: corner.map(i64::from).into(), width: width as usize, gids })
    };
    rectangles(layer, is_infinite).map(patch).collect()
}

impl Patch<'_> {
    /// The places that have a tile, with rows counted downward.
    pub fn tiles(&self) -> impl Iterator<Item = (I64Vec2, u32)> {
        let place = |index| I64Vec2::new((index % self.width) as i64, (index / self.width) as i64);
        let used = self.gids.iter().enumerate().filter(|&(_, &gid)| gid != 0);
        used.map(move |(index, &gid)| (self.corner + place(index), gid))
    }
}

fn gids<'a>(data: &'a Data, compression: &str, count: u64) -> Result<Cow<'a, [u32]>, String> {
    let gids: Cow<[u32]> = match data {
        Data::Gids(gids) => gids.into(),
        Data::Base64(text) => unpack(text, compression, count)?.into(),
    };
    match gids.len() as u64 {
        found if found < count => Err(format!("holds {found} of its {count} tiles")),
        found if found > count => Err(format!("holds more than its {count} tiles")),
        _ => Ok(gids),
    }
}

/// Stops one tile after the last that there should be.
fn unpack(text: &str, compression: &str, count: u64) -> Result<Vec<u32>, String> {
    let digits: String = text.trim_end_matches('=').split_ascii_whitespace().collect();
    let packed = STANDARD_NO_PAD.decode(digits).map_err(damaged)?;
    let unpacked: Box<dyn Read> = match compression {
        "" => Box::new(&packed[..]),
        "zlib" => Box::new(ZlibDecoder::new(&packed[..])),
        "gzip" => Box::new(GzDecoder::new(&packed[..])),
        "zstd" => Box::new(StreamingDecoder::new(&packed[..]).map_err(damaged)?),
        other => return Err(format!("is compressed with {other:?}\n  {OTHER_FORMAT}")),
    };
    let mut bytes = Vec::new();
    unpacked.take((count + 1) * GID_BYTES as u64).read_to_end(&mut bytes).map_err(damaged)?;
    Ok(bytes.as_chunks::<GID_BYTES>().0.iter().map(|&gid| u32::from_le_bytes(gid)).collect())
}

fn damaged(error: impl Display) -> String {
    format!("is damaged: {error}")
}
