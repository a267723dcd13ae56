//! What the whole bake was made from, and how.

use navbake_model::{AreaType, DVec3, Frame, Keep, Nav, Source, UpAxis, Winding};
use serde::{Deserialize, Serialize};

use crate::error::Fault;
use crate::record::{self, Choices};

const UP: Choices<UpAxis> = Choices { what: "up axis", values: &[UpAxis::Y, UpAxis::Z] };
const WINDING: Choices<Winding> =
    Choices { what: "winding", values: &[Winding::Ccw, Winding::Cw, Winding::Both] };
const KEEP: Choices<Keep> =
    Choices { what: "way of pruning", values: &[Keep::Reachable, Keep::RoundTrip] };

#[derive(Serialize, Deserialize)]
struct Record<'a> {
    up: u32,
    scale: f64,
    winding: u32,
    cell_size: f64,
    cell_height: f64,
    probes: Vec<[f64; 3]>,
    keep: u32,
    min_island_area: f64,
    other_settings: &'a str,
    sources: Vec<(&'a str, [u8; 16])>,
    area_types: Vec<(&'a str, f64, f64)>,
}

pub(crate) fn encode(nav: &Nav) -> Vec<u8> {
    let areas = nav.area_types.iter();
    record::write(&Record {
        up: UP.code(nav.frame.up),
        scale: nav.frame.scale,
        winding: WINDING.code(nav.winding),
        cell_size: nav.grid.cell_size,
        cell_height: nav.grid.cell_height,
        probes: nav.prune.probes.iter().map(DVec3::to_array).collect(),
        keep: KEEP.code(nav.prune.keep),
        min_island_area: nav.prune.min_island_area,
        other_settings: &nav.other_settings,
        sources: nav.sources.iter().map(|source| (&*source.name, source.hash)).collect(),
        area_types: areas.map(|area| (&*area.name, area.fixed_cost, area.cost_per_meter)).collect(),
    })
}

/// A file with these settings and no layers.
pub(crate) fn decode(payload: &[u8]) -> Result<Nav, Fault> {
    let record: Record = record::read(payload)?;
    let source = |(name, hash): (&str, _)| Source::new(name.to_owned(), hash);
    let area =
        |(name, fixed, per_meter): (&str, _, _)| AreaType::new(name.into(), fixed, per_meter);
    let mut nav = Nav::default();
    nav.frame = Frame::new(UP.value(record.up)?, record.scale);
    nav.winding = WINDING.value(record.winding)?;
    nav.grid.cell_size = record.cell_size;
    nav.grid.cell_height = record.cell_height;
    nav.prune.probes = record.probes.into_iter().map(DVec3::from).collect();
    nav.prune.keep = KEEP.value(record.keep)?;
    nav.prune.min_island_area = record.min_island_area;
    nav.other_settings = record.other_settings.to_owned();
    nav.sources = record.sources.into_iter().map(source).collect();
    nav.area_types = record.area_types.into_iter().map(area).collect();
    Ok(nav)
}
