//! The JSON that goes beside an engine's file, with what that has no room for.

use std::io::{self, Write};

use navbake_model::{Agent, DVec3, Layer, Nav};
use serde::Serialize;

use crate::ground_types;
use crate::json::LinkRecord;
use crate::movers::{DoorRecord, LiftRecord};

#[derive(Serialize)]
struct SideFile<'a, Own> {
    agent: Agent,
    #[serde(flatten)]
    own: Own,
    areas: Vec<AreaRecord<'a>>,
    links: Vec<LinkRecord<'a>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    lifts: Vec<LiftRecord>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    doors: Vec<DoorRecord>,
}

#[derive(Serialize)]
struct AreaRecord<'a> {
    name: &'a str,
    fixed_cost: f64,
    cost_per_meter: f64,
}

/// `own` holds the keys of this format alone, and `convert` goes from bake space to the engine's.
pub(crate) fn write(
    nav: &Nav,
    layer: &Layer,
    own: impl Serialize,
    convert: impl Fn(DVec3) -> [f64; 3],
    mut out: impl Write,
) -> io::Result<()> {
    let types = ground_types::all(nav, layer);
    let areas = types.iter().map(|area| AreaRecord {
        name: &area.name,
        fixed_cost: area.fixed_cost,
        cost_per_meter: area.cost_per_meter,
    });
    let links = layer.links.iter().map(|link| LinkRecord::converted(layer, link, &convert));
    let (areas, links) = (areas.collect(), links.collect());
    let (lifts, doors) = (LiftRecord::all(layer, &convert), DoorRecord::all(layer, &convert));
    serde_json::to_writer(
        &mut out,
        &SideFile { agent: layer.agent.resolved(), own, areas, links, lifts, doors },
    )?;
    writeln!(out)
}
