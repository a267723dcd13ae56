//! What this crate shares only with navbake's other crates. Any release may change it.

pub use crate::level::corner_numbers;
pub use crate::marked::{MarkedObject, MarkerKind, MarkerShape};
pub use crate::places::LevelPlaces;
#[cfg(feature = "read")]
pub use crate::read::edit::apply_edit;
#[cfg(feature = "read")]
pub use crate::read::framed;
#[cfg(feature = "read")]
pub use crate::read::survey::{Furnishing, Survey};
