//! What this crate shares only with navbake's other crates. Any release may change it.

pub use crate::census::Census;
pub use crate::nav_file::FileCensus;
pub use crate::pipeline::whole_ground;
