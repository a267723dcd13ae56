//! The tiles of a side-view level.

use glam::IVec2;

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

/// Square tiles in the plane Z = 0, with column 0 on the left and row 0 at the bottom.
#[derive(Clone, Debug, PartialEq)]
pub struct TileMap {
    size: IVec2,
    tile_m: f64,
    tiles: Vec<Tile>,
}

impl TileMap {
    /// The most tiles that a map may have, free ones too.
    pub const LIMIT: u64 = 1 << 25;

    /// A map of free tiles that are `tile_m` metres wide; `None` if it has none, or too many.
    pub fn new([width, height]: [u64; 2], tile_m: f64) -> Option<Self> {
        let count = width.checked_mul(height).filter(|count| (1..=Self::LIMIT).contains(count))?;
        let size = IVec2::new(width as i32, height as i32);
        Some(Self { size, tile_m, tiles: vec![Tile::Free; count as usize] })
    }

    /// How many columns and rows there are.
    pub fn size(&self) -> IVec2 {
        self.size
    }

    /// The side of a tile, in metres.
    pub fn tile_m(&self) -> f64 {
        self.tile_m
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
