//! What this crate shares only with navbake's other crates. Any release may change it.

pub use crate::simd::vectorized;
pub use crate::solids::{hit_along_axis, starts_inside};
