//! Stage 4: which links are kept.
//!
//! The leads are taken in turn, the least able moves and the shortest gaps first. A lead gets a link
//! only if the routes so far, at the baked costs, take longer than the detour allows. This is the
//! greedy spanner. Most leads already have such a route, and are never solved.

pub(crate) mod graph;
pub(crate) mod islands;
mod places;
pub(crate) mod routes;
pub(crate) mod spanner;
pub(crate) mod stones;
pub(crate) mod widen;
