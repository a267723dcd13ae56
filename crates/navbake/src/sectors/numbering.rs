//! Numbers the polygons of all sectors: chunk by chunk, and in a chunk tile by tile.

use navbake_model::NavMesh;
use navbake_model::internal::chunks::tile_of;
use rustc_hash::FxHashMap;

use super::share::{Piece, Tile};
use crate::BakeError;

pub(super) struct Numbering {
    /// By tile.
    tiles: FxHashMap<[i32; 2], Entry>,
    /// The first polygon of each chunk, and the index of the piece that owns it.
    pub chunks: Vec<(u32, usize)>,
    pub count: u32,
}

struct Entry {
    first: u32,
    polygons: u32,
}

impl Numbering {
    pub fn new(pieces: &[&Piece]) -> Result<Self, BakeError> {
        let tiles = pieces
            .iter()
            .enumerate()
            .flat_map(|(owner, it)| it.tiles.iter().map(move |it| (it, owner)));
        let mut own: Vec<(&Tile, usize)> = tiles.clone().filter(|(tile, _)| tile.is_own).collect();
        own.sort_unstable_by_key(|(tile, _)| (tile.square, tile.index));
        let mut all = Self { tiles: FxHashMap::default(), chunks: Vec::new(), count: 0 };
        for chunk in own.chunk_by(|a, b| a.0.square == b.0.square) {
            all.chunks.push((all.count, chunk[0].1));
            for &(&Tile { index, polygons, .. }, _) in chunk {
                all.tiles.insert(index, Entry { first: all.count, polygons });
                all.count += polygons;
            }
        }
        let agrees = |(tile, _): (&Tile, _)| {
            all.tiles.get(&tile.index).is_some_and(|it| it.polygons == tile.polygons)
        };
        if tiles.clone().all(agrees) { Ok(all) } else { Err(BakeError::SectorsDisagree) }
    }

    /// The number of each polygon of a piece's mesh.
    pub fn numbers(&self, piece: &Piece, mesh: &NavMesh) -> Vec<u32> {
        let number = |(polygon, ordinal)| self.tiles[&tile_of(mesh, polygon)].first + ordinal;
        mesh.polygons().zip(&piece.ordinals).map(number).collect()
    }

    /// The index of the piece that owns a polygon.
    pub fn owner(&self, polygon: u32) -> usize {
        self.chunks[self.chunks.partition_point(|chunk| chunk.0 <= polygon) - 1].1
    }
}
