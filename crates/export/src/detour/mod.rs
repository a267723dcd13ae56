//! A tile set for stock Detour: version 1 of the demo's file, with 32-bit references.
//!
//! Detour rebuilds portals and connections from geometry when it loads, and drops in silence those
//! that it cannot place. So each of its rules is applied here first, to the very numbers that it
//! will read.
//!
//! These are its limits:
//!
//! - Six corners. The export splits larger polygons, and keeps their surface.
//! - 32767 polygons and 65535 vertices in a tile. The export writes one tile if that is enough, and
//!   otherwise the fewest that fit. The tile size sets their width instead.
//! - Four neighbours on a portal edge. The export cuts both sides of a border at the same points,
//!   so each edge has one.
//! - No portal under 0.02 units wide. The export leaves out splinters up to 0.02 m² that this cuts
//!   off, and moves the borders if it would cut off more.
//! - A connection ends in the same grid cell or the next. The export puts up to 32 tiles side by
//!   side into one cell, as its layers, until the longest link fits. The header's tile width is
//!   then the cell's.
//! - Ends snap to the nearest polygon. The export puts each end on the surface and inside one
//!   polygon, moved by as little as will do (0.25 m at most), with a radius that reaches no other.
//! - A straight path skips a connection that starts just where the last one ends. The export moves
//!   such a start aside, by a centimetre as a rule, so that each link of a chain is marked.
//! - A search is clamped to the bounds of each tile in its cell. The export gives every tile an
//!   empty margin, so that `findNearestPoly` returns no polygon from outside the search box.
//! - 22 bits for tile and polygon. The export fails if they do not suffice.

mod connections;
mod detail;
mod error;
mod grid;
mod ground;
mod setup;
mod tile;
mod tree;

use std::io::{self, Write};

use navbake_geometry::{convex, flat};
use navbake_model::{DVec3, Frame, Layer, Nav, UpAxis};
use serde_json::json;

pub use self::error::{DeadLink, DetourError};
use self::grid::{Cells, Grid};
use self::ground::TiledMesh;
use self::setup::Setup;
use self::tile::Tile;
use crate::geometry::{bounds, in_level};
use crate::{flags, ground_types, rings, side_file};

/// Bits of a reference that are left for the tile and the polygon.
const REFERENCE_BITS: u32 = 22;
/// The area of connections. Those below it are the file's area types.
const LINK_AREA: u8 = 63;
/// How many times the tile borders are moved, if they fall badly.
const PLACEMENTS: u32 = 6;

/// One layer as a tile set, in the level's units with Y up. The user id of each off-mesh connection
/// is its link's index, here and in [`write_detour_links`].
///
/// Tiles are `tile_size_m` wide, or else as large as Detour allows.
pub fn to_detour(
    nav: &Nav,
    layer: &Layer,
    tile_size_m: Option<f64>,
) -> Result<Vec<u8>, DetourError> {
    let mesh = rings::walk_mesh(layer)?;
    let mut areas =
        mesh.polygons().map(|polygon| ground_types::of(mesh, nav.area_types.len(), polygon));
    if let Some(area) = areas.find(|&area| area >= LINK_AREA.into()) {
        return Err(DetourError::TooManyAreas(
            ground_types::all(nav, layer).swap_remove(area).name,
        ));
    }
    let points = mesh.polygons().flat_map(|polygon| mesh.surface_points(polygon));
    let extent = bounds(points.map(|point| mesh.lattice().to_metres(point)));
    let setup = Setup::new(nav, layer, extent);
    let build = |size_m| build_at_best_placement(&setup, extent, size_m);
    let whole_m = (extent[1] - extent[0]).with_y(0.0).max_element() + 2.0 * grid::MOST_SHIFT_M;
    if mesh.has_detail() {
        // Tiles are joined by the heights of edges, which under a detail mesh may be another floor's.
        let in_one_tile = tile_size_m.is_none().then(|| build(whole_m).ok()).flatten();
        return in_one_tile.map_or_else(|| to_detour(nav, &faceted(layer)?, tile_size_m), Ok);
    }
    if let Some(size_m) = tile_size_m {
        return build(size_m);
    }
    let mut per_side = 1_u32;
    loop {
        match build(whole_m / f64::from(per_side)) {
            Err(DetourError::CrowdedTile) if per_side < 1 << 10 => per_side += per_side.div_ceil(2),
            result => return result,
        }
    }
}

/// Writes what a tile set has no room for, as JSON in its coordinates: the names of its flags and
/// areas, and each link with its trajectory.
pub fn write_detour_links(nav: &Nav, layer: &Layer, out: impl Write) -> io::Result<()> {
    let frame = Frame::new(UpAxis::Y, nav.frame.scale);
    let own = json!({ "scale": frame.scale, "flags": flags::Flags::new(layer).table() });
    side_file::write(nav, layer, own, |vector| in_level(frame, vector), out)
}

/// The layer with each triangle of its detail meshes as a polygon.
fn faceted(layer: &Layer) -> Result<Layer, DetourError> {
    let (mesh, mut fine) = (&layer.mesh, layer.clone());
    fine.mesh = mesh.faceted().into_owned();
    if fine.mesh.has_detail() {
        return Err(DetourError::CrowdedTile);
    }
    let mut firsts = vec![0];
    for polygon in mesh.polygons() {
        let count = mesh.detail(polygon).map_or(1, |detail| detail.triangles().len());
        firsts.push(firsts[polygon as usize] + count as u32);
    }
    let facet = |polygon: u32, point| {
        let point = mesh.lattice().to_metres(point);
        let nearest = |it| convex::nearest_in(fine.mesh.sides(it).map(|side| side.0), point);
        let gap = |&it: &u32| flat::distance(nearest(it), point);
        let own = firsts[polygon as usize]..firsts[polygon as usize + 1];
        own.min_by(|a, b| gap(a).total_cmp(&gap(b))).unwrap_or_default()
    };
    for link in &mut fine.links {
        (link.from, link.to) = (facet(link.from, link.start), facet(link.to, link.end()));
    }
    Ok(fine)
}

fn build_at_best_placement(
    setup: &Setup,
    extent: [DVec3; 2],
    size_m: f64,
) -> Result<Vec<u8>, DetourError> {
    let build = |placement| build(setup, &Grid::new(extent, size_m, placement)?);
    (1..PLACEMENTS).fold(build(0), |result, placement| match result {
        Err(DetourError::Severed(_) | DetourError::DeadLinks(_)) => build(placement),
        settled => settled,
    })
}

fn build(setup: &Setup, grid: &Grid) -> Result<Vec<u8>, DetourError> {
    let ground = TiledMesh::cut(setup, grid)?;
    let mut tiles = Tile::all(setup, grid, &ground)?;
    let connections = connections::place(setup, &ground, &tiles)?;
    let cells = Cells::joining(setup, &tiles, &connections)?;
    for connection in connections {
        tiles.entry(connection.tiles[0]).and_modify(|tile| tile.connections.push(connection));
    }
    if !tiles.values().all(Tile::fits) {
        return Err(DetourError::CrowdedTile);
    }
    let most_polygons = tiles.values().map(Tile::polygon_count).max().unwrap_or_default();
    let [tile_bits, polygon_bits] =
        [tiles.len(), most_polygons].map(|count| count.max(2).next_power_of_two().ilog2());
    if tile_bits + polygon_bits > REFERENCE_BITS {
        return Err(DetourError::TooManyReferences { tiles: tiles.len(), most_polygons });
    }

    let mut file = tile::Bytes::default();
    file.words([u32::from_be_bytes(*b"MSET"), 1, tiles.len() as u32]);
    file.floats(setup.stored(grid.corner([0, 0])));
    file.floats([setup.length(grid.size_m * f64::from(cells.tiles_per_side)); 2]);
    file.words([1 << tile_bits, 1 << polygon_bits]);
    for ((tile, address), slot) in tiles.values().zip(cells.addresses(&tiles)).zip(0..) {
        let data = tile.encode(setup, &ground, &cells, address);
        let salt = 1 << (tile_bits + polygon_bits);
        file.words([salt | slot << polygon_bits, data.0.len() as u32]);
        file.0.extend(data.0);
    }
    Ok(file.0)
}
