//! The Minkowski sum of a flat convex shape and a disc: its offset outline.
//!
//! Its outline is arcs around the corners and the sides moved outward. Where that crosses a row
//! and a column gives the [`Erosion`] of the node that they share, so the geometry is done once a
//! line and not once a node, and for several lines at a time as one vector.

use glam::{DVec2, IVec2, Vec2Swizzles};

use crate::erosion::Erosion;
use crate::standing::spans::Spans;
use crate::window::{Window, nearest};
use crate::{STEPS_PER_CELL, SpanId};

/// Chords are cut off this many cells from a window's corner, which keeps them within 32 bits.
const FAR_CELLS: f64 = 1e6;

/// How many lines are crossed at a time.
const LINES: usize = 4;

/// A corner, and the side that starts there moved outward. X is along the lines, and Y across.
#[derive(Clone, Copy, Debug, Default)]
struct OffsetEdge {
    corner: DVec2,
    side_start: DVec2,
    side_end_y: f64,
    side_slope: f64,
}

impl OffsetEdge {
    #[inline(always)]
    fn new(corner: DVec2, side: DVec2, shift: DVec2) -> Self {
        let side_start = corner + shift;
        Self { corner, side_start, side_end_y: side_start.y + side.y, side_slope: side.x / side.y }
    }
}

/// The chords of `L` lines from `first` on, in lattice steps from node `origin`. Each is reversed
/// if its line misses the outline.
#[inline(always)]
fn chords<const L: usize>(
    edges: &[OffsetEdge],
    radius: f64,
    first: i32,
    origin: i32,
) -> [[i32; 2]; L] {
    let (mut lows, mut highs) =
        ([f64::from(origin) + FAR_CELLS; L], [f64::from(origin) - FAR_CELLS; L]);
    let least = |a: f64, b: f64| if a < b { a } else { b };
    let most = |a: f64, b: f64| if a > b { a } else { b };
    for edge in edges {
        for k in 0..L {
            let line = f64::from(first) + k as f64;
            let off = line - edge.corner.y;
            // Beside the circle this is NaN, which loses every comparison.
            let half = (radius * radius - off * off).sqrt();
            let crosses = (line - edge.side_start.y) * (line - edge.side_end_y) < 0.0;
            let side = edge.side_start.x + edge.side_slope * (line - edge.side_start.y);
            let side = if crosses { side } else { f64::NAN };
            lows[k] = least(side, least(edge.corner.x - half, lows[k]));
            highs[k] = most(side, most(edge.corner.x + half, highs[k]));
        }
    }
    let clamped = |at: f64| least(most(at - f64::from(origin), -FAR_CELLS), FAR_CELLS);
    let steps = |at: f64| nearest(clamped(at) * f64::from(STEPS_PER_CELL));
    let mut chords = [[0; 2]; L];
    for k in 0..L {
        chords[k] = [steps(lows[k]), steps(highs[k])];
    }
    chords
}

/// A shape of up to `N` corners and a radius, in cells.
#[derive(Clone, Copy, Debug)]
pub(crate) struct MinkowskiSum<const N: usize> {
    rows: [OffsetEdge; N],
    columns: [OffsetEdge; N],
    count: usize,
    radius: f64,
}

impl<const N: usize> MinkowskiSum<N> {
    /// The corners go either way round, and may repeat.
    #[inline(always)]
    pub fn new(corners: &[DVec2], radius: f64) -> Self {
        let count = corners.len();
        let mut sum = Self {
            rows: [OffsetEdge::default(); N],
            columns: [OffsetEdge::default(); N],
            count,
            radius,
        };
        let mut area = 0.0;
        for k in 2..count {
            area += (corners[k - 1] - corners[0]).perp_dot(corners[k] - corners[0]);
        }
        for (k, &corner) in corners.iter().enumerate() {
            let side = corners[if k + 1 == count { 0 } else { k + 1 }] - corner;
            // A side of no length gets NaN here, and so crosses no line.
            let shift = side.perp() * (-radius.copysign(area) / side.length());
            sum.rows[k] = OffsetEdge::new(corner, side, shift);
            sum.columns[k] = OffsetEdge::new(corner.yx(), side.yx(), shift.yx());
        }
        sum
    }

    /// The erosion of one node.
    #[inline(always)]
    pub fn erosion(&self, node: IVec2) -> Erosion {
        let [[west, east]] = chords(&self.rows[..self.count], self.radius, node.y, node.x);
        let [[north, south]] = chords(&self.columns[..self.count], self.radius, node.x, node.y);
        Erosion::from_steps([east, south, -west, -north])
    }
}

/// The chords of one sum over a window, each found when it is first needed.
#[derive(Debug, Default)]
pub(crate) struct Chords {
    origin: IVec2,
    rows: ChordCache,
    columns: ChordCache,
}

#[derive(Debug, Default)]
struct ChordCache {
    /// By line, from the window's first.
    chords: Vec<[i32; 2]>,
    /// The lines whose chords are those of the present sum.
    known: std::ops::Range<usize>,
}

impl ChordCache {
    /// `origin` is the window's corner, with X along the lines.
    #[inline(always)]
    fn chord(&mut self, edges: &[OffsetEdge], radius: f64, origin: IVec2, line: usize) -> [i32; 2] {
        if !self.known.contains(&line) {
            let is_just_before = line < self.known.start && line + LINES >= self.known.start;
            let first = if is_just_before { self.known.start.saturating_sub(LINES) } else { line };
            let found = chords::<LINES>(edges, radius, origin.y + first as i32, origin.x);
            self.chords[first..first + LINES].copy_from_slice(&found);
            let (known, touches) = (&self.known, is_just_before || line == self.known.end);
            self.known = if touches {
                known.start.min(first)..known.end.max(first + LINES)
            } else {
                first..first + LINES
            };
        }
        self.chords[line]
    }
}

impl Chords {
    /// Makes room for the sums of a window.
    pub fn fit(&mut self, window: Window) {
        self.origin = window.low;
        self.rows.chords.resize(window.rows().len() + LINES, [0; 2]);
        self.columns.chords.resize(window.width() + LINES, [0; 2]);
    }

    /// Forgets the sum before.
    #[inline(always)]
    pub fn start(&mut self) {
        (self.rows.known, self.columns.known) = (0..0, 0..0);
    }

    #[inline(always)]
    pub fn erosion<const N: usize>(&mut self, sum: &MinkowskiSum<N>, node: IVec2) -> Erosion {
        let ([west, east], local) = (self.row(sum, node.y), node - self.origin);
        let (edges, origin) = (&sum.columns[..sum.count], self.origin.yx());
        let [north, south] = self.columns.chord(edges, sum.radius, origin, local.x as usize);
        let at = local * STEPS_PER_CELL;
        Erosion::from_steps([east - at.x, south - at.y, at.x - west, at.y - north])
    }

    /// The spans of a row that lie inside the sum.
    #[inline(always)]
    pub fn spans_in_row<const N: usize>(
        &mut self,
        sum: &MinkowskiSum<N>,
        spans: &Spans,
        row: i32,
    ) -> std::ops::Range<usize> {
        let [west, east] = self.row(sum, row);
        let [first, last] =
            [west.div_euclid(STEPS_PER_CELL) + 1, (east - 1).div_euclid(STEPS_PER_CELL)];
        spans.in_row(row, self.origin.x + first, self.origin.x + last)
    }

    /// Blocks all of a sum that is strictly between two heights.
    #[inline(always)]
    pub fn block<const N: usize>(
        &mut self,
        corners: [DVec2; N],
        radius: f64,
        heights: [i32; 2],
        spans: &Spans,
        erosion: &mut [Erosion],
    ) {
        let (sum, nodes) =
            (MinkowskiSum::<N>::new(&corners, radius), spans.needed.around(&corners, radius));
        if nodes.is_empty() {
            return;
        }
        self.start();
        for row in nodes.rows() {
            spans.for_each_between(
                self.spans_in_row(&sum, spans, row),
                heights,
                #[inline(always)]
                |span| {
                    if erosion[span] != Erosion::FULL {
                        erosion[span].add(self.erosion(&sum, spans.node(span as SpanId)));
                    }
                },
            );
        }
    }

    #[inline(always)]
    fn row<const N: usize>(&mut self, sum: &MinkowskiSum<N>, row: i32) -> [i32; 2] {
        let line = (row - self.origin.y) as usize;
        self.rows.chord(&sum.rows[..sum.count], sum.radius, self.origin, line)
    }
}
