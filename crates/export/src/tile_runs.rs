//! A side view's tiles as rectangles, for the picture and the viewer.

use navbake_model::{DVec3, Tile, TileMap};

/// The share of its tile's height that a one-way platform is drawn with.
const ONE_WAY_DEPTH: f64 = 0.3;

/// Each run of like tiles in a row, with its lower left and upper right corner in metres.
pub(crate) fn rectangles(map: &TileMap) -> Vec<(Tile, [DVec3; 2])> {
    let mut rectangles = Vec::new();
    for (tiles, row) in map.tiles().chunks(map.size().x as usize).zip(0..) {
        let mut right = 0.0;
        for run in tiles.chunk_by(|a, b| a == b) {
            let (left, top) = (right, f64::from(row + 1));
            right += run.len() as f64;
            let depth = match run[0] {
                Tile::Solid => 1.0,
                Tile::OneWay => ONE_WAY_DEPTH,
                _ => continue,
            };
            let corners = [DVec3::new(left, top - depth, 0.0), DVec3::new(right, top, 0.0)];
            rectangles.push((run[0], corners.map(|corner| corner * map.tile_size_m().extend(0.0))));
        }
    }
    rectangles
}
