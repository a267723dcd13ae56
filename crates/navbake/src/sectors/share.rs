//! Bakes one sector, with what is around it, and packs the result.

use std::cell::LazyCell;
use std::collections::{BTreeMap, BTreeSet};
use std::hash::Hash;
use std::sync::{Mutex, PoisonError};

use glam::DVec3;
use navbake_geometry::{Bounds, flat};
use navbake_level::Marker;
use navbake_level::internal::Survey;
use navbake_links::Tally;
use navbake_model::internal::chunks::{square_of, tile_of};
use navbake_model::internal::{LayerParts, MeshCopies};
use navbake_model::{Agent, Layer, LinkKind, Locator, Nav, Removal};
use serde::{Deserialize, Serialize};

use super::plan::Plan;
use super::window::{self, Region};
use crate::cache::Key;
use crate::ground::{Ground, Index};
use crate::idle_areas;
use crate::recorded::recorded_agent;
use crate::triggers::Triggers;
use crate::walk_mesh;
use crate::window::Window;
use crate::{
    BakeError, Cache, Event, Progress, Settings, areas, authored, islands, linking, pipeline,
    probes,
};

/// What one sector adds to a bake.
#[derive(Serialize, Deserialize)]
pub(super) struct Share {
    /// One for each of the settings' agents.
    pub pieces: Vec<Piece>,
    pub warnings: Vec<String>,
    /// The indices of the areas that mark no ground here.
    pub idle_areas: Vec<usize>,
    /// The probe of each marker in the sector, after that marker's index.
    pub marked_probes: Vec<(usize, DVec3)>,
}

/// A sector's polygons, their neighbours, its links and the polygons at the ends of those. No island has
/// been removed yet.
#[derive(Serialize, Deserialize)]
pub(super) struct Piece {
    /// A plain file of one layer.
    file: Vec<u8>,
    /// Every tile that it has a polygon of, in order.
    pub tiles: Vec<Tile>,
    /// For each polygon, how many of its tile's come before it.
    pub ordinals: Vec<u32>,
    pub verdicts: Vec<Verdict>,
    /// The polygons that the sector's probes stand on.
    pub probed: Vec<u32>,
    pub tally: Tally,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
pub(super) struct Tile {
    pub index: [i32; 2],
    /// That of its chunk.
    pub square: [i32; 2],
    pub polygons: u32,
    pub is_own: bool,
}

/// What a sector makes of a polygon's island. Among sectors, the greatest counts.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(super) enum Verdict {
    Buried,
    Small,
    Stays,
}

impl Piece {
    pub fn unpack(&self) -> Layer {
        navbake_format::decode(&self.file)
            .expect("it was encoded by this version")
            .layers
            .swap_remove(0)
    }
}

/// What all sectors have in common.
pub(super) struct Site<'a> {
    settings: &'a Settings,
    survey: &'a Survey,
    plan: &'a Plan,
    triggers: Triggers,
    markers: Vec<Marker>,
}

/// A sector's layers with all that they show, and for each of their polygons whether it seems buried.
struct View<'a> {
    ground: &'a Ground<'a>,
    nav: Nav,
    buried: Vec<Vec<bool>>,
}

impl<'a> Site<'a> {
    pub fn new(
        settings: &'a Settings,
        survey: &'a Survey,
        plan: &'a Plan,
        progress: Progress,
    ) -> Self {
        let triggers = Triggers::find(survey.furniture(), settings, progress);
        Self {
            settings,
            survey,
            plan,
            triggers,
            markers: probes::markers(survey.furniture(), settings).0,
        }
    }

    /// If a link leaves the region that was expected, it may pass through what was not in view. The sector is
    /// then baked again with a larger one.
    pub fn share(
        &self,
        sector: [i32; 2],
        cache: Option<&Cache>,
        progress: Progress,
    ) -> Result<Share, BakeError> {
        let mut region =
            window::of_sector(self.plan.square(sector), self.plan, self.settings, &self.triggers);
        loop {
            let stored = cache.map(|cache| (cache, self.key(sector, &region)));
            let outcome = match stored.and_then(|(cache, key)| cache.get(key)) {
                Some(outcome) => outcome,
                None => {
                    let outcome = self.attempt(sector, &region, cache, progress)?;
                    stored.inspect(|(cache, key)| cache.put(*key, &outcome));
                    outcome
                }
            };
            let beyond = match outcome {
                Ok(share) => return Ok(share),
                Err(boxes) => boxes.into_iter().map(Bounds::of),
            };
            let beyond = beyond.map(|it| it.grown(DVec3::splat(self.plan.influence_m)));
            region = Region::new(region.boxes.iter().copied().chain(beyond));
        }
    }

    /// Tiles that touch the region are whole only if those around them are meshed too.
    fn sees(&self, region: &Region, bounds: Bounds) -> bool {
        region.is_near(bounds, 2.0 * (self.plan.tile_m + self.plan.apron_m))
    }

    fn key(&self, sector: [i32; 2], region: &Region) -> Key {
        let (settings, furniture) = (self.settings, self.survey.furniture());
        let mut nav = pipeline::describe(furniture, settings);
        let sources = std::mem::take(&mut nav.sources);
        let Triggers { all, ladders, water, movers, .. } = &self.triggers;
        let fixtures =
            (all, ladders, water, &movers.platforms, &movers.doors, self.triggers.names());
        let areas = areas::find(furniture, settings, Progress::silent());
        let volumes = Vec::from_iter(areas.iter().map(|(.., extent)| extent));
        let routes =
            Vec::from_iter(settings.expectations.iter().map(|it| (it.from, it.to, &it.agent)));
        let wishes =
            (&settings.agents, &settings.prune, settings.with_links, routes, &self.markers);
        Key::of(|hasher| {
            format!(
                "{:?}",
                (nav, fixtures, volumes, wishes, self.plan.square(sector), &region.boxes)
            )
            .hash(hasher);
            self.survey
                .files_in(|it| self.sees(region, it))
                .for_each(|it| sources[it].hash.hash(hasher));
        })
    }

    /// The share, or else the corners of boxes around where its links leave the region.
    fn attempt(
        &self,
        sector: [i32; 2],
        region: &Region,
        cache: Option<&Cache>,
        progress: Progress,
    ) -> Result<Result<Share, Vec<[DVec3; 2]>>, BakeError> {
        let level = self.survey.level_in(|bounds| self.sees(region, bounds))?;
        let (events, index) = (Mutex::new(Vec::new()), Index::new());
        let listener = |event| {
            if matches!(event, Event::Warning(_) | Event::Linked(..)) {
                events.lock().unwrap_or_else(PoisonError::into_inner).push(event);
            }
        };
        // A pattern may well match nothing in one sector.
        let mut ground =
            Ground::new(&level, self.settings, &index, progress.diverted(&drop)).with_cache(cache);
        ground.square = self.plan.square(sector);
        let mut view = self.mesh(&ground, region, progress.diverted(&drop))?;
        let (probes, marked_probes) = self.probes(&view);
        let idle_areas =
            idle_areas::idle(&ground, &view.nav.layers).into_iter().map(|it| it.0).collect();
        link(&mut view, &probes, progress.diverted(&listener))?;
        let swept = view.nav.layers.iter().flat_map(|layer| {
            let generated =
                layer.links.iter().filter(|it| !matches!(it.kind, LinkKind::Authored(_)));
            generated.flat_map(move |link| Region::swept_by(layer, link))
        });
        let beyond =
            Vec::from_iter(swept.filter(|&it| !region.holds(it)).map(|it| [it.min, it.max]));
        if !beyond.is_empty() {
            return Ok(Err(beyond));
        }
        let pieces = (0..view.nav.layers.len())
            .map(|index| self.piece(&view, index, sector, region, &probes));
        let pieces = pieces.collect::<Result<_, _>>()?;
        let mut share = Share { pieces, warnings: Vec::new(), idle_areas, marked_probes };
        share.take_note(events.into_inner().unwrap_or_else(PoisonError::into_inner));
        Ok(Ok(share))
    }

    fn mesh<'g>(
        &self,
        ground: &'g Ground<'g>,
        region: &Region,
        progress: Progress,
    ) -> Result<View<'g>, BakeError> {
        let agents = self.settings.agents.iter().map(|agent| recorded_agent(agent, false));
        let agents: Vec<Agent> = agents.collect();
        let is_wanted =
            |tile: Window| region.is_near(Bounds::of(tile.map(flat::to_3d)), self.plan.tile_m);
        let meshes = walk_mesh::build(ground, &agents, &is_wanted, progress)?;
        let (mut nav, mut buried) = (pipeline::describe(ground.level, self.settings), Vec::new());
        for (agent, walk) in agents.into_iter().zip(meshes) {
            let mut layer = Layer::new(agent, walk.mesh, Vec::new());
            ground.triggers.movers.record(&mut layer);
            nav.layers.push(layer);
            buried.push(walk.is_buried);
        }
        Ok(View { ground, nav, buried })
    }

    /// All of the sector's probes, and those of its markers after their indices.
    fn probes(&self, View { ground, nav, buried }: &View) -> (Vec<DVec3>, Vec<(usize, DVec3)>) {
        let own =
            self.markers.iter().enumerate().filter(|(_, it)| ground.owns(it.low.midpoint(it.high)));
        let (indices, markers): (Vec<usize>, Vec<Marker>) = own.unzip();
        let mut probes = probes::prune_settings(self.settings, &markers, nav, buried).probes;
        let marked = probes.split_off(self.settings.prune.probes.len());
        probes.retain(|&probe| ground.owns(nav.frame.to_bake(probe)));
        probes.extend(&marked);
        (probes, indices.into_iter().zip(marked).collect())
    }

    fn piece(
        &self,
        view: &View,
        index: usize,
        sector: [i32; 2],
        region: &Region,
        probes: &[DVec3],
    ) -> Result<Piece, BakeError> {
        let layer = &view.nav.layers[index];
        let (mesh, mut tiles) = (&layer.mesh, BTreeMap::new());
        let name = |polygon: u32| {
            let index = tile_of(mesh, polygon);
            let square = square_of(index, mesh.lattice(), self.plan.chunk_m);
            let is_own = self.plan.sector_of(square) == sector;
            let tile = tiles.entry(index).or_insert(Tile { index, square, polygons: 0, is_own });
            tile.polygons += 1;
            (index, tile.polygons - 1, is_own)
        };
        let names: Vec<([i32; 2], u32, bool)> = mesh.polygons().map(name).collect();
        let probed = probed_polygons(layer, view, probes);
        let own = mesh.polygons().filter(|&it| names[it as usize].2);
        let around = own.flat_map(|it| mesh.neighbors(it).chain([it]));
        let ends = layer.links.iter().flat_map(|link| [link.from, link.to]);
        let kept =
            Vec::from_iter(BTreeSet::from_iter(around.chain(ends).chain(probed.iter().copied())));
        let (verdicts, number) =
            (self.verdicts(view, index, region, probes), |it| renumbered(&kept, it));
        let used = BTreeSet::from_iter(kept.iter().map(|&it| names[it as usize].0));
        Ok(Piece {
            file: pack(&view.nav, layer, &kept)?,
            tiles: used.iter().map(|index| tiles[index]).collect(),
            ordinals: kept.iter().map(|&it| names[it as usize].1).collect(),
            verdicts: kept.iter().map(|&it| verdicts[it as usize]).collect(),
            probed: probed.into_iter().map(number).collect(),
            tally: Tally::default(),
        })
    }

    /// An island that reaches out of the region may go on to be large, or to lie in the open, so it stays.
    fn verdicts(
        &self,
        view: &View,
        index: usize,
        region: &Region,
        probes: &[DVec3],
    ) -> Vec<Verdict> {
        let (layer, half_tile_m) = (&view.nav.layers[index], self.plan.tile_m / 2.0);
        let is_far = |&polygon: &u32| {
            layer.mesh.corners(polygon).any(|it| !region.is_near(Bounds::of([it]), half_tile_m))
        };
        let far: Vec<u32> = layer.mesh.polygons().filter(is_far).collect();
        let anchors = islands::anchors(view.ground, probes, &layer.agent);
        let fates =
            islands::strays(self.settings, &view.buried[index], &anchors).fates(layer, &far);
        let verdict = |fate| match fate {
            None => Verdict::Stays,
            Some(Removal::Buried) => Verdict::Buried,
            Some(_) => Verdict::Small,
        };
        fates.into_iter().map(verdict).collect()
    }
}

impl Share {
    /// Keeps the warnings of the search, and its tally for each agent in turn.
    fn take_note(&mut self, events: Vec<Event>) {
        let mut pieces = self.pieces.iter_mut();
        for event in events {
            if let Event::Linked(_, tally) = event {
                pieces.next().into_iter().for_each(|piece| piece.tally = tally);
            } else if let Event::Warning(text) = event {
                self.warnings.push(text);
            }
        }
    }
}

fn link(
    View { ground, nav, .. }: &mut View,
    probes: &[DVec3],
    progress: Progress,
) -> Result<(), BakeError> {
    let mut faults: Vec<BakeError> = Vec::new();
    for layer in nav.layers.iter_mut().filter(|_| ground.settings.with_links) {
        faults.extend(authored::add(ground, layer).into_iter().map(Into::into));
    }
    BakeError::of_all(faults.into_iter().chain(probes::named_faults(
        ground.settings,
        nav,
        probes,
    )))?;
    if ground.settings.with_links {
        linking::add(ground, &mut nav.layers, progress);
    }
    progress.go_on()
}

fn probed_polygons(layer: &Layer, view: &View, probes: &[DVec3]) -> Vec<u32> {
    let locator = LazyCell::new(|| Locator::new(&layer.mesh));
    let places =
        probes.iter().filter_map(|&it| locator.place(view.nav.frame.to_bake(it), &layer.agent));
    places.map(|point| point.polygon).collect()
}

fn renumbered(kept: &[u32], polygon: u32) -> u32 {
    kept.partition_point(|&it| it < polygon) as u32
}

/// A plain file of a layer's links and of some of its polygons, in rising order.
fn pack(whole: &Nav, layer: &Layer, kept: &[u32]) -> Result<Vec<u8>, BakeError> {
    let mut piece = layer.emptied();
    (piece.mesh, piece.links) = (layer.mesh.gather(kept.iter().copied()), layer.links.clone());
    for link in &mut piece.links {
        [link.from, link.to] = [link.from, link.to].map(|end| renumbered(kept, end));
    }
    let mut nav = Nav::default();
    (nav.area_types, nav.layers) = (whole.area_types.clone(), vec![piece]);
    Ok(navbake_format::encode(&nav).map_err(navbake_prune::PruneError::from)?)
}
