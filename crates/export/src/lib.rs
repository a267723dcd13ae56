//! Baked data in; pictures, a viewer page and other tools' files out.
//!
//! An export is in the level's own units and axes, so that it lines up with the level in its
//! editor, unless its engine fixes others.
//!
//! Writers stream many small writes: give them a buffered destination.

mod denavspace;
mod detour;
mod drawing;
mod flags;
mod geometry;
mod glb;
mod godot;
mod ground_types;
#[doc(hidden)]
pub mod internal;
mod json;
mod kind;
mod movers;
mod obj;
mod page;
mod palette;
mod png;
mod rings;
mod side_file;
mod sky;
mod spaces;
mod tile_runs;

pub use denavspace::{Denavspace, TooManyTypes};
pub use detour::{DeadLink, DetourError, to_detour, write_detour_links};
pub use glb::write_glb;
pub use godot::GodotScene;
pub use json::write_json;
pub use kind::ExportKind;
pub use obj::write_obj;
pub use page::{Page, Trip, UnprunedError};
pub use png::{Picture, write_png};
pub use rings::NotAMesh;
