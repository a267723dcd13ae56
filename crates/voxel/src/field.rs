//! The walkable field, like a compact heightfield: where one body can stand in one tile.

use std::ops::Range;

use glam::IVec2;

use crate::erode::ledges::Ledges;
use crate::erode::obstacles::Obstacles;
use crate::erosion::Erosion;
use crate::nodes::{Direction, SpanId};
use crate::standing::spans::Spans;
use crate::{
    Body, Heightfield, STEPS_PER_CELL, TILE_CELLS, Zones, standing::cracks, standing::joins,
    standing::overhang, standing::risers, standing::saddles,
};

/// A passage narrower than this many lattice steps is rounding, not a way through.
const MIN_PASSAGE_STEPS: i32 = 2;

/// A wall that leans by so little does not make the ground beside it low.
const SAME_EROSION_STEPS: i32 = 3;

/// The spans of a tile, and the free part of each line between two that join. Its buffers are
/// kept from one tile to the next.
#[derive(Debug, Default)]
pub struct WalkableField {
    tile: IVec2,
    spans: Spans,
    erosion: Vec<Erosion>,
    obstacles: Obstacles,
    ledges: Ledges,
}

impl WalkableField {
    /// Finds where `body` can stand in a tile, in place of the one before.
    pub fn fill(&mut self, heightfield: &Heightfield, body: &Body, zones: &Zones) {
        let Self { tile, spans, erosion, obstacles, ledges } = self;
        *tile = heightfield.tile;
        spans.find(heightfield, body, &cracks::find(heightfield, body));
        joins::join(spans, heightfield, body);
        erosion.clear();
        if body.ledge_margin > body.radius {
            // Ground that ends at a wall has no drop, so the walls must be known first.
            erosion.resize(spans.len(), Erosion::NONE);
            obstacles.keep_clear(spans, &heightfield.faces, body, erosion);
            let is_walled =
                |span: SpanId, way| erosion[span as usize].toward(way) == STEPS_PER_CELL;
            ledges.find(spans, heightfield, body, is_walled);
            ledges.keep_clear(spans, body, erosion);
        } else {
            ledges.find(spans, heightfield, body, |_, _| false);
            if body.walks_to_the_edge() {
                spans.patch(&overhang::find(spans, heightfield, body), heightfield, body);
                joins::join(spans, heightfield, body);
            }
            erosion.resize(spans.len(), Erosion::NONE);
            spans.overhangs().for_each(|(span, air)| erosion[span] = air);
            // Ledges go first: they already cover most of what the steep faces beyond them would.
            ledges.keep_clear(spans, body, erosion);
            obstacles.keep_clear(spans, &heightfield.faces, body, erosion);
        }
        zones.keep_clear(spans, body, erosion);
        saddles::disconnect(spans, heightfield, body);
        risers::disconnect(spans, heightfield, body);
        debug_assert!(spans.are_joined_both_ways());
    }

    /// Whether the body of `taller`, a field of the same tile, is kept from any more of the lines
    /// around a span than this one's.
    pub fn is_lower_than(&self, taller: &Self, span: SpanId) -> bool {
        let ((node, height), own) = (self.spans.place(span), self.erosion[span as usize]);
        let same = taller
            .spans
            .in_row(node.y, node.x, node.x)
            .find(|&it| taller.spans.heights[it] == height);
        let theirs = same.map_or(Erosion::FULL, |same| taller.erosion[same]);
        Direction::ALL
            .into_iter()
            .any(|way| theirs.toward(way) - own.toward(way) > SAME_EROSION_STEPS)
    }

    /// The tile's lowest node. Its highest is [`TILE_CELLS`] further along both axes.
    pub fn first_node(&self) -> IVec2 {
        self.tile * TILE_CELLS
    }

    /// How many spans there are, the apron's included.
    pub fn span_count(&self) -> usize {
        self.spans.len()
    }

    /// The spans of the nodes in one row from `columns.start` up to `columns.end`, west to east.
    #[inline(always)]
    pub fn spans_in_row(&self, row: i32, columns: Range<i32>) -> Range<SpanId> {
        let range = self.spans.in_row(row, columns.start, columns.end - 1);
        range.start as SpanId..range.end as SpanId
    }

    /// A span's node.
    #[inline(always)]
    pub fn node(&self, span: SpanId) -> IVec2 {
        self.spans.node(span)
    }

    /// A span's height, in lattice steps.
    #[inline(always)]
    pub fn height(&self, span: SpanId) -> i32 {
        self.spans.heights[span as usize]
    }

    /// The span of the next node that the ground leads to.
    #[inline(always)]
    pub fn next(&self, span: SpanId, direction: Direction) -> Option<SpanId> {
        self.spans.next(span, direction)
    }

    /// For each span, what [`Self::next`] gives, with [`SpanId::MAX`] for none.
    #[inline(always)]
    pub fn all_next(&self, direction: Direction) -> &[SpanId] {
        self.spans.all_next(direction)
    }

    /// For each span, what [`Self::height`] gives.
    #[inline(always)]
    pub fn all_heights(&self) -> &[i32] {
        &self.spans.heights
    }

    /// Whether `N` spans from `first` on are each the lowest corner of a square of free spans.
    /// It looks only for the plain case, where all lie alike in the list, and else says no.
    #[inline(always)]
    pub fn are_whole_cells<const N: usize>(&self, first: SpanId) -> bool {
        self.check_cells::<N>(first) == Some(true)
    }

    #[inline(always)]
    fn check_cells<const N: usize>(&self, first: SpanId) -> Option<bool> {
        let (east, south) = (self.all_next(Direction::East), self.all_next(Direction::South));
        let lanes =
            |all: &[SpanId], from: SpanId| all.get(from as usize..)?.first_chunk::<N>().copied();
        let (to_east, to_south) = (lanes(east, first)?, lanes(south, first)?);
        let (then_south, then_east) = (lanes(south, to_east[0])?, lanes(east, to_south[0])?);
        let mut is_whole = true;
        for corner in [first, to_east[0], to_south[0], then_south[0]] {
            let erosions = self.erosion.get(corner as usize..)?.first_chunk::<N>()?;
            is_whole &=
                erosions.iter().fold(true, |all, &erosion| all & (erosion == Erosion::NONE));
        }
        let strays = |next: [SpanId; N], start: SpanId| {
            (0..N).fold(0, |bits, k| bits | next[k] ^ (start + k as SpanId))
        };
        let far = then_south[0];
        let near_strays = strays(to_east, to_east[0]) | strays(to_south, to_south[0]);
        Some(is_whole && near_strays | strays(then_south, far) | strays(then_east, far) == 0)
    }

    /// Whether the body can stand nowhere on the lines from a span to its neighbours.
    #[inline(always)]
    pub fn is_shut_in(&self, span: SpanId) -> bool {
        self.erosion[span as usize] == Erosion::FULL
    }

    /// Whether the body can stand on the node itself.
    #[inline(always)]
    pub fn is_free(&self, span: SpanId) -> bool {
        self.erosion[span as usize] == Erosion::NONE
    }

    /// The free part of the line from a span to `next`, its neighbour in `direction`, in lattice
    /// steps from `span`. It reaches a node exactly if that node is free.
    #[inline(always)]
    pub fn passage(&self, span: SpanId, direction: Direction, next: SpanId) -> Option<[i32; 2]> {
        let from = self.erosion[span as usize].toward(direction);
        let to = STEPS_PER_CELL - self.erosion[next as usize].toward(direction.turned(2));
        if from == 0 || to == STEPS_PER_CELL {
            Some([from.min(STEPS_PER_CELL - 1), to.max(1)])
        } else {
            (to - from >= MIN_PASSAGE_STEPS).then_some([from, to])
        }
    }

    /// The height of the ground `offset` lattice steps from a span's node. It follows slopes,
    /// but keeps level beside a step.
    #[inline(always)]
    pub fn height_near(&self, span: SpanId, offset: IVec2) -> i32 {
        let climb = self.spans.gradient(span).dot(offset.as_dvec2()) / f64::from(STEPS_PER_CELL);
        self.height(span) + crate::window::round_down(climb + 0.5)
    }
}
