//! The squares between four joined floors, and which of their sides can be walked through.
//!
//! A cell is named by the floor at its lowest corner. Side `k` runs from corner `k` along
//! `Direction::ALL[k]`. The walkable part of a cell is the convex hull of its sides' passages.

use std::ops::Range;

use navbake_voxel::{Direction, Floor, TILE_CELLS, WalkableField};

const NO_RUN: u32 = u32::MAX;

/// The open sides of a cell as bits 0 to 3; none if the cell has no walkable area.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Sides(u8);

impl Sides {
    /// All of the cell is walkable.
    const WHOLE: Self = Self(0b1_1111);

    #[inline]
    fn of(field: &WalkableField, cell: Floor) -> Self {
        let Some(corners) = corners(field, cell) else { return Self(0) };
        if corners.iter().all(|&corner| field.is_free(corner)) {
            return Self::WHOLE;
        }
        let is_open =
            |k: usize| field.passage(corners[k], Direction::ALL[k], corners[(k + 1) % 4]).is_some();
        let bits = (0..4).fold(0_u8, |bits, k| bits | u8::from(is_open(k)) << k);
        Self(if bits & bits.wrapping_sub(1) == 0 { 0 } else { bits })
    }

    #[inline]
    pub fn is_open(self, side: usize) -> bool {
        self.0 >> side & 1 == 1
    }
}

/// The floors at a cell's corners, if the ground leads all the way round.
#[inline]
pub(crate) fn corners(field: &WalkableField, cell: Floor) -> Option<[Floor; 4]> {
    let (east, south) = (field.next(cell, Direction::East)?, field.next(cell, Direction::South)?);
    let far = field.next(east, Direction::South)?;
    (field.next(south, Direction::East) == Some(far)).then_some([cell, east, far, south])
}

/// Cells of one row, each open to the next.
#[derive(Clone, Debug)]
pub(crate) struct Run {
    /// In [`Cells::in_runs`].
    pub cells: Range<usize>,
    /// In [`Cells::on_outline`].
    pub on_outline: Range<usize>,
    /// The lowest of its cells, in lattice steps.
    pub height: i32,
}

/// The walkable cells of a tile.
#[derive(Debug, Default)]
pub(crate) struct Cells {
    pub runs: Vec<Run>,
    pub in_runs: Vec<Floor>,
    /// Every outline passes through at least one of these cells.
    pub on_outline: Vec<Floor>,
    /// Pairs of runs that are open to each other, in both orders, sorted.
    contacts: Vec<(u32, u32)>,
    /// By floor. It includes the ring of cells around the tile.
    sides: Vec<Sides>,
    /// By floor.
    run_of: Vec<u32>,
}

impl Cells {
    pub fn fill(&mut self, field: &WalkableField) {
        let first = field.first_node();
        self.sides.clear();
        self.sides.resize(field.floor_count(), Sides::default());
        for row in first.y - 1..first.y + TILE_CELLS + 1 {
            for cell in field.floors_in_row(row, first.x - 1..first.x + TILE_CELLS + 1) {
                self.sides[cell as usize] = Sides::of(field, cell);
            }
        }
        self.run_of.clear();
        self.run_of.resize(field.floor_count(), NO_RUN);
        self.runs.clear();
        self.in_runs.clear();
        self.on_outline.clear();
        self.contacts.clear();
        for row in first.y..first.y + TILE_CELLS {
            let cells = field.floors_in_row(row, first.x..first.x + TILE_CELLS);
            for cell in cells.clone() {
                if self.run_of[cell as usize] == NO_RUN && self.sides(cell) != Sides::default() {
                    self.follow_run(field, cell, cells.end);
                }
            }
        }
        self.contacts.sort_unstable();
    }

    #[inline]
    pub fn sides(&self, cell: Floor) -> Sides {
        self.sides[cell as usize]
    }

    /// The run that a cell is in; none outside the tile.
    #[inline]
    pub fn run_of(&self, cell: Floor) -> Option<u32> {
        Some(self.run_of[cell as usize]).filter(|&run| run != NO_RUN)
    }

    /// The walkable cell that a side of a cell is open to.
    #[inline]
    pub fn across(&self, field: &WalkableField, cell: Floor, side: usize) -> Option<Floor> {
        let other = field.next(cell, Direction::ALL[(side + 3) % 4])?;
        (self.sides(cell).is_open(side) && self.sides(other) != Sides::default()).then_some(other)
    }

    /// The runs that a run is open to.
    pub fn contacts(&self, run: u32) -> impl Iterator<Item = u32> {
        let first = self.contacts.partition_point(|contact| contact.0 < run);
        self.contacts[first..]
            .iter()
            .take_while(move |contact| contact.0 == run)
            .map(|contact| contact.1)
    }

    fn follow_run(&mut self, field: &WalkableField, first: Floor, row_end: Floor) {
        let (run, start, outline_start) =
            (self.runs.len() as u32, self.in_runs.len(), self.on_outline.len());
        let (mut at, mut height, mut last_contact) = (Some(first), i32::MAX, None);
        while let Some(cell) = at {
            self.run_of[cell as usize] = run;
            self.in_runs.push(cell);
            height = height.min(field.height(cell));
            let contact = self.across(field, cell, 0).and_then(|other| self.run_of(other));
            if let Some(other) = contact.filter(|_| contact != last_contact) {
                self.contacts.extend([(run, other), (other, run)]);
            }
            last_contact = contact;
            at = self.across(field, cell, 1).filter(|&next| next < row_end);
            if cell == first || at.is_none() || self.sides(cell) != Sides::WHOLE {
                self.on_outline.push(cell);
            }
        }
        let on_outline = outline_start..self.on_outline.len();
        self.runs.push(Run { cells: start..self.in_runs.len(), on_outline, height });
    }
}
