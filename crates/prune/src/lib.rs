//! Removes the islands that no agent will use, and builds the reachability tables.
//!
//! A bake removes the small and the buried islands that no route needs, and then calls [`prune`]
//! on the whole file. Calling [`prune`] later, on a file that was baked with no probes,
//! gives exactly what the bake would have given with them.
//!
//! The islands and their links form a directed graph, which is searched from the probes. Only whole islands
//! go, and what stays keeps its order, so every route between two kept places is as it was. The tables are
//! hub labels: one island reaches another exactly if their lists share a hub that the abilities allow.

mod error;
mod fates;
mod graph;
mod hubs;
#[doc(hidden)]
pub mod internal;
mod probes;
mod removal;
mod survey;

pub use error::PruneError;
pub use fates::{prune, remove_small_islands};
pub use hubs::reachability;
