//! Level files in, triangles out.
//!
//! [`read`] takes files as exporters really write them and gives one [`Level`] in bake space.
//! What it had to skip comes back as [`Level::warnings`], and [`diagnose`] says which option is
//! probably wrong.
//!
//! ```
//! use navbake_level::{Pattern, ReadOptions, read_bytes};
//!
//! let obj = b"o pad_1\nv 0 0 0\nv 0 0 1\nv 1 0 1\nv 1 0 0\nf 1 2 3 4\n";
//! let level = read_bytes("level.obj", obj, &ReadOptions::default())?;
//! let pads = level.objects(&Pattern::new("pad_*"));
//! assert_eq!((pads[0].name(), pads[0].triangles().count()), ("pad_1", 2));
//! # Ok::<(), navbake_level::LevelError>(())
//! ```

// Without the readers, nothing fills in a level's names.
#![cfg_attr(not(feature = "read"), allow(dead_code))]

#[doc(hidden)]
pub mod internal;
mod level;
mod marked;
mod names;
mod places;
#[cfg(feature = "read")]
mod read;
mod subset;
mod warning;

pub use glam::DMat4;
pub use level::{Level, Marker};
pub use names::{Part, Pattern, Selection};
pub use navbake_model::Winding;
#[cfg(feature = "read")]
pub use read::builder::{LevelBuilder, LevelMesh};
#[cfg(feature = "read")]
pub use read::edit::LevelEdit;
#[cfg(feature = "read")]
pub use read::{diagnose::*, error::*, limits, options::ReadOptions, read, read_bytes};
pub use warning::{Oddity, TiledDoubt, Warning};
