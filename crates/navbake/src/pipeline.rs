//! Chains the stages of a bake.

use navbake_level::{Level, LevelError, ReadOptions, diagnose};
use navbake_model::internal::chunks;
use navbake_model::{DVec3, Keep, Layer, Nav, PruneSettings};
use navbake_prune::PruneError;
use navbake_prune::internal::Sizes;

use crate::error::explain;
use crate::ground::{Ground, Index};
use crate::idle_areas;
use crate::strays::Strays;
use crate::{
    BakeError, Cache, Progress, Settings, Stage, areas, authored, empty_layers, framing, islands,
    linking, probes, spaces,
};

/// Reads the settings' level files, and warns of what looks wrong with them.
pub fn read_level(settings: &Settings, progress: Progress) -> Result<Level, BakeError> {
    read_with(settings, progress, |options| navbake_level::read(&settings.level.files, options))
}

/// The same for one file that is in memory, in place of the settings' files. The baked file records its `name`.
pub fn read_level_bytes(
    name: &str,
    bytes: &[u8],
    settings: &Settings,
    progress: Progress,
) -> Result<Level, BakeError> {
    read_with(settings, progress, |options| navbake_level::read_bytes(name, bytes, options))
}

fn read_with(
    settings: &Settings,
    progress: Progress,
    read: impl FnOnce(&ReadOptions) -> Result<Level, LevelError>,
) -> Result<Level, BakeError> {
    settings.validate()?;
    progress.stage(Stage::Read, || {
        let level = read(&framing::read_options(settings))?;
        level.warnings().iter().for_each(|warning| progress.warn(warning));
        diagnose(&level).iter().for_each(|hint| progress.warn(explain(hint)));
        Ok(level)
    })
}

/// Bakes one layer for each of the settings' agents. No layer is empty.
pub fn bake(level: &Level, settings: &Settings, progress: Progress) -> Result<Nav, BakeError> {
    bake_cached(level, settings, None, progress)
}

/// Like [`bake`], and to the same result, but reuses what a cache holds and adds the rest to it.
pub fn bake_cached(
    level: &Level,
    settings: &Settings,
    cache: Option<&Cache>,
    progress: Progress,
) -> Result<Nav, BakeError> {
    let (level, settings) = framing::agreed(level, settings)?;
    settings.marker_warnings().iter().for_each(|warning| progress.warn(warning));
    // The collision index is large, and is freed before the stages that have no use for it.
    let linked = {
        let index = Index::new();
        link(&Ground::new(&level, &settings, &index, progress).with_cache(cache), progress)
    };
    let baked = linked.and_then(|linked| {
        cache.inspect(|cache| report_cache(cache, progress));
        finish(linked, &settings, Sizes::Measured, progress)
    });
    // A stage that was cut short may have failed for that reason.
    progress.go_on().and(baked)
}

pub(crate) fn report_cache(cache: &Cache, progress: Progress) {
    let (used, failure) = cache.finish();
    progress.cached(used);
    failure.into_iter().for_each(|failure| progress.warn(failure));
}

/// The stages after the links: the stray islands go, and then those that the probes do not lead to.
pub(crate) fn finish(
    Linked { mut nav, pruning, buried, anchors }: Linked,
    settings: &Settings,
    sizes: Sizes,
    progress: Progress,
) -> Result<Nav, BakeError> {
    debug_assert_eq!(nav.check(), Ok(()));
    progress.stage(Stage::Islands, || {
        for ((layer, is_buried), anchors) in nav.layers.iter_mut().zip(&buried).zip(&anchors) {
            islands::strays(settings, is_buried, anchors).remove(layer, sizes);
            if pruning.probes.is_empty() {
                let kept_m2 = || layer.mesh.polygons().map(|it| layer.mesh.area_m2(it)).sum();
                islands::warn_of_buried(layer, kept_m2, settings, progress);
            }
        }
        progress.go_on()
    })?;
    let min_island_area = pruning.min_island_area;
    let fault = |agent| BakeError::OnlySmallIslands { agent, min_island_area };
    let layers = nav.layers.drain(..).map(Ok).collect();
    nav.layers =
        empty_layers::sort_out(layers, empty_layers::name_if_empty, fault, settings, progress)?;
    empty_layers::record_skipped(&mut nav, settings);
    nav.prune.min_island_area = pruning.min_island_area;
    sort_by_chunk(&mut nav, progress);
    prune_with(nav, &pruning, sizes, progress)
}

/// The file would sort them anyway. It is done before the tables are made, so that those are the
/// same as when the file is pruned later.
fn sort_by_chunk(nav: &mut Nav, progress: Progress) {
    for layer in nav.layers.iter_mut().filter(|_| nav.grid.chunk_size.is_some()) {
        match chunks::chunk_size_of(layer, &nav.grid) {
            Some(size_m) => chunks::sort(layer, size_m),
            None => progress.warn(format!(
                "the layer of agent {:?} is stored whole, since only walk meshes have chunks",
                layer.agent.name
            )),
        }
    }
}

/// Each agent's ground with no links and all its islands, and which of its polygons a bake with
/// these settings counts as buried.
pub fn whole_ground(
    level: &Level,
    settings: &Settings,
    progress: Progress,
) -> Result<Vec<(Layer, Vec<bool>)>, BakeError> {
    let (level, settings) = framing::agreed(level, settings)?;
    let index = Index::new();
    let mut layers = spaces::layers(&Ground::new(&level, &settings, &index, progress), progress)?;
    if settings.prune.keep_buried {
        layers.iter_mut().for_each(|(_, is_buried)| is_buried.fill(false));
    }
    Ok(layers)
}

/// A file with all its islands, and what decides which of them go.
pub(crate) struct Linked {
    nav: Nav,
    pruning: PruneSettings,
    /// For each layer: which polygons lie inside solids, and the places whose ground stays.
    buried: Vec<Vec<bool>>,
    anchors: Vec<Vec<DVec3>>,
}

/// The stages that read the level.
pub(crate) fn link(ground: &Ground, progress: Progress) -> Result<Linked, BakeError> {
    let Ground { level, settings, .. } = *ground;
    progress.go_on()?;
    let (markers, mut faults) = probes::markers(level, settings);
    if markers.is_empty() && settings.prune.probes.is_empty() && settings.authored_links.is_empty()
    {
        // No further fault needs the mesh to be found.
        BakeError::of_all(std::mem::take(&mut faults))?;
    }
    let mut nav = describe(level, settings);
    let layers = progress.stage(Stage::WalkMesh, || spaces::layers(ground, progress));
    let buried: Vec<Vec<bool>>;
    (nav.layers, buried) = layers.map_err(|cause| cause.diagnosed(level))?.into_iter().unzip();
    nav.layers.iter_mut().for_each(|layer| ground.triggers.movers.record(layer));
    progress.go_on()?;
    idle_areas::warn_of_idle(ground, &nav.layers, progress);
    // All that can be wrong is told at once, and before the long search.
    let pruning = probes::prune_settings(settings, &markers, &nav, &buried);
    for layer in nav.layers.iter_mut().filter(|_| settings.with_links) {
        faults.extend(authored::add(ground, layer).into_iter().map(Into::into));
    }
    BakeError::of_all(faults.into_iter().chain(probes::named_faults(
        settings,
        &nav,
        &pruning.probes,
    )))?;
    if settings.with_links {
        progress.stage(Stage::Links, || {
            linking::add(ground, &mut nav.layers, progress);
            progress.go_on()
        })?;
    }
    let anchors_of = |layer: &Layer| islands::anchors(ground, &pruning.probes, &layer.agent);
    Ok(Linked { anchors: nav.layers.iter().map(anchors_of).collect(), nav, pruning, buried })
}

/// Prunes a baked file. The result is that of a bake with the same probes.
pub fn prune(nav: Nav, pruning: &PruneSettings, progress: Progress) -> Result<Nav, BakeError> {
    prune_with(nav, pruning, Sizes::Measured, progress)
}

fn prune_with(
    mut nav: Nav,
    pruning: &PruneSettings,
    sizes: Sizes,
    progress: Progress,
) -> Result<Nav, BakeError> {
    warn_of_idle_keep(pruning, progress);
    progress.stage(Stage::Prune, || {
        let mut rest = pruning.clone();
        if rest.min_island_area.is_finite() && rest.min_island_area > 0.0 {
            remove_larger_strays(&mut nav, pruning)?;
            rest.min_island_area = 0.0;
        }
        let Err(first) = navbake_prune::internal::prune_with(&mut nav, &rest, sizes) else {
            return Ok(());
        };
        if matches!(first, PruneError::ProbeOffMesh { .. }) {
            BakeError::of_all(probes::faults(&nav, &rest.probes))?;
        }
        Err(BakeError::from(first))
    })?;
    Ok(nav)
}

pub(crate) fn warn_of_idle_keep(pruning: &PruneSettings, progress: Progress) {
    if pruning.keep != Keep::default() && pruning.probes.is_empty() {
        progress.warn("`keep` does nothing without probes\n  try: `prune.probes = [[X,Y,Z]]`");
    }
}

/// The small islands that a bake has kept, it had a reason for. So only a greater limit takes any.
fn remove_larger_strays(nav: &mut Nav, pruning: &PruneSettings) -> Result<(), BakeError> {
    let min_area_m2 = pruning.min_island_area;
    if min_area_m2 > nav.prune.min_island_area {
        nav.check().map_err(navbake_prune::PruneError::from)?;
        let rules = Settings::as_baked(nav, &[])?.linking;
        let probes = pruning.probes.iter().chain(&nav.prune.probes);
        let anchors: Vec<_> = probes.map(|&probe| nav.frame.to_bake(probe)).collect();
        let strays = Strays {
            is_buried: &[],
            min_area_m2,
            anchors: &anchors,
            rules,
            area_types: nav.area_types.clone(),
        };
        nav.layers.iter_mut().for_each(|layer| strays.remove(layer, Sizes::Measured));
        nav.prune.min_island_area = min_area_m2;
    }
    refuse_emptied_layers(nav, min_area_m2)
}

/// A file with no layers yet, which records what it is baked from.
pub(crate) fn describe(level: &Level, settings: &Settings) -> Nav {
    let mut nav = Nav::default();
    nav.frame = level.frame();
    nav.winding = settings.level.winding;
    nav.grid = settings.grid;
    nav.other_settings = settings.others_as_text();
    nav.area_types = areas::types(settings);
    nav.tiles = level.tiles().cloned();
    nav.sources = level.sources().to_vec();
    nav
}

fn refuse_emptied_layers(nav: &Nav, min_island_area: f64) -> Result<(), BakeError> {
    let Some(empty) = nav.layers.iter().find(|it| it.mesh.polygon_count() == 0) else {
        return Ok(());
    };
    Err(BakeError::OnlySmallIslands { agent: empty.agent.name.clone(), min_island_area })
}
