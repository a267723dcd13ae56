//! What pruning removed from a layer.

use navbake_model::{PruneReport, Removal, RemovedIsland, Tally};
use serde::{Deserialize, Serialize};

use crate::error::Fault;
use crate::record::{self, Choices};

const REASON: Choices<Removal> = Choices {
    what: "reason for removal",
    values: &[Removal::Small, Removal::Unreachable, Removal::Trap, Removal::Buried],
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

/// Buried islands have a section of their own, which older readers skip.
#[derive(Serialize, Deserialize)]
struct BuriedRecord {
    count: u64,
    area_dm2: u64,
    /// Each with its place in the whole list.
    listed: Vec<(u32, Island)>,
}

impl Island {
    fn new(&RemovedIsland { reason, position, polygons, area_dm2, .. }: &RemovedIsland) -> Self {
        Self { reason: REASON.code(reason), position: position.into(), polygons, area_dm2 }
    }

    fn read(self) -> Result<RemovedIsland, Fault> {
        let Self { reason, position, polygons, area_dm2 } = self;
        Ok(RemovedIsland::new(REASON.value(reason)?, position.into(), polygons, area_dm2))
    }
}

pub(crate) fn encode(report: &PruneReport) -> Vec<u8> {
    let Tally { islands, polygons, links, bytes, .. } = report.lost;
    let removed = report.removed.iter().filter(|it| it.reason != Removal::Buried).map(Island::new);
    let (lost, removed) = ([islands, polygons, links, bytes], removed.collect());
    record::write(&Record { lost, small_islands: report.small_islands, removed })
}

pub(crate) fn decode(payload: &[u8]) -> Result<PruneReport, Fault> {
    let record: Record = record::read(payload)?;
    let [islands, polygons, links, bytes] = record.lost;
    let mut report = PruneReport::default();
    report.lost = Tally::new(islands, polygons, links, bytes);
    report.small_islands = record.small_islands;
    report.removed = record.removed.into_iter().map(Island::read).collect::<Result<_, _>>()?;
    Ok(report)
}

pub(crate) fn encode_buried(report: &PruneReport) -> Option<Vec<u8>> {
    let buried = (0..).zip(&report.removed).filter(|(_, it)| it.reason == Removal::Buried);
    let listed: Vec<_> = buried.map(|(place, island)| (place, Island::new(island))).collect();
    let (count, area_dm2) = (report.buried_islands, report.buried_area_dm2);
    let is_needed = count.max(area_dm2) > 0 || !listed.is_empty();
    is_needed.then(|| record::write(&BuriedRecord { count, area_dm2, listed }))
}

pub(crate) fn decode_buried(payload: &[u8], report: &mut PruneReport) -> Result<(), Fault> {
    let record: BuriedRecord = record::read(payload)?;
    (report.buried_islands, report.buried_area_dm2) = (record.count, record.area_dm2);
    let mut others = std::mem::take(&mut report.removed).into_iter();
    for (place, island) in record.listed {
        let before = (place as usize).saturating_sub(report.removed.len());
        report.removed.extend(others.by_ref().take(before).chain([island.read()?]));
    }
    report.removed.extend(others);
    Ok(())
}
