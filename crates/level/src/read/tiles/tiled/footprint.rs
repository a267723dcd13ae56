//! The cells that shapes fill. Lengths are in cells, with Y down.
//!
//! A cell is whole or free, and it is filled if a shape reaches into it at all, so that no route
//! leads through a shape.

use glam::{DAffine2, DVec2, I64Vec2, IVec2};
use navbake_geometry::convex::sides;
use navbake_model::Tile;

use super::coverage::{Span, cover, crossings, spans};
use super::outline::{Outline, bounds};

/// Shapes are drawn by hand. A corner this near to a line of the grid is meant to be on it.
const SNAP: f64 = 1.0 / 8.0;
/// Moving a corner no further than this is not worth a warning.
const UNNOTICED: f64 = 1.0 / 16.0;
/// How thick a line is taken to be.
const LINE_WIDTH: f64 = 1e-4;
/// Less of a cell than this is rounding, or the corner of a line that passes by.
const LEAST_COVER: f64 = 1e-6;

/// The cells from the first corner up to, but not including, the second.
pub(super) type Window = [I64Vec2; 2];

pub(super) struct Footprint {
    /// They are counted from the window's first corner.
    pub spans: Vec<Span>,
    /// Whether the cells are the shapes, as near as matters.
    pub is_exact: bool,
}

/// The cells that the outlines can fill.
pub(super) fn reach(outlines: &[Outline]) -> Window {
    around(
        &outlines.iter().flat_map(|outline| rings(&snapped(outline))).flatten().collect::<Vec<_>>(),
    )
}

pub(super) fn union([low, high]: Window, other: Window) -> Window {
    [low.min(other[0]), high.max(other[1])]
}

pub(super) fn overlap([low, high]: Window, other: Window) -> Window {
    let low = low.max(other[0]);
    [low, high.min(other[1]).max(low)]
}

/// About how many cells of a window the outlines run through, which is what filling them costs.
pub(super) fn outline_cells(outlines: &[Outline], window @ [low, high]: Window) -> u64 {
    rings_within(outlines, window).map(|ring| crossings(&ring, (high - low).as_ivec2())).sum()
}

/// What the outlines fill of a window. Of a one-way platform, only the top counts.
pub(super) fn footprint(
    outlines: &[Outline],
    kind: Tile,
    window @ [low, high]: Window,
) -> Footprint {
    let size = (high - low).as_ivec2();
    let covers = rings_within(outlines, window).flat_map(|ring| cover(&ring, size));
    let mut filled = spans(covers.flat_map(|(span, cover)| span.steps(cover)).collect());
    filled.retain(|&(_, cover)| cover > LEAST_COVER);
    let fits = match kind {
        Tile::Solid => filled.iter().all(|&(_, cover)| cover > 1.0 - LINE_WIDTH),
        _ => outlines.iter().map(snapped).all(|outline| has_level_top(&outline)),
    };
    let filled = filled.into_iter().map(|(span, _)| span);
    let kept = if kind == Tile::Solid { filled.collect() } else { tops(filled) };
    Footprint { spans: kept, is_exact: fits && outlines.iter().all(barely_snaps) }
}

/// The cells that have no other one directly above them.
fn tops(filled: impl Iterator<Item = Span>) -> Vec<Span> {
    let shadow = |span: Span| Span { start: span.start + IVec2::Y, ..span }.steps(-1.0);
    let steps = filled.flat_map(|span| [span.steps(1.0), shadow(span)]).flatten();
    spans(steps.collect()).into_iter().filter(|&(_, cover)| cover > 0.0).map(|it| it.0).collect()
}

/// The polygons that stand for the outlines, counted from the window's first corner.
fn rings_within(outlines: &[Outline], [low, _]: Window) -> impl Iterator<Item = Vec<DVec2>> {
    let shift = DAffine2::from_translation(-low.as_dvec2());
    outlines.iter().flat_map(move |outline| rings(&snapped(outline).moved(shift)))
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
            let is_closed = outline.is_closed && area(&points) > LEAST_COVER;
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

fn area(ring: &[DVec2]) -> f64 {
    sides(ring).map(|[a, b]| (a - ring[0]).perp_dot(b - ring[0])).sum::<f64>().abs() / 2.0
}
