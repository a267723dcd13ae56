//! What this crate shares only with navbake's other crates. Any release may change it.

pub use crate::chunks::ChunkTable;
pub use crate::decode::{Head, decode_head};
pub use crate::encode::encode_pieces;
pub use crate::file::OpenFile;
pub use crate::record::{pack, unpack};
#[cfg(feature = "save")]
pub use crate::temporary::{put_in_place, stop_writing};
