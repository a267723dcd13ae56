//! Joins neighbouring tiles that are bare and lie in one plane into rectangles, so that open ground is not
//! cut finer because the grid is.
//!
//! A rectangle stays within its *district*, a fixed square of tiles. So it depends on no tile beyond that.

use glam::{IVec2, IVec3, Vec3Swizzles};
use rustc_hash::FxHashMap;

use crate::TileMesh;
use crate::internal::square_mesh;

/// A tile's corner may lie this many lattice steps off its rectangle. Each was rounded by up to half of one,
/// and so were the three that give the plane.
const OFF_PLANE_STEPS: f64 = 2.0;

/// By tile, for those that are bare and not yet in a rectangle: its index among the meshes, and its corners.
type Bare = FxHashMap<IVec2, (usize, [IVec3; 4])>;

/// `meshes` are those of `tiles`, which come row by row, and a district is `side` tiles wide. A rectangle
/// takes the place of its first tile, and leaves the others empty.
pub fn join_plains(tiles: impl Iterator<Item = IVec2> + Clone, meshes: &mut [TileMesh], side: i32) {
    if side == 1 {
        return;
    }
    let squares = tiles.clone().zip(meshes.iter()).enumerate();
    let mut bare: Bare =
        squares.filter_map(|(k, (tile, mesh))| Some((tile, (k, mesh.as_square()?)))).collect();
    for first in tiles {
        let Some(&(index, _)) = bare.get(&first) else { continue };
        let end = (first.div_euclid(IVec2::splat(side)) + 1) * side;
        let mut last = first;
        for step in [IVec2::X, IVec2::Y] {
            while (last + step).cmplt(end).all() && plain(&bare, [first, last + step]).is_some() {
                last += step;
            }
        }
        let Some(corners) = plain(&bare, [first, last]) else { continue };
        for (other, _) in within([first, last]).filter_map(|tile| bare.remove(&tile)) {
            meshes[other] = TileMesh::default();
        }
        meshes[index] = square_mesh(corners);
    }
}

fn within([first, last]: [IVec2; 2]) -> impl Iterator<Item = IVec2> {
    (first.y..=last.y)
        .flat_map(move |row| (first.x..=last.x).map(move |column| IVec2::new(column, row)))
}

/// The corners of a rectangle of tiles, if all are bare and in one plane.
fn plain(bare: &Bare, span @ [first, last]: [IVec2; 2]) -> Option<[IVec3; 4]> {
    let corner = |k: usize, tile: IVec2| Some(bare.get(&tile)?.1[k]);
    let [low, south] = [corner(0, first)?, corner(1, first.with_y(last.y))?];
    let [high, east] = [corner(2, last)?, corner(3, last.with_y(first.y))?];
    let rises = IVec2::new(east.y - low.y, south.y - low.y).as_dvec2();
    let gradient = rises / (high - low).xz().as_dvec2();
    let is_on = |point: &IVec3| {
        let offset = (*point - low).as_dvec3();
        (offset.y - gradient.dot(offset.xz())).abs() <= OFF_PLANE_STEPS
    };
    let fits = |tile| bare.get(&tile).is_some_and(|(_, corners)| corners.iter().all(is_on));
    within(span).all(fits).then_some([low, south, high, east])
}
