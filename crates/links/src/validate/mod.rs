//! Stage 3: whether a link really holds.
//!
//! The [`Validator`](validator::Validator) takes a link as it is stored. It holds the legs to the
//! agent's limits, sweeps the rigid body along them against the level's own triangles, and looks for
//! the ground and the triggers. It shares no approximation with the solver. `proof` hands what the
//! validator finds back to the solver, until a move holds or none is left.

mod clearance;
pub(crate) mod contacts;
mod limits;
pub(crate) mod proof;
pub(crate) mod rest;
pub(crate) mod runway;
pub(crate) mod touches;
pub(crate) mod validator;
mod wet;
