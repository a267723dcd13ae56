//! What this crate shares only with navbake's other crates. Any release may change it.

pub use crate::index::FaceIndex;
pub use crate::swept_volume::SweptVolume;
