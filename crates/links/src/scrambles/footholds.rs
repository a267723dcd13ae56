//! Links over footholds: ground that carries the body, and is too narrow for a mesh.
//!
//! The footholds that lie straight out from an edge sample are found by marching on from each to the
//! next. If an island that is still apart is in reach of one, in any direction, a depth-first search
//! proves the hops that lead there.

use glam::{DVec2, DVec3, IVec3, Vec3Swizzles};
use navbake_geometry::{Bounds, Interval, flat};
use navbake_model::{LegMode, Link, LinkKind};
use rustc_hash::FxHashSet;

use super::unjoined::Unjoined;
use crate::footing::{LEDGE_RADII, Spot, ledge_distance_m, lip_reach_m};
use crate::kinds::{MOVEMENTS, Movement};
use crate::parts::hop;
use crate::sample::border::EdgeSample;
use crate::sample::gap::{Gap, Passage};
use crate::sample::march::{self, March};
use crate::sample::scale::Scale;
use crate::sample::scout::Scout;
use crate::scene::Scene;
use crate::solve::section::Section;
use crate::track::{Line, Track};
use crate::validate::validator::Validator;

/// A foothold is looked at so many times in a radius, and the feet must have room on two such places.
const PLACES_PER_RADIUS: f64 = 12.0;

/// On a foothold, a character needs about this many seconds to stop and to run up again.
const PAUSE_S: f64 = 0.2;

/// With no run-up to speak of, a hop from a foothold carries at most this fraction of the agent's reach.
const FOOTHOLD_REACH_FRACTION: f64 = 0.75;

/// A row of footholds rises at most so many metres in a level metre: each needs room for the body.
const STEEPEST_ROW: f64 = 2.0;

/// An island is looked at from only one foothold in a cube that is so many radii wide. Those along a
/// wall's top would all fail alike.
const CUBE_RADII: f64 = 6.0;

pub(super) struct FootholdSearch<'a> {
    scene: &'a Scene<'a>,
    scout: Scout<'a>,
    march: March,
    /// The cubes from which an island has been found to be out of reach.
    hopeless: FxHashSet<(IVec3, u32)>,
}

impl<'a> FootholdSearch<'a> {
    pub fn new(scene: &'a Scene<'a>, scale: Scale) -> Self {
        Self {
            scene,
            scout: Scout::new(scene, scale),
            march: March::default(),
            hopeless: FxHashSet::default(),
        }
    }

    /// `floors` are the bare floors of the sample's march that are ground.
    pub fn from(&mut self, sample: &EdgeSample, floors: &[DVec2], unjoined: &mut Unjoined) {
        let (scene, start) = (self.scene, sample.spot);
        let line = Line { origin: start.at.xz(), heading: sample.outward };
        let apart = unjoined.apart_from(start.polygon);
        let is_row = is_row(scene, floors)
            && apart.iter().any(|(_, it)| is_ahead(scene, &line, start.at.y, *it));
        let is_promising = |floor: &&DVec2| {
            let place = line.point(**floor);
            is_row || apart.iter().any(|&(polygon, bounds)| self.may_reach(place, polygon, bounds))
        };
        let floors: Vec<DVec2> = floors.iter().filter(is_promising).copied().collect();
        let (mut places, mut holds) = (vec![start], footholds(scene, line, &floors));
        while !holds.is_empty() {
            let count = places.len();
            for hold in holds.drain(..).filter(|hold| unjoined.holds(hold.xz())) {
                let is_new =
                    places.iter().all(|it| it.at.distance(hold) > scene.agent.radius / 2.0);
                places.extend(is_new.then(|| Spot::off_mesh(hold)));
            }
            // Only from the furthest foothold can the next march see more.
            if let Some(&last) = places[count..].last().filter(|_| is_row) {
                self.scout.landings(last, line.heading);
                holds = footholds(
                    scene,
                    Line { origin: last.at.xz(), ..line },
                    &march::places(&self.scout.bare_floors(), true),
                );
            }
        }
        let mut chain = Chain { scene, ways: vec![None; places.len()], places };
        for index in 1..chain.places.len() {
            for goal in self.goals(start.polygon, chain.places[index], unjoined) {
                if unjoined.are_apart(start.polygon, goal.polygon)
                    && let Some(link) = chain.link(index, goal)
                {
                    unjoined.add(link);
                }
            }
        }
    }

    /// Whether the agent's figures let a hop from a place get to a polygon's box.
    fn may_reach(&self, from: DVec3, polygon: u32, bounds: Bounds) -> bool {
        let (scene, limits, offset) =
            (self.scene, &self.scene.limit.ballistics, bounds.nearest(from) - from);
        let rise_m = offset.y - scene.agent.radius / 2.0;
        let reach_m = || {
            scene
                .ablest
                .and_then(|it| limits.reach_of(it, rise_m.max(-limits.max_drop)))
                .unwrap_or(0.0)
        };
        (-limits.max_drop..=scene.highest_rise).contains(&rise_m)
            && offset.xz().length()
                <= FOOTHOLD_REACH_FRACTION * reach_m() + lip_reach_m(scene.agent)
            && !self.hopeless.contains(&self.cube(from, polygon))
    }

    fn cube(&self, from: DVec3, polygon: u32) -> (IVec3, u32) {
        let size =
            DVec3::splat(CUBE_RADII * self.scene.agent.radius).with_y(self.scene.agent.radius);
        ((from / size).floor().as_ivec3(), self.scene.mesh.island(polygon))
    }

    /// On each island that is apart from a polygon's, the nearest spot, if it might be a hop from a foothold.
    fn goals(&mut self, polygon: u32, hold: Spot, unjoined: &mut Unjoined) -> Vec<Spot> {
        let (scene, apart) = (self.scene, unjoined.apart_from(polygon).iter());
        let near = apart.filter(|&&(polygon, bounds)| self.may_reach(hold.at, polygon, bounds));
        let mut points: Vec<(u32, DVec3)> =
            near.map(|&(it, _)| (it, scene.footing.nearest_in(it, hold.at))).collect();
        let key = |&(polygon, point): &(u32, DVec3)| {
            (scene.mesh.island(polygon), flat::distance(point, hold.at))
        };
        points.sort_by(|a, b| key(a).partial_cmp(&key(b)).unwrap_or(std::cmp::Ordering::Equal));
        points.dedup_by_key(|it| scene.mesh.island(it.0));
        // Islands are numbered over the whole level, and no link may depend on that.
        points.sort_by_key(|it| it.0);
        let mut goals: Vec<Spot> = points
            .into_iter()
            .filter_map(|(it, point)| scene.footing.spot_inside(it, point))
            .collect();
        goals.retain(|goal| {
            let gap = Gap::straight(hold, *goal);
            let is_in_reach = |passage: Passage| MOVEMENTS.iter().any(|it| scene.can_make(it) && gap.least_cost(scene, it, passage.hurdle()).is_some());
            let is_open = is_in_reach(Passage::Unknown) && matches!(gap.passage(scene, &mut self.march), passage @ Passage::Open(_) if is_in_reach(passage));
            self.hopeless.extend((!is_open).then(|| self.cube(hold.at, goal.polygon)));
            is_open
        });
        goals
    }
}

/// Whether some floors look like the first of a row: at several places, with the last the highest, as
/// on steps; or level and apart, as on posts.
fn is_row(scene: &Scene, floors: &[DVec2]) -> bool {
    let is_parted = |pair: &[DVec2]| {
        let step = pair[1] - pair[0];
        step.x > 0.0
            && (step.y > scene.agent.step_height
                || (step.x > 1.5 * scene.agent.radius && step.y > -scene.agent.step_height))
    };
    floors.windows(2).any(is_parted)
}

/// Whether a line passes through a box seen from above, and a row of hops could rise or sink to that.
fn is_ahead(scene: &Scene, line: &Line, height_m: f64, bounds: Bounds) -> bool {
    let [low, high] =
        [bounds.min, bounds.max].map(|corner| (corner.xz() - line.origin) / line.heading);
    let (entry_m, exit_m) = (low.min(high).max_element(), low.max(high).min_element());
    let rise_m = scene.highest_rise + STEEPEST_ROW * entry_m;
    entry_m <= exit_m
        && exit_m > 0.0
        && bounds.min.y <= height_m + rise_m
        && bounds.max.y >= height_m - scene.agent.max_drop
}

/// The footholds on some bare floors along a line, in order.
fn footholds(scene: &Scene, line: Line, floors: &[DVec2]) -> Vec<DVec3> {
    let (agent, margin_m) = (scene.agent, LEDGE_RADII * ledge_distance_m(scene.agent));
    // A line may run along the margin of a mesh, and never cross that.
    let is_bare = |floor: &&DVec2| {
        let nearest = scene.locator.nearest_within(line.point(**floor), margin_m);
        nearest.is_none_or(|it| (it.position.y - floor.y).abs() > agent.step_height)
    };
    let floors: Vec<DVec2> = floors.iter().filter(is_bare).copied().collect();
    let Some([low, high]) =
        floors.iter().map(|&it| [it; 2]).reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])])
    else {
        return Vec::new();
    };
    let within = [(low.x, high.x), (low.y, high.y)]
        .map(|(low, high)| Interval::new(low - agent.radius, high + agent.radius));
    let section = Section::new(scene, &Track::straight(line), within, 0.0);
    let holds = floors.into_iter().filter_map(|floor| middle_of(scene, &section, floor));
    let holds = holds.map(|place| scene.footing.snapped(line.point(place), place.y));
    holds.filter(|&feet| !scene.is_off_limits(feet)).collect()
}

/// The middle of the ground near a march's floor on which the body has room, if there is enough of it.
fn middle_of(scene: &Scene, section: &Section, floor: DVec2) -> Option<DVec2> {
    let (radius_m, count) = (scene.agent.radius, PLACES_PER_RADIUS as i32);
    let place = |k: i32| {
        let near = floor + DVec2::new(f64::from(k) / PLACES_PER_RADIUS, 0.2) * radius_m;
        section
            .ground(near, radius_m / 2.0)
            .filter(|&feet| section.rest_m(feet, scene.footing.slope_rest_m()).is_some())
    };
    let places: Vec<Option<DVec2>> = (-count..=count).map(place).collect();
    let longest =
        places.split(Option::is_none).max_by_key(|run| run.len()).filter(|run| run.len() >= 2)?;
    Some(longest[(longest.len() - 1) / 2]?.midpoint(longest[longest.len() / 2]?))
}

/// A start and the footholds in front of it, with what is known of the ways to them.
struct Chain<'a> {
    scene: &'a Scene<'a>,
    places: Vec<Spot>,
    /// For each place that has been asked for: the hops from the start, if any lead there.
    ways: Vec<Option<Option<Vec<Link>>>>,
}

impl Chain<'_> {
    fn link(&mut self, last: usize, goal: Spot) -> Option<Link> {
        if self.ways[last] == Some(None) {
            return None;
        }
        let (scene, final_hop) =
            (self.scene, hop::fly(self.scene, self.places[last], goal, Movement::is_own_flight)?);
        let hops = [self.way_to(last)?, vec![final_hop]].concat();
        let rank = |kind: &LinkKind| MOVEMENTS.iter().position(|it: &Movement| it.kind == *kind);
        let kind = hops.iter().map(|it| it.kind).max_by_key(rank)?;
        let first = scene.link_after(kind, &hops[0]);
        let whole = hops[1..]
            .iter()
            .fold(first, |so_far, next| so_far.pause(LegMode::Run, PAUSE_S).then(next));
        let link = whole.arrive(hops[hops.len() - 1].to);
        (scene.allows(&link) && Validator::strict(scene).passes(&link)).then_some(link)
    }

    /// The longest last hop is tried first, since each foothold is a chance to fall.
    fn way_to(&mut self, index: usize) -> Option<Vec<Link>> {
        if index == 0 {
            return Some(Vec::new());
        }
        if self.ways[index].is_none() {
            let passage = (0..index).find_map(|before| {
                let is_lost = self.ways[before] == Some(None)
                    || flat::distance(self.places[before].at, self.places[index].at) == 0.0;
                let last = if is_lost {
                    None
                } else {
                    hop::fly(
                        self.scene,
                        self.places[before],
                        self.places[index],
                        Movement::is_own_flight,
                    )
                }?;
                Some([self.way_to(before)?, vec![last]].concat())
            });
            self.ways[index] = Some(passage);
        }
        self.ways[index].clone().flatten()
    }
}
