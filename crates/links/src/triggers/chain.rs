//! The links that begin with one trigger, by a depth-first search over throws.
//!
//! A throw leads on into a further trigger if it must. It is steered into one only if no island that
//! the search has got to has an entry of its own there, so the work for a trigger stays near it.

use glam::{DVec3, Vec3Swizzles};
use navbake_model::{Link, LinkKind, Needs};
use rustc_hash::FxHashMap;

use super::redirect::Redirect;
use super::throw::{Outcome, Throw, cut_at_trigger};
use super::walk_in::{self, Start};
use super::{beam, fly_in, targets};
use crate::footing::Spot;
use crate::found::Found;
use crate::furniture::trigger::{Launch, PadTrouble, Trigger};
use crate::kinds::{granted_by, granted_by_link, joined_by_link};
use crate::scene::Scene;
use crate::select::graph::LinkGraph;
use crate::select::routes::Routes;
use crate::validate::runway;
use crate::validate::validator::Validator;

/// From one island, so many of a trigger's throws get a beam search, if they touch the level, or none
/// of them lands by itself. On OpenArena's maps, 1 loses 1,282 pairs of places, and 6 gains none.
const BEAM_THROWS: usize = 3;

/// A throw is steered afresh after so many of its touches. The first is where it meets the wall that it
/// was aimed along, and later ones leave little time. On OpenArena's maps, 1 loses ten links, and 4
/// gains none.
const STEERED_REBOUNDS: usize = 2;

/// The ways into one trigger.
#[derive(Default)]
pub(super) struct Entries {
    pub starts: Vec<Start>,
    pub walked: Vec<Throw>,
    pub flown: Vec<Throw>,
}

impl Entries {
    fn all(&self) -> impl Iterator<Item = &Throw> {
        self.walked.iter().chain(&self.flown)
    }
}

pub(super) struct TriggerSearch<'a> {
    scene: &'a Scene<'a>,
    /// Those of each trigger.
    entries: &'a [Entries],
    routes: Routes<'a>,
    /// For each trigger whose throw has been searched, the spots that it was steered to.
    steered_to: FxHashMap<usize, Vec<Spot>>,
    /// How many beam searches a trigger has had, for the links from an island that need the same.
    beams: FxHashMap<(usize, u32, Needs), usize>,
    /// Slides that may end elsewhere. Each is kept only if nothing else leads from its island to the other.
    unsteady: Vec<(Link, Spot)>,
    found: Found,
}

impl<'a> TriggerSearch<'a> {
    pub fn new(scene: &'a Scene<'a>, entries: &'a [Entries]) -> Self {
        let routes = Routes::new(scene.prices, LinkGraph::default());
        let (steered_to, beams, unsteady, found) = Default::default();
        Self { scene, entries, routes, steered_to, beams, unsteady, found }
    }

    pub fn run(mut self, index: usize) -> Found {
        let (scene, entries) = (self.scene, &self.entries[index]);
        let mut rebounds = Vec::new();
        let mut trouble = self.coast_from_all(entries.all(), &mut rebounds);
        if trouble.is_some() {
            let starts = entries.starts.iter();
            let middles: Vec<Throw> =
                starts.filter_map(|&it| walk_in::throw_from_middle(scene, index, it)).collect();
            if !middles.is_empty() {
                // Designers aim from the middle, so that is also the flight to complain about.
                let from_middle = self.coast_from_all(middles.iter(), &mut Vec::new());
                trouble = from_middle.or(Some(PadTrouble::OnlyFromMiddle));
            }
        }
        for (number, throw) in entries.all().enumerate() {
            // From a pad's other side, other places are in sight. A teleporter's throws are all alike.
            let is_pad = scene.triggers[index].kind() == LinkKind::JumpPad;
            self.redirect(throw, number < entries.walked.len() && is_pad);
        }
        rebounds.iter().for_each(|rebound| self.redirect(rebound, true));
        for throw in entries.all().chain(&rebounds).take_while(|_| !scene.cancel.is_set()) {
            if trouble.is_some() || !rebounds.is_empty() || !self.has_link_like(throw) {
                self.steer_freely(throw);
            }
        }
        for (link, end) in std::mem::take(&mut self.unsteady) {
            let [from, to] = [link.from, link.to].map(|polygon| scene.mesh.island(polygon));
            if self.found.links.is_empty()
                || !self.routes.network.islands_from(from, joined_by_link(&link)).contains(&to)
            {
                self.routes.start_with(scene.ends_of(&link)[0], granted_by_link(&link));
                self.offer(link, end, true);
            }
        }
        let is_excused = |trouble: &PadTrouble| {
            !self.found.links.is_empty() && is_meant_to_be_steered(scene, index, *trouble)
        };
        let trouble =
            trouble.filter(|it| !is_excused(it)).or_else(|| deflection(scene, index, entries));
        self.found.pad_troubles.extend(trouble.map(|trouble| (index, trouble)));
        self.found
    }

    /// What went wrong, if no throw lands.
    fn coast_from_all<'t>(
        &mut self,
        throws: impl Iterator<Item = &'t Throw>,
        rebounds: &mut Vec<Throw>,
    ) -> Option<PadTrouble> {
        let outcomes: Vec<_> = throws.map(|throw| self.coast(throw, rebounds)).collect();
        if outcomes.contains(&Ok(())) {
            None
        } else {
            outcomes.first().map_or(Some(PadTrouble::NoWayOn), |it| it.err())
        }
    }

    /// The flight that the triggers give with no help from the agent. Adds to `rebounds` the parts of it
    /// that are worth steering.
    fn coast(&mut self, throw: &Throw, rebounds: &mut Vec<Throw>) -> Result<(), PadTrouble> {
        self.found.tally.candidates += 1;
        let (outcome, touched) = throw.coast(self.scene);
        let steers = self.scene.agent.air_acceleration > 0.0;
        let is_steady =
            matches!(&outcome, Ok(Outcome::Landed(link, _)) if throw.is_steady(self.scene, link));
        // Steering makes up for a rebound that is a little different, and a second jump alone does not.
        rebounds.extend(touched.into_iter().take(STEERED_REBOUNDS).filter(|_| steers || is_steady));
        match outcome? {
            Outcome::Landed(link, end) if !is_steady => {
                self.unsteady.push((link, end));
                Ok(())
            }
            Outcome::Landed(link, end) => {
                // The first is kept even if walking is as fast: it is what the designer built.
                self.routes.start_with(throw.start(self.scene), granted_by_link(&link));
                self.offer(link, end, self.found.links.is_empty());
                Ok(())
            }
            Outcome::Thrown(next) => self.follow(&next),
        }
    }

    /// Goes on from a later trigger of a chain. The result is that of its own flight.
    fn follow(&mut self, throw: &Throw) -> Result<(), PadTrouble> {
        let (is_first, mut rebounds) = (!self.steered_to.contains_key(&throw.trigger), Vec::new());
        self.steered_to.entry(throw.trigger).or_default();
        let own = self.coast(throw, &mut rebounds);
        for throw in std::iter::once(throw).chain(&rebounds) {
            self.redirect(throw, is_first);
        }
        if own.is_err() || !rebounds.is_empty() {
            self.steer_freely(throw);
        }
        own
    }

    /// Whether a trigger has an entry from the island of a throw's start, or from one that a link ends on.
    fn has_own_entry(&self, trigger: usize, throw: &Throw) -> bool {
        let mesh = self.scene.mesh;
        let reached = || self.found.links.iter().map(|link| link.to).chain([throw.link().from]);
        let mut islands = self.entries[trigger].all().map(|entry| mesh.island(entry.link().from));
        islands.any(|island| reached().any(|polygon| mesh.island(polygon) == island))
    }

    /// Steers a throw to the places in its reach; unless `is_afresh`, to those that served before.
    fn redirect(&mut self, throw: &Throw, is_afresh: bool) {
        let scene = self.scene;
        if throw.fall.is_grounded(scene) || scene.cancel.is_set() {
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
            let granted = granted_by_link(throw.link()).union(granted_by(kind));
            self.steer_to_spots(throw, redirect, granted, targets);
            if known.is_none() {
                self.steer_into_triggers(throw, redirect, boost);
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
        let (scene, spent) = (self.scene, throw.link().cost(self.scene.agent.run_speed));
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
    fn steer_into_triggers(&mut self, throw: &Throw, redirect: Redirect, boost: f64) {
        let (scene, first_leg) = (self.scene, throw.link().legs.len());
        for index in scene.trigger_set().near(targets::reach(scene, throw, boost), scene.agent) {
            if self.steered_to.contains_key(&index) || self.has_own_entry(index, throw) {
                continue;
            }
            let aims = fly_in::aims(scene, &scene.triggers[index], throw.fall.flight.start);
            let ways = aims.into_iter().flat_map(|aim| redirect.ways(scene, throw, aim));
            let mut throws = ways.filter_map(|way| cut_at_trigger(scene, way, first_leg));
            let next =
                throws.find(|it| it.trigger == index && Validator::strict(scene).flies(it.link()));
            next.into_iter().for_each(|next| _ = self.follow(&next));
        }
    }

    /// Whether a link leaves the throw's island, and needs no more than the throw does.
    fn has_link_like(&self, throw: &Throw) -> bool {
        let (mesh, own) = (self.scene.mesh, throw.link());
        let is_like = |link: &Link| {
            mesh.island(link.from) == mesh.island(own.from) && link.needs().is_within(own.needs())
        };
        self.found.links.iter().any(is_like)
    }

    /// Adds a link to each island that only a beam search gets to.
    fn steer_freely(&mut self, throw: &Throw) {
        let (scene, mut onward) = (self.scene, Vec::<Throw>::new());
        let (start, granted) = (throw.start(scene), granted_by_link(throw.link()));
        let tries = self
            .beams
            .entry((throw.trigger, scene.mesh.island(start.polygon), granted))
            .or_default();
        *tries += 1;
        if *tries > BEAM_THROWS
            || scene.agent.air_acceleration == 0.0
            || throw.fall.is_grounded(scene)
        {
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
                    && runway::lack(scene, &link, DVec3::ZERO).is_none()
                    && Validator::strict(scene).passes(&link)
                {
                    self.routes.start_with(start, granted);
                    reached.extend(self.offer(link, end, false).then_some(island));
                }
            }
            Outcome::Thrown(next) => {
                let is_wanted = !self.has_own_entry(next.trigger, throw)
                    && (!self.steered_to.contains_key(&next.trigger) || !self.has_link_like(&next));
                let is_new = is_wanted && onward.iter().all(|it| it.trigger != next.trigger);
                if is_new
                    && scene.can_input(next.link())
                    && Validator::strict(scene).flies(next.link())
                {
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

/// Whether a trigger throws straight up, so that it is no fault that its own flight leads nowhere.
fn is_meant_to_be_steered(scene: &Scene, index: usize, trouble: PadTrouble) -> bool {
    let trigger = &scene.triggers[index];
    let velocity = trigger.velocity_from(trigger.centre(), &scene.limit.ballistics);
    velocity.xz().length() < Trigger::UPRIGHT_SPEED
        && velocity.y > 0.0
        && trouble != PadTrouble::OnlyFromMiddle
        && !matches!(trouble, PadTrouble::Loop(other) if other != index)
}

/// Where a pad's flight is turned away from its target, if no entry's gets near that.
fn deflection(scene: &Scene, index: usize, entries: &Entries) -> Option<PadTrouble> {
    let Launch::Target(target, _) = scene.triggers[index].launch else { return None };
    let touch = |throw: &Throw| {
        let Ok(Outcome::Landed(link, end)) = throw.coast(scene).0 else { return None };
        let mut legs = link.trajectory(scene.mesh.lattice(), scene.agent.gravity);
        legs.find(|leg| leg.is_contact)
            .filter(|_| end.at.distance(target) > 2.0 * scene.agent.height)
    };
    let touches: Option<Vec<_>> = entries.all().map(touch).collect();
    Some(PadTrouble::Deflected(touches?.first()?.start))
}
