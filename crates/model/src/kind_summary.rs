//! What a search needs to know of a layer's links before it meets them.

use std::collections::BTreeMap;

use navbake_geometry::flat;
use navbake_geometry::tolerance::ROUNDING_M;

use crate::{Layer, LinkKind};

/// What bounds the cost of every link of one kind. Distances are horizontal.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct KindSummary {
    /// The kind that this is about.
    pub kind: LinkKind,
    /// The least that any of its links costs for a metre of headway.
    pub least_cost_per_meter: f64,
    /// How far its longest link leads.
    pub longest_m: f64,
}

impl KindSummary {
    /// One for each kind that a layer has a link of, in order.
    pub fn of(layer: &Layer) -> Vec<Self> {
        Self::merged(layer.links.iter().map(|link| {
            let [start, end] = [link.start, link.end()].map(|p| layer.mesh.lattice().to_metres(p));
            let longest_m = flat::distance(start, end).max(ROUNDING_M);
            let least_cost_per_meter = link.cost(layer.agent.run_speed) / longest_m;
            Self { kind: link.kind, least_cost_per_meter, longest_m }
        }))
    }

    /// One for each kind among some, in order.
    pub(crate) fn merged(all: impl Iterator<Item = Self>) -> Vec<Self> {
        let mut kinds = BTreeMap::new();
        for one in all {
            let summary = kinds.entry(one.kind).or_insert(one);
            summary.least_cost_per_meter =
                summary.least_cost_per_meter.min(one.least_cost_per_meter);
            summary.longest_m = summary.longest_m.max(one.longest_m);
        }
        kinds.into_values().collect()
    }
}
