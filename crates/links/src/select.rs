//! Chooses one block's links in one round: each candidate in turn, if nothing stands in for it.

use glam::DVec3;
use navbake_model::{Link, LinkKind};

use crate::pairs::{Pairs, Source, Target};
use crate::prover::{Attempt, Effort, Prover};
use crate::routes::Routes;
use crate::widen::widen;
use crate::{Found, Scene};

/// The kinds of move, and whether the flight turns. The least able go first, since they can stand
/// in for the others.
const PASSES: [(LinkKind, bool); 5] = [
    (LinkKind::Drop, false),
    (LinkKind::Climb, false),
    (LinkKind::Jump, false),
    (LinkKind::DoubleJump, false),
    (LinkKind::DoubleJump, true),
];

/// `routes` hold the links that there are already.
pub(crate) fn select<'a>(scene: &'a Scene<'a>, pairs: &'a Pairs, routes: Routes<'a>) -> Found {
    let mut search =
        BlockSearch { scene, pairs, routes, prover: Prover::new(scene), found: Found::default() };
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
    }
}
