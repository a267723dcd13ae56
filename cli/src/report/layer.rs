//! The figures of one layer.

use std::collections::BTreeMap;

use navbake::internal::{Census, FileCensus};
use navbake::model::{Frame, Layer, PruneReport, Removal, RemovedIsland, Space, Tally};
use navbake::{NavFile, Position};
use serde::Serialize;

use super::chunks::ChunkReport;

#[derive(Serialize)]
pub(super) struct LayerReport {
    pub name: String,
    #[serde(flatten)]
    pub counts: Counts,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub lifts: Vec<String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub doors: Vec<String>,
    pub pruned: Option<Pruned>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub chunks: Vec<ChunkReport>,
}

#[derive(Serialize)]
pub struct Counts {
    pub space: Space,
    pub polygons: usize,
    pub vertices: usize,
    pub area_m2: f64,
    /// The part of that which needs crouching.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub crouch_area_m2: Option<f64>,
    /// The part of that which lies under deep water.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub swim_area_m2: Option<f64>,
    /// A grid's edges, or the faces between rooms.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub joins: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub volume_m3: Option<f64>,
    pub islands: usize,
    pub links: usize,
    pub links_by_kind: BTreeMap<String, usize>,
}

#[derive(Serialize)]
pub(super) struct Pruned {
    pub before: Size,
    pub after: Size,
    pub small_islands: u64,
    pub buried_islands: u64,
    pub buried_area_m2: f64,
    /// Largest first: every trap, and the largest of the buried and of the others.
    pub removed: Vec<Removed>,
}

#[derive(Serialize)]
pub(super) struct Size {
    pub islands: u64,
    pub polygons: u64,
    pub links: u64,
    pub bytes: u64,
}

#[derive(Serialize)]
pub(super) struct Removed {
    pub reason: Removal,
    pub position: Position,
    pub polygons: u32,
    pub area_m2: f64,
}

impl LayerReport {
    pub fn new(file: &NavFile, index: usize) -> Self {
        let layer = &file.nav.layers[index];
        let pruned = |report| Pruned::new(report, file.tally(index), layer, file.nav.frame);
        let chunks = file.chunks.iter().filter(|chunk| chunk.layer == index);
        Self {
            chunks: chunks.map(|chunk| ChunkReport::new(chunk, file.nav.frame)).collect(),
            name: layer.agent.name.clone(),
            counts: Counts::of_census(layer, file.census(index)),
            lifts: layer.lifts.iter().map(|lift| lift.name.clone()).collect(),
            doors: layer.doors.iter().map(|door| door.name.clone()).collect(),
            pruned: layer.pruned.as_ref().map(pruned),
        }
    }
}

impl Counts {
    pub fn new(layer: &Layer) -> Self {
        Self::of_census(layer, Census::of(layer))
    }

    fn of_census(layer: &Layer, census: Census) -> Self {
        let (mesh, rounded) = (&layer.mesh, |value: f64| (value * 100.0).round() / 100.0);
        let mut links_by_kind = BTreeMap::new();
        for (&kind, count) in &census.links {
            *links_by_kind.entry(layer.kind_name(kind).to_owned()).or_default() += count;
        }
        let rooms = mesh.cells().map(|room| room.bounds(mesh.lattice()));
        let volume_m3: f64 = rooms.map(|[low, high]| (high - low).element_product()).sum();
        Self {
            crouch_area_m2: census.crouch_area_m2.map(rounded),
            swim_area_m2: census.swim_area_m2.map(rounded),
            space: layer.agent.space,
            joins: mesh.has_cells().then(|| mesh.join_pairs().count()),
            volume_m3: (layer.agent.space == Space::Volume).then(|| rounded(volume_m3)),
            polygons: census.polygons,
            vertices: census.vertices,
            area_m2: rounded(census.area_m2),
            islands: census.islands,
            links: census.links.values().sum(),
            links_by_kind,
        }
    }

    /// Each figure under its name in tables.
    pub fn figures(&self) -> Vec<(String, f64)> {
        let totals = [
            ("polygons", self.polygons as f64),
            ("area m2", self.area_m2),
            ("islands", self.islands as f64),
            ("links", self.links as f64),
        ];
        let kinds = self.links_by_kind.iter().map(|(kind, &n)| (format!("  {kind}"), n as f64));
        let others = [
            ("joins", self.joins.map(|count| count as f64)),
            ("volume m3", self.volume_m3),
            ("crouched m2", self.crouch_area_m2),
            ("submerged m2", self.swim_area_m2),
        ];
        let others = others.into_iter().filter_map(|(name, value)| Some((name, value?)));
        totals
            .into_iter()
            .chain(others)
            .map(|(name, value)| (name.to_owned(), value))
            .chain(kinds)
            .collect()
    }
}

impl Pruned {
    fn new(report: &PruneReport, after: Tally, layer: &Layer, frame: Frame) -> Self {
        let removed = |island: &RemovedIsland| Removed {
            reason: island.reason,
            position: Position::from_bake(layer.mesh.lattice().to_metres(island.position), frame),
            polygons: island.polygons,
            area_m2: island.area_m2(),
        };
        Self {
            before: after.plus(report.lost).into(),
            after: after.into(),
            small_islands: report.small_islands,
            buried_islands: report.buried_islands,
            buried_area_m2: report.buried_area_dm2 as f64 / 100.0,
            removed: report.removed.iter().map(removed).collect(),
        }
    }
}

impl From<Tally> for Size {
    fn from(Tally { islands, polygons, links, bytes, .. }: Tally) -> Self {
        Self { islands, polygons, links, bytes }
    }
}
