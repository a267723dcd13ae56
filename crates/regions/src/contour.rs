//! Contour tracing: the exact border of a region, through the ends of its cells' passages.

use std::ops::Range;

use glam::IVec2;
use navbake_voxel::{Direction, STEPS_PER_CELL, Sampling, SpanId, WalkableField};

use crate::cells::Cells;
use crate::partition::Regions;

/// A point of a contour, and the edge that starts there.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ContourPoint {
    pub at: IVec2,
    /// The nearest span.
    pub span: SpanId,
    /// Whether another region, of this tile or the next, carries on across the edge.
    pub is_seam: bool,
}

/// The closed rings around a region and around its holes.
#[derive(Debug, Default)]
pub(crate) struct Contour {
    pub points: Vec<ContourPoint>,
    pub rings: Vec<Range<usize>>,
    /// For each cell, the sides that a ring has been through.
    visited: Vec<u8>,
}

impl Contour {
    pub fn start_tile(&mut self, field: &WalkableField) {
        self.visited.clear();
        self.visited.resize(field.span_count(), 0);
    }

    pub fn trace(&mut self, field: &WalkableField, cells: &Cells, regions: &Regions) {
        self.points.clear();
        self.rings.clear();
        for &run in &regions.runs {
            for &cell in &cells.on_contour[cells.runs[run as usize].on_contour.clone()] {
                let mut fresh = cells.sides(cell).open_bits() & !self.visited[cell as usize];
                while fresh != 0 {
                    let side = fresh.trailing_zeros() as usize;
                    if starts_on_contour(field, cells, regions, cell, side) {
                        self.trace_ring(field, cells, regions, (cell, side));
                    }
                    fresh &= !(self.visited[cell as usize] | 1 << side);
                }
            }
        }
    }

    /// Each step begins at the start of a side's passage. If the region goes on across it, that
    /// point is the end of the same passage in the next cell; otherwise the passage is an edge.
    fn trace_ring(
        &mut self,
        field: &WalkableField,
        cells: &Cells,
        regions: &Regions,
        start: (SpanId, usize),
    ) {
        let first = self.points.len();
        let (mut cell, mut side) = start;
        loop {
            self.visited[cell as usize] |= 1 << side;
            let across = cells.across(field, cell, side);
            let [from, to] = passage_ends(field, cell, side);
            self.push(first, from);
            match across.filter(|&other| regions.holds(cells, other)) {
                Some(other) => (cell, side) = (other, (side + 2) % 4),
                None => {
                    let last = self.points.len() - 1;
                    self.points[last].is_seam = across.is_some();
                    self.push(first, to);
                }
            }
            side = cells.sides(cell).next_open(side);
            if (cell, side) == start {
                break;
            }
        }
        if self.points[first].at == self.points[self.points.len() - 1].at {
            self.points.pop();
        }
        self.rings.push(first..self.points.len());
    }

    #[inline]
    fn push(&mut self, ring_start: usize, point: ContourPoint) {
        if self.points[ring_start..].last().is_none_or(|last| last.at != point.at) {
            self.points.push(point);
        }
    }
}

/// A passage that starts at a free node and leads into the region may be deep inside it.
fn starts_on_contour(
    field: &WalkableField,
    cells: &Cells,
    regions: &Regions,
    cell: SpanId,
    side: usize,
) -> bool {
    let is_inner =
        || cells.across(field, cell, side).is_some_and(|other| regions.holds(cells, other));
    !field.is_free(corner(field, cell, side)) || !is_inner()
}

/// A corner of a walkable cell.
#[inline(always)]
fn corner(field: &WalkableField, cell: SpanId, k: usize) -> SpanId {
    let step = |span: SpanId, way| field.all_next(way)[span as usize];
    let in_row = if k == 1 || k == 2 { step(cell, Direction::East) } else { cell };
    if k >= 2 { step(in_row, Direction::South) } else { in_row }
}

#[inline]
fn passage_ends(field: &WalkableField, cell: SpanId, side: usize) -> [ContourPoint; 2] {
    let (from, direction) = (corner(field, cell, side), Direction::ALL[side]);
    let to = field.all_next(direction)[from as usize];
    let origin = Sampling::node_position(field.node(from));
    let passage = field.passage(from, direction, to).expect("an open side has a passage");
    let point = |steps: i32| ContourPoint {
        at: origin + direction.offset() * steps,
        span: if 2 * steps < STEPS_PER_CELL { from } else { to },
        is_seam: false,
    };
    [point(passage[0]), point(passage[1])]
}
