//! What this crate shares only with navbake's other crates. Any release may change it.

pub use crate::bvh::join::join_bvhs;
pub use crate::columns::{column_of, is_in_square};
pub use crate::polyhedron::distance_aside;
pub use crate::union_find::UnionFind;

/// Work that is shared out among threads, and can be called off.
#[cfg(feature = "parallel")]
pub mod workers {
    pub use crate::workers::*;
}
