//! Disconnects the cells that a gap runs through from corner to corner.
//!
//! The walkable part of a cell is the hull of the free parts of its sides. Where the nodes in the
//! air have spans too, a cell can have air at two places of its outline and ground between them on
//! both hands. This is the saddle of marching squares: a narrow beam and a narrow gap look alike
//! from the outline, and only the faces inside the cell tell them apart.

use std::f64::consts::SQRT_2;

use crate::standing::spans::{Spans, Support};
use crate::{Body, Direction, Heightfield, STEPS_PER_CELL, SpanId, standing::pieces};

/// Undoes one join of each cell that holds ground on both sides of a gap.
pub(crate) fn disconnect(spans: &mut Spans, field: &Heightfield, body: &Body) {
    if body.crack >= SQRT_2 {
        return;
    }
    let mut lines = Vec::new();
    for (span, _) in spans.overhangs() {
        for way in Direction::ALL {
            if let Some(corners) = corners(spans, span as SpanId, way)
                && is_saddle(spans, corners, way)
                && has_gap(spans, field, body, corners)
            {
                lines.push((corners[0], way));
            }
        }
    }
    for (span, way) in lines {
        spans.part(span, way);
    }
}

/// The spans round the cell whose first side leads from `first` along `way`, if all are joined.
fn corners(spans: &Spans, first: SpanId, way: Direction) -> Option<[SpanId; 4]> {
    let second = spans.next(first, way)?;
    let third = spans.next(second, way.turned(1))?;
    let fourth = spans.next(third, way.turned(2))?;
    (spans.next(fourth, way.turned(3)) == Some(first)).then_some([first, second, third, fourth])
}

/// Whether the cell's outline comes from the air onto ground more than once.
fn is_saddle(spans: &Spans, corners: [SpanId; 4], way: Direction) -> bool {
    let comes_onto_ground = |&side: &usize| {
        let Some(Support::Overhang(air)) = spans.support(corners[side]) else { return false };
        air.toward(way.turned(side)) < STEPS_PER_CELL || !spans.is_overhang(corners[(side + 1) % 4])
    };
    (0..4).filter(comes_onto_ground).count() > 1
}

fn has_gap(spans: &Spans, field: &Heightfield, body: &Body, corners: [SpanId; 4]) -> bool {
    let cell = spans.node(corners[0]).min(spans.node(corners[2]));
    let mut heights = corners.map(|corner| spans.heights[corner as usize]);
    heights.sort_unstable();
    pieces::has_gap(field, body, cell, [heights[0], heights[3]])
}
