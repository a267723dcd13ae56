//! A rim as seen from a point beside it, and whether two such banks carry the feet between them.

use glam::{DVec2, Vec3Swizzles};
use navbake_geometry::segment;
use navbake_geometry::tolerance::FACING_BANKS_COSINE;

use crate::raster::rims::Rim;
use crate::window::nearest;
use crate::{Body, Direction};

/// Where cracks meet, the corners of their banks are further apart than the cracks are wide: by up
/// to this fraction for each.
const CORNER_FRACTION: f64 = 0.25;

/// The point of a rim that is nearest to a place. Cells, and lattice steps for the height.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Bank<'a> {
    pub rim: &'a Rim,
    pub distance: f64,
    /// The unit vector toward it.
    pub heading: DVec2,
    pub height: i32,
    is_corner: bool,
}

impl<'a> Bank<'a> {
    /// None if the place is on the side of the rim that has ground, or further off than `reach`.
    #[inline(always)]
    pub fn new(rim: &'a Rim, place: DVec2, reach: f64) -> Option<Self> {
        let [a, b] = rim.ends;
        let (offset, along) = (place - a.xz(), (b - a).xz());
        if rim.outward.dot(offset) < -1e-9 {
            return None;
        }
        let t = segment::nearest_t(offset, along, 0.0);
        let way = along * t - offset;
        (way.length_squared() <= reach * reach).then(|| {
            let (distance, height) = (way.length(), nearest(a.y + (b.y - a.y) * t));
            let heading = if distance > 1e-9 { way / distance } else { -rim.outward };
            Self { rim, distance, heading, height, is_corner: t == 0.0 || t == 1.0 }
        })
    }

    /// Nearest first, in an order that only the geometry decides.
    pub fn order(&self, other: &Self) -> std::cmp::Ordering {
        let rest = |it: &Self| {
            (
                it.height,
                it.heading.to_array(),
                it.rim.outward.to_array(),
                it.rim.ends.map(|end| end.to_array()),
            )
        };
        let by_rest = || rest(self).partial_cmp(&rest(other)).unwrap_or(std::cmp::Ordering::Equal);
        self.distance.total_cmp(&other.distance).then_with(by_rest)
    }

    /// The nearest of some banks, in order, that lies across from this one and within a step of it.
    pub fn opposite<'b>(
        &self,
        banks: impl IntoIterator<Item = &'b Self>,
        body: &Body,
    ) -> Option<&'b Self>
    where
        'a: 'b,
    {
        banks.into_iter().find(|other| {
            self.heading.dot(other.heading) < FACING_BANKS_COSINE
                && (self.height - other.height).abs() <= body.step
        })
    }

    /// Whether the opening between this bank and one across from it is a crack. `around` holds all
    /// the banks of the `place` that they are seen from.
    pub fn is_crack_to<'b>(
        &self,
        other: &Self,
        place: DVec2,
        around: impl IntoIterator<Item = &'b Self>,
        body: &Body,
    ) -> bool
    where
        'a: 'b,
    {
        let width = self.distance + other.distance;
        let widest = (body.crack * self.allowance(other)).min(body.crack.max(body.radius));
        // The end of a gap has corners too. Only where cracks meet is some bank close to both.
        let is_between = |bank: &Self| {
            (bank.height - self.height).abs() <= body.step
                && [self, other].iter().all(|side| side.width_to(bank, place) <= body.crack)
        };
        !self.rim.is_fold()
            && !other.rim.is_fold()
            && width <= widest
            && (width <= body.crack || around.into_iter().any(is_between))
    }

    /// How near either bank is to the other's rim, in cells. Both are seen from `place`.
    fn width_to(&self, other: &Self, place: DVec2) -> f64 {
        let across = |from: &Self, to: &Self| {
            let point = place + from.heading * from.distance;
            segment::nearest(to.rim.ends.map(|end| end.xz()), point).distance(point)
        };
        across(self, other).min(across(other, self))
    }

    /// Whether they are near enough for a steep face between them to be lower than a step.
    pub fn is_bevel_to(&self, other: &Self, body: &Body) -> bool {
        self.distance + other.distance <= body.bevel * self.allowance(other)
    }

    /// How far the rim goes on from a place in one direction, in cells.
    pub fn extent(&self, place: DVec2, direction: Direction) -> f64 {
        let [a, b] = self.rim.ends.map(|end| (end.xz() - place).dot(direction.offset().as_dvec2()));
        a.max(b).max(0.0)
    }

    fn allowance(&self, other: &Self) -> f64 {
        1.0 + CORNER_FRACTION * f64::from(u8::from(self.is_corner) + u8::from(other.is_corner))
    }
}

/// Of banks in order, the nearest on each floor.
pub(crate) fn nearest_by_floor<'a, 'b>(
    banks: impl Iterator<Item = &'b Bank<'a>>,
    body: &Body,
) -> Vec<&'b Bank<'a>> {
    let mut nearest: Vec<&Bank> = Vec::new();
    for bank in banks {
        if nearest.iter().all(|nearer| (nearer.height - bank.height).abs() > body.step) {
            nearest.push(bank);
        }
    }
    nearest
}
