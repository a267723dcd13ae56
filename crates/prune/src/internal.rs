//! What this crate shares only with navbake's other crates. Any release may change it.

pub use crate::fates::{prune_with, remove_islands, small_polygons};
pub use crate::graph::IslandGraph;
pub use crate::hubs::tables;
pub use crate::probes::probe_faults;
pub use crate::removal::{Sizes, list_removed};
pub use crate::survey::Island;
