//! Side-view tile maps. A tile is one unit square, X runs to the right and Y up.

mod blocks;
mod plain;
mod tmx;
mod tmx_layers;
mod tmx_sizes;

use std::path::Path;

use glam::IVec2;
use navbake_model::UpAxis;
use thiserror::Error;

use crate::error::FileProblem;
use crate::limits::ensure_memory;
use crate::names::Names;
use crate::options::ReadOptions;
use crate::soup::Soup;

/// The most tiles that a map may span, free ones too.
const MAX_TILES: u64 = 1 << 25;

/// What a tile is to a body. Where layers overlap, the last of these counts.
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

/// The tiles of a side-view level, with column 0 on the left and row 0 at the bottom.
#[derive(Clone, Debug, PartialEq)]
pub struct TileMap {
    size: IVec2,
    tile_m: f64,
    tiles: Vec<Tile>,
}

impl TileMap {
    /// How many columns and rows there are.
    pub fn size(&self) -> IVec2 {
        self.size
    }

    /// The side of a tile, in metres.
    pub fn tile_m(&self) -> f64 {
        self.tile_m
    }

    /// The tile at a column and row. All around the map is free.
    #[inline]
    pub fn at(&self, place: IVec2) -> Tile {
        self.index(place).map_or(Tile::Free, |index| self.tiles[index])
    }

    /// A tile's number, counted along the rows; `None` outside the map.
    #[inline]
    pub fn index(&self, place: IVec2) -> Option<usize> {
        let is_inside = place.as_uvec2().cmplt(self.size.as_uvec2()).all();
        is_inside.then(|| (place.y * self.size.x + place.x) as usize)
    }
}

/// What is wrong with a tile map.
#[derive(Clone, Debug, Error, PartialEq)]
#[non_exhaustive]
pub enum TileProblem {
    /// A text map holds a character that is no tile.
    #[error(
        "line {line}, column {column}: {character:?} is no tile\n  \
         use # for solid, = for a one-way platform, and . or a space for free"
    )]
    Character {
        /// Counting from 1.
        line: usize,
        /// In characters, counting from 1.
        column: usize,
        /// What stands there.
        character: char,
    },
    /// It has too many tiles, or none.
    #[error("the map is {0} by {1} tiles, and must have from 1 to {MAX_TILES}")]
    Size(u64, u64),
    /// There is nothing to stand on.
    #[error("the map has no solid tile and no one-way platform")]
    AllFree,
    /// No layer or property says which tiles are solid.
    #[error(
        "nothing says which tiles are solid; the tile layers are {layers:?}\n  \
         name a layer, class or property with --solid, or give tiles the property `solid`"
    )]
    NoSolidLayer {
        /// The names of the map's tile layers.
        layers: Vec<String>,
    },
    /// A pattern from the settings matches nothing.
    #[error(
        "no tile has a layer, class or true property called {pattern:?}; the tile layers are {layers:?}"
    )]
    UnusedPattern {
        /// As it was given.
        pattern: String,
        /// The names of the map's tile layers.
        layers: Vec<String>,
    },
    /// The Tiled file is damaged, or uses what a side view cannot.
    #[error("cannot use this Tiled map: {0}")]
    Tiled(String),
    /// It was given together with other files.
    #[error("a tile map is a whole level, and cannot be joined with other files")]
    NotAlone,
    /// The options have Z up.
    #[error("a tile map always has Y up\n  try: --up y")]
    UpAxis,
}

/// A map while it is read, with what each tile is called.
struct Canvas {
    map: TileMap,
    /// For each tile, an index into `names`.
    labels: Vec<u32>,
    names: Vec<Names>,
}

impl Canvas {
    /// All free, and with one label that names nothing.
    fn new([width, height]: [u64; 2], options: &ReadOptions) -> Result<Self, FileProblem> {
        let count = width.saturating_mul(height);
        if !(1..=MAX_TILES).contains(&count) {
            return Err(TileProblem::Size(width, height).into());
        }
        ensure_memory(count * (size_of::<Tile>() + size_of::<u32>()) as u64)?;
        let (size, tile_m) = (IVec2::new(width as i32, height as i32), options.frame.scale);
        Ok(Self {
            map: TileMap { size, tile_m, tiles: vec![Tile::Free; count as usize] },
            labels: vec![0; count as usize],
            names: vec![Names::default()],
        })
    }

    /// `from_top` counts rows downward, as files do.
    fn paint(&mut self, from_top: IVec2, tile: Tile, label: u32) {
        let index = self.map.index(from_top.with_y(self.map.size.y - 1 - from_top.y));
        if let Some(index) = index.filter(|&index| tile >= self.map.tiles[index]) {
            (self.map.tiles[index], self.labels[index]) = (tile, label);
        }
    }
}

/// The file as a tile map, unless it is something else.
pub(crate) fn read(
    text: &[u8],
    path: &Path,
    options: &ReadOptions,
) -> Result<Option<Soup>, FileProblem> {
    let mut soup = Soup::default();
    let canvas = if tmx::is_map(text) {
        tmx::read(text, path, options, &mut soup)?
    } else if plain::is_map(text, path) {
        plain::read(text, options)?
    } else {
        return Ok(None);
    };
    if options.frame.up != UpAxis::Y {
        return Err(TileProblem::UpAxis.into());
    }
    blocks::extrude(&canvas, &mut soup)?;
    if soup.triangles.is_empty() {
        return Err(TileProblem::AllFree.into());
    }
    soup.tiles = Some(canvas.map);
    Ok(Some(soup))
}
