//! Narrow phase: exactly what one face blocks around one span.
//!
//! The face is cut to the heights that the body takes up there, and what is left blocks everything
//! within the body's radius. Ground that the feet can climb, such as the next steps of a stair, is
//! not in the way.

use glam::{DVec2, IVec2};
use navbake_geometry::segment;

use crate::erode::minkowski::MinkowskiSum;
use crate::erode::slice::Slice;
use crate::erosion::Erosion;
use crate::raster::faces::{Facet, Wall};
use crate::sampling::Facing;
use crate::standing::spans::Spans;
use crate::window::round_down;
use crate::{Body, Direction, SpanId};

/// Each answer is held within `most`, the erosion of the whole face at the body's full radius. So
/// skipping a face whose `most` is covered already changes nothing, whatever the order of faces.
/// A `rest_offset` is how many lattice steps the head is raised by what the body stands on.
pub(crate) struct NarrowPhase<'a> {
    pub spans: &'a Spans,
    pub body: &'a Body,
}

impl NarrowPhase<'_> {
    #[inline(always)]
    pub fn of_wall(&self, wall: &Wall, span: SpanId, rest_offset: f64, most: Erosion) -> Erosion {
        let (node, height) = self.spans.place(span);
        let feet = f64::from(height);
        let mut reaching =
            self.body.cylinders.iter().filter(|part| wall.bottom < feet + rest_offset + part.top);
        let Some(radius) = reaching.next().map(|part| part.radius) else { return Erosion::NONE };
        let offset = || segment::nearest(wall.ends.map(|end| end - node.as_dvec2()), DVec2::ZERO);
        if wall.top - feet <= self.body.highest_ground
            && wall.top <= self.climbable_height(span, offset(), Facing::Steep)
        {
            Erosion::NONE
        } else if radius < self.body.radius {
            MinkowskiSum::<2>::new(&wall.ends, radius).erosion(node).within(most)
        } else {
            most
        }
    }

    #[inline(always)]
    pub fn of_facet(
        &self,
        facet: &Facet,
        span: SpanId,
        rest_offset: f64,
        most: Erosion,
    ) -> Erosion {
        let feet = f64::from(self.spans.heights[span as usize]);
        let (mut erosion, mut bottom) = (Erosion::NONE, feet + f64::from(self.body.step));
        for part in &self.body.cylinders {
            if facet.high.y <= bottom || erosion == most {
                break;
            }
            let top = feet + rest_offset + part.top;
            if facet.low.y < top && bottom < top {
                erosion.add(self.of_slice(facet, span, [bottom, top], part.radius).within(most));
            }
            bottom = bottom.max(top);
        }
        erosion
    }

    /// What the part of a facet between two heights blocks. While the nearest of it is climbable
    /// ground, the cut moves up past that.
    #[inline(always)]
    fn of_slice(
        &self,
        facet: &Facet,
        span: SpanId,
        [mut bottom, top]: [f64; 2],
        radius: f64,
    ) -> Erosion {
        let (node, height) = self.spans.place(span);
        let never_ground = f64::from(height) + self.body.highest_ground;
        // Between nodes, a slope may crest above both. A step of any usual height allows for that.
        let unseen = self.body.rise_per_cell - f64::from(self.body.step);
        let crest = if facet.facing == Facing::Walkable { unseen.max(0.0) } else { 0.0 };
        while bottom < facet.high.y.min(top) {
            let slice = Slice::new(&facet.corners, bottom, top);
            let offset = slice.offset_from(node.as_dvec2());
            if offset.length_squared() >= radius * radius {
                break;
            }
            let is_high = bottom.max(facet.low.y) > never_ground;
            let climbable = if is_high {
                bottom
            } else {
                self.climbable_height(span, offset, facet.facing) + crest
            };
            if climbable < (bottom + 1.0).max(facet.low.y) {
                return slice.erosion(node, offset, radius);
            }
            bottom = climbable;
        }
        Erosion::NONE
    }

    /// The height up to which something `offset` from a span is ground to be climbed: a step above
    /// the spans on the way there, or level with the span just behind it.
    #[inline(always)]
    fn climbable_height(&self, span: SpanId, offset: DVec2, facing: Facing) -> f64 {
        let (distance, feet) = (offset.length(), self.spans.heights[span as usize]);
        let step = self.body.step;
        if !self.body.is_round && facing != Facing::Walkable {
            // A flat bottom follows a slope, but does not ride over the noses of a stair. What ends
            // the slope is a wall from its very foot; only what the ground goes on over is a step.
            let slope = self.spans.gradient(span).dot(offset).max(0.0);
            let is_a_step = slope > 0.0 && self.walk_past(span, offset, |_, _| ());
            let rise = if is_a_step { slope + f64::from(step) } else { slope.max(step.into()) };
            return f64::from(feet) + rise.min(self.body.highest_ground);
        }
        let mut highest = feet + step;
        self.walk_past(span, offset, |height, is_before| {
            highest = highest.max(height + if is_before { step } else { 1 });
        });
        f64::from(highest).min(f64::from(feet + round_down(self.body.ground_ceiling(distance))))
    }

    /// Walks from a span to just past `offset`, and says whether the ground goes so far. `visit`
    /// gets the height of each span on the way, and whether it lies before `offset`.
    #[inline(always)]
    fn walk_past(&self, span: SpanId, offset: DVec2, mut visit: impl FnMut(i32, bool)) -> bool {
        let distance = offset.length();
        let heading = offset / distance;
        let (mut at, mut walked) = (span, IVec2::ZERO);
        while distance > 1e-9 && walked.as_dvec2().dot(heading) < distance + 0.5 {
            let direction = next_stride(walked, heading);
            let Some(next) = self.spans.next(at, direction) else { return false };
            (at, walked) = (next, walked + direction.offset());
            visit(self.spans.heights[at as usize], walked.as_dvec2().dot(heading) <= distance);
        }
        true
    }
}

/// The stride that keeps a walk on the grid nearest to a straight line along `heading`.
#[inline(always)]
fn next_stride(walked: IVec2, heading: DVec2) -> Direction {
    let (done, heading_size) = (walked.abs().as_dvec2() + 0.5, heading.abs());
    match (done.x * heading_size.y < done.y * heading_size.x, heading.x > 0.0, heading.y > 0.0) {
        (true, true, _) => Direction::East,
        (true, false, _) => Direction::West,
        (false, _, true) => Direction::South,
        (false, _, false) => Direction::North,
    }
}
