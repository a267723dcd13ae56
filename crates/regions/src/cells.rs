//! Marching squares: the cells between four joined spans, and which of their sides are open.
//!
//! A cell is named by the span at its lowest corner. Side `k` runs from corner `k` along
//! `Direction::ALL[k]`. The walkable part of a cell is the convex hull of its sides' passages.

use std::ops::Range;

use navbake_voxel::internal::vectorized;
use navbake_voxel::{Direction, SpanId, TILE_CELLS, WalkableField};

const NO_RUN: u32 = u32::MAX;

/// How many cells are tested at once for lying in open ground.
const GROUP: usize = 8;

/// The open sides of a cell as bits 0 to 3; none if the cell has no walkable area.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Sides(u8);

impl Sides {
    /// All of the cell is walkable.
    const WHOLE: Self = Self(0b1_1111);

    /// Of a cell that has a corner which is not free.
    #[inline(never)]
    fn of_partial(field: &WalkableField, [a, b, c, d]: [SpanId; 4]) -> Self {
        if field.is_shut_in(a) && field.is_shut_in(b) && field.is_shut_in(c) && field.is_shut_in(d)
        {
            return Self(0);
        }
        let bit = |from, side: usize, to| {
            u8::from(field.passage(from, Direction::ALL[side], to).is_some()) << side
        };
        let bits = bit(a, 0, b) | bit(b, 1, c) | bit(c, 2, d) | bit(d, 3, a);
        Self(if bits & bits.wrapping_sub(1) == 0 { 0 } else { bits })
    }

    #[inline]
    pub fn open_bits(self) -> u8 {
        self.0 & 0b1111
    }

    /// The first open side after one, going round.
    #[inline]
    pub fn next_open(self, side: usize) -> usize {
        (side + 1 + ((self.open_bits() * 0b1_0001) >> (side + 1)).trailing_zeros() as usize) % 4
    }

    #[inline]
    pub fn is_open(self, side: usize) -> bool {
        self.0 >> side & 1 == 1
    }
}

/// The spans at a cell's corners, if the ground leads all the way round.
#[inline]
fn corners(field: &WalkableField, cell: SpanId) -> Option<[SpanId; 4]> {
    let (east, south) = (field.next(cell, Direction::East)?, field.next(cell, Direction::South)?);
    let far = field.next(east, Direction::South)?;
    (field.next(south, Direction::East) == Some(far)).then_some([cell, east, far, south])
}

/// Cells of one row, each open to the next.
#[derive(Clone, Debug)]
pub(crate) struct CellRun {
    /// In [`Cells::in_runs`].
    pub cells: Range<usize>,
    /// In [`Cells::on_contour`].
    pub on_contour: Range<usize>,
    /// The lowest of its cells, in lattice steps.
    pub height: i32,
}

/// The walkable cells of a tile.
#[derive(Debug, Default)]
pub(crate) struct Cells {
    pub runs: Vec<CellRun>,
    pub in_runs: Vec<SpanId>,
    /// Every contour passes through at least one of these cells.
    pub on_contour: Vec<SpanId>,
    /// Pairs of runs that are open to each other, in both orders, sorted.
    contacts: Vec<(u32, u32)>,
    /// By span. It includes the ring of cells around the tile.
    sides: Vec<Sides>,
    /// By span.
    run_of: Vec<u32>,
}

impl Cells {
    pub fn fill(&mut self, field: &WalkableField) {
        let first = field.first_node();
        self.sides.clear();
        self.sides.resize(field.span_count(), Sides::default());
        vectorized(
            #[inline(always)]
            || {
                for row in first.y - 1..first.y + TILE_CELLS + 1 {
                    let columns = first.x - 1..first.x + TILE_CELLS + 1;
                    self.find_sides(field, field.spans_in_row(row, columns));
                }
            },
        );
        self.run_of.clear();
        self.run_of.resize(field.span_count(), NO_RUN);
        self.runs.clear();
        self.in_runs.clear();
        self.on_contour.clear();
        self.contacts.clear();
        for row in first.y..first.y + TILE_CELLS {
            let cells = field.spans_in_row(row, first.x..first.x + TILE_CELLS);
            let mut cell = cells.start as usize;
            loop {
                let states = self.run_of[cell..cells.end as usize].iter().zip(&self.sides[cell..]);
                let mut fresh =
                    states.map(|(&run, &sides)| run == NO_RUN && sides != Sides::default());
                let Some(skipped) = fresh.position(|is_fresh| is_fresh) else { break };
                cell += skipped;
                let known = self.in_runs.len();
                self.follow_run(field, cell as SpanId, cells.end);
                if let Some(taken) = unbroken(&self.in_runs[known..]) {
                    cell = taken.end;
                }
            }
        }
        self.contacts.sort_unstable();
    }

    #[inline]
    pub fn sides(&self, cell: SpanId) -> Sides {
        self.sides[cell as usize]
    }

    /// The run that a cell is in; none outside the tile.
    #[inline]
    pub fn run_of(&self, cell: SpanId) -> Option<u32> {
        Some(self.run_of[cell as usize]).filter(|&run| run != NO_RUN)
    }

    /// The walkable cell that a side of a cell is open to.
    #[inline]
    pub fn across(&self, field: &WalkableField, cell: SpanId, side: usize) -> Option<SpanId> {
        let other = field.next(cell, Direction::ALL[(side + 3) % 4])?;
        (self.sides(cell).is_open(side) && self.sides(other) != Sides::default()).then_some(other)
    }

    /// The runs that a run is open to.
    pub fn contacts(&self, run: u32) -> impl Iterator<Item = u32> {
        let first = self.contacts.partition_point(|contact| contact.0 < run);
        self.contacts[first..].iter().map_while(move |&(from, to)| (from == run).then_some(to))
    }

    #[inline(always)]
    fn find_sides(&mut self, field: &WalkableField, cells: Range<SpanId>) {
        let (mut cell, end) = (cells.start, cells.end);
        while cell < end {
            let group = cell..end.min(cell + GROUP as SpanId);
            if group.len() == GROUP && field.are_whole_cells::<GROUP>(cell) {
                self.sides[cell as usize..][..GROUP].fill(Sides::WHOLE);
            } else {
                for (cell, corners) in group.filter_map(|cell| Some((cell, corners(field, cell)?)))
                {
                    let is_whole = corners.iter().all(|&corner| field.is_free(corner));
                    self.sides[cell as usize] =
                        if is_whole { Sides::WHOLE } else { Sides::of_partial(field, corners) };
                }
            }
            cell += GROUP as SpanId;
        }
    }

    fn follow_run(&mut self, field: &WalkableField, first: SpanId, row_end: SpanId) {
        let Self { runs, in_runs, on_contour, contacts, sides, run_of } = self;
        let (sides, run_of) = (&sides[..], &mut run_of[..]);
        let [east, north] = [Direction::East, Direction::North].map(|way| field.all_next(way));
        let heights = field.all_heights();
        let (run, start, contour_start) = (runs.len() as u32, in_runs.len(), on_contour.len());
        let (mut cell, mut height, mut last_contact) = (first as usize, i32::MAX, NO_RUN);
        loop {
            let own = sides[cell];
            run_of[cell] = run;
            in_runs.push(cell as SpanId);
            height = height.min(heights[cell]);
            let contact = run_of.get(north[cell] as usize).copied().unwrap_or(NO_RUN);
            if contact != last_contact && contact != NO_RUN && own.is_open(0) {
                contacts.extend([(run, contact), (contact, run)]);
                last_contact = contact;
            }
            let next = east[cell];
            let goes_on =
                next < row_end && own.is_open(1) && sides[next as usize] != Sides::default();
            if own != Sides::WHOLE || cell == first as usize || !goes_on {
                on_contour.push(cell as SpanId);
            }
            if !goes_on {
                break;
            }
            cell = next as usize;
            while let Some(lowest) =
                plain_group(field, sides, run_of, cell..row_end as usize, last_contact)
            {
                run_of[cell..cell + GROUP].fill(run);
                in_runs.extend(cell as SpanId..(cell + GROUP) as SpanId);
                (cell, height) = (cell + GROUP, height.min(lowest));
            }
        }
        let (cells, on_contour) = (start..in_runs.len(), contour_start..on_contour.len());
        runs.push(CellRun { cells, on_contour, height });
    }
}

/// The lowest height of the first [`GROUP`] of some cells, if they are whole, lead one into the next
/// and on into another, and all lie beside the run `contact`.
#[inline(always)]
fn plain_group(
    field: &WalkableField,
    sides: &[Sides],
    run_of: &[u32],
    cells: Range<usize>,
    contact: u32,
) -> Option<i32> {
    let first = cells.start;
    let (own, beyond) = sides.get(cells)?.split_first_chunk::<GROUP>()?;
    (*own == [Sides::WHOLE; GROUP] && *beyond.first()? != Sides::default()).then_some(())?;
    let lanes = |way| field.all_next(way)[first..].first_chunk::<GROUP>();
    let (east, north) = (lanes(Direction::East)?, lanes(Direction::North)?);
    let contacts = run_of.get(north[0] as usize..)?.first_chunk::<GROUP>()?;
    let strays = (0..GROUP).fold(0, |bits, k| {
        let in_line = east[k] ^ (first + k + 1) as SpanId | north[k] ^ (north[0] + k as SpanId);
        bits | in_line | contacts[k] ^ contact
    });
    let heights = field.all_heights()[first..].first_chunk::<GROUP>()?;
    (strays == 0).then(|| heights.iter().fold(i32::MAX, |lowest, &height| lowest.min(height)))
}

/// Spans in rising order as a range, if no other lies among them, as on open ground.
#[inline(always)]
pub(crate) fn unbroken(spans: &[SpanId]) -> Option<Range<usize>> {
    let range = *spans.first()? as usize..*spans.last()? as usize + 1;
    (range.len() == spans.len()).then_some(range)
}
