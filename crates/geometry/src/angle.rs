//! Trigonometry by `libm`, since a platform's own may round differently, and shards mix machines.

pub use libm::{atan2, cos, sin, tan};

/// The squared upward part of a slope's unit normal.
pub fn cos_squared(degrees: f64) -> f64 {
    let cosine = cos(degrees.to_radians());
    cosine * cosine
}
