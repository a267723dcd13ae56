//! What each section holds: one module a section, with an `encode` and a `decode`.
//!
//! Records are written out here field by field, never derived from the model's types, so that a
//! change to the model cannot change the format.

pub(crate) mod agent;
pub(crate) mod border;
pub(crate) mod cells;
pub(crate) mod chains;
pub(crate) mod detail;
pub(crate) mod graph;
pub(crate) mod links;
pub(crate) mod mesh;
pub(crate) mod movers;
pub(crate) mod pruned;
pub(crate) mod settings;
pub(crate) mod stances;
pub(crate) mod tables;
pub(crate) mod tiles;

mod edge_frame;
mod lattice;
