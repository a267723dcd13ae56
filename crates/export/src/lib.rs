//! Baked data in, other tools' files out.
//!
//! Every export is in the level's own units and axes, so it lines up with the level in its editor.
//! Writers stream many small writes: give them a buffered destination.

mod geometry;
mod json;
mod obj;

pub use json::write_json;
pub use obj::write_obj;
