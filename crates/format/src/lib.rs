//! Reads and writes `.nav` files. `docs/format.md` gives every byte.
//!
//! Nothing is lost: [`decode`] returns exactly what [`encode`] was given, except that a file with
//! chunks numbers its polygons chunk by chunk. Decoding is safe on any bytes, and takes time and
//! memory in proportion to their length.
//!
//! ```
//! use navbake_model::Nav;
//!
//! let nav = Nav::default();
//! let bytes = navbake_format::encode(&nav)?;
//! assert_eq!(navbake_format::decode(&bytes)?, nav);
//! assert!(navbake_format::decode(&bytes[..bytes.len() - 1]).is_err());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod chunks;
mod container;
mod decode;
mod encode;
mod error;
mod file;
mod group;
mod head;
#[doc(hidden)]
pub mod internal;
mod packing;
mod record;
#[cfg(feature = "save")]
mod save;
mod sections;
#[cfg(feature = "save")]
mod temporary;
mod threads;

pub use container::{Section, VERSION, has_signature, sections};
pub use decode::decode;
pub use encode::{encode, layer_bytes};
pub use error::{DecodeError, FileError};
pub use file::{load, read};
pub use head::{OPENING_BYTES, head_bytes};
#[cfg(feature = "save")]
pub use save::{save, write_atomically};
