//! A tile map under construction, with a name label on each tile.

use std::ops::Range;

use glam::IVec2;
use navbake_model::{Tile, TileMap};

use crate::names::Names;
use crate::read::error::{FileProblem, TileProblem};
use crate::read::memory::ensure_memory;
use crate::read::options::ReadOptions;

/// A map while it is read, with what each tile is called.
pub(super) struct Canvas {
    pub map: TileMap,
    /// For each tile, an index into `names`.
    pub labels: Vec<u32>,
    pub names: Vec<Names>,
}

impl Canvas {
    /// All free, and with one label that names nothing.
    pub fn new(size: [u64; 2], options: &ReadOptions) -> Result<Self, FileProblem> {
        Self::with_tile_m(size, options.frame.scale)
    }

    fn with_tile_m([width, height]: [u64; 2], tile_m: f64) -> Result<Self, FileProblem> {
        let count = width.saturating_mul(height).min(TileMap::LIMIT);
        ensure_memory(count * (size_of::<Tile>() + size_of::<u32>()) as u64)?;
        let map = TileMap::new([width, height], tile_m).ok_or(TileProblem::Size(width, height))?;
        Ok(Self { map, labels: vec![0; count as usize], names: vec![Names::default()] })
    }

    /// Makes it larger, so that its upper left tile comes to lie at `corner`.
    pub fn grow(&mut self, size: [u64; 2], corner: IVec2) -> Result<(), FileProblem> {
        let mut grown = Self::with_tile_m(size, self.map.tile_m())?;
        let width = self.map.size().x as usize;
        let rows = self.map.tiles().chunks(width).zip(self.labels.chunks(width)).rev();
        for ((tiles, labels), row) in rows.zip(0..) {
            let range = grown.range(corner + IVec2::Y * row, width);
            grown.map.tiles_mut()[range.clone()].copy_from_slice(tiles);
            grown.labels[range].copy_from_slice(labels);
        }
        (self.map, self.labels) = (grown.map, grown.labels);
        Ok(())
    }

    /// The same with tiles that are `aspect` times as high as wide.
    pub fn with_aspect(self, aspect: f64) -> Result<Self, FileProblem> {
        let row_m = self.map.tile_m() * aspect;
        let too_flat = || TileProblem::Tiled(format!("its tiles would be {row_m} m high"));
        Ok(Self { map: self.map.with_row_m(row_m).ok_or_else(too_flat)?, ..self })
    }

    pub fn at(&self, from_top: IVec2) -> Tile {
        self.map.at(self.flipped(from_top))
    }

    /// Paints `length` tiles of a row. `from_top` counts rows downward, as files do. A solid tile wins
    /// over a one-way platform.
    pub fn paint(&mut self, from_top: IVec2, length: usize, tile: Tile, label: u32) {
        let range = self.range(from_top, length);
        let cells = self.map.tiles_mut()[range.clone()].iter_mut().zip(&mut self.labels[range]);
        for (old_tile, old_label) in cells.filter(|(old_tile, _)| tile >= **old_tile) {
            (*old_tile, *old_label) = (tile, label);
        }
    }

    /// The indices of some tiles in a row, or none if the first is outside the map.
    fn range(&self, from_top: IVec2, length: usize) -> Range<usize> {
        self.map.index(self.flipped(from_top)).map_or(0..0, |first| first..first + length)
    }

    fn flipped(&self, from_top: IVec2) -> IVec2 {
        from_top.with_y(self.map.size().y - 1 - from_top.y)
    }
}
