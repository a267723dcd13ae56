//! Takes one block's leads in turn, and keeps a link for each that no route stands in for.

use glam::DVec2;
use navbake_model::{LinkKind, Needs};

use super::graph::LinkGraph;
use super::routes::Routes;
use super::widen::widen;
use crate::footing::Spot;
use crate::found::Found;
use crate::kinds::{MOVEMENTS, Movement};
use crate::sample::gap::{Lead, Passage};
use crate::sample::leads::Source;
use crate::sample::march::March;
use crate::scene::{Envelope, Scene};
use crate::validate::proof::{Outcome, prove};
use crate::validate::validator::Validator;

/// A move with no room to spare is the likeliest to be missed in a game, so it is kept only if it saves
/// this many times the usual detour. At 1, there are 6% more links. At 3, two more flights have too
/// long a route.
const TIGHT_DETOURS: f64 = 1.7;

/// A flight that turns costs several times as much to find, and seldom saves much. At 1, the search
/// takes 3% longer for 0.5% more links, and covers no more flights.
const BENT_DETOURS: f64 = 1.5;

/// A block's search reports its progress once for each movement.
pub(crate) const STEPS: usize = MOVEMENTS.len();

/// `routes` hold the links that there are already, and links are widened no further than `within`.
/// `advance` is called [`STEPS`] times. Returns the new links, and the graph of all.
pub(crate) fn select<'a>(
    scene: &'a Scene<'a>,
    mut sources: Vec<Source>,
    routes: Routes<'a>,
    within: [DVec2; 2],
    advance: &dyn Fn(),
) -> (Found, LinkGraph) {
    let (march, found) = Default::default();
    let mut spanner = Spanner { scene, routes, within, march, found, searched: None };
    for movement in &MOVEMENTS {
        if scene.can_make(movement) {
            spanner.take_all(&mut sources, movement);
        }
        advance();
    }
    (spanner.found, spanner.routes.network)
}

struct Spanner<'a> {
    scene: &'a Scene<'a>,
    routes: Routes<'a>,
    within: [DVec2; 2],
    march: March,
    found: Found,
    /// Where the search of the routes stands, and with which abilities.
    searched: Option<(Spot, Needs)>,
}

/// One kind of move, with one margin.
#[derive(Clone, Copy)]
struct Pass {
    movement: &'static Movement,
    granted: Needs,
    joined_by: Needs,
    envelope: Envelope,
    /// How many times the usual detour a link must save.
    detours: f64,
}

impl Spanner<'_> {
    /// The moves with room to spare come first, so that a tight one is kept only where none serves.
    fn take_all(&mut self, sources: &mut [Source], movement: &'static Movement) {
        let (granted, joined_by) = (movement.granted(), movement.joined_by());
        let easy = Pass { movement, granted, joined_by, envelope: self.scene.easy, detours: 1.0 };
        let mut failed = Vec::new();
        for is_spare in [false, true] {
            for (number, Source { spot, leads }) in sources.iter_mut().enumerate() {
                for (index, lead) in leads.iter_mut().enumerate() {
                    if lead.is_spare == is_spare
                        && self.is_due(*spot, lead, easy)
                        && !self.link(*spot, lead, easy)
                    {
                        failed.push((number, index));
                    }
                }
            }
        }
        let tight = Pass { envelope: self.scene.limit, detours: TIGHT_DETOURS, ..easy };
        for (number, index) in failed {
            let Source { spot, leads } = &mut sources[number];
            if self.is_due(*spot, &mut leads[index], tight) {
                self.link(*spot, &mut leads[index], tight);
            }
        }
    }

    /// Whether a lead is worth solving. The cheapest tests come first.
    fn is_due(&mut self, source: Spot, lead: &mut Lead, pass: Pass) -> bool {
        let walks_off = matches!(pass.movement.kind, LinkKind::Drop | LinkKind::Dash);
        let is_served = lead.served_with.is_some_and(|it| it.is_within(pass.granted));
        let islands = [lead.gap.from, lead.gap.to].map(|end| self.scene.mesh.island(end.polygon));
        if matches!(lead.passage, Passage::Closed)
            || (walks_off && !lead.is_ledge)
            || (is_served && pass.joined_by == pass.granted)
            || (is_served && self.is_joined(lead, pass))
            || (lead.is_spare
                && !self.routes.network.would_join(self.scene, islands, pass.joined_by))
            || self.scene.cancel.is_set()
        {
            return false;
        }
        let (scene, hurdle) = (self.scene, lead.passage.hurdle());
        let Some(least_cost) = lead.gap.least_cost(scene, pass.movement, hurdle) else {
            return false;
        };
        self.found.tally.candidates += 1;
        if self.has_route(source, lead, (lead.gap.to, least_cost), pass) {
            lead.served_with = Some(pass.granted);
            return false;
        }
        if hurdle.is_none() {
            lead.passage = lead.gap.passage(scene, &mut self.march);
            return self.is_due(source, lead, pass);
        }
        true
    }

    /// Returns false if the move was refused, and might yet hold with less room.
    fn link(&mut self, source: Spot, lead: &mut Lead, pass: Pass) -> bool {
        let (scene, gap) = (self.scene, lead.gap);
        let is_wanted = |end, cost| !self.has_route(source, lead, (end, cost), pass);
        let outcome = prove(scene, &gap, pass.movement, pass.envelope, is_wanted);
        match outcome {
            Outcome::Refused => return false,
            Outcome::Impossible => return true,
            Outcome::Unwanted => {}
            Outcome::Holds(link) => {
                let validator = Validator::within(scene, pass.envelope);
                let link = widen(scene, &validator, &link, lead.along, self.within).unwrap_or(link);
                self.search_from(source, pass);
                self.routes.add(scene, &link);
                self.found.tally.proven += 1;
                self.found.links.push(link);
            }
        }
        lead.served_with = Some(pass.granted);
        true
    }

    /// Whether a route stands in for a move of the lead, which ends at a spot and has a cost.
    fn has_route(
        &mut self,
        source: Spot,
        lead: &Lead,
        (end, cost): (Spot, f64),
        pass: Pass,
    ) -> bool {
        let (scene, from) = (self.scene, lead.gap.from);
        self.is_joined(lead, pass) && {
            let cost =
                source.at.distance(from.at) + cost + scene.prices.entry(from.polygon, end.polygon);
            self.search_from(source, pass);
            let detours =
                if lead.gap.bend.is_some() { pass.detours.max(BENT_DETOURS) } else { pass.detours };
            self.routes.reaches(end, detours * scene.detour_limit(cost))
        }
    }

    /// Whether the links so far lead from a lead's first island to its second, however far round.
    fn is_joined(&mut self, lead: &Lead, pass: Pass) -> bool {
        let [from, to] =
            [lead.gap.from, lead.gap.to].map(|end| self.scene.mesh.island(end.polygon));
        from == to || self.routes.network.islands_from(from, pass.joined_by).contains(&to)
    }

    fn search_from(&mut self, source: Spot, pass: Pass) {
        if self.searched.replace((source, pass.granted)) != Some((source, pass.granted)) {
            self.routes.start_with(source, pass.granted);
        }
    }
}
