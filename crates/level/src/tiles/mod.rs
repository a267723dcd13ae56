//! Side-view tile maps. A tile is one unit square, X runs to the right and Y up.

mod blocks;
mod plain;
mod tmx;
mod tmx_layers;
mod tmx_sizes;

use std::path::Path;

use glam::IVec2;
use navbake_model::{Tile, TileMap, UpAxis};
use thiserror::Error;

use crate::error::FileProblem;
use crate::limits::ensure_memory;
use crate::names::Names;
use crate::options::ReadOptions;
use crate::soup::Soup;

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
    #[error("the map is {0} by {1} tiles, and must have from 1 to {limit}", limit = TileMap::LIMIT)]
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
        let count = width.saturating_mul(height).min(TileMap::LIMIT);
        ensure_memory(count * (size_of::<Tile>() + size_of::<u32>()) as u64)?;
        let map = TileMap::new([width, height], options.frame.scale)
            .ok_or(TileProblem::Size(width, height))?;
        Ok(Self { map, labels: vec![0; count as usize], names: vec![Names::default()] })
    }

    /// `from_top` counts rows downward, as files do. A solid tile wins over a one-way platform.
    fn paint(&mut self, from_top: IVec2, tile: Tile, label: u32) {
        let index = self.map.index(from_top.with_y(self.map.size().y - 1 - from_top.y));
        if let Some(index) = index.filter(|&index| tile >= self.map.tiles()[index]) {
            (self.map.tiles_mut()[index], self.labels[index]) = (tile, label);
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
