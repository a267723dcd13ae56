//! What this crate shares only with navbake's other crates. Any release may change it.

pub use crate::marked::{MarkedObject, MarkerKind, MarkerShape};
#[cfg(feature = "read")]
pub use crate::read::survey::{Furnishing, Survey};
