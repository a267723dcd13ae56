//! Greedy spanner: keeps each of a block's candidates in turn, unless a route stands in for it.

use glam::DVec3;
use navbake_model::{Link, LinkKind};
use rustc_hash::FxHashMap;

use crate::moves::{MOVEMENTS, Movement, granted_by};
use crate::pairs::{PairSource, Pairs, Target};
use crate::routes::Routes;
use crate::samples::EdgeSample;
use crate::scene::Envelope;
use crate::solver::{Attempt, Effort, Solver};
use crate::widen::widen;
use crate::{Found, Scene};

/// Between two islands, so many of the nearest pairs are tried with steering, each from another sample.
const STEERED_PAIRS: usize = 4;

/// A move with no room to spare is kept only if it saves this many times the usual detour.
const TIGHT_DETOURS: f64 = 3.0;

/// A block's search reports its progress in so many steps, since one can take minutes.
pub(crate) const STEPS: usize = 32;

/// `routes` hold the links that there are already. `advance` is called [`STEPS`] times.
pub(crate) fn select<'a>(
    scene: &'a Scene<'a>,
    pairs: &'a Pairs,
    routes: Routes<'a>,
    advance: &dyn Fn(),
) -> Found {
    let (mut solver, tight, found) = (Solver::new(scene), Vec::new(), Found::default());
    solver.routes = routes;
    let mut search = BlockSearch { scene, pairs, solver, tight, found };
    let passes = || {
        MOVEMENTS
            .into_iter()
            .flat_map(|(kind, it)| it.passes().iter().map(move |&is_bent| (kind, it, is_bent)))
    };
    let (count, mut reported) = (passes().count() as f64, 0);
    let mut report = |fraction: f64| {
        let due = (fraction * STEPS as f64) as usize;
        (std::mem::replace(&mut reported, due)..due).for_each(|_| advance());
    };
    for (pass, (kind, movement, is_bent)) in passes().enumerate() {
        search.run_pass(kind, movement, is_bent, |done| report((pass as f64 + done) / count));
    }
    if scene.agent.air_acceleration > 0.0 {
        MOVEMENTS.into_iter().for_each(|(kind, movement)| search.run_steered_pass(kind, movement));
    }
    report(1.0);
    search.found
}

struct BlockSearch<'a> {
    scene: &'a Scene<'a>,
    pairs: &'a Pairs,
    solver: Solver<'a>,
    /// The moves of this pass that have no room to spare, with their costs. They are considered last.
    tight: Vec<(Attempt<'a>, Link, f64)>,
    found: Found,
}

impl<'a> BlockSearch<'a> {
    /// Sources with the shortest moves go first, which leaves the fewest links. `report` gets the
    /// fraction of them that is done.
    fn run_pass(
        &mut self,
        kind: LinkKind,
        movement: &'static dyn Movement,
        is_bent: bool,
        mut report: impl FnMut(f64),
    ) {
        let (scene, pairs) = (self.scene, self.pairs);
        let candidates = |source: &PairSource| {
            let (sample, targets) = (source.sample, &pairs.targets[source.targets.clone()]);
            let fitting = targets.iter().filter(move |target| target.is_bent == is_bent);
            fitting.filter_map(move |target| {
                Some((target, target.least_cost(movement, scene, &sample)?))
            })
        };
        let nearest = |source| Some((candidates(source).next()?.0.distance, source));
        let mut sources: Vec<(f64, &PairSource)> = pairs
            .sources
            .iter()
            .take_while(|_| !scene.cancel.is_set())
            .filter_map(nearest)
            .collect();
        sources.sort_by(|a, b| a.0.total_cmp(&b.0));
        for (done, &(_, source)) in
            sources.iter().enumerate().take_while(|_| !scene.cancel.is_set())
        {
            report(done as f64 / sources.len() as f64);
            self.solver.routes.start(source.sample.spot, kind);
            for (&to, least_cost) in candidates(source) {
                let (from, effort, envelope) = (source.sample, Effort::Thorough, &scene.limit);
                self.consider(Attempt { kind, movement, from, to, effort, envelope }, least_cost);
            }
        }
        self.keep_tight();
    }

    /// Steered flights are many, so they are tried only between islands that no link here joins.
    fn run_steered_pass(&mut self, kind: LinkKind, movement: &'static dyn Movement) {
        let (scene, pairs) = (self.scene, self.pairs);
        if movement.highest_rise(&scene.limit.ballistics).is_none() || scene.cancel.is_set() {
            return;
        }
        let island = |sample: &EdgeSample| scene.mesh.island(sample.spot.polygon);
        let mut candidates = Vec::new();
        for PairSource { sample: from, targets } in &pairs.sources {
            let joined = self.solver.routes.network.islands_from(island(from), granted_by(kind));
            let first = candidates.len();
            for to in pairs.targets[targets.clone()]
                .iter()
                .filter(|to| !joined.contains(&island(&to.sample)))
            {
                let key = (island(from), island(&to.sample), to.is_bent);
                if candidates[first..].iter().all(|it: &(_, _, &Target, _)| it.0 != key) {
                    candidates.extend(
                        to.least_cost(movement, scene, from).map(|cost| (key, from, to, cost)),
                    );
                }
            }
        }
        candidates.sort_by(|a, b| a.2.distance.total_cmp(&b.2.distance));
        let mut tries = FxHashMap::default();
        for (key, &from, &to, least_cost) in candidates {
            let tries = tries.entry(key).or_insert(0);
            *tries += 1;
            if *tries <= STEERED_PAIRS && !self.joins([key.0, key.1], kind) {
                self.solver.routes.start(from.spot, kind);
                let (effort, envelope) = (Effort::Steered, &scene.limit);
                self.consider(Attempt { kind, movement, from, to, effort, envelope }, least_cost);
            }
        }
        self.keep_tight();
    }

    fn consider(&mut self, mut attempt: Attempt<'a>, least_cost: f64) {
        let (scene, from, to) = (self.scene, attempt.from, attempt.to.sample);
        self.found.tally.candidates += 1;
        let islands =
            |it: &Attempt| [it.from, it.to.sample].map(|end| scene.mesh.island(end.spot.polygon));
        let is_joined = self.joins(islands(&attempt), attempt.kind);
        if is_joined && self.solver.routes.reaches(to.spot, scene.detour_limit(least_cost)) {
            return;
        }
        let has_tight = || self.tight.iter().any(|other| islands(&other.0) == islands(&attempt));
        if attempt.effort == Effort::Thorough
            && (self.solver.routes.has_reached(islands(&attempt)[1]) || has_tight())
        {
            attempt.effort = Effort::Quick;
        }
        let link = match attempt.effort {
            Effort::Quick if is_joined => self.solver.solve_shortcut(&attempt),
            _ => attempt.solve(&mut self.solver),
        };
        let Some(link) = link else { return };
        self.found.tally.proven += 1;
        let [start, end] = [link.start, link.end()].map(|end| scene.mesh.lattice().to_metres(end));
        let cost = from.spot.at.distance(start)
            + link.cost(scene.agent.run_speed)
            + end.distance(to.spot.at);
        if !is_joined || !self.solver.routes.reaches(to.spot, scene.detour_limit(cost)) {
            match self.solver.ease(&attempt, link) {
                Ok(link) => self.keep(&attempt, link, &scene.easy),
                Err(link) => self.tight.push((attempt, link, cost)),
            }
        }
    }

    /// Whether the links so far lead from one island to another, for whoever can make such a move.
    fn joins(&mut self, [from, to]: [u32; 2], kind: LinkKind) -> bool {
        from == to || self.solver.routes.network.islands_from(from, granted_by(kind)).contains(&to)
    }

    fn keep_tight(&mut self) {
        for (attempt, link, cost) in std::mem::take(&mut self.tight) {
            self.solver.routes.start(attempt.from.spot, attempt.kind);
            if !self
                .solver
                .routes
                .reaches(attempt.to.sample.spot, TIGHT_DETOURS * self.scene.detour_limit(cost))
            {
                self.keep(&attempt, link, &self.scene.limit);
            }
        }
    }

    fn keep(&mut self, attempt: &Attempt, link: Link, envelope: &Envelope) {
        let along = [attempt.from.along, attempt.to.sample.along]
            .into_iter()
            .find(|&along| along != DVec3::ZERO);
        let hints = &mut self.solver.hints;
        let wide = along.and_then(|along| {
            widen(self.scene, &envelope.validator, &link, along, self.pairs.within, hints)
        });
        let link = wide.unwrap_or(link);
        self.solver.routes.add(self.scene, &link);
        self.found.links.push(link);
    }
}
