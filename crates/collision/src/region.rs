//! The part of space that a query is about.

use glam::{DVec2, DVec3, Vec2, Vec3, Vec3Swizzles, Vec4};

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

/// Eight boxes, in two groups of four for each axis.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Boxes {
    low: [[Vec4; 3]; 2],
    high: [[Vec4; 3]; 2],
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

    /// One bit for each box that may touch the region.
    #[inline]
    pub(crate) fn touches(&self, boxes: &Boxes) -> u32 {
        let four = |group: usize| {
            let (low, high) = (&boxes.low[group], &boxes.high[group]);
            // Clipping to the region first keeps the numbers small, and so exact enough.
            let clip = |axis: usize| {
                let near = low[axis].max(Vec4::splat(self.low[axis]));
                (near, high[axis].min(Vec4::splat(self.high[axis])))
            };
            let ((x0, x1), (y0, y1), (z0, z1)) = (clip(0), clip(1), clip(2));
            let (x0_side, x1_side) =
                ((x0 - self.pivot.x) * self.across.x, (x1 - self.pivot.x) * self.across.x);
            let (z0_side, z1_side) =
                ((z0 - self.pivot.y) * self.across.y, (z1 - self.pivot.y) * self.across.y);
            let least = x0_side.min(x1_side) + z0_side.min(z1_side);
            let most = x0_side.max(x1_side) + z0_side.max(z1_side);
            let misses_slab = least.max(-most).cmpgt(Vec4::splat(self.half_width));
            (x0.cmple(x1) & y0.cmple(y1) & z0.cmple(z1) & !misses_slab).bitmask()
        };
        four(0) | four(1) << 4
    }
}

impl Boxes {
    pub const EMPTY: Self =
        Self { low: [[Vec4::INFINITY; 3]; 2], high: [[Vec4::NEG_INFINITY; 3]; 2] };

    pub fn set(&mut self, index: usize, [low, high]: [Vec3; 2]) {
        for axis in 0..3 {
            self.low[index / 4][axis][index % 4] = low[axis];
            self.high[index / 4][axis][index % 4] = high[axis];
        }
    }
}

/// A finite 32-bit box that holds the given one.
#[inline]
pub(crate) fn rounded_outward([low, high]: [DVec3; 2]) -> [Vec3; 2] {
    const LIMIT: DVec3 = DVec3::splat(1e30);
    let [low, high] = [low, high].map(|corner| corner.clamp(-LIMIT, LIMIT));
    let slack = |corner: DVec3| corner.abs() * f64::from(f32::EPSILON);
    [(low - slack(low)).as_vec3(), (high + slack(high)).as_vec3()]
}
