//! Erosion from ledges, where the ground ends: drops, high steps and steep slopes.
//!
//! Where a span has no neighbour, the ground is followed along the grid line to its exact end.
//! Those ends, the ledge points, are joined into segments, which block what is within the body's radius.

use glam::DVec2;

use crate::erosion::Erosion;
use crate::ground::GroundProfile;
use crate::minkowski::Chords;
use crate::simd::vectorized;
use crate::spans::Spans;
use crate::{Body, Direction, Heightfield, SpanId};

/// Ledge points at which a ledge turns by less than this lie along one edge of the level.
const STRAIGHT_RADIANS: f64 = 1e-6;

/// Ledge points are joined only within bands of height, this many to the height that one blocks.
const BANDS_IN_REACH: i32 = 4;

/// Where the ground ends between a span and the next node.
#[derive(Clone, Copy, Debug)]
struct LedgePoint {
    span: SpanId,
    direction: Direction,
    point: DVec2,
    band: i32,
    /// The next ledge point along the ledge, or this one if there is none.
    next: usize,
    /// Whether the ledge comes straight through it, so that it starts no segment.
    is_passed: bool,
}

/// Buffers that are kept from one tile to the next.
#[derive(Debug, Default)]
pub(crate) struct Ledges {
    /// In order of span.
    points: Vec<LedgePoint>,
    /// Each span's first ledge point. For a span that has none, it is left over from another tile.
    first_point: Vec<u32>,
    profile: GroundProfile,
    chords: Chords,
}

impl Ledges {
    /// Adds every ledge to `erosion`.
    pub fn keep_clear(
        &mut self,
        spans: &Spans,
        field: &Heightfield,
        body: &Body,
        erosion: &mut [Erosion],
    ) {
        // Further than the body's height, a span could be on another storey.
        let reach = (body.step + (body.radius * body.rise_per_cell) as i32)
            .min(body.height.max(body.step + 1));
        let band_height = (reach / BANDS_IN_REACH).max(1);
        self.chords.fit(spans.window);
        self.points.clear();
        self.first_point.resize(spans.len().max(self.first_point.len()), 0);
        for &span in &spans.edges {
            let band = spans.heights[span as usize].div_euclid(band_height);
            self.find_points(spans, field, body, span, band);
        }
        self.connect(spans);
        vectorized(
            #[inline(always)]
            || {
                for ledge in self.points.iter().filter(|ledge| !ledge.is_passed) {
                    let mut end = &self.points[ledge.next];
                    while end.is_passed {
                        end = &self.points[end.next];
                    }
                    let middle = ledge.band * band_height + band_height / 2;
                    let heights = [middle - reach, middle + reach];
                    let ends = [ledge.point, end.point];
                    self.chords.block(ends, body.radius, heights, spans, erosion);
                }
            },
        );
    }

    fn find_points(
        &mut self,
        spans: &Spans,
        field: &Heightfield,
        body: &Body,
        span: SpanId,
        band: i32,
    ) {
        let place = spans.place(span);
        self.first_point[span as usize] = self.points.len() as u32;
        for direction in Direction::ALL.into_iter().filter(|&way| spans.next(span, way).is_none()) {
            let reach = self.profile.reach(field, body, place, direction);
            // Ground that goes on has only run under an obstacle. A span over a crack has no
            // ground of its own; those on both sides speak for it.
            if reach < 1.0 && !(reach == 0.0 && spans.is_patch(span)) {
                let point = place.0.as_dvec2() + direction.offset().as_dvec2() * reach;
                let (next, is_passed) = (self.points.len(), false);
                self.points.push(LedgePoint { span, direction, point, band, next, is_passed });
            }
        }
    }

    fn connect(&mut self, spans: &Spans) {
        for index in 0..self.points.len() {
            self.points[index].next = self.following(spans, index).unwrap_or(index);
        }
        for index in 0..self.points.len() {
            let before = &self.points[index];
            let (middle, ledge) = (before.next, &self.points[before.next]);
            let (inward, onward) =
                (ledge.point - before.point, self.points[ledge.next].point - ledge.point);
            if before.band == ledge.band
                && inward.dot(onward) > 0.0
                && inward.perp_dot(onward).abs() < STRAIGHT_RADIANS * inward.dot(onward)
            {
                self.points[middle].is_passed = true;
            }
        }
    }

    /// The next ledge point along the ledge, found by going round the cell that lies beside this one.
    fn following(&self, spans: &Spans, index: usize) -> Option<usize> {
        let LedgePoint { mut span, direction, .. } = self.points[index];
        for way in [direction.turned(1), direction, direction.turned(3)] {
            let Some(next) = spans.next(span, way) else {
                let candidates = self.first_point[span as usize] as usize..self.points.len();
                let mut own = candidates.take_while(|&other| self.points[other].span == span);
                return own.find(|&other| self.points[other].direction == way);
            };
            span = next;
        }
        None
    }
}
