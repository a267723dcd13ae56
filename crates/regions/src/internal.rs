//! What this crate shares only with navbake's other crates. Any release may change it.

pub use crate::mesher::mesh_crouched;
pub use crate::plains::join_plains;
pub use crate::tile_mesh::square_mesh;
