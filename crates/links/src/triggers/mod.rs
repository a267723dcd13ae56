//! The search for the links of pads and teleporters.
//!
//! A trigger acts on whoever touches it, so the mesh keeps off it. A link begins with a run, a drop or
//! a jump from the mesh into one. From there a depth-first search follows the throw, left alone and
//! steered, through any further triggers, until it comes down on the mesh.

mod beam;
mod fly_in;
mod redirect;
mod targets;
mod throw;
mod walk_in;

use glam::Vec3Swizzles;
use navbake_model::{Link, LinkKind, Needs};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use self::redirect::Redirect;
use self::throw::{Outcome, Throw, cut_at_trigger};
use crate::footing::Spot;
use crate::found::Found;
use crate::kinds::{granted_by, granted_by_link, joined_by_link};
use crate::scene::Scene;
use crate::select::graph::LinkGraph;
use crate::select::routes::Routes;
use crate::trigger::{PadTrouble, Trigger};
use crate::validate::validator::Validator;

/// From one island, so many of a trigger's throws get a beam search, if none of them lands by itself.
const BEAM_THROWS: usize = 3;

/// `links` are the agent's own moves.
pub(crate) fn search(scene: &Scene, links: &[Link]) -> Found {
    let indices = || (0..scene.triggers.len()).into_par_iter();
    let starts: Vec<Vec<Spot>> =
        indices().map(|index| walk_in::starts(scene, &scene.triggers[index])).collect();
    let walks = |index: usize, to_middle| -> Vec<Throw> {
        starts[index]
            .iter()
            .filter_map(|&start| walk_in::throw(scene, index, start, to_middle))
            .collect()
    };
    let walked: Vec<Vec<Throw>> = indices().map(|index| walks(index, false)).collect();
    let is_aloft: Vec<bool> = walked.iter().map(Vec::is_empty).collect();
    let search_one = |index: usize| {
        if scene.cancel.is_set() {
            return Found::default();
        }
        let islands: Vec<u32> = walked[index]
            .iter()
            .filter(|it| it.gets_away(scene))
            .map(|it| scene.mesh.island(it.so_far.link.from))
            .collect();
        let flown = fly_in::throws(scene, index, &islands, links);
        let middles =
            || if scene.triggers[index].volume.is_none() { walks(index, true) } else { Vec::new() };
        TriggerSearch::new(scene, &is_aloft).run(index, &walked[index], &flown, middles)
    };
    let mut all = Found::default();
    indices()
        .with_max_len(1)
        .map(search_one)
        .collect::<Vec<_>>()
        .into_iter()
        .for_each(|it| all.add(it));
    let is_used =
        |index| all.links.iter().flat_map(|it| &it.via).any(|via| via.trigger as usize == index);
    all.pad_troubles.retain(|&(index, trouble)| trouble != PadTrouble::NoWayOn || !is_used(index));
    all
}

/// The links that begin with one trigger.
struct TriggerSearch<'a> {
    scene: &'a Scene<'a>,
    /// For each trigger, whether no walk leads into it.
    is_aloft: &'a [bool],
    routes: Routes<'a>,
    /// For each trigger whose throw has been searched, the spots that it was steered to.
    steered_to: FxHashMap<usize, Vec<Spot>>,
    /// How many beam searches a trigger has had, for the links from an island that need the same.
    beams: FxHashMap<(usize, u32, Needs), usize>,
    found: Found,
}

impl<'a> TriggerSearch<'a> {
    fn new(scene: &'a Scene<'a>, is_aloft: &'a [bool]) -> Self {
        let routes = Routes::new(scene.prices, LinkGraph::default());
        let (steered_to, beams, found) = Default::default();
        Self { scene, is_aloft, routes, steered_to, beams, found }
    }

    fn run(
        mut self,
        index: usize,
        walked: &[Throw],
        flown: &[Throw],
        middles: impl Fn() -> Vec<Throw>,
    ) -> Found {
        let trigger = &self.scene.triggers[index];
        let all: Vec<&Throw> = walked.iter().chain(flown).collect();
        let mut trouble = self.coast_from_all(all.iter().copied());
        if trouble.is_some()
            && let middles = middles()
            && !middles.is_empty()
        {
            // Designers aim from the middle, so that is also the flight to complain about.
            trouble = self.coast_from_all(middles.iter()).or(Some(PadTrouble::OnlyFromMiddle));
        }
        for (number, throw) in all.iter().enumerate() {
            // From a pad's other side, other places are in sight. A teleporter's throws are all alike.
            self.redirect(throw, number < walked.len() && trigger.kind() == LinkKind::JumpPad);
        }
        for throw in all {
            if self.scene.cancel.is_set() {
                break;
            }
            if trouble.is_some() || !self.has_link_like(throw) {
                self.steer_freely(throw);
            }
        }
        let speed = trigger.velocity_from(trigger.centre(), &self.scene.limit.ballistics);
        let is_meant_to_be_steered = speed.xz().length() < Trigger::UPRIGHT_SPEED
            && speed.y > 0.0
            && trouble.is_some_and(|it| {
                !matches!(it, PadTrouble::OnlyFromMiddle)
                    && !matches!(it, PadTrouble::Loop(other) if other != index)
            });
        if !is_meant_to_be_steered || self.found.links.is_empty() {
            self.found.pad_troubles.extend(trouble.map(|trouble| (index, trouble)));
        }
        self.found
    }

    /// What went wrong, if no throw lands.
    fn coast_from_all<'t>(
        &mut self,
        throws: impl Iterator<Item = &'t Throw>,
    ) -> Option<PadTrouble> {
        let outcomes: Vec<_> = throws.map(|throw| self.coast(throw)).collect();
        if outcomes.contains(&Ok(())) {
            None
        } else {
            outcomes.first().map_or(Some(PadTrouble::NoWayOn), |it| it.err())
        }
    }

    /// The flight that the triggers give with no help from the agent.
    fn coast(&mut self, throw: &Throw) -> Result<(), PadTrouble> {
        self.found.tally.candidates += 1;
        let validator = Validator::strict(self.scene);
        match throw.coast(self.scene)? {
            Outcome::Landed(link, end) => {
                PadTrouble::check(self.scene.permit(&link), validator.check(&link), end.at)?;
                // The first is kept even if walking is as fast: it is what the designer built.
                self.routes.start_with(throw.start(self.scene), granted_by_link(&link));
                self.offer(link, end, self.found.links.is_empty());
                Ok(())
            }
            Outcome::Thrown(next) if validator.flies(&next.so_far.link) => self.follow(&next),
            Outcome::Thrown(next) => Err(PadTrouble::Blocked(
                validator.first_hit(&next.so_far.link).unwrap_or(throw.flight.start),
            )),
        }
    }

    /// Goes on from a later trigger of a chain. The result is that of its own flight.
    fn follow(&mut self, throw: &Throw) -> Result<(), PadTrouble> {
        let is_first = !self.steered_to.contains_key(&throw.trigger);
        self.steered_to.entry(throw.trigger).or_default();
        let own = self.coast(throw);
        self.redirect(throw, is_first);
        if own.is_err() {
            self.steer_freely(throw);
        }
        own
    }

    /// Steers a throw to the places in its reach; unless `is_afresh`, to those that served before.
    fn redirect(&mut self, throw: &Throw, is_afresh: bool) {
        let scene = self.scene;
        if throw.is_grounded(scene) || scene.cancel.is_set() {
            return;
        }
        let known = self.steered_to.get(&throw.trigger).filter(|_| !is_afresh).cloned();
        self.steered_to.entry(throw.trigger).or_default();
        for (redirect, kind, boost) in Redirect::all(scene) {
            let targets = match &known {
                Some(spots) => {
                    spots.iter().map(|&it| (it, targets::least_cost(scene, throw, it))).collect()
                }
                None => targets::targets(scene, throw, boost),
            };
            let granted = granted_by_link(&throw.so_far.link).union(granted_by(kind));
            self.steer_to_spots(throw, redirect, granted, targets);
            if known.is_none() {
                self.steer_into_triggers(throw, redirect);
            }
        }
    }

    fn steer_to_spots(
        &mut self,
        throw: &Throw,
        redirect: Redirect,
        granted: Needs,
        targets: Vec<(Spot, f64)>,
    ) {
        let (scene, spent) = (self.scene, throw.so_far.link.cost(self.scene.agent.run_speed));
        self.routes.start_with(throw.start(scene), granted);
        for (end, least_cost) in targets {
            self.found.tally.candidates += 1;
            let links = || redirect.ways(scene, throw, end.at).into_iter().map(|it| it.finish(end));
            if !self.routes.reaches(end, scene.detour_limit(spent + least_cost))
                && let Some(link) = targets::best(scene, links().collect())
                && self.offer(link, end, false)
            {
                self.steered_to.entry(throw.trigger).or_default().push(end);
            }
        }
    }

    /// Any other trigger is reached by landing beside it.
    fn steer_into_triggers(&mut self, throw: &Throw, redirect: Redirect) {
        let (scene, first_leg) = (self.scene, throw.so_far.link.legs.len());
        for index in (0..scene.triggers.len()).filter(|&index| self.is_aloft[index]) {
            if self.steered_to.contains_key(&index) {
                continue;
            }
            let aims = fly_in::aims(scene, &scene.triggers[index], throw.flight.start);
            let ways = aims.into_iter().flat_map(|aim| redirect.ways(scene, throw, aim));
            let mut throws = ways.filter_map(|way| cut_at_trigger(scene, way, first_leg));
            let next = throws
                .find(|it| it.trigger == index && Validator::strict(scene).flies(&it.so_far.link));
            next.into_iter().for_each(|next| _ = self.follow(&next));
        }
    }

    /// Whether a link leaves the throw's island, and needs no more than the throw does.
    fn has_link_like(&self, throw: &Throw) -> bool {
        let (mesh, own) = (self.scene.mesh, &throw.so_far.link);
        let is_like = |link: &Link| {
            mesh.island(link.from) == mesh.island(own.from) && link.needs().is_within(own.needs())
        };
        self.found.links.iter().any(is_like)
    }

    /// Adds a link to each island that only a beam search gets to.
    fn steer_freely(&mut self, throw: &Throw) {
        let (scene, mut onward) = (self.scene, Vec::<Throw>::new());
        let (start, granted) = (throw.start(scene), granted_by_link(&throw.so_far.link));
        let tries = self
            .beams
            .entry((throw.trigger, scene.mesh.island(start.polygon), granted))
            .or_default();
        *tries += 1;
        if *tries > BEAM_THROWS || scene.agent.air_acceleration == 0.0 || throw.is_grounded(scene) {
            return;
        }
        let mut reached =
            self.routes.network.islands_from(scene.mesh.island(start.polygon), granted).clone();
        // Its own island may be the goal, on a higher floor.
        reached
            .retain(|&island| self.found.links.iter().any(|it| scene.mesh.island(it.to) == island));
        beam::search(scene, throw, |outcome| match outcome {
            Outcome::Landed(link, end) => {
                let island = scene.mesh.island(end.polygon);
                if !reached.contains(&island)
                    && scene.allows(&link)
                    && Validator::strict(scene).passes(&link)
                {
                    self.routes.start_with(start, granted);
                    reached.extend(self.offer(link, end, false).then_some(island));
                }
            }
            Outcome::Thrown(next) => {
                let is_wanted =
                    !self.steered_to.contains_key(&next.trigger) || !self.has_link_like(&next);
                let is_new = is_wanted && onward.iter().all(|it| it.trigger != next.trigger);
                if is_new && Validator::strict(scene).flies(&next.so_far.link) {
                    onward.push(next);
                }
            }
        });
        onward.iter().for_each(|next| _ = self.follow(next));
    }

    /// Keeps a link unless a route from its start stands in for it, and says whether it did.
    fn offer(&mut self, link: Link, end: Spot, is_wanted: bool) -> bool {
        self.found.tally.proven += 1;
        let limit = self.scene.detour_limit(link.cost(self.scene.agent.run_speed));
        let [from, to] = [link.from, link.to].map(|polygon| self.scene.mesh.island(polygon));
        let is_joined = self.routes.network.islands_from(from, joined_by_link(&link)).contains(&to);
        let is_kept = is_wanted || !is_joined || !self.routes.reaches(end, limit);
        if is_kept {
            self.routes.add(self.scene, &link);
            self.found.links.push(link);
        }
        is_kept
    }
}
