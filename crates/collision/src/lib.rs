//! Finds a level's faces near a place, and sweeps capsules and cylinders against them.
//!
//! Everything is in bake space. Boxes are 32-bit and rounded outward, so they only ever cull;
//! every answer comes from the 64-bit triangles, and holds far from the origin too.

mod collider;
mod face;
mod gjk;
mod index;
mod region;
mod rest;
mod sweep;
mod swept_volume;

pub use collider::Collider;
pub use face::Face;
pub use index::FaceIndex;
pub use region::Region;
pub use sweep::{Capsule, Sweep};
#[doc(hidden)]
pub use swept_volume::SweptVolume;
