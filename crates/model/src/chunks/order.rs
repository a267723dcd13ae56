//! The order of polygons in which those of each chunk follow each other.

use glam::{IVec2, IVec3, Vec2Swizzles, Vec3Swizzles};

use crate::internal::MeshCopies;
use crate::{Grid, HubLabel, HubLists, Lattice, Layer, NavMesh, Reachability, Space};

/// The side of the tiles in which a mesh is baked, in lattice steps.
pub const TILE_STEPS: i32 = 5120;
/// A corner of one of those tiles along X and Z, in lattice steps.
pub const TILE_ORIGIN: IVec2 = IVec2::new(13, 17);

/// How wide a layer's chunks are, in metres. Grids, flight volumes and side views stay whole.
pub fn chunk_size_of(layer: &Layer, grid: &Grid) -> Option<f64> {
    grid.chunk_size.filter(|_| layer.agent.space == Space::Mesh)
}

/// The row and the column of the tile that a polygon was baked in.
pub fn tile_of(mesh: &NavMesh, polygon: u32) -> [i32; 2] {
    let corners = mesh.ring(polygon).iter().map(|&vertex| mesh.vertices()[vertex as usize]);
    let [low, high] =
        corners.fold([IVec3::MAX, IVec3::MIN], |[low, high], at| [low.min(at), high.max(at)]);
    ((low + high).zx() / 2 - TILE_ORIGIN.yx()).div_euclid(IVec2::splat(TILE_STEPS)).to_array()
}

/// The row and the column of the square that a tile belongs to.
pub fn square_of(tile: [i32; 2], lattice: Lattice, size_m: f64) -> [i32; 2] {
    let tiles = IVec2::from(tile).as_dvec2() + 0.5;
    (tiles * f64::from(TILE_STEPS) * lattice.horizontal_m / size_m).floor().as_ivec2().to_array()
}

/// The same for a polygon.
pub(super) fn square(mesh: &NavMesh, polygon: u32, size_m: f64) -> [i32; 2] {
    square_of(tile_of(mesh, polygon), mesh.lattice(), size_m)
}

/// Whether [`sort`] would leave a layer as it is.
pub fn is_sorted(layer: &Layer, size_m: f64) -> bool {
    layer.mesh.polygons().map(|polygon| square(&layer.mesh, polygon, size_m)).is_sorted()
}

/// Renumbers a sound layer's polygons row by row of chunks. Within a chunk they keep their order.
pub fn sort(layer: &mut Layer, size_m: f64) {
    let mut order: Vec<u32> = layer.mesh.polygons().collect();
    order.sort_by_cached_key(|&polygon| square(&layer.mesh, polygon, size_m));
    let mesh = layer.mesh.gather(order.iter().copied());
    let mut numbers = vec![0; order.len()];
    let mut islands = vec![0; mesh.island_count()];
    for (new, &old) in (0..).zip(&order) {
        numbers[old as usize] = new;
        islands[layer.mesh.island(old) as usize] = mesh.island(new);
    }
    for link in &mut layer.links {
        [link.from, link.to] = [link.from, link.to].map(|end| numbers[end as usize]);
    }
    layer.links.sort_by_key(|link| link.from);
    layer.reachability = layer.reachability.take().map(|Reachability { outward, inward }| {
        Reachability::new(renumbered(&outward, &islands), renumbered(&inward, &islands))
    });
    layer.mesh = mesh;
}

/// `numbers` holds the new number of each island.
fn renumbered(lists: &HubLists, numbers: &[u32]) -> HubLists {
    let mut order: Vec<u32> = (0..numbers.len() as u32).collect();
    order.sort_unstable_by_key(|&old| numbers[old as usize]);
    let mut new = HubLists::default();
    for old in order {
        new.push(lists.of(old).iter().map(|it| HubLabel { hub: numbers[it.hub as usize], ..*it }));
    }
    new
}
