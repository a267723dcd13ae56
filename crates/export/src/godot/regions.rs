//! Splits a mesh into Godot's regions. It tests each link against every triangle of the regions near
//! that, so one large region takes minutes to load.

use std::collections::BTreeMap;

use navbake_geometry::convex;
use navbake_model::internal::DoorZone;
use navbake_model::{AreaType, DVec3, NavMesh};
use rustc_hash::FxHashMap;

use crate::geometry::tidy;
use crate::{ground_types, rings};

/// A region holds the polygons whose middles lie in one cube of this side.
const REGION_M: f64 = 32.0;

pub(super) struct Region {
    pub ground_type: usize,
    /// The names of the doors that close it.
    pub doors: Vec<String>,
    /// Clockwise from above.
    pub rings: Vec<Vec<u32>>,
}

/// The first is of plain ground, even if there is none. `area_count` is that of the file's own types.
pub(super) fn split(
    mesh: &NavMesh,
    types: &[AreaType],
    area_count: usize,
    zones: &[(&str, DoorZone)],
) -> Vec<Region> {
    let type_of = |polygon| ground_types::of(mesh, area_count, polygon);
    let patches = patches(mesh, type_of);
    let mut groups = BTreeMap::<_, Vec<Vec<u32>>>::new();
    for polygon in mesh.polygons() {
        // Godot charges a fixed cost at every border of a region, so a patch that has one stays whole.
        let place = match types[type_of(polygon)].fixed_cost > 0.0 {
            true => [patches[polygon as usize].into(), 0, 0],
            false => (mesh.centre(polygon) / REGION_M).floor().as_i64vec3().to_array(),
        };
        let pieces = rings::flat_clockwise(mesh, polygon, usize::MAX);
        let closing = zones.iter().filter(|(_, zone)| zone.holds(mesh.centre(polygon)));
        let doors: Vec<String> = closing.map(|(name, _)| (*name).to_owned()).collect();
        groups.entry((type_of(polygon), doors, place)).or_default().extend(pieces);
    }
    if groups.keys().next().is_none_or(|first| first.0 > 0 || !first.1.is_empty()) {
        groups.insert((0, Vec::new(), [0; 3]), Vec::new());
    }
    groups
        .into_iter()
        .map(|((ground_type, doors, _), rings)| Region { ground_type, doors, rings })
        .collect()
}

/// For each polygon, the first that is joined to it by ground of one type.
fn patches(mesh: &NavMesh, type_of: impl Fn(u32) -> usize) -> Vec<u32> {
    let mut firsts = vec![u32::MAX; mesh.polygon_count()];
    let mut open: Vec<[u32; 2]> = mesh.polygons().rev().map(|seed| [seed; 2]).collect();
    while let Some([polygon, first]) = open.pop() {
        if firsts[polygon as usize] == u32::MAX {
            firsts[polygon as usize] = first;
            let alike = mesh.neighbors(polygon).filter(|&it| type_of(it) == type_of(polygon));
            open.extend(alike.map(|other| [other, first]));
        }
    }
    firsts
}

/// Whether two different edges have their ends in the same two cells.
pub(super) fn confuses_edges(mesh: &NavMesh, regions: &[Region], cell_size_m: f32) -> bool {
    let cell = |vertex: u32| {
        let written = DVec3::from(mesh.position(vertex).to_array().map(tidy)).as_vec3();
        (written / cell_size_m).floor().as_i64vec3().to_array()
    };
    let mut edges = FxHashMap::default();
    regions.iter().flat_map(|it| &it.rings).flat_map(|ring| convex::sides(ring)).any(|mut edge| {
        let mut cells = edge.map(cell);
        cells.sort_unstable();
        edge.sort_unstable();
        *edges.entry(cells).or_insert(edge) != edge
    })
}
