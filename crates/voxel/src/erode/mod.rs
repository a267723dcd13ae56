//! The third step: how much of each line between two spans is too near something.
//!
//! `ledges` keeps the body from drops, `obstacles` from the level's faces, and `keep_out` from the places
//! that the settings exclude. All three grow a flat shape by the body's radius with `minkowski`. For one
//! face and one span, `narrow_phase` has the exact answer, from a `slice` of the face at the heights that
//! `rest_offsets` gives.

pub(crate) mod keep_out;
pub(crate) mod ledges;
pub(crate) mod minkowski;
pub(crate) mod narrow_phase;
pub(crate) mod obstacles;
pub(crate) mod rest_offsets;
pub(crate) mod slice;
