//! Bakes a level that is too large for memory, one *sector* at a time.
//!
//! `plan` parts the level into sectors, which are squares of whole chunks. `window` says what a sector must
//! see: a margin around it, and wherever its triggers and links lead. `share` bakes that as an ordinary level,
//! and keeps the result packed. A tile's mesh is the same in every window, so `numbering` can name each
//! polygon by its tile. `islands` then judges the islands of the whole world, and `pieces` hands the shares to
//! the encoder one by one.
//!
//! A share keeps every link that its own search relied on, even one that starts in the next sector, and an
//! island stays if any sector needs it. So no route depends on two sectors making the same choice.

mod islands;
mod numbering;
mod pieces;
mod plan;
mod share;
mod window;

use std::borrow::Cow;
use std::path::PathBuf;

use navbake_level::internal::{Furnishing, LevelPlaces, Survey};
use navbake_level::{Pattern, diagnose};
use navbake_links::Tally;
use navbake_model::internal::chunks::Pieces;
use navbake_model::{Nav, Space};

use self::pieces::PiecedLayer;
use self::plan::Plan;
use self::share::{Piece, Share};
pub(crate) use self::window::Region;
use crate::error::explain;
use crate::framing;
use crate::idle_areas;
use crate::{
    BakeError, Cache, PadPlace, Progress, Settings, Shard, Stage, empty_layers, pipeline, probes,
    spaces,
};

/// A level of many files, which is baked in sectors. Each reads only the files that it needs, so the memory
/// that it takes follows the size of a sector, and not that of the level.
#[derive(Debug)]
pub struct OpenWorld<'a> {
    settings: Cow<'a, Settings>,
    survey: Survey,
    plan: Plan,
}

impl<'a> OpenWorld<'a> {
    /// The usual width of a sector, in metres. A town then bakes in about 300 MB, and the margins add a
    /// fifth to the work.
    pub const SECTOR_M: f64 = 1024.0;

    /// Reads the level's files one by one, to learn where each lies. It gives `None` if the level is to be
    /// [baked whole](crate::bake): if it is one file or fits in one sector, if the settings give no chunk size,
    /// or if an agent has another space than the walk mesh.
    pub fn survey(
        settings: &'a Settings,
        sector_m: f64,
        progress: Progress,
    ) -> Result<Option<Self>, BakeError> {
        settings.validate()?;
        if sector_m.is_nan() || sector_m <= 0.0 {
            return Err(BakeError::SectorSize(sector_m));
        }
        let all_walk = settings.agents.iter().all(|agent| agent.space == Space::Mesh);
        let chunk_m =
            settings.grid.chunk_size.filter(|_| all_walk && settings.level.files.len() > 1);
        let Some(chunk_m) = chunk_m else { return Ok(None) };
        // A file of props says little about the level's units and axes, so only the largest is asked.
        let mut largest = (0, Vec::new());
        let surveyed = progress.stage(Stage::Read, || {
            survey(settings, |file| {
                if file.triangle_count() > largest.0 {
                    largest = (file.triangle_count(), diagnose(file));
                }
            })
        })?;
        let Some(survey) = surveyed else { return Ok(None) };
        let settings = settings.placed_in(survey.furniture())?;
        let Some(plan) = Plan::new(&survey, &settings, [chunk_m, sector_m])? else {
            return Ok(None);
        };
        survey.furniture().warnings().iter().for_each(|warning| progress.warn(warning));
        settings.marker_warnings().iter().for_each(|warning| progress.warn(warning));
        largest.1.iter().for_each(|hint| progress.warn(explain(hint)));
        Ok(Some(Self { settings, survey, plan }))
    }

    /// Every file that the level comes from, as [`Level::paths`](crate::Level::paths) lists them.
    pub fn paths(&self) -> &[PathBuf] {
        self.survey.furniture().paths()
    }

    /// The bytes of the baked file. A cache never changes them.
    pub fn bake(&self, cache: Option<&Cache>, progress: Progress) -> Result<Vec<u8>, BakeError> {
        let shares = self.shares(&self.plan.sectors, cache, progress)?;
        cache.inspect(|cache| pipeline::report_cache(cache, progress));
        let mut nav = self.describe(&shares, progress);
        let layers = progress.stage(Stage::Prune, || self.layers(&shares, &nav, progress))?;
        nav.layers = layers.iter().map(|layer| layer.head.clone()).collect();
        empty_layers::record_skipped(&mut nav, &self.settings);
        progress.go_on()?;
        let encoded = progress
            .stage(Stage::Encode, || navbake_format::internal::encode_pieces(&nav, &layers));
        Ok(encoded.map_err(navbake_prune::PruneError::from)?)
    }

    /// Puts some of the sectors into a cache, for [`Self::bake`] to assemble.
    pub fn bake_shard(
        &self,
        cache: &Cache,
        shard: Shard,
        progress: Progress,
    ) -> Result<(), BakeError> {
        let sectors = &self.plan.sectors;
        self.shares(&sectors[shard.among(sectors.len())], Some(cache), progress)?;
        let (used, failure) = cache.finish();
        progress.cached(used);
        Ok(failure.map_or(Ok(()), Err)?)
    }

    fn shares(
        &self,
        sectors: &[[i32; 2]],
        cache: Option<&Cache>,
        progress: Progress,
    ) -> Result<Vec<Share>, BakeError> {
        BakeError::of_all(probes::markers(self.survey.furniture(), &self.settings).1)?;
        let site = share::Site::new(&self.settings, &self.survey, &self.plan, progress);
        progress.stage(Stage::Sectors, || {
            progress.plan(sectors.len());
            let share = |&sector: &[i32; 2]| {
                let share = progress.go_on().and_then(|()| site.share(sector, cache, progress))?;
                share.warnings.iter().for_each(|warning| progress.warn(warning));
                progress.advance(1);
                Ok(share)
            };
            sectors.iter().map(share).collect()
        })
    }

    /// The file with no layers yet. It also tells what only all shares together show.
    fn describe(&self, shares: &[Share], progress: Progress) -> Nav {
        let settings = &*self.settings;
        let is_idle = |index: &usize| shares.iter().all(|share| share.idle_areas.contains(index));
        let idle = (0..settings.areas.len()).filter(is_idle);
        idle.for_each(|index| idle_areas::warn_of_one(settings, index, progress));
        for (index, agent) in settings.agents.iter().enumerate().filter(|_| settings.with_links) {
            let mut tally = Tally::default();
            shares.iter().for_each(|share| tally += share.pieces[index].tally);
            progress.linked(&agent.name, tally);
        }
        let mut marked = Vec::from_iter(shares.iter().flat_map(|share| &share.marked_probes));
        marked.sort_by_key(|(marker, _)| marker);
        let mut nav = pipeline::describe(self.survey.furniture(), settings);
        nav.prune = settings.prune.without_objects();
        nav.prune.probes.extend(marked.into_iter().map(|(_, probe)| probe));
        pipeline::warn_of_idle_keep(&nav.prune, progress);
        nav
    }

    /// One for each agent that has any ground.
    fn layers<'s>(
        &self,
        shares: &'s [Share],
        nav: &Nav,
        progress: Progress,
    ) -> Result<Vec<PiecedLayer<'s>>, BakeError> {
        let layer = |index: usize| {
            let pieces: Vec<&Piece> = shares.iter().map(|share| &share.pieces[index]).collect();
            let layer = PiecedLayer::new(pieces, self.plan.chunk_m, nav.prune.keep)?;
            if nav.prune.probes.is_empty() {
                crate::islands::warn_of_buried(
                    &layer.head,
                    || layer.area_m2,
                    &self.settings,
                    progress,
                );
            }
            Ok(layer)
        };
        let layers: Vec<_> = (0..self.settings.agents.len()).map(layer).collect();
        let name_if_empty =
            |it: &PiecedLayer| it.layout().chunks().is_empty().then(|| it.head.agent.name.clone());
        let has_lost = |name: &str| {
            layers.iter().flatten().any(|it| it.head.agent.name == name && it.head.pruned.is_some())
        };
        let pruned: Vec<&str> =
            self.settings.agents.iter().map(|it| &*it.name).filter(|it| has_lost(it)).collect();
        let fault = |agent: String| match pruned.contains(&&*agent) {
            true => {
                BakeError::OnlySmallIslands { agent, min_island_area: nav.prune.min_island_area }
            }
            false => BakeError::NothingWalkable {
                level: spaces::name_of(self.survey.furniture()),
                agent,
            },
        };
        empty_layers::sort_out(layers, name_if_empty, fault, &self.settings, progress)
    }
}

/// Pads, spawn points and the objects that stand for positions are furniture, so that every part of the level numbers them alike.
pub(crate) fn survey(
    settings: &Settings,
    mut inspect: impl FnMut(&crate::Level),
) -> Result<Option<Survey>, BakeError> {
    let mut furnishing = Furnishing::default();
    furnishing.objects.extend(settings.prune.probe_objects.iter().map(|it| Pattern::new(it)));
    furnishing.objects.extend(settings.named_objects().map(Pattern::new));
    for pad in &settings.pads {
        match &pad.place {
            PadPlace::Object { object } => furnishing.objects.push(Pattern::new(object)),
            PadPlace::Material { material } => furnishing.materials.push(Pattern::new(material)),
            PadPlace::Disc { .. } | PadPlace::Volume(_) => {}
        }
    }
    let (files, options) = (&settings.level.files, framing::read_options(settings));
    let Some(first) = Survey::new(files, options.clone(), furnishing.clone(), &mut inspect)? else {
        return Ok(None);
    };
    // A marker may name a solid object in any file, which only a second reading can keep.
    let mut unknown = Settings::named_by_markers(first.furniture())?;
    unknown.retain(|name| first.furniture().places_named(name, None).is_empty());
    if unknown.is_empty() {
        return Ok(Some(first));
    }
    furnishing.objects.extend(unknown.iter().map(|name| Pattern::new(name)));
    Ok(Survey::new(files, options, furnishing, inspect)?)
}
