//! The tiles of a side-view level.

use glam::{DVec2, IVec2};

/// What a tile is to a body.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Tile {
    /// Air.
    #[default]
    Free,
    /// Its top carries feet that come down onto it. Nothing else touches it.
    OneWay,
    /// Nothing passes.
    Solid,
}

/// Tiles in the plane Z = 0, with column 0 on the left and row 0 at the bottom.
#[derive(Clone, Debug, PartialEq)]
pub struct TileMap {
    size: IVec2,
    tile_m: f64,
    row_m: f64,
    tiles: Vec<Tile>,
}

impl TileMap {
    /// The most tiles that a map may have, free ones too.
    pub const LIMIT: u64 = 1 << 25;

    /// A map of free, square tiles that are `tile_m` metres wide; `None` if it has none, or too many.
    pub fn new([width, height]: [u64; 2], tile_m: f64) -> Option<Self> {
        let count = width.checked_mul(height).filter(|count| (1..=Self::LIMIT).contains(count))?;
        let size = IVec2::new(width as i32, height as i32);
        Some(Self { size, tile_m, row_m: tile_m, tiles: vec![Tile::Free; count as usize] })
    }

    /// The same map with tiles that are `row_m` metres high; `None` unless that is positive.
    pub fn with_row_m(self, row_m: f64) -> Option<Self> {
        (row_m.is_finite() && row_m > 0.0).then_some(Self { row_m, ..self })
    }

    /// How many columns and rows there are.
    pub fn size(&self) -> IVec2 {
        self.size
    }

    /// The width of a tile, in metres.
    pub fn tile_m(&self) -> f64 {
        self.tile_m
    }

    /// The height of a tile, in metres.
    pub fn row_m(&self) -> f64 {
        self.row_m
    }

    /// The width and height of a tile, in metres.
    pub fn tile_size_m(&self) -> DVec2 {
        DVec2::new(self.tile_m, self.row_m)
    }

    /// Every tile, row by row from the bottom.
    pub fn tiles(&self) -> &[Tile] {
        &self.tiles
    }

    /// The same, to change.
    pub fn tiles_mut(&mut self) -> &mut [Tile] {
        &mut self.tiles
    }

    /// The tile at a column and row. All around the map is free.
    #[inline]
    pub fn at(&self, place: IVec2) -> Tile {
        self.index(place).map_or(Tile::Free, |index| self.tiles[index])
    }

    /// Where a tile is among [`TileMap::tiles`]; `None` outside the map.
    #[inline]
    pub fn index(&self, place: IVec2) -> Option<usize> {
        let is_inside = place.as_uvec2().cmplt(self.size.as_uvec2()).all();
        is_inside.then(|| (place.y * self.size.x + place.x) as usize)
    }
}
