//! Removes the islands that no agent will use, and builds the reachability tables.
//!
//! A bake calls [`remove_small_islands`] on each layer before it generates links, and [`prune`] on
//! the whole file afterwards. Calling [`prune`] later, on a file that was baked with no probes,
//! gives exactly what the bake would have given with them.

mod error;
mod graph;
mod hubs;
mod probes;
mod removal;
mod survey;

use navbake_model::{Keep, Layer, Nav, NavError, PruneSettings, Removal, Space};
use rayon::prelude::*;

pub use error::PruneError;
use graph::IslandGraph;
pub use hubs::reachability;
use survey::Island;

/// Removes the islands under `min_area_m2`, with any links that touch them, and adds them to
/// [`Layer::pruned`].
///
/// # Panics
/// If a link names a polygon that does not exist.
pub fn remove_small_islands(layer: &mut Layer, min_area_m2: f64) {
    let islands = survey::islands(&layer.mesh);
    removal::remove(layer, &islands, &mark_small(layer, &islands, min_area_m2));
}

/// Prunes every layer: small islands go and, given probes, all that `settings.keep` does not keep.
/// Then it builds the tables, and records the settings and what went. On an error, `nav` is as it
/// was.
pub fn prune(nav: &mut Nav, settings: &PruneSettings) -> Result<(), PruneError> {
    if !(settings.min_island_area.is_finite() && settings.min_island_area >= 0.0) {
        return Err(NavError::Setting("min_island_area").into());
    }
    nav.check()?;
    let plans: Vec<_> = nav.layers.par_iter().map(|layer| plan(nav, layer, settings)).collect();
    let plans = plans.into_iter().collect::<Result<Vec<_>, _>>()?;
    nav.layers.par_iter_mut().zip(plans).for_each(|(layer, (islands, fates))| {
        layer.reachability = reachability(layer);
        removal::remove(layer, &islands, &fates);
    });
    debug_assert_eq!(nav.check(), Ok(()));
    record(&mut nav.prune, settings);
    Ok(())
}

/// For each island, why it goes; `None` if it stays.
type Fates = Vec<Option<Removal>>;

fn plan(
    nav: &Nav,
    layer: &Layer,
    settings: &PruneSettings,
) -> Result<(Vec<Island>, Fates), PruneError> {
    let islands = survey::islands(&layer.mesh);
    let mut fates = mark_small(layer, &islands, settings.min_island_area);
    if settings.probes.is_empty() {
        return Ok((islands, fates));
    }
    let starts = probes::islands(layer, nav.frame, &settings.probes, &fates)?;
    let graph = IslandGraph::new(layer);
    mark_unvisited(&mut fates, &graph, &starts, Removal::Unreachable);
    if settings.keep == Keep::RoundTrip {
        mark_unvisited(&mut fates, &graph.reversed(), &starts, Removal::Trap);
    }
    Ok((islands, fates))
}

fn mark_small(layer: &Layer, islands: &[Island], min_area_m2: f64) -> Fates {
    // Seen from the side, a platform has no area, and one of a single tile is there on purpose.
    let min_area_m2 = if layer.agent.space == Space::Side { 0.0 } else { min_area_m2 };
    islands.iter().map(|island| (island.area_m2 < min_area_m2).then_some(Removal::Small)).collect()
}

/// Marks what cannot be got to from `starts` by way of islands that stay.
fn mark_unvisited(fates: &mut Fates, graph: &IslandGraph, starts: &[u32], reason: Removal) {
    let visited = graph.flood(starts, |island| fates[island as usize].is_none());
    for (fate, _) in fates.iter_mut().zip(visited).filter(|&(_, visited)| !visited) {
        fate.get_or_insert(reason);
    }
}

/// What an earlier pruning removed stays removed, so milder settings do not replace its record.
fn record(recorded: &mut PruneSettings, settings: &PruneSettings) {
    recorded.min_island_area = recorded.min_island_area.max(settings.min_island_area);
    if !settings.probes.is_empty() || recorded.probes.is_empty() {
        recorded.probes.clone_from(&settings.probes);
        recorded.keep = settings.keep;
    }
}
