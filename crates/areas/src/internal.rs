//! What this crate shares only with navbake's other crates. Any release may change it.

pub use crate::extent::ExtentSize;
pub use crate::map::AreaCoverage;
