//! Gives each layer its authored and generated links, and names them.

use std::hash::Hash;
use std::ops::Range;

use glam::DVec2;
use navbake_links::internal::SceneSetup;
use navbake_links::{CachedLinks, Found, LinkCache, Observer, Permit, Scene};
use navbake_model::{Agent, Layer, PruneSettings};
use navbake_spaces::internal::generate_until;

use crate::cache::Key;
use crate::ground::Ground;
use crate::{Progress, Settings};

/// Adds the generated links to the layers' authored ones.
pub(crate) fn add(ground: &Ground, layers: &mut [Layer], progress: Progress) {
    let Ground { settings, triggers, .. } = ground;
    for layer in layers {
        let found = match ground.level.tiles() {
            // Grids and flight volumes have only authored links.
            _ if layer.mesh.has_cells() => Found::default(),
            Some(map) => generate_until(
                map,
                layer,
                &triggers.all,
                settings.linking,
                &settings.traverse_types,
                ground.cancel,
            ),
            None => navbake_links::generate(
                &scene(ground, layer),
                &SearchObserver::new(ground, layer, progress),
            ),
        };
        if progress.cancel.is_set() {
            return;
        }
        triggers.warn(&found, settings, layer, ground.square, progress);
        if !layer.mesh.has_cells() {
            layer.triggers = triggers.names();
        }
        progress.linked(&layer.agent.name, found.tally);
        layer.links.extend(found.links);
        layer.links.sort_by_key(|link| (link.from, link.to));
        assign_traverse_types(settings, layer);
    }
}

pub(crate) fn scene<'a>(ground: &'a Ground, layer: &'a Layer) -> Scene<'a> {
    // `prune` must give what a bake with its probes and its greater area does, so neither counts here.
    let least_m2 =
        ground.settings.prune.min_island_area.min(PruneSettings::default().min_island_area);
    let is_small = navbake_prune::internal::small_polygons(layer, least_m2);
    Scene::new(&layer.mesh, ground.collider(), &layer.agent, ground.settings.linking)
        .with_pads(&ground.triggers.all)
        .with_ladders(&ground.triggers.ladders)
        .with_water(&ground.triggers.water)
        .with_platforms(&ground.triggers.movers.platforms)
        .with_doors(&ground.triggers.movers.doors)
        .with_areas(ground.areas(&layer.agent))
        .with_area_types(&ground.area_types)
        .with_cancel(ground.cancel)
        .with_square(ground.square)
        .with_traverse_types(&ground.settings.traverse_types)
        .with_small_polygons(&is_small, &crate::islands::anchors(ground, &[], &layer.agent))
}

/// Puts the links of a stretch of the Z axis into the cache.
pub(crate) fn cache_stripe(
    ground: &Ground,
    layer: &Layer,
    stripe_m: Range<f64>,
    progress: Progress,
) {
    let observer = SearchObserver::new(ground, layer, progress);
    navbake_links::cache_stripe(&scene(ground, layer), &observer, stripe_m);
}

/// Reports one layer's search, and keeps its results in the cache.
struct SearchObserver<'a, 'g> {
    ground: &'a Ground<'g>,
    agent: &'a Agent,
    /// A hash of all the settings that the search reads.
    settings: Key,
    progress: Progress<'a>,
}

impl<'a, 'g> SearchObserver<'a, 'g> {
    fn new(ground: &'a Ground<'g>, layer: &'a Layer, progress: Progress<'a>) -> Self {
        let Settings { linking, traverse_types, .. } = ground.settings;
        let settings = format!(
            "{:?}",
            (&layer.agent, layer.mesh.lattice(), linking, traverse_types, &ground.area_types)
        );
        let settings = Key::of(|hasher| settings.hash(hasher));
        Self { ground, agent: &layer.agent, settings, progress }
    }
}

impl Observer for SearchObserver<'_, '_> {
    fn plan(&self, steps: usize) {
        self.progress.plan(steps);
    }

    fn advance(&self) {
        self.progress.advance(1);
    }

    fn memory(&self) -> Option<&dyn LinkCache> {
        self.ground.store.as_ref().map(|_| self as &dyn LinkCache)
    }
}

impl LinkCache for SearchObserver<'_, '_> {
    fn name(&self, level_within: Option<[DVec2; 2]>, seen: &[i32]) -> u128 {
        let key = Key::of(|hasher| {
            (&self.settings, seen).hash(hasher);
            if let Some((bounds, store)) = level_within.zip(self.ground.store.as_ref()) {
                store.hash_within(self.ground.collider(), bounds).hash(hasher);
                self.ground.hash_markings(bounds, self.agent, hasher);
            }
        });
        key.0
    }

    fn recall(&self, name: u128) -> Option<CachedLinks> {
        self.ground.store.as_ref()?.get(Key(name))
    }

    fn remember(&self, name: u128, result: &CachedLinks) {
        self.ground.store.iter().for_each(|store| store.put(Key(name), result));
    }
}

/// Rows with one name are one type. Only authored links can still be forbidden here; they go.
fn assign_traverse_types(settings: &Settings, layer: &mut Layer) {
    let rows = &settings.traverse_types;
    for row in rows {
        if !layer.traverse_types.contains(&row.name) {
            layer.traverse_types.push(row.name.clone());
        }
    }
    let mut links = std::mem::take(&mut layer.links);
    links.retain_mut(|link| {
        let offset = layer.mesh.lattice().to_metres(link.end() - link.start);
        let permit = Permit::of(rows, &layer.agent.name, layer.kind_name(link.kind), offset);
        if let Permit::Typed(row) = permit {
            let mut named = (0..).zip(&layer.traverse_types);
            link.traverse_type = named.find(|it| *it.1 == rows[row].name).map(|it| it.0);
        }
        !matches!(permit, Permit::Forbidden(_))
    });
    layer.links = links;
}
