//! The parts that longer links are put together from.
//!
//! A link through a trigger, over footholds, on a lift or through water is a row of these: a `run`
//! along the ground, a `hop` by one of the agent's own moves, and a `fall`, in which the agent has no
//! say. Their ends need not be on the mesh. `approach` finds the places on the mesh to begin at.

pub(crate) mod approach;
pub(crate) mod fall;
pub(crate) mod hop;
pub(crate) mod run;
pub(crate) mod slide;
