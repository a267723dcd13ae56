//! A face's Minkowski sum with the body, bounded by separating-axis slabs.
//!
//! Those positions form a convex set. It is enclosed by a box, and by pairs of planes along the
//! face and along each edge crossed with each axis: the planes that can part it from a box.

use glam::{DVec3, IVec3};
use navbake_model::{Agent, Shape};

use super::cuboid::{Cuboid, Cut, STEPS_PER_CELL};

/// The body keeps at least this far from every face, in metres.
const SKIN_M: f64 = 1e-3;

/// Beside a slanted plane, free space that is thinner than this is given up. Steps.
const THINNEST_FREE: f64 = STEPS_PER_CELL as f64 / 2.0;

/// Slanted faces block whole multiples of this many steps, so that their staircases line up.
const SLANTED_UNIT: f64 = THINNEST_FREE;

/// The body, in steps. A cylinder is a disc swept along its spine.
#[derive(Clone, Copy)]
pub(super) struct BodySteps {
    steps_per_m: f64,
    radius: f64,
    half_spine: f64,
    is_round: bool,
    /// From the feet up to the middle.
    middle: f64,
}

pub(super) struct Obstacle {
    /// The face in steps, lowered so that the feet stand for the body's middle.
    corners: [DVec3; 3],
    body: BodySteps,
}

/// Where `normal.dot(position)` is in a range.
struct Slab {
    normal: DVec3,
    range: [f64; 2],
}

/// What an obstacle does to a block that its box fills.
pub(super) enum Effect {
    Blocks,
    /// Some of it may be free, and this cut helps to tell.
    Splits(Cut),
}

impl BodySteps {
    pub fn new(agent: &Agent, step_m: f64) -> Self {
        let is_round = agent.body_shape() == Shape::Capsule;
        let ends_m = if is_round { agent.radius } else { -SKIN_M };
        Self {
            is_round,
            steps_per_m: step_m.recip(),
            radius: (agent.radius + SKIN_M) / step_m,
            half_spine: (agent.height / 2.0 - ends_m).max(0.0) / step_m,
            middle: agent.height / 2.0 / step_m,
        }
    }

    /// How far the body reaches from its middle along a unit vector.
    fn reach(&self, toward: DVec3) -> f64 {
        let across = if self.is_round { 1.0 } else { toward.with_y(0.0).length() };
        self.radius * across + self.half_spine * toward.y.abs()
    }
}

impl Obstacle {
    pub fn new(face: [DVec3; 3], body: BodySteps) -> Self {
        let corners = face.map(|corner| corner * body.steps_per_m - DVec3::Y * body.middle);
        Self { corners, body }
    }

    /// A box around all of the obstacle that is in `block`, unless none is.
    pub fn face_box(&self, block: &Cuboid) -> Option<Cuboid> {
        let [a, b, c] = self.corners;
        let (least, most) = (a.min(b).min(c), a.max(b).max(c));
        let reach = DVec3::from(DVec3::AXES.map(|axis| self.body.reach(axis)));
        let whole = [least - reach, most + reach];
        let mut bounds = [whole[0].max(block.low.as_dvec3()), whole[1].min(block.high.as_dvec3())];
        let is_open = |[low, high]: &[DVec3; 2]| low.cmplt(*high).all();
        if bounds != whole && is_open(&bounds) {
            bounds =
                self.slabs().try_fold(bounds, |it, slab| Some(slab.narrow(it)).filter(is_open))?;
        }
        let [low, high] = Some(bounds).filter(is_open)?;
        let unit = if (most - least).min_element() < 0.1 { 1.0 } else { SLANTED_UNIT };
        let snap = |corner: DVec3| -> IVec3 { (corner * unit).as_ivec3() };
        block.overlap(&Cuboid { low: snap((low / unit).floor()), high: snap((high / unit).ceil()) })
    }

    pub fn effect_on(&self, block: &Cuboid) -> Effect {
        let bounds = [block.low.as_dvec3(), block.high.as_dvec3()];
        let loosest = self.slabs().map(|slab| (slab.excess(bounds), slab.normal));
        let loosest = loosest.max_by(|a, b| a.0.total_cmp(&b.0)).filter(|it| it.0 > THINNEST_FREE);
        let cut = loosest.and_then(|(_, normal)| {
            // Steps that run along the face are wider, and so fewer, than those across it.
            let mut gains = normal.abs() * (block.size() - 1).as_dvec3();
            gains[normal.abs().max_position()] /= 4.0;
            block.halve(gains.max_position())
        });
        cut.map_or(Effect::Blocks, Effect::Splits)
    }

    /// Those along the axes are left out, since the box has them.
    fn slabs(&self) -> impl Iterator<Item = Slab> + '_ {
        let [a, b, c] = self.corners;
        let edges = [b - a, c - b, a - c].into_iter();
        let normals = edges.flat_map(|edge| DVec3::AXES.map(|axis| edge.cross(axis)));
        let is_slanted = |normal: &DVec3| normal.cmpne(DVec3::ZERO).bitmask().count_ones() > 1;
        let normals = [(b - a).cross(c - a)].into_iter().chain(normals).filter(is_slanted);
        normals.filter_map(DVec3::try_normalize).map(|normal| {
            let heights = DVec3::from(self.corners.map(|corner| normal.dot(corner)));
            let reach = self.body.reach(normal);
            Slab { normal, range: [heights.min_element() - reach, heights.max_element() + reach] }
        })
    }
}

impl Slab {
    /// The least and the most that each axis adds to the height of a point in a box.
    fn terms(&self, [low, high]: [DVec3; 2]) -> [DVec3; 2] {
        let (a, b) = (self.normal * low, self.normal * high);
        [a.min(b), a.max(b)]
    }

    /// How far a box sticks out.
    fn excess(&self, bounds: [DVec3; 2]) -> f64 {
        let [least, most] = self.terms(bounds).map(DVec3::element_sum);
        (self.range[0] - least).max(most - self.range[1])
    }

    /// The box around the part of a box that is in the slab.
    fn narrow(&self, bounds @ [low, high]: [DVec3; 2]) -> [DVec3; 2] {
        let [least, most] = self.terms(bounds).map(|terms| terms.element_sum() - terms);
        let (a, b) = ((self.range[0] - most) / self.normal, (self.range[1] - least) / self.normal);
        // Rounding would decide on an axis that the slab runs along.
        let is_across = self.normal.abs().cmpgt(DVec3::splat(1e-4));
        let first = DVec3::select(is_across, a.min(b).max(low), low);
        [first, DVec3::select(is_across, a.max(b).min(high), high)]
    }
}
