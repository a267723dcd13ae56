//! Greedy spanner: keeps each of a block's candidates in turn, unless a route stands in for it.

use glam::DVec3;
use navbake_model::{Link, LinkKind};

use crate::moves::{MOVEMENTS, Movement};
use crate::pairs::{PairSource, Pairs};
use crate::routes::Routes;
use crate::solver::{Attempt, Effort, Solver};
use crate::widen::widen;
use crate::{Found, Scene};

/// `routes` hold the links that there are already.
pub(crate) fn select<'a>(scene: &'a Scene<'a>, pairs: &'a Pairs, routes: Routes<'a>) -> Found {
    let mut search =
        BlockSearch { scene, pairs, routes, solver: Solver::new(scene), found: Found::default() };
    for (kind, movement) in MOVEMENTS {
        movement.passes().iter().for_each(|&is_bent| search.run_pass(kind, movement, is_bent));
    }
    search.found
}

struct BlockSearch<'a> {
    scene: &'a Scene<'a>,
    pairs: &'a Pairs,
    routes: Routes<'a>,
    solver: Solver<'a>,
    found: Found,
}

impl BlockSearch<'_> {
    /// Sources with the shortest moves go first, which leaves the fewest links.
    fn run_pass(&mut self, kind: LinkKind, movement: &'static dyn Movement, is_bent: bool) {
        let (scene, pairs) = (self.scene, self.pairs);
        let candidates = |source: &PairSource| {
            let (sample, targets) = (source.sample, &pairs.targets[source.targets.clone()]);
            let fitting = targets.iter().filter(move |target| target.is_bent == is_bent);
            fitting.filter_map(move |target| {
                Some((target, target.least_cost(movement, scene, &sample)?))
            })
        };
        let nearest = |source| Some((candidates(source).next()?.0.distance, source));
        let mut sources: Vec<(f64, &PairSource)> =
            pairs.sources.iter().filter_map(nearest).collect();
        sources.sort_by(|a, b| a.0.total_cmp(&b.0));
        for (_, source) in sources {
            self.routes.start(source.sample.spot, kind);
            for (&to, least_cost) in candidates(source) {
                let (from, effort, envelope) = (source.sample, Effort::Thorough, &scene.limit);
                self.consider(Attempt { kind, movement, from, to, effort, envelope }, least_cost);
            }
        }
    }

    fn consider(&mut self, mut attempt: Attempt, least_cost: f64) {
        let (scene, from, to) = (self.scene, attempt.from, attempt.to.sample);
        self.found.tally.candidates += 1;
        if self.routes.reaches(to.spot, scene.detour_limit(least_cost)) {
            return;
        }
        if self.routes.has_reached_island_of(to.spot.polygon) {
            attempt.effort = Effort::Quick;
        }
        let Some(link) = attempt.movement.solve(&mut self.solver, &attempt) else { return };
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
        let (link, envelope) = self.solver.ease(attempt, link);
        let along = [attempt.from.along, attempt.to.sample.along]
            .into_iter()
            .find(|&along| along != DVec3::ZERO);
        let blocker = &mut self.solver.blocker;
        let wide =
            along.and_then(|along| widen(self.scene, &envelope.validator, &link, along, blocker));
        let link = wide.unwrap_or(link);
        self.routes.add(self.scene, &link);
        self.found.links.push(link);
    }
}
