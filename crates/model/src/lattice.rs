//! The integer coordinates that stored positions use.

use glam::{DVec3, IVec3};

/// The size of one integer step. The lattice's zero is bake space's origin.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Lattice {
    /// One step along X or Z, in metres.
    pub horizontal_m: f64,
    /// One step along Y, in metres.
    pub vertical_m: f64,
}

impl Lattice {
    /// No coordinate is larger than this, so the difference of any two fits an `i32`.
    pub const LIMIT: i32 = (1 << 30) - 1;

    /// A lattice with these steps.
    pub fn new(horizontal_m: f64, vertical_m: f64) -> Self {
        Self { horizontal_m, vertical_m }
    }

    /// A lattice point, or the difference of two, in metres.
    pub fn to_metres(&self, point: IVec3) -> DVec3 {
        point.as_dvec3() * self.steps_m()
    }

    /// The lattice point nearest to a position in metres.
    pub fn nearest(&self, position: DVec3) -> IVec3 {
        (position / self.steps_m() + 0.5).floor().as_ivec3()
    }

    pub(crate) fn holds(point: IVec3) -> bool {
        point.as_i64vec3().abs().max_element() <= Self::LIMIT.into()
    }

    fn steps_m(&self) -> DVec3 {
        DVec3::new(self.horizontal_m, self.vertical_m, self.horizontal_m)
    }
}

/// Twice the area of a triangle seen from above, in squared steps: positive if it runs
/// counter-clockwise, like an upward face. Exact for coordinates within [`Lattice::LIMIT`].
pub fn turn(a: IVec3, b: IVec3, c: IVec3) -> i64 {
    let (u, v) = ((b - a).as_i64vec3(), (c - a).as_i64vec3());
    u.z * v.x - u.x * v.z
}
