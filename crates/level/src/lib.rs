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

mod concat;
mod diagnose;
mod error;
mod file;
mod format;
mod gltf;
mod level;
pub mod limits;
mod markers;
mod names;
mod obj;
mod options;
mod read;
mod skyline;
mod soup;
mod survey;
mod text;
mod tiles;
mod triangulate;
mod warning;

pub use diagnose::{Hint, diagnose, diagnose_failure};
pub use error::{FileProblem, GltfProblem, LevelError, LineProblem};
pub use level::Level;
pub use markers::Marker;
pub use names::{Part, Pattern, Selection};
pub use options::{ReadOptions, Winding};
pub use read::{read, read_bytes};
pub use tiles::TileProblem;
pub use warning::{Oddity, Warning};
