//! The drops and jumps into a trigger, from the islands that have no other way there.

use std::collections::BTreeMap;

use glam::{DVec3, Vec3Swizzles};
use navbake_geometry::Bounds;
use navbake_geometry::flat::{self, lift};
use navbake_model::{Link, Needs};
use rustc_hash::FxHashSet;

use super::throw::{Throw, cut_at_trigger};
use crate::ballistics::Ballistics;
use crate::footing::{LEDGE_RADII, Spot, ledge_distance_m};
use crate::kinds::{MOVEMENTS, Movement};
use crate::scene::{Envelope, Scene};
use crate::solve::course::Course;
use crate::trigger::Trigger;
use crate::validate::proof::first_that_holds;
use crate::validate::validator::{Refusal, Validator};

/// From each island, so many of the nearest polygons are tried; and as many that are nearest seen from
/// above, since the way down a shaft begins at its top.
const NEAREST_POLYGONS: usize = 6;

/// So many places are tried between a trigger's middle and its front, the way that it throws.
const FRONT_AIMS: u32 = 20;

/// `walked` are the islands from which one walks in, and `links` the agent's own moves.
pub(super) fn throws(scene: &Scene, index: usize, walked: &[u32], links: &[Link]) -> Vec<Throw> {
    let limits = Ballistics { max_drop: f64::INFINITY, ..scene.easy.ballistics };
    let mut entries: Vec<(u32, Needs)> =
        walked.iter().map(|&island| (island, Needs::NOTHING)).collect();
    let (mut throws, sources) = (Vec::new(), sources(scene, &scene.triggers[index], &limits));
    let envelope = Envelope { ballistics: limits, room_m: 0.0 };
    for movement in MOVEMENTS.iter().filter(|it| limits.highest_rise_of(it).is_some()) {
        // A trigger that one can walk into is worth a long way round. Any other is worth one link.
        let served =
            |entries: &_| served(scene, links, entries, movement.joined_by(), !walked.is_empty());
        let mut is_served = served(&entries);
        for spots in &sources {
            let (island, approach) = (
                scene.mesh.island(spots[0].polygon),
                Approach { scene, index, movement, envelope },
            );
            if !is_served.contains(&island)
                && let Some(throw) = spots.iter().find_map(|&spot| approach.from(spot))
            {
                throws.push(throw);
                entries.push((island, Needs::of(movement.kind)));
                is_served = served(&entries);
            }
        }
    }
    throws
}

/// The islands that have an entry or a link to one that has; with `is_far`, any chain of links.
fn served(
    scene: &Scene,
    links: &[Link],
    entries: &[(u32, Needs)],
    granted: Needs,
    is_far: bool,
) -> FxHashSet<u32> {
    let mut islands: FxHashSet<u32> =
        entries.iter().filter(|it| it.1.is_within(granted)).map(|it| it.0).collect();
    loop {
        let onto = links.iter().filter(|it| {
            it.needs().is_within(granted) && islands.contains(&scene.mesh.island(it.to))
        });
        let more: Vec<u32> = onto.map(|link| scene.mesh.island(link.from)).collect();
        let before = islands.len();
        islands.extend(more);
        if !is_far || islands.len() == before {
            return islands;
        }
    }
}

/// For each island in reach, its spots that are nearest to the trigger. The nearest island is first.
fn sources(scene: &Scene, trigger: &Trigger, limits: &Ballistics) -> Vec<Vec<Spot>> {
    let (agent, Bounds { min, max }) = (scene.agent, extent(trigger));
    let lowest = min.y - agent.height;
    let reach_from = |height: f64| {
        let reach = limits.reaches(lowest - height).reduce(f64::max);
        reach.map(|it| it + agent.radius + LEDGE_RADII * ledge_distance_m(agent))
    };
    // One may fall further into a trigger than onto the ground, but is not looked for from any height.
    let top = max.y + agent.max_drop.max(4.0 * agent.height);
    let around = DVec3::splat(reach_from(top).unwrap_or(0.0)).with_y(0.0);
    let polygons = scene
        .locator
        .in_box((min - around).with_y(lowest - scene.highest_rise), (max + around).with_y(top));
    let mut islands: BTreeMap<u32, Vec<(f64, u32, DVec3)>> = BTreeMap::new();
    for polygon in polygons {
        let point = scene.footing.nearest_in(polygon, trigger.centre());
        let point = point.with_y(scene.mesh.height_at(polygon, point));
        let nearest = Bounds { min, max }.nearest(point);
        if reach_from(point.y).is_some_and(|reach| flat::distance(point, nearest) <= reach) {
            islands.entry(scene.mesh.island(polygon)).or_default().push((
                point.distance(nearest),
                polygon,
                point,
            ));
        }
    }
    let by_distance =
        |a: &(f64, u32, DVec3), b: &(f64, u32, DVec3)| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1));
    let mut islands: Vec<_> = islands.into_values().collect();
    islands.iter_mut().for_each(|points| points.sort_by(by_distance));
    islands.sort_by(|a, b| by_distance(&a[0], &b[0]));
    let spots = |mut points: Vec<(f64, u32, DVec3)>| -> Vec<Spot> {
        let aside =
            |it: &(f64, u32, DVec3)| flat::distance(it.2, Bounds { min, max }.nearest(it.2));
        if let Some(rest) = points.get_mut(NEAREST_POLYGONS..) {
            rest.sort_by(|a, b| aside(a).total_cmp(&aside(b)));
        }
        points
            .into_iter()
            .filter_map(|it| scene.footing.spot_inside(it.1, it.2))
            .take(2 * NEAREST_POLYGONS)
            .collect()
    };
    islands.into_iter().map(spots).filter(|spots| !spots.is_empty()).collect()
}

fn extent(trigger: &Trigger) -> Bounds {
    Bounds::of(trigger.bounds).grown(DVec3::splat(trigger.radius_m).with_y(0.0))
}

/// Places for the feet that set a trigger off: its middle first, and then its side toward `from`.
pub(super) fn aims(scene: &Scene, trigger: &Trigger, from: DVec3) -> Vec<DVec3> {
    let (agent, centre, bounds) = (scene.agent, trigger.centre(), extent(trigger));
    let rim = match &trigger.volume {
        Some(volume) => volume.nearest(from),
        None if trigger.radius_m > 0.0 => {
            centre + lift(flat::offset(centre, from).clamp_length_max(trigger.radius_m))
        }
        None => bounds.nearest(from),
    };
    let places = [centre, rim.move_towards(centre, agent.radius / 2.0)].into_iter();
    let ground = |near: DVec3| {
        let reach = agent.step_height + agent.radius + (bounds.max.y - bounds.min.y);
        Some(scene.footing.snapped(near, scene.footing.ground_height(near, reach)?))
    };
    if trigger.volume.is_none() {
        return places.filter_map(ground).collect();
    }
    let inset = agent.radius / 2.0;
    let heights =
        [bounds.max.y - inset, centre.y - agent.height / 2.0, bounds.min.y - agent.height + inset];
    let aloft = places.clone().flat_map(|place| heights.map(|height| place.with_y(height)));
    aloft.chain(places.filter_map(ground)).collect()
}

/// One kind of move toward one trigger.
struct Approach<'a> {
    scene: &'a Scene<'a>,
    index: usize,
    movement: &'static Movement,
    envelope: Envelope,
}

impl Approach<'_> {
    /// If the throw is blocked at once, it may get away from further forward.
    fn from(&self, start: Spot) -> Option<Throw> {
        let (scene, trigger) = (self.scene, &self.scene.triggers[self.index]);
        aims(scene, trigger, start.at).into_iter().find_map(|aim| {
            let first = self.enter(start, aim)?;
            if first.gets_away(scene) {
                return Some(first);
            }
            let heading = lift(first.flight.velocity.xz().try_normalize()?);
            let Bounds { min, max } = extent(trigger);
            let stride = heading * (heading.abs().dot(max - min) / f64::from(2 * FRONT_AIMS));
            let further = (1..FRONT_AIMS).map(|k| aim + stride * f64::from(k));
            let further = further.filter(|_| aim.xz() == trigger.centre().xz());
            further.filter_map(|aim| self.enter(start, aim)).find(|throw| throw.gets_away(scene))
        })
    }

    /// A flight that is aimed at a point, as far as the trigger.
    fn enter(&self, start: Spot, aim: DVec3) -> Option<Throw> {
        let (scene, limits) = (self.scene, &self.envelope.ballistics);
        let lips_m = scene.agent.step_height + scene.agent.radius;
        let reach_m = limits.reach_of(self.movement, aim.y - start.at.y - lips_m)?;
        if reach_m + 2.0 * LEDGE_RADII * ledge_distance_m(scene.agent)
            < flat::distance(start.at, aim)
        {
            return None;
        }
        let course = Course::toward(scene, start, aim, self.envelope)?;
        first_that_holds(course, self.movement, &mut Vec::new(), |course, flight| {
            let astray = Refusal::at(course.track.point(flight.start.feet));
            let way = flight.build(course, self.movement.kind, aim).ok_or(astray.clone())?;
            let throw = cut_at_trigger(scene, way, 0).filter(|it| it.trigger == self.index);
            let throw = throw.filter(|it| scene.leaves_ground(&it.so_far.link)).ok_or(astray)?;
            Validator::strict(scene).try_flight(&throw.so_far.link).map(|()| throw)
        })
    }
}
