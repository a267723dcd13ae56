//! Finds the floors near a shape.

use glam::DVec2;

use crate::Floor;
use crate::floors::Floors;
use crate::shape::{Cover, Shape};
use crate::window::{Window, ceil, floor};

/// Shapes up to this many nodes wide are searched by their box, which is cheaper than their chords.
const BOXED_WIDTH: usize = 16;

/// Calls `visit` for each floor strictly between two heights and within `radius` cells of `shape`,
/// and for some more that are near it.
#[inline]
pub(crate) fn for_each_near(
    floors: &Floors,
    shape: &Shape,
    radius: f64,
    [below, above]: [f64; 2],
    mut visit: impl FnMut(Floor),
) {
    let (low, high) = shape.bounds();
    let nodes = Window::inside(low - radius, high + radius).intersect(floors.window);
    if nodes.is_empty() {
        return;
    }
    let (below, above) = (floor(below), ceil(above));
    let is_between = |height: i32| (height > below) & (height < above);
    for row in nodes.rows() {
        let mut span = floors.in_row(row, nodes.low.x, nodes.high.x);
        if !floors.heights[span.clone()].iter().fold(false, |any, &y| any | is_between(y)) {
            continue;
        }
        if nodes.width() > BOXED_WIDTH {
            let chord = shape.chord(row.into(), radius);
            span = floors.in_row(row, ceil(chord.low), floor(chord.high));
        }
        for (floor, &height) in span.clone().zip(&floors.heights[span]) {
            if is_between(height) {
                visit(floor as Floor);
            }
        }
    }
}

/// Blocks all that is strictly between two heights and within `radius` cells of `shape`.
pub(crate) fn block_near(
    floors: &Floors,
    shape: &Shape,
    radius: f64,
    heights: [f64; 2],
    cover: &mut [Cover],
) {
    for_each_near(floors, shape, radius, heights, |floor| {
        let cover = &mut cover[floor as usize];
        if *cover != Cover::FULL {
            let node: DVec2 = floors.node(floor).as_dvec2();
            cover.add(shape.cover(node, shape.offset_from(node), radius));
        }
    });
}
