//! What a sector must see of the level.

use glam::{DVec3, Vec3Swizzles};
use navbake_geometry::bvh::{Bvh, Item, rounded_outward};
use navbake_geometry::internal::{column_of, is_in_square};
use navbake_geometry::tolerance::COINCIDENT_M;
use navbake_geometry::{Bounds, flat};
use navbake_links::Trigger;
use navbake_links::internal::{TriggerReach, WaterVolumes, ladder_bounds};
use navbake_model::{Agent, Layer, Link, Motion};

use super::plan::Plan;
use crate::Settings;
use crate::triggers::Triggers;
use crate::window::Window;

/// A second jump, a dash or a slide may keep a thrown body going for about this long, in seconds. Where it
/// goes further, the sector is baked again with more in view.
const PROLONGED_S: f64 = 2.0;

/// A flight is tested against triggers in so many straight stretches.
const CHORDS: u32 = 32;

/// Some boxes seen from above.
#[derive(Debug)]
pub(crate) struct Region {
    pub boxes: Vec<Bounds>,
    index: Bvh,
}

impl Region {
    /// A box that lies in the first one is left out.
    pub fn new(boxes: impl IntoIterator<Item = Bounds>) -> Self {
        let mut boxes = boxes.into_iter().map(column_of);
        let first = boxes.next();
        let others = boxes.filter(|&it| first.is_none_or(|first| first.union(it) != first));
        let boxes: Vec<Bounds> = first.into_iter().chain(others).collect();
        let items = (0..).zip(&boxes).map(|(number, it)| Item::new(number, [it.min, it.max]));
        Self { index: Bvh::new(items.collect(), false), boxes }
    }

    /// Whether a box comes within `margin_m` of it.
    pub fn is_near(&self, bounds: Bounds, margin_m: f64) -> bool {
        self.near(bounds.grown(DVec3::splat(margin_m))).next().is_some()
    }

    /// Whether one of its boxes holds all of another.
    pub fn holds(&self, bounds: Bounds) -> bool {
        self.near(bounds).any(|own| own.union(bounds) == own)
    }

    fn near(&self, bounds: Bounds) -> impl Iterator<Item = Bounds> + '_ {
        let rounded = rounded_outward([bounds.min, bounds.max]);
        let found = self.index.query(move |boxes| boxes.clipped(rounded).1);
        found.map(|number| self.boxes[number as usize]).filter(move |own| own.touches(bounds))
    }

    /// A box around all that the body sweeps on each leg of a link, and around its end.
    pub fn swept_by<'a>(layer: &'a Layer, link: &'a Link) -> impl Iterator<Item = Bounds> + 'a {
        let lattice = layer.mesh.lattice();
        let room = lattice.to_metres(link.half_width).abs() + 2.0 * layer.agent.radius;
        let legs = link.trajectory(lattice, layer.agent.gravity).map(|leg| around(&leg));
        legs.chain([Bounds::of([lattice.to_metres(link.end())])]).map(move |it| it.grown(room))
    }
}

/// A parabola stays within the triangle of its ends and the meeting of their tangents.
fn around(leg: &Motion) -> Bounds {
    let corner = leg.start + leg.velocity * (leg.duration / 2.0);
    Bounds::of([leg.start, corner, leg.position_at(leg.duration)])
}

/// The region in which a sector's links are expected to lie.
pub(super) fn of_sector(
    square: Window,
    plan: &Plan,
    settings: &Settings,
    all: &Triggers,
) -> Region {
    let owns = |point: DVec3| is_in_square(point, square);
    let margin = DVec3::splat(plan.influence_m.max(plan.tile_m));
    let own = column_of(Bounds { min: flat::to_3d(square[0]), max: flat::to_3d(square[1]) });
    let mut boxes = vec![own];
    let triggers = all.all.iter().map(Trigger::extent);
    boxes.extend(
        triggers.chain(all.ladders.iter().map(ladder_bounds)).filter(|it| owns(it.centre())),
    );
    // The moves that a closed door makes necessary start some way from it.
    let doors = all.movers.doors.iter().map(|door| Bounds::of(door.corners()));
    boxes.extend(doors.filter(|it| owns(it.centre())).map(|it| it.grown(margin)));
    let authored = settings.authored_links.iter();
    let ends = authored.map(|it| [it.from, it.to].map(|end| settings.frame().to_bake(end)));
    boxes.extend(ends.filter(|[from, _]| owns(*from)).map(|[_, to]| Bounds::of([to])));
    for agent in &settings.agents {
        boxes.extend(throws(&all.all, owns, agent, plan.bounds.min.y));
    }
    if settings.agents.iter().any(|agent| agent.swim_speed > 0.0) {
        boxes.extend(waters(own.grown(margin), all));
    }
    boxes.truncate(if settings.with_links { boxes.len() } else { 1 });
    Region::new(boxes.into_iter().map(|it| it.grown(margin)))
}

/// Where a sector's triggers may throw a body. A throw may be steered into any trigger within its reach.
/// From there on, it is followed only into those that it flies straight into, since on a map that is full of
/// pads, everything would otherwise be within reach.
fn throws(
    all: &[Trigger],
    owns: impl Fn(DVec3) -> bool,
    agent: &Agent,
    lowest_m: f64,
) -> Vec<Bounds> {
    let mut is_seen: Vec<bool> = all.iter().map(|it| owns(it.centre())).collect();
    let mut open = Vec::from_iter((0..all.len()).filter(|&it| is_seen[it]).map(|it| (it, true)));
    let mut boxes = Vec::new();
    while let Some((index, is_own)) = open.pop() {
        let Some(flight) = all[index].free_flight(agent, lowest_m) else { continue };
        let size = all[index].extent().max - all[index].extent().min + agent.height;
        let speed = flight.velocity.xz().length() + agent.run_speed;
        let reach_m = speed * (flight.duration + PROLONGED_S) + agent.dash_distance;
        let reach = column_of(Bounds::of([flight.start]).grown(size + reach_m));
        let at = |k: u32| flight.position_at(flight.duration * f64::from(k) / f64::from(CHORDS));
        for (other, extent) in all.iter().map(Trigger::extent).enumerate() {
            let is_met =
                || (0..CHORDS).any(|k| Bounds::of([at(k), at(k + 1)]).grown(size).touches(extent));
            if !is_seen[other] && reach.touches(extent) && (is_own || is_met()) {
                is_seen[other] = true;
                open.push((other, false));
            }
        }
        boxes.push(reach);
    }
    boxes
}

/// All the water that one can swim to from within a box.
fn waters(near: Bounds, all: &Triggers) -> Vec<Bounds> {
    let mut apart: Vec<Bounds> = all.water.volumes().iter().map(|it| it.bounds()).collect();
    let (mut open, mut found) = (vec![near], Vec::new());
    while let Some(bounds) = open.pop() {
        let joined: Vec<Bounds> = apart.extract_if(.., |it| it.touches(bounds)).collect();
        open.extend(joined.iter().map(|it| it.grown(DVec3::splat(COINCIDENT_M))));
        found.extend(joined);
    }
    found
}
