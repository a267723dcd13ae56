//! What this crate shares only with navbake's other crates. Any release may change it.

pub use crate::grid_estimate::refuse_early;
pub use crate::side::search::generate_until;
pub use crate::volume::whole::build_whole;
