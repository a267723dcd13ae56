//! An outline on the map, between two heights.

use glam::{DVec2, DVec3, Vec3Swizzles};
use navbake_geometry::convex;

/// Ground this close to the top or bottom of a prism or a volume is inside it. Metres.
pub(crate) const SKIN_M: f64 = 0.01;

/// An upright prism. Its outline may be concave, and may run either way round.
#[derive(Clone, Debug, PartialEq)]
pub struct Prism {
    pub(crate) outline: Vec<DVec2>,
    pub(crate) low: DVec3,
    pub(crate) high: DVec3,
}

impl Prism {
    /// The prism over `outline`, which is along X and Z, from one height to another. Metres.
    pub fn new(outline: Vec<DVec2>, [bottom, top]: [f64; 2]) -> Self {
        let low = outline.iter().fold(DVec2::INFINITY, |low, &corner| low.min(corner));
        let high = outline.iter().fold(DVec2::NEG_INFINITY, |high, &corner| high.max(corner));
        let (low, high) =
            (DVec3::new(low.x, bottom - SKIN_M, low.y), DVec3::new(high.x, top + SKIN_M, high.y));
        Self { outline, low, high }
    }

    /// The box between two opposite corners.
    pub fn from_box([a, b]: [DVec3; 2]) -> Self {
        let outline = vec![a.xz(), DVec2::new(a.x, b.z), b.xz(), DVec2::new(b.x, a.z)];
        Self::new(outline, [a.y.min(b.y), a.y.max(b.y)])
    }

    /// The lowest and highest corner of the box around it.
    pub fn bounds(&self) -> [DVec3; 2] {
        [self.low, self.high]
    }

    /// The sides of its outline.
    pub fn sides(&self) -> impl Iterator<Item = [DVec2; 2]> {
        convex::sides(&self.outline)
    }

    pub(crate) fn touches(&self, [low, high]: [DVec2; 2]) -> bool {
        self.low.xz().cmple(high).all() && self.high.xz().cmpge(low).all()
    }

    /// Whether a point is inside.
    pub fn holds(&self, point: DVec3) -> bool {
        let crosses_ray = |[a, b]: &[DVec2; 2]| {
            (a.y > point.z) != (b.y > point.z)
                && point.x < a.x + (b.x - a.x) * (point.z - a.y) / (b.y - a.y)
        };
        point.cmpge(self.low).all()
            && point.cmple(self.high).all()
            && self.sides().filter(crosses_ray).count() % 2 == 1
    }
}
