//! Stage 1: where a link might lead.
//!
//! A move that is more than a hop across one floor leaves that floor over the mesh's border, or
//! enters the next floor over its border. So the search stands at *edge samples* along the border,
//! and *marches* outward from each through columns of free space. Every floor that a march comes
//! down onto gives a *gap*. Small floors can slip between the marches' headings, and a flight may
//! turn, so groups of samples that are within reach of each other also give gaps.
//!
//! At an island too small to stay, the bends and the further tries are made only if it could be a
//! stepping stone to somewhere new.
//!
//! This stage errs on one side only: it takes the body for thinner than it is, and so gives gaps
//! that no flight crosses, but it never closes a way that is open.

pub(crate) mod border;
pub(crate) mod gap;
pub(crate) mod leads;
pub(crate) mod march;
mod pairs;
pub(crate) mod scale;
pub(crate) mod scout;
