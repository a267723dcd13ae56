//! A layer as square chunks, which a game loads one by one.
//!
//! A chunk is the baker's tiles whose middles lie in one square. Their borders are straight and already
//! part the polygons, so a chunk has few seams. A link belongs to the chunk that it starts in.
//!
//! A layer's polygons are first [sorted](sort) by chunk. A
//! [`Cutter`] then gives each [`Chunk`], and a [`ChunkIndex`] describes them all. [`join`] puts
//! the same polygons and links together again.

mod cut;
mod graph;
mod index;
mod join;
mod order;

pub use self::cut::{Cutter, Layout, Pieces, Place};
pub use self::index::{ChunkIndex, ChunkSummary, Course, Leap, Way};
pub use self::join::{JoinError, Welder, join};
pub use self::order::{
    TILE_ORIGIN, TILE_STEPS, chunk_size_of, is_sorted, sort, square_of, tile_of,
};
use crate::{IVec3, Layer};

/// The polygons of one square, and the links that start on them.
#[derive(Clone, Debug, PartialEq)]
pub struct Chunk {
    /// It has no names: its links index those of the whole layer. A link that leaves the chunk has
    /// its `from` for its `to` as well.
    pub layer: Layer,
    /// Where it meets other chunks.
    pub border: Border,
}

/// All the ways out of a chunk.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Border {
    /// In rising order.
    pub seams: Vec<Seam>,
    /// In the order of their links.
    pub departures: Vec<Departure>,
}

/// An edge that a polygon shares with one in another chunk.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Seam {
    /// The polygon on this side, as its chunk numbers it.
    pub polygon: u32,
    /// The place in the polygon's ring at which the edge starts.
    pub corner: u32,
    /// The chunk beyond it.
    pub chunk: u32,
}

/// A link that lands in another chunk.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Departure {
    /// The link, as the chunk that it starts in numbers it.
    pub link: u32,
    /// The chunk that it lands in.
    pub chunk: u32,
    /// A polygon of that chunk.
    pub polygon: u32,
}

/// The chunks on both sides of a seam and the positions of its ends, which is the same from either side.
pub type SeamKey = ([u32; 2], [[i32; 3]; 2]);

impl Seam {
    /// The vertices at its ends, those of the lower-numbered chunk's ring first. `own` is the number of
    /// the chunk that `layer` holds.
    pub fn ends(&self, own: u32, layer: &Layer) -> [u32; 2] {
        let ring = layer.mesh.ring(self.polygon);
        let [start, end] = [0, 1].map(|k| ring[(self.corner as usize + k) % ring.len()]);
        if own < self.chunk { [start, end] } else { [end, start] }
    }

    /// What it has in common with its twin in the other chunk.
    pub fn key(&self, own: u32, layer: &Layer) -> SeamKey {
        let position = |vertex: u32| IVec3::to_array(&layer.mesh.vertices()[vertex as usize]);
        ([own.min(self.chunk), own.max(self.chunk)], self.ends(own, layer).map(position))
    }
}

impl Border {
    /// Where a link lands, if that is in another chunk.
    pub fn departure(&self, link: u32) -> Option<Departure> {
        let index = self.departures.binary_search_by_key(&link, |it| it.link).ok()?;
        Some(self.departures[index])
    }

    /// The seams of one polygon.
    pub fn seams_of(&self, polygon: u32) -> impl Iterator<Item = &Seam> {
        let onward = &self.seams[self.seams.partition_point(|it| it.polygon < polygon)..];
        onward.iter().take_while(move |it| it.polygon == polygon)
    }
}
