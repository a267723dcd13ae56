//! The cells that shapes fill. Lengths are in cells, with Y down.
//!
//! A cell is whole or free, and it is filled if a shape reaches into it at all, so that no route
//! leads through a shape.

use glam::{DVec2, I64Vec2};
use navbake_geometry::convex::{clip, sides};
use navbake_model::Tile;

use super::outline::{Outline, bounds};

/// Shapes are drawn by hand. A corner this near to a line of the grid is meant to be on it.
const SNAP: f64 = 1.0 / 8.0;
/// Moving a corner no further than this is not worth a warning.
const UNNOTICED: f64 = 1.0 / 16.0;
/// How thick a line is taken to be.
const LINE_WIDTH: f64 = 1e-4;
/// Less of a cell than this is rounding, or the corner of a line that passes by.
const LEAST_COVER: f32 = 1e-6;

/// The cells from the first corner up to, but not including, the second.
pub(super) type Window = [I64Vec2; 2];

pub(super) struct Footprint {
    pub cells: Vec<I64Vec2>,
    /// Whether the cells are the shapes, as near as matters.
    pub is_exact: bool,
}

/// The cells that the outlines can fill.
pub(super) fn reach(outlines: &[Outline]) -> Window {
    around(
        &outlines.iter().flat_map(|outline| rings(&snapped(outline))).flatten().collect::<Vec<_>>(),
    )
}

pub(super) fn overlap([low, high]: Window, other: Window) -> Window {
    let low = low.max(other[0]);
    [low, high.min(other[1]).max(low)]
}

/// What the outlines fill of a window. Of a one-way platform, only the top counts.
pub(super) fn footprint(outlines: &[Outline], kind: Tile, window: Window) -> Footprint {
    let [low, high] = window;
    let width = (high.x - low.x) as usize;
    let mut cover = vec![0f32; width * (high.y - low.y) as usize];
    let on_grid: Vec<Outline> = outlines.iter().map(snapped).collect();
    for ring in on_grid.iter().flat_map(rings) {
        for_each_cell(&ring, window, |cell, area| {
            cover[(cell.y - low.y) as usize * width + (cell.x - low.x) as usize] += area as f32;
        });
    }
    let is_filled = |index: usize| cover[index] > LEAST_COVER;
    let is_top = |index: usize| index.checked_sub(width).is_none_or(|above| !is_filled(above));
    let filled =
        (0..cover.len()).filter(|&it| is_filled(it) && (kind == Tile::Solid || is_top(it)));
    let fits = match kind {
        Tile::Solid => filled.clone().all(|index| cover[index] > 1.0 - LINE_WIDTH as f32),
        _ => on_grid.iter().all(has_level_top),
    };
    let place = |index| low + I64Vec2::new((index % width) as i64, (index / width) as i64);
    Footprint {
        cells: filled.map(place).collect(),
        is_exact: fits && outlines.iter().all(barely_snaps),
    }
}

fn snap(point: DVec2) -> DVec2 {
    DVec2::select((point - point.round()).abs().cmple(DVec2::splat(SNAP)), point.round(), point)
}

fn barely_snaps(outline: &Outline) -> bool {
    outline.points.iter().all(|&point| snap(point).abs_diff_eq(point, UNNOTICED + 1e-9))
}

/// A polygon that is too thin to survive this becomes a line, or else stays as it is.
fn snapped(outline: &Outline) -> Outline {
    let points: Vec<DVec2> = outline.points.iter().copied().map(snap).collect();
    let [low, high] = bounds(&points);
    let line = |points: [DVec2; 2]| Outline { points: points.into(), is_closed: false };
    let [left, right] = outline.bounds().map(|corner| corner.x);
    match (low.x == high.x, low.y == high.y) {
        (true, true) => outline.clone(),
        (false, true) => line([low, high]),
        (true, false) if left.midpoint(right) < low.x => line([low, high]),
        (true, false) => line([high, low]),
        (false, false) => {
            let is_closed = outline.is_closed && area(&points) > f64::from(LEAST_COVER);
            Outline { points, is_closed }
        }
    }
}

/// A line is given a width on its right as it runs from left to right, so that the ground is under
/// one that follows the grid.
fn rings(Outline { points, is_closed }: &Outline) -> Vec<Vec<DVec2>> {
    if *is_closed {
        return vec![points.clone()];
    }
    let runs_left = points.first().map(|it| it.x) > points.last().map(|it| it.x);
    let width = if runs_left { -LINE_WIDTH } else { LINE_WIDTH };
    let strip = |&[a, b]: &[DVec2; 2]| {
        let aside = (b - a).normalize_or_zero().perp() * width;
        vec![a, b, b + aside, a + aside]
    };
    points.array_windows().map(strip).collect()
}

/// Whether its top is one stretch of a line of the grid, from corner to corner of cells.
fn has_level_top(outline: &Outline) -> bool {
    let [low, high] = outline.bounds();
    let ends = [low, low.with_x(high.x)];
    ends.iter().all(|end| *end == end.round() && outline.points.contains(end))
}

fn around(points: &[DVec2]) -> Window {
    let [low, high] = bounds(points);
    [low.floor().as_i64vec2(), high.ceil().as_i64vec2()]
}

/// Visits the cells of a window that a polygon may cover, with how much of each it does.
fn for_each_cell(ring: &[DVec2], window: Window, mut visit: impl FnMut(I64Vec2, f64)) {
    let (mut in_row, mut in_cell) = (Vec::new(), Vec::new());
    let [low, high] = overlap(around(ring), window);
    for y in low.y..high.y {
        slice(ring, 1, y, &mut in_row);
        let [left, right] = overlap(around(&in_row), window).map(|corner| corner.x);
        for x in left..right {
            slice(&in_row, 0, x, &mut in_cell);
            visit(I64Vec2::new(x, y), area(&in_cell));
        }
    }
}

/// The part of a polygon in one column, for axis 0, or one row.
fn slice(ring: &[DVec2], axis: usize, index: i64, part: &mut Vec<DVec2>) {
    part.clear();
    let range = [index as f64, index as f64 + 1.0];
    clip(ring, |point| point[axis], range, |[a, b], t| part.push(a.lerp(b, t)));
}

fn area(ring: &[DVec2]) -> f64 {
    sides(ring).map(|[a, b]| (a - ring[0]).perp_dot(b - ring[0])).sum::<f64>().abs() / 2.0
}
