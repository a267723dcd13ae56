//! What this crate shares only with navbake's other crates. Any release may change it.

pub use crate::page::with_whole_ground;
