//! Decides which islands go, and has them removed.

use navbake_model::internal::MeshStances;
use navbake_model::{Layer, Nav, NavError, PruneSettings, Removal, Space};
use rayon::prelude::*;

use crate::graph::IslandGraph;
use crate::removal::{self, Sizes};
use crate::survey::{self, Island};
use crate::{PruneError, probes, reachability};

/// Removes the islands under `min_area_m2`, with any links that touch them, and adds them to
/// [`Layer::pruned`].
///
/// # Panics
/// If a link names a polygon that does not exist.
pub fn remove_small_islands(layer: &mut Layer, min_area_m2: f64) {
    let is_small = small_polygons(layer, min_area_m2);
    remove_islands(layer, Sizes::Measured, |polygon| {
        is_small[polygon as usize].then_some(Removal::Small)
    });
}

/// The same for each island whose polygons have a `fate`.
pub fn remove_islands(layer: &mut Layer, sizes: Sizes, fate: impl Fn(u32) -> Option<Removal>) {
    let islands = survey::islands(&layer.mesh);
    let fates: Fates = islands.iter().map(|it| fate(it.polygon())).collect();
    removal::remove(layer, &islands, &fates, sizes);
}

/// For each polygon, whether all that walking joins to it covers less than `min_area_m2`.
pub fn small_polygons(layer: &Layer, min_area_m2: f64) -> Vec<bool> {
    // Seen from the side, a platform has no area, and one of a single tile is there on purpose.
    if layer.agent.space == Space::Side || min_area_m2 == 0.0 {
        return vec![false; layer.mesh.polygon_count()];
    }
    let floors = layer.mesh.ignoring_stances();
    let islands = survey::islands(&floors);
    floors.polygons().map(|it| islands[floors.island(it) as usize].area_m2 < min_area_m2).collect()
}

/// Prunes every layer: small islands go, unless a probe is on them, and, given probes, all that
/// `settings.keep` does not keep. Then it builds the tables, and records the settings and what went.
/// On an error, `nav` is as it was.
pub fn prune(nav: &mut Nav, settings: &PruneSettings) -> Result<(), PruneError> {
    prune_with(nav, settings, Sizes::Measured)
}

/// The same, with a say in what the report holds.
pub fn prune_with(nav: &mut Nav, settings: &PruneSettings, sizes: Sizes) -> Result<(), PruneError> {
    if !(settings.min_island_area.is_finite() && settings.min_island_area >= 0.0) {
        return Err(NavError::Setting("min_island_area").into());
    }
    nav.check()?;
    let plans: Vec<_> = nav.layers.par_iter().map(|layer| plan(nav, layer, settings)).collect();
    let plans = plans.into_iter().collect::<Result<Vec<_>, _>>()?;
    nav.layers.par_iter_mut().zip(plans).for_each(|(layer, (islands, fates))| {
        layer.reachability = reachability(layer);
        removal::remove(layer, &islands, &fates, sizes);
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
    let is_small = small_polygons(layer, settings.min_island_area);
    let fate = |island: &Island| is_small[island.polygon() as usize].then_some(Removal::Small);
    let mut fates: Fates = islands.iter().map(fate).collect();
    if settings.probes.is_empty() {
        return Ok((islands, fates));
    }
    let starts = probes::islands(layer, nav.frame, &settings.probes)?;
    IslandGraph::new(layer).prune(&mut fates, &starts, settings.keep);
    Ok((islands, fates))
}

/// What an earlier pruning removed stays removed, so milder settings do not replace its record.
fn record(recorded: &mut PruneSettings, settings: &PruneSettings) {
    recorded.min_island_area = recorded.min_island_area.max(settings.min_island_area);
    if !settings.probes.is_empty() || recorded.probes.is_empty() {
        recorded.probes.clone_from(&settings.probes);
        recorded.keep = settings.keep;
    }
}
