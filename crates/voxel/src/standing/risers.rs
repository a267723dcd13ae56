//! Disconnects the spans between which a cylinder cannot get up a step.
//!
//! A cylinder is blocked by whatever is within its radius and more than a step above its feet. On
//! stairs, a later step may block it only in the last centimetres before a riser, since the feet
//! are higher from there on. Erosion sees only what blocks a node, and such a strip may hold none.
//! So the body is also tried at the foot of the riser itself, wherever one crosses a grid line.

use glam::{DVec2, DVec3, Vec3Swizzles};
use navbake_geometry::bvh::{Bvh, Item, rounded_outward};
use navbake_geometry::{flat, triangle};

use crate::raster::rims::{Crossing, Rim};
use crate::standing::banks::Bank;
use crate::standing::ground::facets_near;
use crate::standing::spans::Spans;
use crate::{Body, Direction, Heightfield, SpanId};

/// The feet are tried this many cells before a riser. That is more than exporters round corners by,
/// so a tread that is exactly one radius deep is climbed however it is turned.
const SETBACK_CELLS: f64 = 0.01;

/// Heights that differ by no more lattice steps than this may be one height, rounded twice.
const ROUNDING_STEPS: i32 = 1;

/// Where the feet stand just before they go up a step.
struct Foot {
    span: SpanId,
    way: Direction,
    place: DVec3,
    /// Of the ground there, in lattice steps for a cell.
    gradient: DVec2,
    /// The height of the ground that they go up to.
    upper: i32,
}

/// Undoes the joins across risers at whose foot the body does not fit.
pub(crate) fn disconnect(spans: &mut Spans, field: &Heightfield, body: &Body) {
    if body.is_round {
        return;
    }
    let (rims, mut feet) = (&field.rims.all, Vec::new());
    for rim in rims.iter().filter(|rim| !rim.is_fold()) {
        for crossing in rim.crossings(spans.needed) {
            let near = spans.near(crossing.node, crossing.height(), body.step);
            feet.extend(near.filter_map(|span| Foot::new(spans, field, body, rim, crossing, span)));
        }
    }
    if feet.is_empty() {
        return;
    }
    let item = |(index, &Rim { ends: [a, b], .. })| Item::new(index, [a.min(b), a.max(b)]);
    let index = Bvh::new((0..).zip(rims).map(item).collect(), false);
    for foot in feet {
        let reach = rounded_outward(foot.reach(body));
        let mut near = index.query(|boxes| boxes.clipped(reach).1);
        if near.any(|rim| foot.is_blocked_by(&rims[rim as usize], body)) {
            spans.part(foot.span, foot.way);
        }
    }
}

impl Foot {
    /// None unless the line from `span` changes height, and the rim that it crosses is no mere seam.
    fn new(
        spans: &Spans,
        field: &Heightfield,
        body: &Body,
        rim: &Rim,
        crossing: Crossing,
        span: SpanId,
    ) -> Option<Self> {
        let (way, height) = (crossing.way, crossing.height());
        let ends = [span, spans.next(span, way)?].map(|end| spans.heights[end as usize]);
        if ends[0] == ends[1] {
            return None;
        }
        let before = crossing.point + flat::to_3d(rim.outward) * SETBACK_CELLS;
        let heights = [height - body.step, height + body.step];
        let grounds = facets_near(field, crossing.node, heights).filter_map(|facet| {
            let y = triangle::height_at(facet.corners, before.xz())?;
            Some((before.with_y(y), facet.gradient?))
        });
        let highest = grounds
            .filter(|(place, _)| (place.y - crossing.point.y).abs() <= body.step.into())
            .max_by(|a, b| a.0.y.total_cmp(&b.0.y));
        let (place, gradient, upper) = match highest {
            Some((place, gradient)) => (place, gradient, height),
            // Before a crack or a bevel, the last place to stand is the rim of the lower side.
            None => (crossing.point, DVec2::ZERO, ends[0].max(ends[1])),
        };
        let is_riser = f64::from(upper - ROUNDING_STEPS) > place.y;
        is_riser.then_some(Self { span, way, place, gradient, upper })
    }

    /// The box in which rims may block the body here, and yet not once it is up the step. Erosion
    /// keeps it from all that is higher.
    fn reach(&self, body: &Body) -> [DVec3; 2] {
        let (around, step) = (DVec3::new(body.radius, 0.0, body.radius), f64::from(body.step));
        let top = f64::from(self.upper) + step + self.gradient.length() * body.radius;
        [self.place - around + DVec3::Y * step, (self.place + around).with_y(top)]
    }

    /// On a slope, a step counts from the slope.
    fn is_blocked_by(&self, rim: &Rim, body: &Body) -> bool {
        Bank::new(rim, self.place.xz(), body.radius - SETBACK_CELLS).is_some_and(|bank| {
            let slope = self.gradient.dot(bank.heading * bank.distance).max(0.0);
            let highest_feet = f64::from(bank.height - body.step) - slope;
            self.place.y < highest_feet && highest_feet <= self.upper.into()
        })
    }
}
