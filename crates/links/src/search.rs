//! The search for all of a layer's links.
//!
//! Blocks are searched in parallel, in two rounds: near pairs, then far ones. A block sees its own
//! links so far, and its neighbours' from the round before. So a long flight is not kept where a
//! short one next door serves, and yet no result depends on threads, or on anything far away.

use std::ops::AddAssign;

use glam::DVec3;
use navbake_model::{Link, LinkKind};
use rayon::prelude::*;

use crate::blocks::{Block, Blocks};
use crate::pairs::{Band, Pairs, Source, Target};
use crate::prover::{Attempt, Effort, Prover};
use crate::routes::{Network, Routes};
use crate::widen::widen;
use crate::{PadTrouble, Scene, pads};

/// The kinds of move, and whether the flight turns. The least able go first, since they can stand
/// in for the others.
const PASSES: [(LinkKind, bool); 5] = [
    (LinkKind::Drop, false),
    (LinkKind::Climb, false),
    (LinkKind::Jump, false),
    (LinkKind::DoubleJump, false),
    (LinkKind::DoubleJump, true),
];

/// How many moves got how far.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct Tally {
    /// Within the agent's reach, by its figures alone.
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
    /// What is wrong with pads, each with its index.
    pub pad_troubles: Vec<(usize, PadTrouble)>,
}

/// Follows a search.
pub trait Supervisor: Sync {
    /// The search has this many steps.
    fn plan(&self, _steps: usize) {}
    /// One more of them is done.
    fn advance(&self) {}
}

/// Does nothing.
impl Supervisor for () {}

/// Finds a scene's links.
pub fn generate(scene: &Scene, supervisor: &dyn Supervisor) -> Found {
    let blocks = Blocks::new(scene);
    supervisor.plan(2 * blocks.all.len());
    let search_round = |band, earlier: &[Found]| -> Vec<Found> {
        let search = |block| {
            let found = search_block(scene, &blocks, block, band, earlier);
            supervisor.advance();
            found
        };
        blocks.all.par_iter().with_max_len(1).map(search).collect()
    };
    let near = search_round(Band::Near, &[]);
    let far = search_round(Band::Far, &near);
    let launched: Vec<Found> =
        (0..scene.pads.len()).into_par_iter().map(|pad| pads::search(scene, pad)).collect();
    let mut all = Found::default();
    for found in near.into_iter().chain(far).chain(launched) {
        all.links.extend(found.links);
        all.tally += found.tally;
        all.pad_troubles.extend(found.pad_troubles);
    }
    all
}

/// `earlier` holds each block's links from the round before, if there was one.
fn search_block(
    scene: &Scene,
    blocks: &Blocks,
    block: &Block,
    band: Band,
    earlier: &[Found],
) -> Found {
    let mut network = Network::default();
    let around = blocks.around(block, blocks.reach_m).filter_map(|other| earlier.get(other));
    around.flat_map(|found| &found.links).for_each(|link| network.add(scene, link));
    let pairs = Pairs::find(scene, blocks, block, band);
    let routes = Routes::new(scene.mesh, network);
    let mut search = BlockSearch {
        scene,
        pairs: &pairs,
        routes,
        prover: Prover::new(scene),
        found: Found::default(),
    };
    PASSES.into_iter().for_each(|pass| search.run_pass(pass));
    search.found
}

struct BlockSearch<'a> {
    scene: &'a Scene<'a>,
    pairs: &'a Pairs,
    routes: Routes<'a>,
    prover: Prover<'a>,
    found: Found,
}

impl BlockSearch<'_> {
    /// Sources with the shortest moves go first, which leaves the fewest links.
    fn run_pass(&mut self, (kind, is_bent): (LinkKind, bool)) {
        let (scene, pairs) = (self.scene, self.pairs);
        let candidates = |source: &Source| {
            let (site, targets) = (source.site, &pairs.targets[source.targets.clone()]);
            let fitting = targets.iter().filter(move |target| target.is_bent == is_bent);
            fitting.filter_map(move |target| Some((target, target.least_cost(scene, &site, kind)?)))
        };
        let nearest = |source| Some((candidates(source).next()?.0.distance, source));
        let mut sources: Vec<(f64, &Source)> = pairs.sources.iter().filter_map(nearest).collect();
        sources.sort_by(|a, b| a.0.total_cmp(&b.0));
        for (_, source) in sources {
            self.routes.start(source.site.spot, kind);
            candidates(source)
                .for_each(|(target, least_cost)| self.consider(source, target, kind, least_cost));
        }
    }

    fn consider(&mut self, source: &Source, target: &Target, kind: LinkKind, least_cost: f64) {
        let (scene, from, to) = (self.scene, source.site, target.site);
        self.found.tally.candidates += 1;
        if self.routes.reaches(to.spot, scene.detour_limit(least_cost)) {
            return;
        }
        let effort = if self.routes.has_reached_island_of(to.spot.polygon) {
            Effort::Quick
        } else {
            Effort::Thorough
        };
        let attempt = Attempt { kind, from, to: *target, effort };
        let Some(link) = self.prover.prove(&attempt) else { return };
        self.found.tally.proven += 1;
        let [start, end] = [link.start, link.end()].map(|end| scene.mesh.lattice().to_metres(end));
        let cost = from.spot.at.distance(start)
            + link.cost(scene.agent.run_speed)
            + end.distance(to.spot.at);
        if !self.routes.reaches(to.spot, scene.detour_limit(cost)) {
            self.keep(&attempt, link);
        }
    }

    fn keep(&mut self, attempt: &Attempt, link: Link) {
        let (link, is_easy) = self.prover.ease(attempt, link);
        let standard = if is_easy { &self.scene.easy } else { &self.scene.limit };
        let along = [attempt.from.along, attempt.to.site.along]
            .into_iter()
            .find(|&along| along != DVec3::ZERO);
        let link = match along {
            Some(along) => {
                widen(self.scene, &standard.judge, link, along, &mut self.prover.blocker)
            }
            None => link,
        };
        self.routes.add(self.scene, &link);
        self.found.links.push(link);
        self.found.tally.kept += 1;
    }
}
