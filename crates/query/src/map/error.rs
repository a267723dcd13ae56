//! Why a map or a chunk could not be read.

use navbake_format::{DecodeError, FileError};
use navbake_model::NavError;

/// Why there is no [`Map`](crate::Map), or no [`Chunk`](crate::Chunk).
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum MapError {
    /// The file cannot be read, or is no sound nav file.
    #[error(transparent)]
    File(#[from] FileError),
    /// The bytes are no sound nav file.
    #[error(transparent)]
    Decode(#[from] DecodeError),
    /// The data breaks its own rules.
    #[error(transparent)]
    Invalid(#[from] NavError),
    /// The file holds no layer at all.
    #[error("the file holds no layers")]
    NoLayers,
    /// No layer was baked for an agent of that name.
    #[error("the file has no agent called {name:?}; choose from {}", known.join(", "))]
    UnknownAgent {
        /// The name that was given.
        name: String,
        /// The agents in the file.
        known: Vec<String>,
    },
    /// The map has no chunk with that number.
    #[error("there is no chunk {number}: the map has {count}")]
    #[non_exhaustive]
    NoSuchChunk {
        /// The number that was given.
        number: u32,
        /// How many chunks there are.
        count: u32,
    },
    /// The map was made from bytes, so the game must supply those of its chunks too.
    #[error(
        "the map was not opened from a file, so it cannot read a chunk; supply the chunk's bytes"
    )]
    NoFile,
    /// The map comes from a patch, so its chunks are in no file.
    #[error("the map's chunks are in memory, and have no bytes; read them with `read_chunk`")]
    NotStored,
}
