//! Where one body can stand in one tile.

use std::ops::Range;

use glam::{DVec2, IVec2};

use crate::cover::Cover;
use crate::floors::Floors;
use crate::ledges::Ledges;
use crate::obstacles::Obstacles;
use crate::{Body, Heightfield, STEPS_PER_CELL, TILE_CELLS, Zones, bridges};

/// Indexes a place to stand: a node of the grid, on one storey.
pub type Floor = u32;

/// A passage narrower than this many lattice steps is rounding, not a way through.
const MIN_PASSAGE_STEPS: i32 = 2;

/// From a node to a neighbour.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    /// Along +X.
    East,
    /// Along +Z.
    South,
    /// Along -X.
    West,
    /// Along -Z.
    North,
}

impl Direction {
    /// Each is a quarter turn on from the one before, from X toward Z.
    pub const ALL: [Self; 4] = [Self::East, Self::South, Self::West, Self::North];

    /// The direction `quarters` quarter turns on.
    #[inline(always)]
    pub fn turned(self, quarters: usize) -> Self {
        Self::ALL[(self as usize + quarters) % 4]
    }

    /// The step along X and Z.
    #[inline(always)]
    pub fn offset(self) -> IVec2 {
        [IVec2::X, IVec2::Y, IVec2::NEG_X, IVec2::NEG_Y][self as usize]
    }
}

/// The floors of a tile, and the free part of each line between two that join. Its buffers are
/// kept from one tile to the next.
#[derive(Debug, Default)]
pub struct WalkableField {
    tile: IVec2,
    floors: Floors,
    cover: Vec<Cover>,
    obstacles: Obstacles,
    ledges: Ledges,
}

impl WalkableField {
    /// Finds where `body` can stand in a tile, in place of the one before.
    pub fn fill(&mut self, heightfield: &Heightfield, body: &Body, zones: &Zones) {
        self.tile = heightfield.tile;
        self.floors.find(heightfield, body);
        bridges::span_cracks(&mut self.floors, heightfield, body);
        self.cover.clear();
        self.cover.resize(self.floors.len(), Cover::NONE);
        let (floors, cover) = (&self.floors, &mut self.cover[..]);
        // Ledges go first: they already cover most of what the steep faces beyond them would.
        self.ledges.keep_clear(floors, heightfield, body, cover);
        self.obstacles.keep_clear(floors, &heightfield.faces, body, cover);
        zones.keep_clear(floors, body, cover);
    }

    /// The tile's lowest node. Its highest is [`TILE_CELLS`] further along both axes.
    pub fn first_node(&self) -> IVec2 {
        self.tile * TILE_CELLS
    }

    /// How many floors there are, the apron's included.
    pub fn floor_count(&self) -> usize {
        self.floors.len()
    }

    /// The floors of the nodes in one row from `columns.start` up to `columns.end`, west to east.
    #[inline(always)]
    pub fn floors_in_row(&self, row: i32, columns: Range<i32>) -> Range<Floor> {
        let span = self.floors.in_row(row, columns.start, columns.end - 1);
        span.start as Floor..span.end as Floor
    }

    /// A floor's node.
    #[inline(always)]
    pub fn node(&self, floor: Floor) -> IVec2 {
        self.floors.node(floor)
    }

    /// A floor's height, in lattice steps.
    #[inline(always)]
    pub fn height(&self, floor: Floor) -> i32 {
        self.floors.heights[floor as usize]
    }

    /// The floor of the next node that the ground leads to.
    #[inline(always)]
    pub fn next(&self, floor: Floor, direction: Direction) -> Option<Floor> {
        self.floors.next(floor, direction)
    }

    /// For each floor, what [`Self::next`] gives, with [`Floor::MAX`] for none.
    #[inline(always)]
    pub fn all_next(&self, direction: Direction) -> &[Floor] {
        self.floors.all_next(direction)
    }

    /// For each floor, what [`Self::height`] gives.
    #[inline(always)]
    pub fn all_heights(&self) -> &[i32] {
        &self.floors.heights
    }

    /// Whether `N` floors from `first` on are each the lowest corner of a square of free floors.
    /// It looks only for the plain case, where all lie alike in the list, and else says no.
    #[inline(always)]
    pub fn are_whole_cells<const N: usize>(&self, first: Floor) -> bool {
        self.check_cells::<N>(first) == Some(true)
    }

    #[inline(always)]
    fn check_cells<const N: usize>(&self, first: Floor) -> Option<bool> {
        let (east, south) = (self.all_next(Direction::East), self.all_next(Direction::South));
        let lanes =
            |all: &[Floor], from: Floor| all.get(from as usize..)?.first_chunk::<N>().copied();
        let (to_east, to_south) = (lanes(east, first)?, lanes(south, first)?);
        let (then_south, then_east) = (lanes(south, to_east[0])?, lanes(east, to_south[0])?);
        let mut is_whole = true;
        for corner in [first, to_east[0], to_south[0], then_south[0]] {
            let covers = self.cover.get(corner as usize..)?.first_chunk::<N>()?;
            is_whole &= covers.iter().fold(true, |all, &cover| all & (cover == Cover::NONE));
        }
        let strays = |next: [Floor; N], start: Floor| {
            (0..N).fold(0, |bits, k| bits | next[k] ^ (start + k as Floor))
        };
        let far = then_south[0];
        Some(
            is_whole
                && strays(to_east, to_east[0])
                    | strays(to_south, to_south[0])
                    | strays(then_south, far)
                    | strays(then_east, far)
                    == 0,
        )
    }

    /// Whether the body can stand nowhere on the lines from a floor to its neighbours.
    #[inline(always)]
    pub fn is_shut_in(&self, floor: Floor) -> bool {
        self.cover[floor as usize] == Cover::FULL
    }

    /// Whether the body can stand on the node itself.
    #[inline(always)]
    pub fn is_free(&self, floor: Floor) -> bool {
        self.cover[floor as usize] == Cover::NONE
    }

    /// The free part of the line from a floor to `next`, its neighbour in `direction`, in lattice
    /// steps from `floor`. It reaches a node exactly if that node is free.
    #[inline(always)]
    pub fn passage(&self, floor: Floor, direction: Direction, next: Floor) -> Option<[i32; 2]> {
        let from = self.cover[floor as usize].toward(direction);
        let to = STEPS_PER_CELL - self.cover[next as usize].toward(direction.turned(2));
        if from == 0 || to == STEPS_PER_CELL {
            Some([from.min(STEPS_PER_CELL - 1), to.max(1)])
        } else {
            (to - from >= MIN_PASSAGE_STEPS).then_some([from, to])
        }
    }

    /// The height of the ground `offset` lattice steps from a floor's node. It follows slopes,
    /// but keeps level beside a step.
    #[inline(always)]
    pub fn height_near(&self, floor: Floor, offset: IVec2) -> i32 {
        let rise =
            |direction| self.next(floor, direction).map(|to| self.height(to) - self.height(floor));
        let slope = |direction: Direction| match (rise(direction), rise(direction.turned(2))) {
            (Some(ahead), Some(behind)) => (-behind).clamp(ahead.min(0), ahead.max(0)).into(),
            _ => 0.0,
        };
        let gradient = DVec2::new(slope(Direction::East), slope(Direction::South));
        let climb = gradient.dot(offset.as_dvec2()) / f64::from(STEPS_PER_CELL);
        self.height(floor) + crate::window::floor(climb + 0.5)
    }
}
