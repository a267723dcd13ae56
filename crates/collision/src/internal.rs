//! What this crate shares only with navbake's other crates. Any release may change it.

pub use crate::collider::ColliderFaces;
pub use crate::index::FaceIndex;
pub use crate::region::touched_boxes;
pub use crate::sweep::SweepParts;
pub use crate::swept_volume::separation;
