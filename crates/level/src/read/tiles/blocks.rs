//! A tile map as boxes one tile deep, so that areas, pads and pictures treat it like any level.

use glam::{BVec3, DVec2, DVec3, IVec2};
use navbake_model::Tile;

use super::labelled::Canvas;
use crate::names::Part;
use crate::read::error::FileProblem;
use crate::read::memory::reserve;
use crate::read::soup::Soup;

/// How much of its tile, from the top down, a one-way platform is drawn as.
const PLANK_SHARE: f64 = 0.125;

/// The sides of a box, counter-clockwise from outside. A corner's bits say which of X, Y and Z are high.
const SIDES: [[u32; 4]; 6] =
    [[0, 4, 6, 2], [1, 3, 7, 5], [0, 1, 5, 4], [2, 6, 7, 3], [0, 2, 3, 1], [4, 5, 7, 6]];

/// A rectangle of like tiles, from `low` up to but not including `high`.
struct Block {
    tile: Tile,
    label: u32,
    low: IVec2,
    high: IVec2,
}

pub(super) fn extrude(canvas: &Canvas, soup: &mut Soup) -> Result<(), FileProblem> {
    let mut blocks = blocks(canvas);
    blocks.sort_by_key(|block| block.label);
    reserve(&mut soup.vertices, 8 * blocks.len())?;
    reserve(&mut soup.triangles, 12 * blocks.len())?;
    for alike in blocks.chunk_by(|a, b| a.label == b.label) {
        let first = soup.triangles.len() as u32;
        alike.iter().for_each(|block| add_box(block, canvas.map.tile_size_m(), soup));
        let names = canvas.names[alike[0].label as usize].clone();
        soup.parts.push(Part { triangles: first..soup.triangles.len() as u32, names });
    }
    Ok(())
}

/// The runs of each row. A solid one that repeats the run below makes that one taller.
fn blocks(Canvas { map, labels, .. }: &Canvas) -> Vec<Block> {
    let width = map.size().x as usize;
    let mut blocks: Vec<Block> = Vec::new();
    let mut last_from_column = vec![usize::MAX; width];
    for ((tiles, labels), row) in map.tiles().chunks(width).zip(labels.chunks(width)).zip(0..) {
        let (cells, mut end): (Vec<_>, _) = (tiles.iter().zip(labels).collect(), 0);
        for run in cells.chunk_by(|a, b| a == b) {
            let ((&tile, &label), low) = (run[0], IVec2::new(end, row));
            end += run.len() as i32;
            let (high, last) = (IVec2::new(end, row + 1), &mut last_from_column[low.x as usize]);
            let repeats = |below: &Block| {
                (below.tile, below.label, below.high) == (tile, label, high.with_y(row))
            };
            match blocks.get_mut(*last) {
                _ if tile == Tile::Free => {}
                Some(below) if tile == Tile::Solid && repeats(below) => below.high = high,
                _ => {
                    *last = blocks.len();
                    blocks.push(Block { tile, label, low, high });
                }
            }
        }
    }
    blocks
}

fn add_box(block: &Block, tile_size_m: DVec2, soup: &mut Soup) {
    let (mut low, high) = (block.low.as_dvec2().extend(-0.5), block.high.as_dvec2().extend(0.5));
    if block.tile == Tile::OneWay {
        low.y = high.y - PLANK_SHARE;
    }
    let first = soup.vertices.len() as u32;
    let is_high = |corner: u32| BVec3::from([1, 2, 4].map(|bit| corner & bit != 0));
    let scale = tile_size_m.extend(tile_size_m.x);
    soup.vertices.extend((0..8).map(|corner| DVec3::select(is_high(corner), high, low) * scale));
    for [a, b, c, d] in SIDES.map(|side| side.map(|corner| first + corner)) {
        soup.triangles.extend([[a, b, c], [a, c, d]]);
    }
}
