//! Where tile borders run, and which tiles share a cell of Detour's own grid.

use std::collections::BTreeMap;

use navbake_model::DVec3;

use super::DetourError;
use super::connections::Connection;
use super::setup::Setup;
use super::tile::Tiles;

/// The grid's corner lies less than this outside the mesh.
pub(super) const MOST_SHIFT_M: f64 = 0.5;
/// Detour's limit on the layers of one cell.
const TILES_PER_CELL: u32 = 32;
/// A finer grid could not even number its tiles in 22 bits.
const MOST_TILES_PER_SIDE: f64 = 2048.0;

/// A column along X, and a row along Z.
pub(super) type TileId = [i32; 2];
/// The coordinates that a [`TileId`] counts along.
pub(super) const AXES: [usize; 2] = [0, 2];

pub(super) struct Grid {
    origin: DVec3,
    pub size_m: f64,
}

impl Grid {
    /// Each placement shifts the grid by other irrational amounts, off the lines of the lattice.
    pub fn new([low, high]: [DVec3; 2], size_m: f64, placement: u32) -> Result<Self, DetourError> {
        let side_m = (high - low).with_y(0.0).max_element();
        let least_m = (side_m / MOST_TILES_PER_SIDE).ceil().max(1.0);
        if !(least_m..f64::from(f32::MAX).sqrt()).contains(&size_m) {
            return Err(DetourError::BadTileSize { size_m, least_m });
        }
        let shift = |root: f64| (f64::from(placement + 1) * root.sqrt()).fract() * MOST_SHIFT_M;
        Ok(Self { origin: low - DVec3::new(shift(2.0), 0.0, shift(3.0)), size_m })
    }

    pub fn tile_of(&self, position: DVec3) -> TileId {
        AXES.map(|axis| ((position[axis] - self.origin[axis]) / self.size_m).floor() as i32)
    }

    /// A tile's lowest X and Z.
    pub fn corner(&self, [column, row]: TileId) -> DVec3 {
        self.origin + DVec3::new(column.into(), 0.0, row.into()) * self.size_m
    }
}

/// Detour's grid, whose cells are squares of tiles.
pub(super) struct Cells {
    pub tiles_per_side: i32,
}

impl Cells {
    /// The smallest cells with which every connection ends in its own cell or the next.
    pub fn joining(
        setup: &Setup,
        tiles: &Tiles,
        connections: &[Connection],
    ) -> Result<Self, DetourError> {
        let mut cells = Self { tiles_per_side: 1 };
        loop {
            let mut too_long = connections.iter().filter(|it| cells.side(it.tiles).is_none());
            if too_long.clone().next().is_none() {
                return Ok(cells);
            }
            let larger = Self { tiles_per_side: cells.tiles_per_side + 1 };
            if larger.addresses(tiles).any(|[.., layer]| layer >= TILES_PER_CELL) {
                let reason = "it reaches past too many tiles; larger ones would hold it";
                let dead = too_long.by_ref().map(|it| setup.dead_link(it.link, reason));
                return Err(DetourError::DeadLinks(dead.collect()));
            }
            cells = larger;
        }
    }

    /// Detour's code for where one tile's cell lies from another's, if it has one.
    pub fn side(&self, tiles: [TileId; 2]) -> Option<u8> {
        const SIDES: [[u8; 3]; 3] = [[5, 4, 3], [6, 0xff, 2], [7, 0, 1]];
        let [from, to] = tiles.map(|tile| self.cell_of(tile));
        let [x, z] = [0, 1].map(|k| usize::try_from(to[k] - from[k] + 1).ok());
        SIDES.get(x?)?.get(z?).copied()
    }

    /// The column, row and layer of each tile.
    pub fn addresses(&self, tiles: &Tiles) -> impl Iterator<Item = [u32; 3]> {
        let mut counts = BTreeMap::new();
        tiles.keys().map(move |&tile| {
            let [column, row] = self.cell_of(tile);
            let count = counts.entry([column, row]).or_insert(0);
            *count += 1;
            [column as u32, row as u32, *count - 1]
        })
    }

    fn cell_of(&self, tile: TileId) -> [i32; 2] {
        tile.map(|index| index.div_euclid(self.tiles_per_side))
    }
}
