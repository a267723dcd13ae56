//! Takes islands out of a layer, and keeps its report.

use std::cmp::Reverse;

use navbake_model::{Layer, PruneReport, Removal, RemovedIsland, Tally};

use crate::reachability;
use crate::survey::Island;

/// Removes the islands that have a fate. What stays keeps its order, under new numbers.
pub(crate) fn remove(layer: &mut Layer, islands: &[Island], fates: &[Option<Removal>]) {
    let doomed = islands.iter().zip(fates).filter_map(|(island, fate)| Some((island, (*fate)?)));
    let removed: Vec<_> = doomed.map(|(island, why)| island.removed(&layer.mesh, why)).collect();
    if removed.is_empty() && layer.pruned.is_none() {
        return;
    }
    let mut report = layer.pruned.take().unwrap_or_default();
    let stays: Vec<bool> =
        layer.mesh.polygons().map(|id| fates[layer.mesh.island(id) as usize].is_none()).collect();
    let (present, mesh) = rayon::join(
        || tally(layer),
        || (!removed.is_empty()).then(|| layer.mesh.subset(|polygon| stays[polygon as usize])),
    );
    catch_up(&mut report, present);
    if let Some(mesh) = mesh {
        layer.mesh = mesh;
        renumber_links(layer, &stays);
        layer.reachability = layer.reachability.take().and_then(|_| reachability(layer));
        report.after = tally(layer);
        list(&mut report, removed);
    }
    layer.pruned = Some(report);
}

fn renumber_links(layer: &mut Layer, stays: &[bool]) {
    let mut next = 0..;
    let numbers: Vec<_> =
        stays.iter().map(|&stays| if stays { next.next() } else { None }).collect();
    layer.links.retain_mut(|link| {
        let ends = numbers[link.from as usize].zip(numbers[link.to as usize]);
        ends.inspect(|&ends| (link.from, link.to) = ends).is_some()
    });
}

fn tally(layer: &Layer) -> Tally {
    let (islands, polygons) = (layer.mesh.island_count() as u64, layer.mesh.polygon_count() as u64);
    Tally::new(islands, polygons, layer.links.len() as u64, navbake_format::layer_bytes(layer))
}

/// What the layer has gained since the last removal, such as its links, counts as there before.
fn catch_up(report: &mut PruneReport, present: Tally) {
    let with_lost = |count: fn(&Tally) -> u64| {
        let lost = count(&report.before).saturating_sub(count(&report.after));
        count(&present).saturating_add(lost)
    };
    report.before = Tally::new(
        with_lost(|tally| tally.islands),
        with_lost(|tally| tally.polygons),
        with_lost(|tally| tally.links),
        with_lost(|tally| tally.bytes),
    );
    report.after = present;
}

fn list(report: &mut PruneReport, removed: Vec<RemovedIsland>) {
    let small = removed.iter().filter(|island| island.reason == Removal::Small).count();
    report.small_islands = report.small_islands.saturating_add(small as u64);
    report.removed.extend(removed);
    report.removed.sort_by_key(|island| (Reverse(island.area_dm2), island.position.to_array()));
    let mut places = 0..PruneReport::LISTED;
    report.removed.retain(|island| island.reason == Removal::Trap || places.next().is_some());
}
