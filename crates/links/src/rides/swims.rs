//! The links through deep water.
//!
//! Dijkstra's search spreads through the water from all portals at once, and gives each span to the
//! nearest. Two portals whose parts of the water meet get a link each way. So all that the water joins
//! is joined, with a number of links that is linear in the portals. It is done twice: for the banks
//! alone, which gives the crossings at the surface, and then with the floors too.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};

use glam::{DVec3, IVec2};
use navbake_collision::{Capsule, Sweep};
use navbake_model::{LegMode, Link, LinkKind, Motion};
use rustc_hash::FxHashMap;

use super::columns::Columns;
use super::portals::{self, Portal};
use crate::internal::WaterVolumes;
use crate::kinds::granted_by_link;
use crate::scene::Scene;
use crate::select::graph::LinkGraph;
use crate::select::routes::Routes;
use crate::validate::validator::Validator;

/// A straight stretch is stored only if a body that is so many radii fatter is clear along it, since a
/// swimmer cuts its corners a little.
const ROOM_RADII: f64 = 0.05;

/// `links` are the agent's own moves. A swim is kept only if they and the other swims take too long.
pub(crate) fn search(scene: &Scene, links: &[Link]) -> Vec<Link> {
    if scene.agent.swim_speed == 0.0 || scene.water.volumes().is_empty() {
        return Vec::new();
    }
    let ([banks, floors], mut columns) = (portals::find(scene), Columns::new(scene));
    let mut network = LinkGraph::default();
    links.iter().for_each(|link| _ = network.add(scene.mesh, scene.agent, link));
    let (mut routes, mut kept) = (Routes::new(scene.prices, network), Vec::new());
    for portals in [banks.iter().collect(), banks.iter().chain(&floors).collect::<Vec<_>>()] {
        let mut swims =
            Flood::spread(scene, &mut columns, &portals).swims(scene, &columns, &portals);
        swims.sort_by(|a, b| a.duration().total_cmp(&b.duration()));
        for link in swims.into_iter().take_while(|_| !scene.cancel.is_set()) {
            let [start, end] = scene.ends_of(&link);
            routes.start_with(start, granted_by_link(&link));
            if !routes.reaches(end, scene.detour_limit(link.cost(scene.agent.run_speed))) {
                routes.add(scene, &link);
                kept.push(link);
            }
        }
    }
    kept
}

/// How the search got to a span.
#[derive(Clone, Copy)]
struct Visit {
    portal: usize,
    length_m: f64,
    /// The feet keep their height as long as they can.
    height_m: f64,
    before: Option<usize>,
}

#[derive(Default)]
struct Flood {
    visits: FxHashMap<usize, Visit>,
    /// For two portals, the shortest way between them: its length, and the last span from each.
    meetings: BTreeMap<[usize; 2], (f64, [usize; 2])>,
    /// The portals that lead only one way, each with the first span from it.
    guests: Vec<(usize, usize)>,
}

impl Flood {
    fn spread(scene: &Scene, columns: &mut Columns, portals: &[&Portal]) -> Self {
        let (mut flood, mut open, mut pending) = (Self::default(), BinaryHeap::new(), Vec::new());
        let starts: Vec<_> =
            portals.iter().map(|portal| first_span(scene, columns, portal)).collect();
        for (portal, span) in
            starts.into_iter().enumerate().filter_map(|(it, span)| Some((it, span?)))
        {
            let (afloat, point) =
                (portals[portal].afloat, columns.point(span, portals[portal].afloat.y));
            if portals[portal].entry.is_none() || portals[portal].exit.is_none() {
                flood.guests.push((portal, span));
                continue;
            }
            let length_m = afloat.distance(point);
            open.push(Reverse((length_m.to_bits(), pending.len())));
            pending.push((span, Visit { portal, length_m, height_m: point.y, before: None }));
        }
        while let Some(Reverse((_, index))) = open.pop().filter(|_| !scene.cancel.is_set()) {
            let (span, visit) = pending[index];
            if !flood.settle(span, visit) {
                continue;
            }
            for step in [IVec2::X, IVec2::Y, IVec2::NEG_X, IVec2::NEG_Y] {
                for next in columns.over(columns.spans[span].node + step) {
                    let Some(shared) =
                        columns.spans[span].heights.overlap(columns.spans[next].heights)
                    else {
                        continue;
                    };
                    let height_m = visit.height_m.clamp(shared.low, shared.high);
                    let length_m =
                        visit.length_m + columns.spacing_m + (height_m - visit.height_m).abs();
                    if flood.visits.get(&next).is_none_or(|known| known.portal != visit.portal) {
                        open.push(Reverse((length_m.to_bits(), pending.len())));
                        pending.push((
                            next,
                            Visit { length_m, height_m, before: Some(span), ..visit },
                        ));
                    }
                }
            }
        }
        flood
    }

    /// Returns whether the span was free. If another portal has it, the two meet there.
    fn settle(&mut self, span: usize, visit: Visit) -> bool {
        let Some(&known) = self.visits.get(&span) else {
            return self.visits.insert(span, visit).is_none();
        };
        if known.portal != visit.portal {
            let length_m =
                known.length_m + visit.length_m + (known.height_m - visit.height_m).abs();
            let meeting = (length_m, [span, visit.before.unwrap_or(usize::MAX)]);
            let best = self.meetings.entry([known.portal, visit.portal]).or_insert(meeting);
            *best = if meeting.0 < best.0 { meeting } else { *best };
        }
        false
    }

    /// The spans from one back to its portal.
    fn way_back(&self, span: usize) -> Vec<usize> {
        let first = Some(span).filter(|it| self.visits.contains_key(it));
        std::iter::successors(first, |span| self.visits[span].before).collect()
    }

    fn swims(&self, scene: &Scene, columns: &Columns, portals: &[&Portal]) -> Vec<Link> {
        let meetings = self.meetings.iter().map(|(&ends, &(_, [near, far]))| {
            (ends, self.way_back(near).into_iter().rev().chain(self.way_back(far)).collect())
        });
        let guests = self.guests.iter().filter_map(|&(portal, span)| {
            Some(([portal, self.visits.get(&span)?.portal], self.way_back(span)))
        });
        let mut swims = Vec::new();
        for (ends, spans) in meetings.chain(guests) {
            let [first, second] = ends.map(|portal| portals[portal]);
            let is_one_floor = scene.mesh.needs_swim(first.spot.polygon)
                && scene.mesh.island(first.spot.polygon) == scene.mesh.island(second.spot.polygon);
            if !is_one_floor {
                let mut way =
                    straightened(scene, &points(columns, &spans, [first.afloat, second.afloat]));
                swims.extend(swim(scene, first, &way, second));
                way.reverse();
                swims.extend(swim(scene, second, &way, first));
            }
        }
        swims
    }
}

/// The nearest span that one swims straight to from a portal.
fn first_span(scene: &Scene, columns: &mut Columns, portal: &Portal) -> Option<usize> {
    let spans = columns.around(portal.afloat);
    spans
        .into_iter()
        .find(|&span| is_open(scene, portal.afloat, columns.point(span, portal.afloat.y)))
}

/// A way through some spans between two places, which changes its height only within a span.
fn points(columns: &Columns, spans: &[usize], [from, to]: [DVec3; 2]) -> Vec<DVec3> {
    let mut points = vec![from, columns.point(spans[0], from.y)];
    for pair in spans.windows(2) {
        let [here, next] = [pair[0], pair[1]].map(|span| columns.spans[span].heights);
        let shared = here.overlap(next).unwrap_or(next);
        let height_m = points[points.len() - 1].y.clamp(shared.low, shared.high);
        points.extend([columns.point(pair[0], height_m), columns.point(pair[1], height_m)]);
    }
    points.extend([columns.point(spans[spans.len() - 1], to.y), to]);
    points.dedup();
    points
}

/// Leaves out each point that a straight stretch can pass by.
fn straightened(scene: &Scene, points: &[DVec3]) -> Vec<DVec3> {
    let (mut way, mut at) = (vec![points[0]], 0);
    while at + 1 < points.len() {
        // The end is tried first, and then points that are ever nearer, so a long way takes few sweeps.
        let steps = std::iter::successors(Some(points.len() - 1 - at), |&it| {
            (it > 1).then_some(it * 3 / 4)
        });
        at += steps
            .into_iter()
            .find(|&step| is_open(scene, points[at], points[at + step]))
            .unwrap_or(1);
        way.push(points[at]);
    }
    way
}

/// Whether the whole body is clear, and too deep to wade, along a straight line.
fn is_open(scene: &Scene, from: DVec3, to: DVec3) -> bool {
    let (agent, room_m) = (scene.agent, ROOM_RADII * scene.agent.radius);
    let body =
        Capsule::shaped(agent.body_shape(), -room_m, agent.height + room_m, agent.radius + room_m);
    let count = (from.distance(to) / agent.radius).ceil().max(1.0);
    let mut waists = (0..=count as u32)
        .map(|k| from.lerp(to, f64::from(k) / count) + DVec3::Y * agent.wade_depth_m());
    let motion = Motion::new(LegMode::Swim, from, to - from, DVec3::ZERO, 1.0);
    Sweep::new(body, motion).blocker(scene.collider).is_none()
        && waists.all(|it| scene.water.holds(it))
}

fn swim(scene: &Scene, from: &Portal, way: &[DVec3], to: &Portal) -> Option<Link> {
    let (entry, exit) = (from.entry.as_ref()?, to.exit.as_ref()?);
    let afloat = scene.link_after(LinkKind::Swim, entry);
    let across = way
        .iter()
        .fold(afloat, |it, &point| it.glide_to(LegMode::Swim, point, scene.agent.swim_speed));
    let link = across.then(exit).arrive(exit.to);
    (scene.allows(&link) && Validator::strict(scene).passes(&link)).then_some(link)
}
