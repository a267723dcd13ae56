//! Erosion from ledges, where the ground ends: drops, high steps and steep slopes.
//!
//! Where a span has no neighbour, the ground is followed along the grid line to its exact end.
//! Those ends, the ledge points, are joined into segments, which block what is within the
//! body's ledge margin.

use glam::DVec2;

use crate::erode::minkowski::Chords;
use crate::erosion::Erosion;
use crate::simd::vectorized;
use crate::standing::ground::GroundProfile;
use crate::standing::spans::{Spans, Support};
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
    /// Finds the ledges, but for those beside a span that `is_walled` in their direction.
    pub fn find(
        &mut self,
        spans: &Spans,
        field: &Heightfield,
        body: &Body,
        is_walled: impl Fn(SpanId, Direction) -> bool,
    ) {
        self.points.clear();
        self.first_point.resize(spans.len().max(self.first_point.len()), 0);
        for &span in &spans.edges {
            self.first_point[span as usize] = self.points.len() as u32;
            let is_open =
                |&way: &Direction| spans.next(span, way).is_none() && !is_walled(span, way);
            for direction in Direction::ALL.into_iter().filter(is_open) {
                self.find_point(spans, field, body, span, direction);
            }
        }
        self.connect(spans);
    }

    /// Adds the ledges that were found to `erosion`.
    pub fn keep_clear(&mut self, spans: &Spans, body: &Body, erosion: &mut [Erosion]) {
        let (reach, band_height) = (reach(body), band_height(body));
        self.chords.fit(spans.window);
        vectorized(
            #[inline(always)]
            || {
                for ledge in self.points.iter().filter(|ledge| !ledge.is_passed) {
                    let mut end = &self.points[ledge.next];
                    while end.is_passed {
                        end = &self.points[end.next];
                    }
                    let middle = ledge.band * band_height + band_height / 2;
                    let (ends, heights) =
                        ([ledge.point, end.point], [middle - reach, middle + reach]);
                    self.chords.block(ends, body.ledge_margin, heights, spans, erosion);
                }
            },
        );
    }

    fn find_point(
        &mut self,
        spans: &Spans,
        field: &Heightfield,
        body: &Body,
        span: SpanId,
        direction: Direction,
    ) {
        let place @ (node, height) = spans.place(span);
        let mut reach = self.profile.reach(field, body, place, direction);
        if reach < 1.0
            && let Some(Support::Bridge(banks)) = spans.support(span)
        {
            // Along a crack, the line itself has no ground.
            reach = reach.max(banks[direction as usize].min(0.999));
        }
        // Ground that goes on has only run under an obstacle.
        if reach < 1.0 {
            let point = node.as_dvec2() + direction.offset().as_dvec2() * reach;
            let (band, next) = (height.div_euclid(band_height(body)), self.points.len());
            self.points.push(LedgePoint { span, direction, point, band, next, is_passed: false });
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

/// How far above and below a ledge it blocks. Further than the body's height, a span could be on
/// another storey.
fn reach(body: &Body) -> i32 {
    (body.step + (body.ledge_margin * body.rise_per_cell) as i32)
        .min(body.height.max(body.step + 1))
}

fn band_height(body: &Body) -> i32 {
    (reach(body) / BANDS_IN_REACH).max(1)
}
