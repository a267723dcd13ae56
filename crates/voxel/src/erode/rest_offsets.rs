//! How far the low things near a span, such as a sill or the next stair, raise a body that stands
//! there. Only spans under a low roof need to know, so those are indexed and the faces look them up.

use glam::{DVec2, DVec3, Vec3Swizzles};
use navbake_geometry::bvh::{Bvh, Item, rounded_outward};
use navbake_geometry::{flat, segment};

use crate::erode::slice::Slice;
use crate::raster::faces::{Faces, Facet};
use crate::sampling::Facing;
use crate::standing::spans::Spans;
use crate::{Body, SpanId};

/// What is this many cells from a node counts as under it, so that no sill slips between the nodes.
const UNDERFOOT_CELLS: f64 = 0.5;

/// How far above their own heights a body rests on some spans.
#[derive(Debug, Default)]
pub(crate) struct RestOffsets {
    /// In rising order.
    spans: Vec<usize>,
    /// Lattice steps.
    heights: Vec<f64>,
}

impl RestOffsets {
    pub fn find(
        &mut self,
        wanted: impl Iterator<Item = usize>,
        spans: &Spans,
        faces: &Faces,
        body: &Body,
    ) {
        self.spans.clear();
        self.spans.extend(wanted);
        self.spans.sort_unstable();
        self.spans.dedup();
        self.heights.clear();
        self.heights.resize(self.spans.len(), 0.0);
        if self.spans.is_empty() {
            return;
        }
        let place = |&span: &usize| {
            let (node, height) = spans.place(span as SpanId);
            flat::to_3d(node.as_dvec2()).with_y(height.into())
        };
        let places: Vec<DVec3> = self.spans.iter().map(place).collect();
        let items = (0..).zip(&places).map(|(index, &at)| Item::new(index, [at; 2]));
        let (index, step) = (Bvh::new(items.collect(), false), f64::from(body.step));
        let mut raise = |[low, high]: [DVec3; 2], top_near: &dyn Fn(DVec2) -> (f64, f64)| {
            let reach = DVec3::new(body.radius, 0.0, body.radius);
            let around = rounded_outward([low - reach - DVec3::Y * step, high + reach - DVec3::Y]);
            let raise_one = |k: u32| -> Option<()> {
                let k = k as usize;
                let (top, distance) = top_near(places[k].xz());
                if distance < body.radius && top - places[k].y <= step {
                    let sag =
                        if distance > UNDERFOOT_CELLS { body.underside(distance) } else { 0.0 };
                    // Heights of spans are rounded, and their own ground must not raise them.
                    self.heights[k] = self.heights[k].max(top - places[k].y - sag - 1.0);
                }
                None
            };
            index.find_map(|boxes| boxes.clipped(around).1, raise_one);
        };
        for wall in &faces.walls {
            let [a, b] = wall.ends.map(|end| flat::to_3d(end).with_y(wall.top));
            raise([a.min(b), a.max(b)], &|at| {
                (wall.top, segment::nearest(wall.ends, at).distance(at))
            });
        }
        for facet in &faces.facets {
            let lowest = if facet.facing == Facing::Walkable { facet.low.y } else { facet.high.y };
            raise([facet.low.with_y(lowest), facet.high], &|at| top_near(facet, at));
        }
    }

    /// 0 for a span that was not asked for.
    #[inline(always)]
    pub fn of(&self, span: usize) -> f64 {
        self.spans.binary_search(&span).map_or(0.0, |index| self.heights[index])
    }
}

/// The height of a facet's top near a place, and how far off that is. A slope that goes on under
/// the feet is no higher than they are.
fn top_near(facet: &Facet, place: DVec2) -> (f64, f64) {
    let Some(gradient) = facet.gradient.filter(|_| facet.facing == Facing::Walkable) else {
        let crest = Slice::new(&facet.corners, facet.high.y - 1.0, facet.high.y);
        return (facet.high.y, crest.offset_from(place).length());
    };
    let offset = Slice::new(&facet.corners, facet.low.y, facet.high.y).offset_from(place);
    let [here, there] = [place, place + offset].map(|at| facet.height_at(gradient, at));
    (here.min(there), offset.length())
}
