//! Scanline rasterization: where the faces of a tile cross each node's column.
//!
//! A face is cut into runs, one for each row, and its plane gives the height along a run. Runs are
//! counted first and written second, so all columns lie in one flat array. Sorting each column
//! makes the result independent of the order of faces.

use std::sync::OnceLock;

use glam::{DVec2, DVec3, IVec2, IVec3, Vec3Swizzles};
use navbake_level::Level;

use crate::raster::calm::Calm;
use crate::raster::faces::{Faces, Facet};
use crate::raster::ground_index::GroundIndex;
use crate::raster::rims::Rims;
use crate::sampling::Facing;
use crate::simd::{LANES, vectorized};
use crate::tiles::MAX_HEIGHT_STEPS;
use crate::window::{Window, nearest, round_up};
use crate::{Body, Sampling, Tile, VoxelError};

/// Far more than any building has. Every node of a tile may have as many, so this bounds its memory.
const MAX_LAYERS: usize = 8192;

/// A face's height over a node, in lattice steps, with its [`Facing`] in the two lowest bits.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct FaceHeight(i32);

impl FaceHeight {
    #[inline(always)]
    fn new(height: f64, facing: Facing) -> Self {
        Self(nearest(height.clamp(-MAX_HEIGHT_STEPS, MAX_HEIGHT_STEPS)) << 2 | facing as i32)
    }

    #[inline(always)]
    pub fn height(self) -> i32 {
        self.0 >> 2
    }

    #[inline(always)]
    pub fn is(self, facing: Facing) -> bool {
        self.0 & 3 == facing as i32
    }
}

/// The nodes of one row that one face covers.
#[derive(Clone, Copy, Debug)]
struct RasterRun {
    facet: u32,
    first: IVec2,
    length: u32,
}

/// The sampled geometry of one tile. Its buffers are kept from one tile to the next.
#[derive(Debug, Default)]
pub struct Heightfield {
    pub(crate) tile: IVec2,
    pub(crate) window: Window,
    pub(crate) faces: Faces,
    /// Open ground never needs it.
    ground: OnceLock<GroundIndex>,
    pub(crate) rims: Rims,
    runs: Vec<RasterRun>,
    /// Where each column starts in `solids`, and where the last one ends.
    starts: Vec<u32>,
    solids: Vec<FaceHeight>,
}

impl Heightfield {
    /// Samples a tile, in place of the one before.
    pub fn fill(
        &mut self,
        level: &Level,
        tile: &Tile,
        sampling: &Sampling,
    ) -> Result<(), VoxelError> {
        self.faces.gather(level, tile.triangles(), *sampling, |_, facing| Some(facing));
        self.rims.fill(&self.faces.facets);
        self.sample(tile, sampling)
    }

    fn sample(&mut self, tile: &Tile, sampling: &Sampling) -> Result<(), VoxelError> {
        self.tile = tile.index();
        self.window = window_around_floors(&self.faces, tile.window());
        self.ground.take();
        self.runs.clear();
        let floors = self.faces.facets.iter().filter(|facet| facet.facing == Facing::Walkable);
        let lowest = floors.fold(f64::INFINITY, |lowest, facet| lowest.min(facet.low.y));
        vectorized(
            #[inline(always)]
            || {
                for (facet, index) in self.faces.facets.iter().zip(0..) {
                    // What is under every floor, such as the bottom of the ground, matters to none.
                    if facet.high.y >= lowest - 1.0 {
                        cut_into_runs(facet, index, self.window, &mut self.runs);
                    }
                }
                self.count_solids(sampling)?;
                self.write_solids();
                Ok(())
            },
        )
    }

    #[inline(always)]
    pub(crate) fn ground(&self) -> &GroundIndex {
        self.ground.get_or_init(|| GroundIndex::new(&self.faces.facets, self.window))
    }

    /// The solid spans over a node, from the bottom up.
    pub(crate) fn column(&self, node: IVec2) -> &[FaceHeight] {
        let index = self.window.index(node);
        &self.solids[self.starts[index] as usize..self.starts[index + 1] as usize]
    }

    /// The heights of the faces over a node that look one way and lie in a range, from the top down.
    #[inline]
    pub(crate) fn heights(
        &self,
        node: IVec2,
        facing: Facing,
        [low, high]: [i32; 2],
    ) -> impl Iterator<Item = i32> {
        let column = self.column(node);
        let under = column[..column.partition_point(|face| face.height() <= high)].iter().rev();
        let within = under.take_while(move |face| face.height() >= low);
        within.filter(move |face| face.is(facing)).map(|face| face.height())
    }

    /// Where each column of a row starts in the second slice, and where the last one ends.
    #[inline(always)]
    pub(crate) fn row(&self, row: i32) -> (&[u32], &[FaceHeight]) {
        let first = self.window.index(self.window.low.with_y(row));
        (&self.starts[first..=first + self.window.width()], &self.solids)
    }

    /// Leaves each column's start one place after its own, for `write_solids` to advance.
    #[inline(always)]
    fn count_solids(&mut self, sampling: &Sampling) -> Result<(), VoxelError> {
        self.starts.clear();
        self.starts.resize(self.window.len() + 2, 0);
        for run in &self.runs {
            let first = self.window.index(run.first) + 1;
            let end = first + run.length as usize;
            self.starts[first] = self.starts[first].wrapping_add(1);
            self.starts[end] = self.starts[end].wrapping_sub(1);
        }
        let (mut depth, mut total) = (0_u32, 0_u32);
        for (index, slot) in self.starts[1..].iter_mut().enumerate() {
            depth = depth.wrapping_add(*slot);
            if depth as usize > MAX_LAYERS {
                return Err(too_many_layers(self.window, index, depth, sampling));
            }
            *slot = total;
            total += depth;
        }
        if self.solids.len() < total as usize {
            self.solids.resize(total as usize, FaceHeight::default());
        }
        Ok(())
    }

    #[inline(always)]
    fn write_solids(&mut self) {
        let (starts, solids) = (&mut self.starts[..], &mut self.solids[..]);
        for run in &self.runs {
            let facet = &self.faces.facets[run.facet as usize];
            let Some(gradient) = facet.gradient else { continue };
            let solid_at = along_row(facet, gradient, run.first.y);
            let first = self.window.index(run.first) + 1;
            let slots = &mut starts[first..first + run.length as usize];
            for (slots, x) in slots.chunks_mut(LANES).zip((run.first.x..).step_by(LANES)) {
                let mut made = [FaceHeight::default(); LANES];
                for (solid, x) in made.iter_mut().zip(x..) {
                    *solid = solid_at(x);
                }
                if let Ok(slots) = <&mut [u32; LANES]>::try_from(&mut *slots)
                    && (0..LANES).fold(0, |gaps, k| gaps | (slots[k] - slots[0]) ^ k as u32) == 0
                {
                    solids[slots[0] as usize..][..LANES].copy_from_slice(&made);
                    slots.iter_mut().for_each(|slot| *slot += 1);
                    continue;
                }
                for (slot, solid) in slots.iter_mut().zip(made) {
                    solids[*slot as usize] = solid;
                    *slot += 1;
                }
            }
        }
        self.sort_columns();
    }

    #[inline(always)]
    fn sort_columns(&mut self) {
        for range in
            self.starts[..=self.window.len()].windows(2).filter(|range| range[1] - range[0] > 1)
        {
            match &mut self.solids[range[0] as usize..range[1] as usize] {
                [a, b] => (*a, *b) = ((*a).min(*b), (*a).max(*b)),
                column if column.is_sorted() => {}
                column => column.sort_unstable(),
            }
        }
    }
}

/// Like [`Heightfield::fill`] for one body alone, in far less time and memory if the tile
/// [is dense](crate::internal::TileSize::is_dense).
pub fn fill_thinned(
    heightfield: &mut Heightfield,
    level: &Level,
    tile: &Tile,
    sampling: &Sampling,
    body: &Body,
) -> Result<(), VoxelError> {
    let (calm, triangles) = Calm::find(level, tile, *sampling, body);
    heightfield.faces.gather(level, &triangles, *sampling, |it, facing| calm.thinned(it, facing));
    heightfield.rims.fill_unless(&heightfield.faces.facets, |end| calm.holds(end));
    heightfield.sample(tile, sampling)
}

/// A facet's plane over each node of a row.
#[inline(always)]
fn along_row(facet: &Facet, gradient: DVec2, row: i32) -> impl Fn(i32) -> FaceHeight {
    let (anchor, facing) = (facet.corners[0], facet.facing);
    let row_height = anchor.y + gradient.y * (f64::from(row) - anchor.z);
    move |x| FaceHeight::new(row_height + gradient.x * (f64::from(x) - anchor.x), facing)
}

/// The highest of some facets over one node, exactly as a heightfield would have it.
pub(crate) fn height_over(facets: &[Facet], node: IVec2) -> Option<i32> {
    let (window, mut runs) = (Window { low: node, high: node }, Vec::new());
    facets.iter().zip(0..).for_each(|(facet, k)| cut_into_runs(facet, k, window, &mut runs));
    let covering = runs.iter().map(|run| &facets[run.facet as usize]);
    covering.filter_map(|it| Some(along_row(it, it.gradient?, node.y)(node.x).height())).max()
}

#[cold]
fn too_many_layers(window: Window, column: usize, count: u32, sampling: &Sampling) -> VoxelError {
    let local = IVec2::new((column % window.width()) as i32, (column / window.width()) as i32);
    let at = Sampling::node_position(window.low + local);
    let position = sampling.lattice().to_metres(IVec3::new(at.x, 0, at.y));
    VoxelError::TooManyLayers { position, count: count as usize, limit: MAX_LAYERS }
}

/// The part of `limit` that has floors, with a rim of nodes that have none.
fn window_around_floors(faces: &Faces, limit: Window) -> Window {
    let floors = faces.facets.iter().filter(|facet| facet.facing == Facing::Walkable);
    let (low, high) = floors.fold((DVec2::INFINITY, DVec2::NEG_INFINITY), |(low, high), facet| {
        (low.min(facet.low.xz()), high.max(facet.high.xz()))
    });
    let window = Window::inside(low - 1.0, high + 1.0).intersect(limit);
    if window.is_empty() { Window { low: limit.low, high: limit.low } } else { window }
}

/// Ranges are half open, and an edge is always followed from its lower Z, so a node on an edge
/// belongs to exactly one of the two faces that share it.
#[inline(always)]
fn cut_into_runs(facet: &Facet, index: u32, window: Window, runs: &mut Vec<RasterRun>) {
    if facet.gradient.is_none() {
        return;
    }
    let [a, b, c] = facet.corners;
    let edge = |from: DVec3, to: DVec3| {
        let slant = (to.x - from.x) / (to.z - from.z);
        move |row: i32| from.x + slant * (f64::from(row) - from.z)
    };
    let long_edge = edge(a, c);
    for (from, to) in [(a, b), (b, c)] {
        let short_edge = edge(from, to);
        for row in round_up(from.z).max(window.low.y)..round_up(to.z).min(window.high.y + 1) {
            let (one, other) = (round_up(long_edge(row)), round_up(short_edge(row)));
            let first = one.min(other).max(window.low.x);
            let end = one.max(other).min(window.high.x + 1);
            if first < end {
                let length = (end - first) as u32;
                runs.push(RasterRun { facet: index, first: IVec2::new(first, row), length });
            }
        }
    }
}
