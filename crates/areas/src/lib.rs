//! Marks the ground with area types, and finds the borders between them.
//!
//! An area is a set of the level's faces, a prism or a volume. All are judged on the level's own
//! ground, so borders do not depend on the voxels or on how closely the mesh follows that ground.
//!
//! The map answers two questions for the mesher: which area a point of the ground is in, and along which
//! lines that answer changes. Those lines are the edges of marked faces, the outlines of prisms, and the cuts
//! where a face of a volume passes through the ground. Where areas overlap, the later one wins.

mod extent;
#[doc(hidden)]
pub mod internal;
mod map;
mod prism;
mod surfaces;
mod volume;

use glam::{DVec2, DVec3, Vec3Swizzles};

pub use extent::Extent;
pub use map::AreaMap;
pub use prism::Prism;

/// What the ground is marked as.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Mark {
    /// An area type, by its index; 0 is plain ground.
    Type(u16),
    /// No polygon may cover it.
    Unwalkable,
}

impl Mark {
    /// Ground that no area covers.
    pub const PLAIN: Self = Self::Type(0);
}

/// A line that polygons must not straddle. Metres.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Border {
    /// Seen from above.
    pub ends: [DVec2; 2],
    /// The lowest and highest ground that it divides.
    pub heights: [f64; 2],
}

impl Border {
    fn new(mut ends: [DVec2; 2], heights: [f64; 2]) -> Self {
        ends.sort_by(|a, b| a.x.total_cmp(&b.x).then(a.y.total_cmp(&b.y)));
        Self { ends, heights }
    }

    fn along([a, b]: [DVec3; 2]) -> Self {
        Self::new([a.xz(), b.xz()], [a.y.min(b.y), a.y.max(b.y)])
    }
}
