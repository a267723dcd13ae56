//! Finds a level's faces near a place, and sweeps capsules and cylinders against them.
//!
//! Everything is in bake space. Boxes are 32-bit and rounded outward, so they only ever cull;
//! every answer comes from the 64-bit triangles, and holds far from the origin too.
//!
//! A bounding volume hierarchy gives the faces near a flight. Each is then tested by halving the parabola
//! until GJK can part the body from the face, or the piece is as good as straight. A face counts as clear only
//! once a parting plane has been found, so rounding can call a clear flight blocked, but never the reverse.

mod collider;
mod face;
mod gjk;
mod index;
#[doc(hidden)]
pub mod internal;
mod region;
mod sweep;
mod swept_volume;

pub use collider::Collider;
pub use face::Face;
pub use region::Region;
pub use sweep::{Capsule, Sweep};
