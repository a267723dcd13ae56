//! Baked data in; pictures, a viewer page and other tools' files out.
//!
//! Every export is in the level's own units and axes, so it lines up with the level in its editor.
//! Writers stream many small writes: give them a buffered destination.

mod drawing;
mod geometry;
mod json;
mod obj;
mod page;
mod palette;
mod png;
mod spaces;

pub use json::write_json;
pub use obj::write_obj;
pub use page::{Page, Trip, UnprunedError};
pub use png::write_png;
