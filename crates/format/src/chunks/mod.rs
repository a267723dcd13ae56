//! A layer that is stored in chunks: its index, which is in the file's head, and the chunks themselves.
//!
//! A chunk is four streams, and then the sections that few chunks need. The streams' codes stand
//! once in the index, since they would otherwise take a tenth of a usual chunk.

mod pack;
mod table;

use serde::{Deserialize, Serialize};

pub(crate) use self::pack::{Packed, pack};
pub use self::table::ChunkTable;
use crate::record::Bytes;

/// One for each of a chunk's streams: its mesh, its detail meshes, its border and its links.
type Streams<T> = [T; 4];

/// The payload of an index.
#[derive(Serialize, Deserialize)]
struct Record<'a> {
    #[serde(borrow)]
    codes: Streams<Bytes<'a>>,
    /// Whether any polygon needs crouching, and swimming.
    stances: [bool; 2],
    leap_spread_m: f64,
    /// A kind of link, its least cost for a level metre, and the most level metres that one covers.
    kinds: Vec<(u32, f64, f64)>,
    /// The length and the checksum of each chunk.
    chunks: Vec<(u64, [u8; 4])>,
    graph: Bytes<'a>,
}

fn checksum(chunk: &[u8]) -> [u8; 4] {
    crc32fast::hash(chunk).to_le_bytes()
}
