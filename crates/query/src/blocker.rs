//! Convex volumes that close or re-cost what they cover, and where a body meets one.

use std::f64::consts::{PI, TAU};

use glam::DVec3;
use navbake_geometry::tolerance::TOUCHING_M;
use navbake_geometry::{Bounds, Interval, convex, triangle};
use navbake_model::{Agent, Frame, Space, UpAxis};

use crate::profile::Price;

/// A volume that only touches the soles or the top of the head is not in the way.
const GRAZE_M: f64 = 0.01;
/// How far a blocker is drawn out to the front and the back in a side view.
const SIDE_DEPTH_M: f64 = 1e3;
/// Beyond this, `f64` no longer tells apart points that are [`ROUNDING_M`] apart.
pub(crate) const FARTHEST_M: f64 = 1e8;

/// Why a [`Blocker`] cannot be added.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum BlockerError {
    /// It has no points.
    #[error("a blocker needs at least one point")]
    Empty,
    /// A point is not a number, or is absurdly far away.
    #[error("a blocker's points must be numbers within {FARTHEST_M} m of the origin, not {0}")]
    Point(DVec3),
    /// A cost is negative, infinite or not a number.
    #[error("a blocker's costs must be finite and at least 0, not {0}")]
    Cost(f64),
}

/// A convex volume, in the world's coordinates, that closes what it covers unless it is given
/// [`costs`](Blocker::costing).
///
/// Give it the size of the obstacle itself: the world keeps the agent's whole body out of it.
/// A volume that is thinner than the agent's step height counts as that thick, so a puddle need not
/// match the mesh's height exactly.
///
/// An authored link is tested as a straight flight. A teleport is stopped only at its ends.
#[derive(Clone, Debug, PartialEq)]
pub struct Blocker {
    shape: BlockerShape,
    surcharge: Option<Price>,
}

#[derive(Clone, Debug, PartialEq)]
enum BlockerShape {
    Hull(Vec<DVec3>),
    Cylinder { base: DVec3, radius: f64, height: f64 },
}

impl Blocker {
    /// The convex hull of some points: a turned crate, a wedge, a door.
    pub fn hull(points: impl IntoIterator<Item = DVec3>) -> Self {
        Self { shape: BlockerShape::Hull(points.into_iter().collect()), surcharge: None }
    }

    /// A box along the axes, between two opposite corners.
    pub fn cuboid(corner: DVec3, opposite: DVec3) -> Self {
        Self::hull(Bounds { min: corner, max: opposite }.corners())
    }

    /// An upright cylinder that stands on `base`. All three are in the world's units.
    pub fn cylinder(base: DVec3, radius: f64, height: f64) -> Self {
        Self { shape: BlockerShape::Cylinder { base, radius, height }, surcharge: None }
    }

    /// Leaves the volume open, at a price: `fixed_cost` on entering, and `factor` times the usual
    /// cost of the way through. On a link, the factor applies to the share of the flight that is inside.
    /// Where several such volumes overlap, their factors multiply.
    #[must_use]
    pub fn costing(self, fixed_cost: f64, factor: f64) -> Self {
        Self { surcharge: Some(Price { fixed_cost, factor }), ..self }
    }

    fn points(self, up: UpAxis) -> Vec<DVec3> {
        match self.shape {
            BlockerShape::Hull(points) => points,
            BlockerShape::Cylinder { base, radius, height } => {
                let axes = Frame::new(up, 1.0);
                let rims = around(radius, 16).flat_map(|rim| [rim, rim.with_y(height)]);
                rims.map(|offset| base + axes.to_level(offset)).collect()
            }
        }
    }
}

/// The corners of a level, regular polygon whose sides touch a circle around the origin.
fn around(radius: f64, sides: u32) -> impl Iterator<Item = DVec3> + Clone {
    let sides_f = f64::from(sides);
    let reach = radius / (PI / sides_f).cos();
    (0..sides).map(move |k| {
        let (sin, cos) = (TAU * (f64::from(k) + 0.5) / sides_f).sin_cos();
        DVec3::new(cos, 0.0, sin) * reach
    })
}

/// A blocker in bake space, as one agent meets it.
#[derive(Clone, Debug)]
pub(crate) struct Volume {
    points: Vec<DVec3>,
    /// How far to the side the feet keep from it.
    clearance_m: f64,
    /// The heights above the feet at which it is in the way.
    body_m: Interval,
    /// Holds every position of the feet at which it is in the way.
    pub reach: Bounds,
    /// `None` if it closes.
    pub surcharge: Option<Price>,
}

impl Volume {
    pub fn new(blocker: Blocker, frame: Frame, agent: &Agent) -> Result<Self, BlockerError> {
        let surcharge = blocker.surcharge;
        let mut costs = surcharge.iter().flat_map(|s| [s.fixed_cost, s.factor]);
        if let Some(cost) = costs.find(|cost| !(0.0..f64::INFINITY).contains(cost)) {
            return Err(BlockerError::Cost(cost));
        }
        let bake = |given| {
            let point = frame.to_bake(given);
            if point.length() <= FARTHEST_M { Ok(point) } else { Err(BlockerError::Point(given)) }
        };
        let mut points: Vec<_> =
            blocker.points(frame.up).into_iter().map(bake).collect::<Result<_, _>>()?;
        if points.is_empty() {
            return Err(BlockerError::Empty);
        }
        if agent.space == Space::Side {
            // Seen from the side, there is no way round in depth.
            let deep = |point: &DVec3| [-SIDE_DEPTH_M, SIDE_DEPTH_M].map(|z| *point + DVec3::Z * z);
            points = points.iter().flat_map(deep).collect();
        }
        let Bounds { min, max } = Bounds::of(points.iter().copied());
        // The mesh is only near the ground, so a puddle must count even where it is a little under.
        let sunken_m = (agent.step_height.max(2.0 * GRAZE_M) - (max.y - min.y)).max(0.0);
        let body_m = Interval::new(GRAZE_M - sunken_m, (agent.height - GRAZE_M).max(GRAZE_M));
        let clearance_m = if surcharge.is_some() { 0.0 } else { agent.radius.max(GRAZE_M) };
        let reach = Bounds { min: min - DVec3::Y * body_m.high, max: max - DVec3::Y * body_m.low }
            .grown(DVec3::new(clearance_m, 0.0, clearance_m));
        Ok(Self { points, clearance_m, body_m, reach, surcharge })
    }

    /// Where on a surface of triangles the feet would bring the body into the volume: a ring, or
    /// nothing. Crouching makes the body `stoop_m` lower.
    pub fn footprint(
        &self,
        triangles: impl Iterator<Item = [DVec3; 3]>,
        stoop_m: f64,
    ) -> Vec<DVec3> {
        let body_m = Interval::new(self.body_m.low, self.body_m.high - stoop_m);
        let covered = triangles.flat_map(|triangle| {
            let ring =
                self.shadow(|point| point.y - triangle::plane_height(triangle, point), body_m);
            if convex::overlap(&ring, &triangle) { ring } else { Vec::new() }
        });
        convex::hull(covered.collect())
    }

    /// The part of `shifts` in which the body meets the volume while its feet go along a short
    /// `chord`, moved by `shift * half_width`.
    pub fn sweep(
        &self,
        chord: [DVec3; 2],
        half_width: DVec3,
        shifts: Interval,
    ) -> Option<Interval> {
        let feet = Bounds::of(chord).grown(half_width.abs());
        if !feet.touches(self.reach) {
            return None;
        }
        let heights = Interval::new(feet.min.y + self.body_m.low, feet.max.y + self.body_m.high);
        let shadow = self.shadow(|point| point.y, heights);
        let starts = shadow.iter().flat_map(|&corner| [corner, corner - (chord[1] - chord[0])]);
        let starts = Some(convex::hull(starts.collect())).filter(|ring| ring.len() > 2)?;
        shifts.keep_inside(convex::sides(&starts), [chord[0], half_width], -TOUCHING_M)
    }

    /// The slice of the volume in which `height` is within `heights`, seen from above and grown by
    /// the clearance. The slice's corners are the volume's own, or lie between two of those.
    fn shadow(&self, height: impl Fn(DVec3) -> f64, heights: Interval) -> Vec<DVec3> {
        let raised: Vec<_> = self.points.iter().map(|&point| point.with_y(height(point))).collect();
        let mut slice: Vec<_> = raised.iter().copied().filter(|p| heights.contains(p.y)).collect();
        for level in [heights.low, heights.high] {
            for &below in raised.iter().filter(|point| point.y < level) {
                let meet =
                    |&above: &DVec3| below.lerp(above, (level - below.y) / (above.y - below.y));
                slice.extend(raised.iter().filter(|point| point.y > level).map(meet));
            }
        }
        let body = around(self.clearance_m, 8);
        let grow = |corner: DVec3| body.clone().map(move |offset| corner + offset);
        convex::hull(convex::hull(slice).into_iter().flat_map(grow).collect())
    }
}

/// What a search needs to know of all of a world's blockers.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Blocking {
    pub closes_any: bool,
    /// The least that they can multiply a cost by.
    pub least_factor: f64,
}

impl Blocking {
    pub fn of<'a>(volumes: impl Iterator<Item = &'a Volume> + Clone) -> Self {
        let surcharges = volumes.map(|volume| volume.surcharge);
        Self {
            closes_any: surcharges.clone().any(|it| it.is_none()),
            least_factor: surcharges.flatten().map(|it| it.factor.min(1.0)).product(),
        }
    }
}
