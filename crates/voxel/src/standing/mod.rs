//! The second step: the spans on which one body can stand, and which of them it can walk between.
//!
//! `spans` filters the heightfield. Spans are added where the feet have no face under them: by `cracks`
//! between two `banks`, and by `overhang` just beyond a ledge. `joins` connects neighbouring spans, and
//! asks `ground` wherever their heights alone do not decide it.
//!
//! The grid is too coarse to show some obstacles, so three modules disconnect spans again: `gaps` at a
//! narrow gap across a grid line, `saddles` at a diagonal one, which `pieces` finds, and `risers` at a
//! step that stops a cylinder.

pub(crate) mod banks;
pub(crate) mod cracks;
pub(crate) mod gaps;
pub(crate) mod ground;
pub(crate) mod joins;
pub(crate) mod overhang;
pub(crate) mod pieces;
pub(crate) mod risers;
pub(crate) mod saddles;
pub(crate) mod spans;
