//! How much of each cell a polygon covers, found as a font rasterizer finds it.
//!
//! Each edge changes the cover only in the cells that it crosses, and a sum along each row gives the
//! rest. The time thus follows the length of the outline, and not its area or its corners squared.

use glam::{DVec2, IVec2};
use navbake_geometry::convex::sides;

/// From this cell on, to the end of its row, the cover is greater by this much.
pub(super) type CoverChange = (IVec2, f64);

/// Some cells in one row.
#[derive(Clone, Copy)]
pub(super) struct Span {
    pub start: IVec2,
    pub length: i32,
}

impl Span {
    /// The steps that add this much cover to it.
    pub fn steps(self, cover: f64) -> [CoverChange; 2] {
        [(self.start, cover), (self.start + IVec2::X * self.length, -cover)]
    }
}

/// The stretches between steps, row by row, each with its cover.
pub(super) fn spans(mut steps: Vec<CoverChange>) -> Vec<(Span, f64)> {
    steps.sort_by_key(|(cell, _)| (cell.y, cell.x));
    let mut spans = Vec::new();
    for row in steps.chunk_by(|a, b| a.0.y == b.0.y) {
        let mut cover = 0.0;
        for &[(start, change), (end, _)] in row.array_windows() {
            cover += change;
            if end.x > start.x {
                spans.push((Span { start, length: end.x - start.x }, cover));
            }
        }
    }
    spans
}

/// What a ring covers of the cells from the origin up to `size`, whichever way round it runs.
pub(super) fn cover(ring: &[DVec2], size: IVec2) -> impl Iterator<Item = (Span, f64)> + use<> {
    let mut steps = Vec::new();
    for edge in sides(ring).filter(|[a, b]| a.y != b.y) {
        add_edge(edge, size, &mut steps);
    }
    spans(steps).into_iter().map(|(span, cover)| (span, cover.abs()))
}

/// About how many of those cells a ring's edges cross.
pub(super) fn crossings(ring: &[DVec2], size: IVec2) -> u64 {
    let inside = |point: DVec2| point.clamp(DVec2::ZERO, size.as_dvec2());
    let edges = sides(ring).map(|[a, b]| (inside(b) - inside(a)).abs()).filter(|it| it.y > 0.0);
    edges.map(|extent| extent.ceil().element_sum() as u64).sum()
}

fn add_edge([a, b]: [DVec2; 2], size: IVec2, steps: &mut Vec<CoverChange>) {
    let (top, bottom) = (a.y.min(b.y).max(0.0), a.y.max(b.y).min(size.y.into()));
    let x_at = |y: f64| a.x + (b.x - a.x) * ((y - a.y) / (b.y - a.y));
    for row in top as i32..bottom.ceil() as i32 {
        let [from, to] = [top.max(row.into()), bottom.min(f64::from(row + 1))];
        let (left, right) = (x_at(from).min(x_at(to)), x_at(from).max(x_at(to)));
        let [first, last] = [left, right + 1.0].map(|x| (x as i32).clamp(0, size.x));
        let (height, mut before) = ((to - from).copysign(b.y - a.y), 0.0);
        for column in first..=last {
            // The last step completes the row, even if the edge lies beyond the last cell.
            let share = if column == last { 1.0 } else { share_right_of([left, right], column) };
            if share != before {
                steps.push((IVec2::new(column, row), (share - before) * height));
            }
            before = share;
        }
    }
}

/// How much of a column lies to the right of an edge that runs evenly from one X to another.
fn share_right_of([left, right]: [f64; 2], column: i32) -> f64 {
    let (near, far) = (f64::from(column), f64::from(column + 1));
    if left == right {
        return (far - left).clamp(0.0, 1.0);
    }
    let [enters, leaves] = [near, far].map(|x| x.clamp(left, right));
    (enters - left + (leaves - enters) * (far - enters.midpoint(leaves))) / (right - left)
}

#[cfg(test)]
mod tests {
    use navbake_geometry::convex::clip;

    use super::*;

    /// The area of a ring within one cell, by clipping it.
    fn clipped_area(ring: &[DVec2], cell: IVec2) -> f64 {
        let slice = |ring: Vec<DVec2>, axis: usize| {
            let (mut part, low) = (Vec::new(), f64::from(cell[axis]));
            clip(&ring, |it| it[axis], [low, low + 1.0], |[a, b], t| part.push(a.lerp(b, t)));
            part
        };
        let part = [0, 1].into_iter().fold(ring.to_vec(), slice);
        sides(&part).map(|[a, b]| a.perp_dot(b)).sum::<f64>().abs() / 2.0
    }

    #[test]
    fn cover_is_the_area_that_clipping_gives() {
        let (size, mut seed) = (IVec2::new(6, 5), 1u64);
        // In quarters of a cell, so that many corners lie on the grid, and some outside the window.
        let mut coordinate = || {
            seed = seed * 16807 % 2_147_483_647;
            (seed % 48) as f64 / 4.0 - 3.0
        };
        for corners in (3..9).cycle().take(600) {
            let ring: Vec<_> =
                (0..corners).map(|_| DVec2::new(coordinate(), coordinate())).collect();
            let mut found = [[0.0; 6]; 5];
            for (Span { start, length }, cover) in cover(&ring, size) {
                found[start.y as usize][start.x as usize..][..length as usize].fill(cover);
            }
            for cell in (0..30).map(|index| IVec2::new(index % 6, index / 6)) {
                let miss = found[cell.y as usize][cell.x as usize] - clipped_area(&ring, cell);
                assert!(miss.abs() < 1e-9, "{ring:?} at {cell}");
            }
        }
    }
}
