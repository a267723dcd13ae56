//! A side view's mesh, as platforms.

use std::ops::Range;

use glam::{DVec2, DVec3, IVec2, IVec3};
use navbake_model::{NavMesh, TileMap};

/// A row of standing points that one can run along. Metres.
#[derive(Clone, Debug)]
pub(super) struct Platform {
    /// Its island in the mesh.
    pub index: u32,
    pub row: i32,
    pub height: f64,
    /// The leftmost and rightmost place for the feet.
    pub ends: [f64; 2],
    pub columns: Range<i32>,
    first_polygon: u32,
}

pub(super) struct Platforms<'a> {
    pub mesh: &'a NavMesh,
    pub all: Vec<Platform>,
    map: &'a TileMap,
    /// For each tile, the platform that stands on its top.
    by_tile: Vec<Option<u32>>,
}

impl Platform {
    /// The place nearest to `x` that is `inset_m` from both ends, or else the middle.
    pub fn spot(&self, x: f64, inset_m: f64) -> DVec2 {
        let inset_m = inset_m.min((self.ends[1] - self.ends[0]) / 2.0);
        DVec2::new(x.max(self.ends[0] + inset_m).min(self.ends[1] - inset_m), self.height)
    }

    /// The right end if `side` is positive, and otherwise the left.
    pub fn end(&self, side: f64) -> f64 {
        self.ends[usize::from(side > 0.0)]
    }
}

impl<'a> Platforms<'a> {
    pub fn new(mesh: &'a NavMesh, map: &'a TileMap) -> Self {
        let mut all: Vec<Platform> = Vec::new();
        let mut by_tile = vec![None; map.size().element_product() as usize];
        for polygon in mesh.polygons() {
            let [left, right] = [0, 2].map(|corner| mesh.position(mesh.ring(polygon)[corner]));
            let tiles = left.midpoint(right).truncate() / map.tile_size_m();
            let (index, column, row) =
                (mesh.island(polygon), tiles.x as i32, tiles.y.round() as i32);
            match all.last_mut().filter(|last| last.index == index) {
                Some(last) => (last.ends[1], last.columns.end) = (right.x, column + 1),
                None => {
                    let (ends, columns) = ([left.x, right.x], column..column + 1);
                    let (height, first_polygon) = (left.y, polygon);
                    all.push(Platform { index, row, height, ends, columns, first_polygon });
                }
            }
            if let Some(tile) = map.index(IVec2::new(column, row - 1)) {
                by_tile[tile] = Some(index);
            }
        }
        Self { mesh, all, map, by_tile }
    }

    /// The platform that feet on the bottom of a tile stand on. That tile may be just above the map.
    pub fn at(&self, place: IVec2) -> Option<&Platform> {
        Some(&self.all[self.by_tile[self.map.index(place - IVec2::Y)?]? as usize])
    }

    /// The polygon of a platform that is nearest to `x`, and the nearest point strictly inside it.
    pub fn stand(&self, platform: &Platform, x: f64) -> (u32, IVec3) {
        let Range { start, end } = platform.columns;
        let column = ((x / self.map.tile_m()) as i32).clamp(start, end - 1);
        let polygon = platform.first_polygon + (column - start) as u32;
        let [left, right] =
            [0, 2].map(|k| self.mesh.vertices()[self.mesh.ring(polygon)[k] as usize].x);
        let point = self.mesh.lattice().nearest(in_space(DVec2::new(x, platform.height)));
        (polygon, point.with_x(point.x.clamp(left + 1, right - 1)))
    }
}

/// A point of the map's plane in bake space.
pub(super) fn in_space(point: DVec2) -> DVec3 {
    point.extend(0.0)
}
