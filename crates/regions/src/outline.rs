//! Traces the exact outline of a sheet through the ends of its cells' passages.

use std::ops::Range;

use glam::IVec2;
use navbake_voxel::{Direction, Floor, STEPS_PER_CELL, Sampling, WalkableField};

use crate::cells::{Cells, corners};
use crate::sheets::Sheets;

/// A point of an outline, and the edge that starts there.
#[derive(Clone, Copy, Debug)]
pub(crate) struct OutlinePoint {
    pub at: IVec2,
    /// The nearest floor.
    pub floor: Floor,
    /// Whether another sheet, of this tile or the next, carries on across the edge.
    pub is_seam: bool,
}

/// The closed rings around a sheet and around its holes.
#[derive(Debug, Default)]
pub(crate) struct Outline {
    pub points: Vec<OutlinePoint>,
    pub rings: Vec<Range<usize>>,
    /// For each cell, the sides that a ring has been through.
    visited: Vec<u8>,
}

impl Outline {
    pub fn start_tile(&mut self, field: &WalkableField) {
        self.visited.clear();
        self.visited.resize(field.floor_count(), 0);
    }

    pub fn trace(&mut self, field: &WalkableField, cells: &Cells, sheets: &Sheets) {
        self.points.clear();
        self.rings.clear();
        for &run in &sheets.runs {
            for &cell in &cells.on_outline[cells.runs[run as usize].on_outline.clone()] {
                for side in 0..4 {
                    let is_new = self.visited[cell as usize] >> side & 1 == 0;
                    if is_new
                        && cells.sides(cell).is_open(side)
                        && starts_on_outline(field, cells, sheets, cell, side)
                    {
                        self.trace_ring(field, cells, sheets, (cell, side));
                    }
                }
            }
        }
    }

    /// Each step begins at the start of a side's passage. If the sheet goes on across it, that
    /// point is the end of the same passage in the next cell; otherwise the passage is an edge.
    fn trace_ring(
        &mut self,
        field: &WalkableField,
        cells: &Cells,
        sheets: &Sheets,
        start: (Floor, usize),
    ) {
        let first = self.points.len();
        let (mut cell, mut side) = start;
        loop {
            self.visited[cell as usize] |= 1 << side;
            let across = cells.across(field, cell, side);
            let [from, to] = passage_ends(field, cell, side);
            self.push(first, from);
            match across.filter(|&other| sheets.holds(cells, other)) {
                Some(other) => (cell, side) = (other, (side + 2) % 4),
                None => {
                    let last = self.points.len() - 1;
                    self.points[last].is_seam = across.is_some();
                    self.push(first, to);
                }
            }
            let open = cells.sides(cell);
            side = (side + 1..side + 4).map(|k| k % 4).find(|&k| open.is_open(k)).unwrap_or(side);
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
    fn push(&mut self, ring_start: usize, point: OutlinePoint) {
        if self.points[ring_start..].last().is_none_or(|last| last.at != point.at) {
            self.points.push(point);
        }
    }
}

/// A passage that starts at a free node and leads into the sheet may be deep inside it.
fn starts_on_outline(
    field: &WalkableField,
    cells: &Cells,
    sheets: &Sheets,
    cell: Floor,
    side: usize,
) -> bool {
    let is_inner = cells.across(field, cell, side).is_some_and(|other| sheets.holds(cells, other));
    !is_inner || corners(field, cell).is_some_and(|corners| !field.is_free(corners[side]))
}

#[inline]
fn passage_ends(field: &WalkableField, cell: Floor, side: usize) -> [OutlinePoint; 2] {
    let corners = corners(field, cell).expect("a walkable cell has four corners");
    let (from, to, direction) = (corners[side], corners[(side + 1) % 4], Direction::ALL[side]);
    let origin = Sampling::node_position(field.node(from));
    let passage = field.passage(from, direction, to).expect("an open side has a passage");
    passage.map(|steps| OutlinePoint {
        at: origin + direction.offset() * steps,
        floor: if 2 * steps < STEPS_PER_CELL { from } else { to },
        is_seam: false,
    })
}
