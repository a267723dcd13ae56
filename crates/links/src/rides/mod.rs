//! The links on which the level carries the agent: lifts, and water.

mod columns;
pub(crate) mod lifts;
mod portals;
pub(crate) mod swims;
