//! What pruning removed from a layer.

use navbake_model::{PruneReport, Removal, RemovedIsland, Tally};
use serde::{Deserialize, Serialize};

use crate::error::Fault;
use crate::record::{self, Choices};

const REASON: Choices<Removal> = Choices {
    what: "reason for removal",
    values: &[Removal::Small, Removal::Unreachable, Removal::Trap],
};

#[derive(Serialize, Deserialize)]
struct Record {
    lost: [u64; 4],
    small_islands: u64,
    removed: Vec<Island>,
}

#[derive(Serialize, Deserialize)]
struct Island {
    reason: u32,
    position: [i32; 3],
    polygons: u32,
    area_dm2: u64,
}

pub(crate) fn encode(report: &PruneReport) -> Vec<u8> {
    let Tally { islands, polygons, links, bytes, .. } = report.lost;
    let removed = report.removed.iter().map(
        |&RemovedIsland { reason, position, polygons, area_dm2, .. }| Island {
            reason: REASON.code(reason),
            position: position.into(),
            polygons,
            area_dm2,
        },
    );
    let (lost, removed) = ([islands, polygons, links, bytes], removed.collect());
    record::write(&Record { lost, small_islands: report.small_islands, removed })
}

pub(crate) fn decode(payload: &[u8]) -> Result<PruneReport, Fault> {
    let record: Record = record::read(payload)?;
    let [islands, polygons, links, bytes] = record.lost;
    let mut report = PruneReport::default();
    report.lost = Tally::new(islands, polygons, links, bytes);
    report.small_islands = record.small_islands;
    for Island { reason, position, polygons, area_dm2 } in record.removed {
        let reason = REASON.value(reason)?;
        report.removed.push(RemovedIsland::new(reason, position.into(), polygons, area_dm2));
    }
    Ok(report)
}
