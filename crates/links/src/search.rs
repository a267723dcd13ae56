//! The search for all of a layer's links.
//!
//! Blocks are searched in parallel, in two rounds: near pairs, then far ones. A block sees its own
//! links so far, and its neighbours' from the round before. So a long flight is not kept where a
//! short one next door serves, and yet no result depends on threads, or on anything far away.

use std::ops::{AddAssign, Range};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};

use navbake_geometry::workers;
use navbake_model::Link;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use crate::blocks::{Block, Blocks};
use crate::cache::{LinkCache, Neighbourhood};
use crate::graph::LinkGraph;
use crate::pairs::{Band, Pairs};
use crate::routes::Routes;
use crate::select::{STEPS, select};
use crate::widen::remove_repeats;
use crate::{PadTrouble, Scene, ladders, triggers, twins};

/// The search moves across the level so many blocks a thread at a time, and holds only their samples.
const BATCH_BLOCKS: usize = 64;

/// How many moves got how far.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Tally {
    /// Within the agent's reach, by its parameters alone.
    pub candidates: u64,
    /// Flown without a fault. Candidates that would shorten no route are not flown.
    pub proven: u64,
    /// Made into links.
    pub kept: u64,
}

impl AddAssign for Tally {
    fn add_assign(&mut self, other: Self) {
        self.candidates += other.candidates;
        self.proven += other.proven;
        self.kept += other.kept;
    }
}

/// What a search found.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Found {
    /// In no particular order, but always the same one.
    pub links: Vec<Link>,
    /// How they were arrived at.
    pub tally: Tally,
    /// What is wrong with pads and teleporters, each with its index.
    pub pad_troubles: Vec<(usize, PadTrouble)>,
    /// The indices of the ladders that have no link.
    pub idle_ladders: Vec<usize>,
}

impl Found {
    pub(crate) fn add(&mut self, other: Self) {
        self.links.extend(other.links);
        self.tally += other.tally;
        self.pad_troubles.extend(other.pad_troubles);
        self.idle_ladders.extend(other.idle_ladders);
    }

    fn of_links(links: Vec<Link>) -> Self {
        let count = links.len() as u64;
        Self {
            links,
            tally: Tally { candidates: count, proven: count, kept: 0 },
            ..Self::default()
        }
    }
}

/// Follows a search, and may store its results.
pub trait Observer: Sync {
    /// The search has this many steps.
    fn plan(&self, _steps: usize) {}
    /// One more of them is done.
    fn advance(&self) {}
    /// Where results are kept from one bake to the next.
    fn memory(&self) -> Option<&dyn LinkCache> {
        None
    }
}

/// Does nothing.
impl Observer for () {}

/// Finds a scene's links.
pub fn generate(scene: &Scene, observer: &dyn Observer) -> Found {
    let own = LayerSearch::new(scene, observer).run(f64::NEG_INFINITY..f64::INFINITY);
    let mut all = Found::default();
    if scene.cancel.is_set() {
        return all;
    }
    own.into_iter().for_each(|found| all.add(found));
    all.add(triggers::search(scene, &all.links));
    for (index, ladder) in scene.ladders.iter().enumerate() {
        let links = ladders::search(scene, ladder);
        all.idle_ladders.extend(links.is_empty().then_some(index));
        all.add(Found::of_links(links));
    }
    remove_repeats(&mut all.links);
    all.add(Found::of_links(twins::find(scene, &all.links)));
    let first_fault =
        || all.links.iter().find_map(|link| Some((scene.limit.validator.check(link).err()?, link)));
    debug_assert_eq!(first_fault(), None);
    all.tally.kept = all.links.len() as u64;
    all
}

/// Searches only the blocks whose middles lie in a stretch of the Z axis, to fill the cache.
pub fn cache_stripe(scene: &Scene, observer: &dyn Observer, stripe_m: Range<f64>) {
    LayerSearch::new(scene, observer).run(stripe_m);
}

struct LayerSearch<'a> {
    scene: &'a Scene<'a>,
    observer: &'a dyn Observer,
    blocks: Blocks,
    /// What the cache calls each block's neighbourhood.
    names: Vec<OnceLock<u128>>,
}

impl<'a> LayerSearch<'a> {
    fn new(scene: &'a Scene<'a>, observer: &'a dyn Observer) -> Self {
        let blocks = Blocks::new(scene);
        Self { scene, observer, names: vec![OnceLock::new(); blocks.all.len()], blocks }
    }

    fn run(&mut self, stripe_m: Range<f64>) -> Vec<Found> {
        let blocks = &self.blocks;
        let before = |z_m: f64| {
            blocks.all.partition_point(|it| (f64::from(it.index.y) + 0.5) * blocks.side_m < z_m)
        };
        let within =
            |margin_m: f64| before(stripe_m.start - margin_m)..before(stripe_m.end + margin_m);
        let (own, seen) =
            (within(0.0), within((blocks.reach_m / blocks.side_m).ceil() * blocks.side_m));
        self.observer.plan(STEPS * (own.len() + seen.len()));
        let (mut near, mut far) = (vec![Found::default(); seen.start], Vec::new());
        let (reach_m, batch) = (blocks.reach_m, BATCH_BLOCKS * rayon::current_num_threads());
        for first in own.clone().step_by(batch) {
            let end = own.end.min(first + batch);
            let known = self.blocks.rows_around(end - 1, reach_m).end.min(seen.end);
            self.blocks.forget_samples(0..self.blocks.rows_around(first, reach_m).start);
            near.extend(self.round(near.len()..known, Band::Near, &[]));
            far.extend(self.round(first..end, Band::Far, &near));
        }
        near.extend(self.round(near.len()..seen.end, Band::Near, &[]));
        near.extend(far);
        near
    }

    fn round(&self, range: Range<usize>, band: Band, earlier: &[Found]) -> Vec<Found> {
        let blocks = &self.blocks;
        if band == Band::Near && !range.is_empty() && self.observer.memory().is_none() {
            // Otherwise one thread would wait while another samples a block that both need.
            let sampled = range.start..blocks.rows_around(range.end - 1, blocks.segment_m).end;
            self.heaviest_first(sampled, |index| {
                _ = blocks.samples(self.scene, &blocks.all[index])
            });
        }
        self.heaviest_first(range, |index| self.search_block(index, band, earlier))
    }

    /// `work` of each block, in their order, with no long one left for last.
    fn heaviest_first<T: Send>(
        &self,
        range: Range<usize>,
        work: impl Fn(usize) -> T + Sync,
    ) -> Vec<T> {
        let weight = |&index: &usize| self.blocks.all[index].weight();
        workers::map(&Vec::from_iter(range), weight, |(), &index| work(index))
    }

    /// The slabs of a block are searched side by side, as blocks are.
    fn search_slabs(
        &self,
        block: &Block,
        band: Band,
        near: &Neighbourhood,
        known: &[&Link],
    ) -> Found {
        let (scene, blocks, observer) = (self.scene, &self.blocks, self.observer);
        let (slabs, steps) = (blocks.slabs(scene, block), AtomicUsize::new(0));
        let advance = || {
            if (steps.fetch_add(1, Ordering::Relaxed) + 1).is_multiple_of(slabs.len()) {
                observer.advance();
            }
        };
        let search = |heights_m: &Range<f64>| {
            let mut network = LinkGraph::default();
            known.iter().for_each(|link| _ = network.add(scene.mesh, scene.agent, link));
            let routes = Routes::new(scene.mesh, network).within(&near.polygons);
            select(scene, &Pairs::find(scene, blocks, block, band, heights_m), routes, &advance)
        };
        let mut all = Found::default();
        slabs
            .par_iter()
            .map(search)
            .collect::<Vec<_>>()
            .into_iter()
            .for_each(|found| all.add(found));
        all
    }

    /// `earlier` holds each block's links from the round before, if there was one.
    fn search_block(&self, index: usize, band: Band, earlier: &[Found]) -> Found {
        let (scene, blocks, block) = (self.scene, &self.blocks, &self.blocks.all[index]);
        if scene.cancel.is_set() {
            return Found::default();
        }
        let near = Neighbourhood::new(scene, blocks, block);
        let around = blocks.around(block, blocks.reach_m).filter_map(|other| earlier.get(other));
        let known: Vec<&Link> =
            around.flat_map(|found| &found.links).filter(|link| near.holds(link)).collect();
        let search = || self.search_slabs(block, band, &near, &known);
        let Some(cache) = self.observer.memory() else { return search() };
        let place = self.names[index]
            .get_or_init(|| cache.name(Some(near.bounds), &near.describe(scene, blocks, block)));
        let mut seen: Vec<i32> = (0..4).map(|word| (place >> (32 * word)) as i32).collect();
        seen.push(band as i32);
        seen.extend(known.iter().flat_map(|link| near.encode(link)));
        let name = cache.name(None, &seen);
        let stored = cache.recall(name).and_then(|stored| near.restore(&stored));
        stored.inspect(|_| (0..STEPS).for_each(|_| self.observer.advance())).unwrap_or_else(|| {
            let found = search();
            if !scene.cancel.is_set() {
                cache.remember(name, &near.store(&found));
            }
            found
        })
    }
}
