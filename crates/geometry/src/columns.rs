//! Boxes seen from above, by which a level is shared out among searches.

use glam::{DVec2, DVec3, Vec3Swizzles};

use crate::Bounds;

/// A box as seen from above, with no top or bottom.
#[must_use]
pub fn column_of(bounds: Bounds) -> Bounds {
    Bounds { min: bounds.min.with_y(f64::MIN), max: bounds.max.with_y(f64::MAX) }
}

/// Whether a point lies in a box seen from above, which holds its lower sides and not its upper ones.
pub fn is_in_square(point: DVec3, [low, high]: [DVec2; 2]) -> bool {
    (point.xz().cmpge(low) & point.xz().cmplt(high)).all()
}
