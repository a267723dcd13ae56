//! The trajectory solver: turns a pair of samples into a valid link, if there is one.

mod broad_phase;

use glam::{DVec2, DVec3, Vec3Swizzles};

use navbake_geometry::flat;

use navbake_model::{Link, LinkKind, TakeOff};

use crate::Scene;
use crate::cross_section::CrossSection;
use crate::flights::{Flight, Gap};
use crate::footing::Spot;
use crate::hints::Hints;
use crate::moves::Movement;
use crate::pairs::{Target, ledge_reach, nearest_points};
use crate::plan::FlightPlan;
use crate::routes::Routes;
use crate::samples::EdgeSample;
use crate::scene::Envelope;
use crate::validator::FailedPart;

/// How far a blocked flight's start and end are moved back, in radii, to clear what is near them.
const SET_BACK_RADII: [[f64; 2]; 3] = [[2.5, 0.0], [0.0, 2.5], [3.5, 3.5]];

/// How far a blocked flight is moved aside, in radii, to find the middle of an opening.
const SHIFT_RADII: [f64; 6] = [0.35, -0.35, 0.7, -0.7, 1.05, -1.05];

/// From one sample to one island, so many blocked flights are moved back and aside.
const THOROUGH_TRIES: usize = 2;

/// How hard to look.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Effort {
    /// The link would only be a shortcut.
    Quick,
    /// Nothing else nearby leads there.
    Thorough,
    /// Nor does any flight that is not steered.
    Steered,
}

/// A move to be proven.
#[derive(Clone, Copy)]
pub(crate) struct Attempt<'a> {
    pub kind: LinkKind,
    pub movement: &'static dyn Movement,
    pub from: EdgeSample,
    pub to: Target,
    pub effort: Effort,
    pub envelope: &'a Envelope<'a>,
}

impl Attempt<'_> {
    /// A valid link between the two samples.
    pub fn solve(&self, solver: &mut Solver) -> Option<Link> {
        match self.effort {
            _ if solver.scene.cancel.is_set() => None,
            Effort::Steered => crate::steering::solve(solver, self),
            Effort::Quick | Effort::Thorough => self.movement.solve(solver, self),
        }
    }
    /// How far above their spots a flight had best take off and land: on the samples' lips, where
    /// those help, the agent cannot get across without, and the link is more than a shortcut.
    fn lips_m(&self, scene: &Scene, gap: Gap) -> [f64; 2] {
        let lips_m = [self.from.lip_m.max(0.0), self.to.sample.lip_m.min(0.0)];
        let falls_short = || {
            self.movement
                .reach(&scene.limit.ballistics, gap.rise)
                .is_none_or(|it| it < gap.distance)
        };
        let may_help = lips_m != [0.0; 2] && gap.rise > 0.0 && self.effort != Effort::Quick;
        if may_help && falls_short() { lips_m } else { [0.0; 2] }
    }

    /// The first flight over a gap for which `visit` has an answer.
    pub fn find_flight<T>(
        &self,
        gap: Gap,
        mut visit: impl FnMut(Flight) -> Option<T>,
    ) -> Option<T> {
        let (limits, mut found) = (&self.envelope.ballistics, None);
        self.movement.reach(limits, gap.rise).filter(|&reach| reach >= gap.distance)?;
        self.movement.offer_flights(gap, limits, &mut |flight| {
            found = visit(flight);
            found.is_some()
        });
        found
    }
}

/// How the routes so far bear on the present attempt.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Rivalry {
    /// Any valid link will do.
    #[default]
    None,
    /// Flights that would save nothing are not flown.
    Open,
    /// The first flight that it would have taken saves nothing.
    Lost,
}

pub(crate) struct Solver<'a> {
    pub scene: &'a Scene<'a>,
    section: CrossSection,
    /// Where the section's coordinates start, and the way that they run at first.
    section_line: (DVec3, DVec2),
    pub hints: Hints,
    /// The routes from the present source, which a shortcut has to beat.
    pub routes: Routes<'a>,
    rivalry: Rivalry,
    /// The last source and kind of move, and the island of each thorough try from there.
    persisted: (Option<(Spot, LinkKind)>, Vec<u32>),
}

impl<'a> Solver<'a> {
    pub fn new(scene: &'a Scene<'a>) -> Self {
        let (section, section_line, hints, persisted, network, rivalry) = Default::default();
        let routes = Routes::new(scene.mesh, network);
        Self { scene, section, section_line, hints, routes, rivalry, persisted }
    }

    /// Like [`Attempt::solve`], but it may give up where a route is about as good.
    pub fn solve_shortcut(&mut self, attempt: &Attempt) -> Option<Link> {
        self.rivalry = Rivalry::Open;
        let link = attempt.solve(self);
        self.rivalry = Rivalry::None;
        link
    }

    /// The same move with room to spare if it can be made so, or else as it is.
    pub fn ease(&mut self, attempt: &Attempt, link: Link) -> Result<Link, Link> {
        let easy = &self.scene.easy;
        if easy.validator.flies(&link, &mut self.hints) {
            return Ok(link);
        }
        Attempt { envelope: easy, ..*attempt }.solve(self).ok_or(link)
    }

    /// A flight in one upright plane. `room` says by how many metres its start and its end had best
    /// lie back from the border.
    pub fn fly_straight(
        &mut self,
        attempt: &Attempt,
        room: impl Fn(Gap) -> [f64; 2],
    ) -> Option<Link> {
        let (footing, radius) = (self.scene.footing, self.scene.agent.radius);
        let [from, to] = nearest_points(&attempt.from, &attempt.to.sample);
        let heading = (to - from).xz().try_normalize()?;
        let gap = Gap { distance: flat::distance(from, to), rise: to.y - from.y, turn: None };
        self.cut_section(attempt, &[from, to], |solver| solver.might_fly(attempt, gap, heading))?;
        let (start, end) =
            (self.spot_near(&attempt.from, from)?, self.spot_near(&attempt.to.sample, to)?);
        let walk = |spot, heading, distance| {
            if distance > 0.0 { footing.walk(spot, heading, distance) } else { Some(spot) }
        };
        let set_back = |[before, beyond]: [f64; 2]| {
            Some(FlightPlan::between(walk(start, -heading, before)?, walk(end, heading, beyond)?))
        };
        let roomy = Some(room(gap)).filter(|room| room[0].max(room[1]) > 0.0).and_then(set_back);
        let link = roomy.and_then(|plan| self.fly(attempt, plan, false));
        let link = link.or_else(|| self.fly_either_way(attempt, FlightPlan::between(start, end)));
        if link.is_some() || attempt.effort == Effort::Quick || !self.may_persist(attempt) {
            return link;
        }
        let shift = |plan: FlightPlan, radii: f64| {
            let aside = |spot| walk(spot, heading.perp() * radii.signum(), radii.abs() * radius);
            Some(FlightPlan::between(aside(plan.start)?, aside(plan.end)?))
        };
        let mut backed =
            SET_BACK_RADII.iter().filter_map(|it| set_back(it.map(|radii| radii * radius)));
        let link = backed.find_map(|plan| self.fly(attempt, plan, false));
        // What keeps a flight from a lip is the lip itself, which is the same further along.
        if link.is_some() || attempt.lips_m(self.scene, gap) != [0.0; 2] {
            return link;
        }
        // Aside, a flight goes from ledge to ledge only if it has to.
        let reach = attempt.movement.reach(&attempt.envelope.ballistics, gap.rise);
        let is_long = reach.is_none_or(|reach| reach < gap.distance + 2.0 * radius);
        let plan = roomy.unwrap_or(FlightPlan::between(start, end));
        SHIFT_RADII.iter().find_map(|&radii| {
            self.fly(attempt, shift(plan, radii)?, false).or_else(|| {
                is_long.then(|| {
                    self.fly(attempt, shift(FlightPlan::between(start, end), radii)?, true)
                })?
            })
        })
    }

    /// Counts a thorough try from a sample to an island. Those after the first few seldom find anything.
    fn may_persist(&mut self, attempt: &Attempt) -> bool {
        let source = Some((attempt.from.spot, attempt.kind));
        if std::mem::replace(&mut self.persisted.0, source) != source {
            self.persisted.1.clear();
        }
        let (island, islands) =
            (self.scene.mesh.island(attempt.to.sample.spot.polygon), &mut self.persisted.1);
        islands.push(island);
        islands.iter().filter(|&&it| it == island).count() <= THOROUGH_TRIES
    }

    /// From the mesh if it can, and otherwise from ledge to ledge.
    pub fn fly_either_way(&mut self, attempt: &Attempt, plan: FlightPlan) -> Option<Link> {
        self.fly(attempt, plan, false).or_else(|| self.fly(attempt, plan, true))
    }

    /// What walks off always runs to the ledge. With `to_ledges`, any flight does, and lands on one too.
    fn fly(&mut self, attempt: &Attempt, mut plan: FlightPlan, to_ledges: bool) -> Option<Link> {
        (self.rivalry != Rivalry::Lost).then_some(())?;
        let (direct, lips_m) = (plan, attempt.lips_m(self.scene, plan.gap()));
        if to_ledges || lips_m[0] != 0.0 || attempt.kind.take_off() == TakeOff::WalkOff {
            plan.take_off = self.ledge(&attempt.from, plan.start, plan.turn.unwrap_or(plan.end.at));
        }
        if to_ledges || lips_m[1] != 0.0 {
            plan.landing =
                self.ledge(&attempt.to.sample, plan.end, plan.turn.unwrap_or(plan.start.at));
        }
        (!to_ledges || plan != direct).then(|| self.fly_as_planned(attempt, &plan))?
    }

    pub fn fly_as_planned(&mut self, attempt: &Attempt, plan: &FlightPlan) -> Option<Link> {
        let (scene, kind, mut is_first) = (self.scene, attempt.kind, true);
        // An answer of none ends the search: no other flight would do either.
        let fly = |solver: &mut Self, flight: Flight| {
            let is_first = std::mem::take(&mut is_first);
            if solver.saves_nothing(attempt, plan, &flight) {
                solver.rivalry = if is_first { Rivalry::Lost } else { solver.rivalry };
                return is_first.then_some(None);
            }
            let link = plan.build(scene, kind, &flight, DVec2::ZERO).finish(plan.end);
            match solver.try_out(attempt, &link) {
                Ok(()) => Some(Some(link)),
                // How far one walks off depends on the flight.
                Err(FailedPart::Ground) if kind.take_off() != TakeOff::WalkOff => Some(None),
                Err(_) => None,
            }
        };
        self.find_open_flight(attempt, plan, fly)?
    }

    fn saves_nothing(&mut self, attempt: &Attempt, plan: &FlightPlan, flight: &Flight) -> bool {
        let (scene, to) = (self.scene, attempt.to.sample.spot);
        let cost = || plan.cost(flight, [attempt.from.spot.at, to.at], scene.agent.run_speed);
        self.rivalry != Rivalry::None && self.routes.reaches(to, scene.detour_limit(cost()))
    }

    pub fn accept(&mut self, attempt: &Attempt, link: Link) -> Option<Link> {
        self.try_out(attempt, &link).ok().map(|()| link)
    }

    fn try_out(&mut self, attempt: &Attempt, link: &Link) -> Result<(), FailedPart> {
        self.scene.allows(link).then_some(()).ok_or(FailedPart::Flight)?;
        attempt.envelope.validator.try_out(link, &mut self.hints)?;
        self.scene.leaves_ground(link).then_some(()).ok_or(FailedPart::Flight)
    }

    pub fn ledge(&self, sample: &EdgeSample, spot: Spot, toward: DVec3) -> DVec3 {
        let (heading, distance) = (toward - spot.at).xz().normalize_and_length();
        // Two ledges that face each other must not pass each other.
        let share =
            if (toward.y - spot.at.y).abs() > self.scene.agent.step_height { 1.0 } else { 0.5 };
        let reach = ledge_reach(self.scene, sample, heading).min(distance * share);
        let ledge = self.scene.footing.ledge(spot.at, heading, reach);
        if self.scene.is_off_limits(ledge) { spot.at } else { ledge }
    }

    pub fn spot_near(&self, sample: &EdgeSample, point: DVec3) -> Option<Spot> {
        if point.distance(sample.spot.at) < 0.01 {
            Some(sample.spot)
        } else {
            self.scene.footing.spot_inside(sample.spot.polygon, point)
        }
    }
}
