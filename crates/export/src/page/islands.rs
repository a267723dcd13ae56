//! The islands that pruning removed from a layer.
//!
//! A file records only the largest, each as one point. Given the ground from before pruning, the
//! page lists every island, and has its shape.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use navbake_model::{DVec3, Layer, Nav, NavMesh, Removal, RemovedIsland};
use rustc_hash::FxHashMap;
use serde_json::{Value, json};

use super::payload::Payload;
use crate::drawing::Drawing;

pub(super) struct Island {
    record: RemovedIsland,
    /// Three corners for each triangle, and two ends for each piece of the border. Both are empty
    /// if only the record is known.
    triangles: Vec<DVec3>,
    outline: Vec<DVec3>,
}

/// A layer's ground before pruning.
pub(super) struct Whole<'a> {
    pub mesh: &'a NavMesh,
    /// The shapes that the pruned layer lacks.
    pub lost: &'a Drawing<'a>,
    /// For each polygon, whether it lies inside a solid; empty if none does.
    pub is_buried: &'a [bool],
}

/// The islands that the file itself records.
pub(super) fn recorded(layer: &Layer) -> Vec<Island> {
    records(layer).map(Island::new).collect()
}

/// Every island that `whole` has and `layer` has lost, and any other that the file records.
pub(super) fn all(nav: &Nav, layer: &Layer, whole: &Whole) -> Vec<Island> {
    let Whole { mesh, lost, is_buried } = whole;
    let mut unmatched: FxHashMap<_, _> = records(layer).map(|it| (it.position, it)).collect();
    let mut polygons: BTreeMap<u32, Vec<u32>> = BTreeMap::new();
    for faces in lost.faces.chunk_by(|a, b| a.place == b.place) {
        polygons.entry(mesh.island(faces[0].place)).or_default().push(faces[0].place);
    }
    let position = |polygon: u32| mesh.lattice().nearest(mesh.centre(polygon));
    let describe = |(island, own): (u32, Vec<u32>)| {
        let area_m2: f64 = own.iter().map(|&polygon| mesh.area_m2(polygon)).sum();
        let by_area = |a: &u32, b: &u32| mesh.area_m2(*a).total_cmp(&mesh.area_m2(*b));
        let largest = own.iter().copied().max_by(by_area).unwrap_or_default();
        // The file records every trap, so an island with no record is none.
        let reason = if is_buried.get(largest as usize) == Some(&true) {
            Removal::Buried
        } else if area_m2 < nav.prune.min_island_area {
            Removal::Small
        } else {
            Removal::Unreachable
        };
        let area_dm2 = (area_m2 * 100.0).round() as u64;
        let measured = RemovedIsland::new(reason, position(largest), own.len() as u32, area_dm2);
        let record = own.iter().find_map(|&polygon| unmatched.remove(&position(polygon)));
        (island, Island::new(record.unwrap_or(measured)))
    };
    let mut shaped: BTreeMap<u32, Island> = polygons.into_iter().map(describe).collect();
    add_shapes(&mut shaped, lost);
    let mut islands: Vec<Island> =
        shaped.into_values().chain(unmatched.into_values().map(Island::new)).collect();
    islands.sort_by_key(|it| (Reverse(it.record.area_dm2), it.record.position.to_array()));
    islands
}

fn records(layer: &Layer) -> impl Iterator<Item = RemovedIsland> + '_ {
    layer.pruned.iter().flat_map(|report| &report.removed).copied()
}

fn add_shapes(islands: &mut BTreeMap<u32, Island>, lost: &Drawing) {
    let island_of = |place: u32| lost.places[place as usize].island;
    for face in &lost.faces {
        let corners = face.triangles().flatten();
        islands.entry(island_of(face.place)).and_modify(|it| it.triangles.extend(corners));
    }
    for edge in lost.edges.iter().filter(|edge| edge.across.is_none()) {
        islands.entry(island_of(edge.place)).and_modify(|it| it.outline.extend(edge.ends));
    }
}

impl Island {
    fn new(record: RemovedIsland) -> Self {
        Self { record, triangles: Vec::new(), outline: Vec::new() }
    }

    pub fn pack(&self, layer: &Layer, payload: &mut Payload) -> Value {
        json!({
            "reason": self.record.reason,
            "areaM2": self.record.area_m2(),
            "position": payload.points([layer.mesh.lattice().to_metres(self.record.position)]),
            "triangles": payload.points(self.triangles.iter().copied()),
            "outline": payload.points(self.outline.iter().copied()),
        })
    }
}
