//! The drops and jumps into a trigger, from the islands that have no other way there.

use glam::DVec3;
use navbake_geometry::{Bounds, flat};
use navbake_model::{LinkKind, Needs};

use super::throw::{Throw, cut_at_trigger};
use crate::ballistics::Ballistics;
use crate::footing::{LEDGE_RADII, Spot, ledge_distance_m};
use crate::furniture::trigger::Trigger;
use crate::internal::TriggerReach;
use crate::kinds::{MOVEMENTS, Movement};
use crate::parts::approach::nearest_spots;
use crate::scene::{Envelope, Scene};
use crate::select::islands::IslandGraph;
use crate::solve::course::Course;
use crate::validate::proof::first_that_holds;
use crate::validate::runway;
use crate::validate::validator::{Refusal, Validator};

/// A fall into a trigger is looked for from at least so many of the body's heights above it, however
/// little `max_drop` is: a throw, and not the ground, ends it.
const LEAST_FALL_HEIGHTS: f64 = 4.0;

/// From one island, so many ways into a pad are tried: those at each of its aims from the nearest spot.
/// On OpenArena's maps, 2 loses two links, and 16 gains none.
const ENTRIES: usize = 8;

/// `walked` are the islands from which one walks in, and `islands` has the agent's own moves.
pub(super) fn throws(
    scene: &Scene,
    index: usize,
    walked: &[u32],
    islands: &IslandGraph,
) -> Vec<Throw> {
    let (agent, mut goal) = (scene.agent, scene.triggers[index].extent());
    let limits = Ballistics { max_drop: f64::INFINITY, ..scene.easy.ballistics };
    goal.min.y -= agent.height;
    let fall_m = agent.max_drop.max(LEAST_FALL_HEIGHTS * agent.height);
    let sources = nearest_spots(scene, goal, &limits, [scene.highest_rise, fall_m]);
    let mut entries: Vec<(u32, Needs)> = walked.iter().map(|&it| (it, Needs::NOTHING)).collect();
    let (mut throws, envelope) = (Vec::new(), Envelope { ballistics: limits, room_m: 0.0 });
    for movement in MOVEMENTS.iter().filter(|it| limits.highest_rise_of(it).is_some()) {
        let (granted, approach) =
            (movement.joined_by(), Approach { scene, index, movement, envelope });
        // A trigger that one can walk into is worth a long way round. Any other is worth one link.
        let most_links = if walked.is_empty() { 1 } else { usize::MAX };
        for spots in &sources {
            let island = scene.mesh.island(spots[0].polygon);
            let has_entry =
                |other| entries.iter().any(|it| it.0 == other && it.1.is_within(granted));
            if !islands.leads(island, granted, most_links, has_entry)
                && let Some(throw) = approach.best_from(spots)
            {
                throws.push(throw);
                entries.push((island, Needs::of(movement.kind)));
            }
        }
    }
    throws
}

/// Places for the feet that set a trigger off: its middle first, and then its side toward `from`.
pub(super) fn aims(scene: &Scene, trigger: &Trigger, from: DVec3) -> Vec<DVec3> {
    let (agent, centre, Bounds { min, max }) = (scene.agent, trigger.centre(), trigger.extent());
    let places =
        [centre, trigger.nearest(from).move_towards(centre, agent.radius / 2.0)].into_iter();
    let ground = |near: DVec3| {
        scene.footing.ground(near, agent.step_height + agent.radius + (max.y - min.y))
    };
    if trigger.volume.is_none() {
        return places.filter_map(ground).collect();
    }
    let inset = agent.radius / 2.0;
    let heights = [max.y - inset, centre.y - agent.height / 2.0, min.y - agent.height + inset];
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
    /// The first entry whose throw leads somewhere by itself, or else the first of all.
    fn best_from(&self, spots: &[Spot]) -> Option<Throw> {
        let (scene, trigger) = (self.scene, &self.scene.triggers[self.index]);
        let tries = spots
            .iter()
            .flat_map(|&it| aims(scene, trigger, it.at).into_iter().map(move |aim| (it, aim)));
        let mut entries = tries.filter_map(|(start, aim)| self.enter(start, aim)).take(ENTRIES);
        let (first, leads_on) = (entries.next()?, |throw: &Throw| throw.coast(scene).0.is_ok());
        // Only a pad's throw depends on where it is touched.
        if trigger.kind() != LinkKind::JumpPad || leads_on(&first) {
            return Some(first);
        }
        entries.find(leads_on).or(Some(first))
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
            let has_room = |it: &Throw| runway::lack(scene, it.link(), DVec3::ZERO).is_none();
            let throw =
                throw.filter(|it| scene.leaves_ground(it.link()) && has_room(it)).ok_or(astray)?;
            Validator::strict(scene).try_flight(throw.link()).map(|()| throw)
        })
    }
}
