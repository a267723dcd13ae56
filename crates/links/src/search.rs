//! The search for the agent's own moves.
//!
//! Blocks are searched in parallel, in two rounds. `Round::Marches` has the near gaps, straight out
//! from the border, and `Round::Pairs` has the far ones, between groups of samples. A block sees its own
//! links so far, and its neighbours' from the round before. So a long flight is not kept where a
//! short one next door serves, and yet no result depends on threads, or on anything far away.

use std::ops::Range;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};

use navbake_geometry::flat;
use navbake_geometry::internal::{is_in_square, workers};
use navbake_model::Link;
use rayon::prelude::*;

use crate::blocks::{Block, Blocks};
use crate::cache::{LinkCache, Neighbourhood, Shapes, words_of};
use crate::found::Found;
use crate::internal::SceneSetup;
use crate::sample::border::EdgeSample;
use crate::sample::leads::{Round, sources};
use crate::scene::Scene;
use crate::scrambles;
use crate::select::graph::LinkGraph;
use crate::select::routes::Routes;
use crate::select::spanner::{STEPS, select};

/// The search moves across the level so many blocks a thread at a time, and holds only their samples.
const BATCH_BLOCKS: usize = 64;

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

/// The drops, jumps, climbs and dashes that are needed beside some `given` links, which are ordered by
/// the polygon that they start on.
pub(crate) fn own_moves(scene: &Scene, observer: &dyn Observer, given: &[Link]) -> Found {
    let mut all = Found::default();
    let search = &mut LayerSearch { given, ..LayerSearch::new(scene, observer) };
    search.run().into_iter().for_each(|found| all.add(found));
    all
}

/// Searches only the blocks whose middles lie in a stretch of the Z axis, to fill the cache.
pub fn cache_stripe(scene: &Scene, observer: &dyn Observer, stripe_m: Range<f64>) {
    let [low, high] = scene.square;
    let scene = scene.clone().with_square([low.with_y(stripe_m.start), high.with_y(stripe_m.end)]);
    LayerSearch::new(&scene, observer).run();
}

struct LayerSearch<'a> {
    scene: &'a Scene<'a>,
    observer: &'a dyn Observer,
    given: &'a [Link],
    blocks: Blocks,
    /// The cache, if there is one, with what it calls each polygon.
    cache: Option<(&'a dyn LinkCache, Shapes)>,
    /// What the cache calls each block's neighbourhood.
    names: Vec<OnceLock<u128>>,
}

impl<'a> LayerSearch<'a> {
    fn new(scene: &'a Scene<'a>, observer: &'a dyn Observer) -> Self {
        let blocks = Blocks::new(scene);
        let cache = observer.memory().map(|cache| (cache, Shapes::new(scene.mesh, cache)));
        let names = vec![OnceLock::new(); blocks.all.len()];
        Self { scene, observer, given: &[], blocks, cache, names }
    }

    fn run(&mut self) -> Vec<Found> {
        let count = self.blocks.all.len();
        let wanted = |round| (0..count).filter(|&index| self.is_wanted(index, round)).count();
        self.observer.plan(STEPS * (wanted(Round::Marches) + wanted(Round::Pairs)));
        let (mut near, mut far) = (Vec::new(), Vec::new());
        let (reach_m, batch) =
            (self.blocks.scale.reach_m, BATCH_BLOCKS * rayon::current_num_threads());
        for first in (0..count).step_by(batch) {
            let end = count.min(first + batch);
            let known = self.blocks.rows_around(end - 1, reach_m).end;
            self.blocks.forget(0..self.blocks.rows_around(first, reach_m).start);
            near.extend(self.run_round(near.len()..known, Round::Marches, &[]));
            far.extend(self.run_round(first..end, Round::Pairs, &near));
        }
        near.extend(far);
        near
    }

    /// The scene's own blocks rely on the first round of those around them, so that is wanted too.
    fn is_wanted(&self, index: usize, round: Round) -> bool {
        let (blocks, [low, high]) = (&self.blocks, self.scene.square);
        let rings = if round == Round::Marches { blocks.rings(blocks.scale.reach_m) } else { 0 };
        let margin_m = f64::from(rings) * blocks.side_m;
        let middle = (blocks.all[index].index.as_dvec2() + 0.5) * blocks.side_m;
        is_in_square(flat::to_3d(middle), [low - margin_m, high + margin_m])
    }

    fn run_round(&self, range: Range<usize>, round: Round, earlier: &[Found]) -> Vec<Found> {
        let blocks = &self.blocks;
        if round == Round::Marches && self.cache.is_none() {
            // A block's weight is known once it has its samples.
            self.heaviest_first(range.clone(), |index| {
                if self.is_wanted(index, round) {
                    blocks.samples(self.scene, &blocks.all[index]);
                }
            });
        }
        if round == Round::Marches {
            return self.heaviest_first(range, |index| self.search_block(index, round, earlier));
        }
        // The pairs of a block are as many as its samples times those around it.
        let weight = |&index: &usize| {
            let block = &blocks.all[index];
            let around =
                blocks.around(block, blocks.scale.reach_m).map(|it| blocks.all[it].weight());
            block.weight() * (3 * block.weight() + around.sum::<usize>())
        };
        workers::map(&Vec::from_iter(range), weight, |(), &index| {
            self.search_block(index, round, earlier)
        })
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

    /// The parts of a block are searched side by side, as blocks are.
    fn search_parts(
        &self,
        block: &Block,
        round: Round,
        near: &Neighbourhood,
        known: &[&Link],
    ) -> Found {
        let (scene, blocks, observer) = (self.scene, &self.blocks, self.observer);
        let (parts, steps) = (blocks.parts(scene, block, round), AtomicUsize::new(0));
        let advance = || {
            if (steps.fetch_add(1, Ordering::Relaxed) + 1).is_multiple_of(parts.len()) {
                observer.advance();
            }
        };
        let around =
            if round == Round::Pairs { blocks.samples_around(scene, block) } else { Vec::new() };
        let search = |own: &Vec<&EdgeSample>| {
            let sources = sources(scene, blocks.scale, round, [own, &around], known);
            let mut network = LinkGraph::default();
            known.iter().for_each(|link| _ = network.add(scene.mesh, scene.agent, link));
            let routes = Routes::new(scene.prices, network).within(near.polygons);
            let within = blocks.bounds(block, blocks.end_margin_m);
            let (mut found, network) = select(scene, sources, routes, within, &advance);
            if round == Round::Pairs {
                found.add(Found::of_links(scrambles::search(
                    scene,
                    blocks.scale,
                    own,
                    (network, near.polygons),
                    within,
                )));
            }
            found
        };
        let mut all = Found::default();
        parts
            .par_iter()
            .map(search)
            .collect::<Vec<_>>()
            .into_iter()
            .for_each(|found| all.add(found));
        all
    }

    /// `earlier` holds each block's links from the round before, if there was one.
    fn search_block(&self, index: usize, round: Round, earlier: &[Found]) -> Found {
        let (scene, blocks, block) = (self.scene, &self.blocks, &self.blocks.all[index]);
        if scene.cancel.is_set() || !self.is_wanted(index, round) {
            return Found::default();
        }
        let near = Neighbourhood::new(scene, blocks, block);
        let around =
            blocks.around(block, blocks.scale.reach_m).filter_map(|other| earlier.get(other));
        let given = near.polygons.iter().filter(|_| !self.given.is_empty()).flat_map(|&polygon| {
            let onward = &self.given[self.given.partition_point(|link| link.from < polygon)..];
            onward.iter().take_while(move |link| link.from == polygon)
        });
        let known = around.flat_map(|found| &found.links).chain(given);
        let known: Vec<&Link> = known.filter(|link| near.holds(link)).collect();
        let search = || self.search_parts(block, round, &near, &known);
        let Some((cache, shapes)) = &self.cache else { return search() };
        let place = self.names[index].get_or_init(|| {
            cache.name(Some(near.bounds), &near.describe(scene, blocks, block, shapes))
        });
        let mut seen = Vec::from(words_of(*place));
        seen.push(round as i32);
        known.iter().for_each(|link| near.write(link, &mut seen));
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
