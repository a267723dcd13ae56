//! Kept for programs that were written against earlier releases. The docs do not offer these.

use glam::{DVec2, DVec3};

use crate::flat::to_3d;

/// The earlier name of [`to_3d`].
#[doc(hidden)]
pub fn lift(flat: DVec2) -> DVec3 {
    to_3d(flat)
}
