//! A tile map as boxes one tile deep, so that areas, pads and pictures treat it like any level.

use glam::{BVec3, DVec2, DVec3, IVec2};
use navbake_model::Tile;

use super::labelled::Canvas;
use crate::names::Part;
use crate::read::error::FileProblem;
use crate::read::memory::{Budget, reserve};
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

pub(super) fn extrude(canvas: &Canvas, budget: Budget, soup: &mut Soup) -> Result<(), FileProblem> {
    let count = block_count(canvas);
    budget.admit(8 * count as u64, 12 * count as u64)?;
    let mut blocks = blocks(canvas, count)?;
    blocks.sort_by_key(|block| block.label);
    reserve(&mut soup.vertices, 8 * count)?;
    reserve(&mut soup.triangles, 12 * count)?;
    for alike in blocks.chunk_by(|a, b| a.label == b.label) {
        let first = soup.triangles.len() as u32;
        alike.iter().for_each(|block| add_box(block, canvas.map.tile_size_m(), soup));
        let names = canvas.names[alike[0].label as usize].clone();
        soup.parts.push(Part { triangles: first..soup.triangles.len() as u32, names });
    }
    Ok(())
}

/// The runs of like tiles that are not free, row by row.
fn runs(canvas: &Canvas) -> impl Iterator<Item = Block> {
    let width = canvas.map.size().x as usize;
    let rows = canvas.map.tiles().chunks(width).zip(canvas.labels.chunks(width)).zip(0..);
    rows.flat_map(move |((tiles, labels), row)| {
        let mut end = 0;
        std::iter::from_fn(move || {
            let start = (end..width).find(|&x| tiles[x] != Tile::Free)?;
            let (tile, label) = (tiles[start], labels[start]);
            end = (start..width).find(|&x| (tiles[x], labels[x]) != (tile, label)).unwrap_or(width);
            let (low, high) = (IVec2::new(start as i32, row), IVec2::new(end as i32, row + 1));
            Some(Block { tile, label, low, high })
        })
    })
}

/// Whether a run is solid, and the row below has the very same run. It then makes that one taller.
fn repeats_below(run: &Block, Canvas { map, labels, .. }: &Canvas) -> bool {
    let is_like = |x: i32| {
        let below = map.index(IVec2::new(x, run.low.y - 1));
        below.is_some_and(|index| (map.tiles()[index], labels[index]) == (run.tile, run.label))
    };
    run.tile == Tile::Solid
        && (run.low.x..run.high.x).all(is_like)
        && !is_like(run.low.x - 1)
        && !is_like(run.high.x)
}

fn block_count(canvas: &Canvas) -> usize {
    runs(canvas).filter(|run| !repeats_below(run, canvas)).count()
}

fn blocks(canvas: &Canvas, count: usize) -> Result<Vec<Block>, FileProblem> {
    let (mut blocks, mut last_from_column) = (Vec::<Block>::new(), Vec::new());
    reserve(&mut blocks, count)?;
    reserve(&mut last_from_column, canvas.map.size().x as usize)?;
    last_from_column.resize(canvas.map.size().x as usize, 0u32);
    for run in runs(canvas) {
        let last = &mut last_from_column[run.low.x as usize];
        if repeats_below(&run, canvas) {
            blocks[*last as usize].high = run.high;
        } else {
            *last = blocks.len() as u32;
            blocks.push(run);
        }
    }
    Ok(blocks)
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
