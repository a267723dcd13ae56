//! A tile map under construction, with a name label on each tile.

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
    pub fn new([width, height]: [u64; 2], options: &ReadOptions) -> Result<Self, FileProblem> {
        let count = width.saturating_mul(height).min(TileMap::LIMIT);
        ensure_memory(count * (size_of::<Tile>() + size_of::<u32>()) as u64)?;
        let map = TileMap::new([width, height], options.frame.scale)
            .ok_or(TileProblem::Size(width, height))?;
        Ok(Self { map, labels: vec![0; count as usize], names: vec![Names::default()] })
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

    /// `from_top` counts rows downward, as files do. A solid tile wins over a one-way platform.
    pub fn paint(&mut self, from_top: IVec2, tile: Tile, label: u32) {
        let index = self.map.index(self.flipped(from_top));
        if let Some(index) = index.filter(|&index| tile >= self.map.tiles()[index]) {
            (self.map.tiles_mut()[index], self.labels[index]) = (tile, label);
        }
    }

    fn flipped(&self, from_top: IVec2) -> IVec2 {
        from_top.with_y(self.map.size().y - 1 - from_top.y)
    }
}
