//! Takes islands out of a layer, and keeps its report.

use std::cmp::Reverse;

use navbake_model::{Layer, PruneReport, Removal, RemovedIsland, Tally};

use crate::reachability;
use crate::survey::Island;

/// Whether a report counts the bytes that were saved. That takes two encodings of the layer, which is
/// most of the time that a removal takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sizes {
    /// The layer is encoded before and after, to count its bytes.
    Measured,
    /// The bytes are not counted.
    Unwanted,
}

/// Removes the islands that have a fate. What stays keeps its order, under new numbers.
pub(crate) fn remove(
    layer: &mut Layer,
    islands: &[Island],
    fates: &[Option<Removal>],
    sizes: Sizes,
) {
    let doomed = islands.iter().zip(fates).filter_map(|(island, fate)| Some((island, (*fate)?)));
    let removed: Vec<_> = doomed.map(|(island, why)| island.removed(&layer.mesh, why)).collect();
    if removed.is_empty() {
        return;
    }
    let stays: Vec<bool> =
        layer.mesh.polygons().map(|id| fates[layer.mesh.island(id) as usize].is_none()).collect();
    let (before, rest) = rayon::join(
        || tally(layer, sizes),
        || layer.mesh.subset(|polygon| stays[polygon as usize]),
    );
    layer.mesh = rest;
    keep_links_among(layer, &stays);
    let lost = before.minus(tally(layer, sizes));
    let report = layer.pruned.get_or_insert_default();
    report.lost = report.lost.plus(lost);
    list_removed(report, removed);
}

/// Fits the links and the tables to a mesh that has only the polygons that stay.
fn keep_links_among(layer: &mut Layer, stays: &[bool]) {
    let mut next = 0..;
    let numbers: Vec<_> = stays.iter().map(|&stays| stays.then(|| next.next())?).collect();
    layer.links.retain_mut(|link| {
        let ends = numbers[link.from as usize].zip(numbers[link.to as usize]);
        ends.inspect(|&ends| (link.from, link.to) = ends).is_some()
    });
    layer.reachability = layer.reachability.take().and_then(|_| reachability(layer));
}

fn tally(layer: &Layer, sizes: Sizes) -> Tally {
    Tally::of(layer, if sizes == Sizes::Measured { navbake_format::layer_bytes(layer) } else { 0 })
}

/// Adds some islands to those that a report counts and lists.
pub fn list_removed(report: &mut PruneReport, removed: Vec<RemovedIsland>) {
    let small = removed.iter().filter(|island| island.reason == Removal::Small).count();
    report.small_islands = report.small_islands.saturating_add(small as u64);
    for island in removed.iter().filter(|island| island.reason == Removal::Buried) {
        report.buried_islands = report.buried_islands.saturating_add(1);
        report.buried_area_dm2 = report.buried_area_dm2.saturating_add(island.area_dm2);
    }
    report.removed.extend(removed);
    report.removed.sort_by_key(|island| (Reverse(island.area_dm2), island.position.to_array()));
    let mut places = [0..PruneReport::LISTED, 0..PruneReport::LISTED];
    report.removed.retain(|island| {
        island.reason == Removal::Trap
            || places[usize::from(island.reason == Removal::Buried)].next().is_some()
    });
}
