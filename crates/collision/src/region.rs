//! The volume of a broad-phase query: a box, cut by an upright slab.

use glam::{DVec2, DVec3, Vec2, Vec3, Vec3Swizzles, Vec4};
use navbake_geometry::bvh::{Boxes, rounded_outward};

/// A box, perhaps narrowed to an upright slab, since a box around a diagonal jump is mostly empty.
#[derive(Clone, Copy, Debug)]
pub struct Region {
    low: Vec3,
    high: Vec3,
    /// A point in the middle of the slab, and its normal; zero if there is no slab.
    pivot: Vec2,
    across: Vec2,
    half_width: f32,
}

impl Region {
    /// The box between two corners, in metres.
    #[inline]
    pub fn new(low: DVec3, high: DVec3) -> Self {
        let [low, high] = rounded_outward([low, high]);
        Self { low, high, pivot: low.xz(), across: Vec2::ZERO, half_width: f32::INFINITY }
    }

    /// What lies within `margin_m` of the line between two points seen from above, and between two
    /// heights.
    #[inline]
    pub fn corridor([from, to]: [DVec2; 2], margin_m: f64, [bottom, top]: [f64; 2]) -> Self {
        let (low, high) = (from.min(to) - margin_m, from.max(to) + margin_m);
        let pivot = from.as_vec2();
        let rounding = (pivot.as_dvec2() - from).abs().element_sum() + 1e-3;
        Self {
            pivot,
            across: (to - from).as_vec2().perp().normalize_or_zero(),
            half_width: (margin_m + rounding + 1e-6 * (high - low).element_sum()) as f32,
            ..Self::new(DVec3::new(low.x, bottom, low.y), DVec3::new(high.x, top, high.y))
        }
    }

    /// Whether a box in metres touches the box around the region.
    #[inline]
    pub(crate) fn touches_box(&self, [low, high]: [DVec3; 2]) -> bool {
        (low.cmple(self.high.into()) & high.cmpge(self.low.into())).all()
    }
}

/// One bit for each box that may touch the region.
#[inline(always)]
pub fn touched_boxes(region: &Region, boxes: &Boxes) -> u32 {
    // Clipping to the region first keeps the numbers small, and so exact enough.
    let (Boxes { low, high }, in_box) = boxes.clipped([region.low, region.high]);
    if region.half_width == f32::INFINITY {
        return in_box;
    }
    let [x0, x1] = [low[0], high[0]].map(|x| (x - region.pivot.x) * region.across.x);
    let [z0, z1] = [low[2], high[2]].map(|z| (z - region.pivot.y) * region.across.y);
    let (least, most) = (x0.min(x1) + z0.min(z1), x0.max(x1) + z0.max(z1));
    in_box & !least.max(-most).cmpgt(Vec4::splat(region.half_width)).bitmask()
}
