//! What this crate shares only with navbake's other crates. Any release may change it.

pub use crate::builder::LinkBuilder;
pub use crate::explain::trigger_troubles;
pub use crate::kinds::may_stand_in;
pub use crate::lift::Platform;
pub use crate::select::stones::keep_stepping_stones;
