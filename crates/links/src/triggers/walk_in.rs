//! The runs from the mesh into a trigger, along the ground, and the leaps from the same places.

use std::collections::BTreeMap;

use glam::{DVec2, DVec3, Vec3Swizzles};
use navbake_geometry::flat::{self, outward, to_3d};
use navbake_model::LinkKind;

use super::throw::Throw;
use crate::footing::{LEDGE_RADII, Spot, ledge_distance_m};
use crate::furniture::trigger::{Launch, Trigger};
use crate::internal::TriggerReach;
use crate::kinds::Movement;
use crate::parts::fall::{Ending, Fall};
use crate::parts::run::{along, has_room, strides};
use crate::scene::Scene;
use crate::validate::validator::Validator;

/// A long trigger has a start on each side for every so many radii of its length. A route to the
/// nearest one is then well within the default detour.
const STRETCH_RADII: f64 = 8.0;

/// A pad's middle is worth a jump if it is more than so many radii from the mesh.
const LEAP_RADII: f64 = 4.0;

/// A spot on the mesh's border from which a trigger is a few steps away.
#[derive(Clone, Copy)]
pub(super) struct Start {
    spot: Spot,
    /// The unit vector out of the mesh.
    outward: DVec2,
}

/// One start on each side of each stretch of a trigger, on each floor. Those behind its own flight come
/// first, since running on the way that it throws is what an agent does best.
pub(super) fn starts(scene: &Scene, trigger: &Trigger) -> Vec<Start> {
    let (agent, extent) = (scene.agent, trigger.extent());
    let margin_m = LEDGE_RADII * ledge_distance_m(agent) + agent.radius;
    let around = extent.grown(DVec3::splat(margin_m + agent.radius).with_y(agent.height));
    let mut polygons: Vec<u32> = scene.locator.in_box(around.min, around.max).collect();
    polygons.sort_unstable();
    let counts = ((extent.max - extent.min) / (STRETCH_RADII * agent.radius))
        .ceil()
        .max(DVec3::ONE)
        .with_y(1.0);
    let size = (extent.max - extent.min) / counts;
    let mut nearest: BTreeMap<_, (f64, Start)> = BTreeMap::new();
    for polygon in polygons {
        for ([a, b], _) in scene.mesh.surface_sides(polygon).filter(|(_, across)| across.is_none())
        {
            let count = (2.0 * flat::distance(a, b) / (STRETCH_RADII * agent.radius)).ceil();
            for near in (0..count as u32).map(|k| a.lerp(b, (f64::from(k) + 0.5) / count)) {
                let stretch = ((near - extent.min) / size.max(DVec3::splat(1e-9)))
                    .floor()
                    .clamp(DVec3::ZERO, counts - 1.0);
                let middle = extent.min + size * (stretch + 0.5);
                // Away from the corners, which may be too sharp to stand in.
                let point =
                    a.lerp(b, flat::along([a, b], middle).clamp(0.1 / count, 1.0 - 0.1 / count));
                let (offset, storey) =
                    ((point - middle).xz(), ((point.y - middle.y) / (2.0 * agent.height)).round());
                let key = (
                    scene.mesh.island(polygon),
                    storey as i64,
                    stretch.as_i64vec3().to_array(),
                    side_of(offset),
                );
                if nearest.get(&key).is_none_or(|held| offset.length() < held.0)
                    && trigger.is_near([point.xz(); 2], margin_m)
                    && is_beside(scene, trigger, point, margin_m)
                    && let Some(spot) = scene.footing.spot_inside(polygon, point)
                {
                    nearest.insert(key, (offset.length(), Start { spot, outward: outward(a, b) }));
                }
            }
        }
    }
    let mut starts: Vec<Start> = nearest.into_values().map(|(_, start)| start).collect();
    let heading = trigger.velocity_from(trigger.centre(), &scene.limit.ballistics).xz();
    let ahead =
        |start: &Start| heading.dot((start.spot.at - trigger.centre()).xz().normalize_or_zero());
    starts.sort_by(|a, b| ahead(a).total_cmp(&ahead(b)));
    starts
}

/// Whether a body would set a trigger off after a run of at most `margin_m`, over level ground.
fn is_beside(scene: &Scene, trigger: &Trigger, feet: DVec3, margin_m: f64) -> bool {
    let (agent, nearest) =
        (scene.agent, trigger.nearest(feet + DVec3::Y * (scene.agent.height / 2.0)));
    let heights = -agent.height / 2.0..=agent.height + agent.step_height;
    let reach_m = margin_m + if trigger.volume.is_some() { agent.radius } else { 0.0 };
    flat::distance(feet, nearest) <= reach_m && heights.contains(&(nearest.y - feet.y))
        || trigger.is_within(feet, margin_m - agent.radius, agent)
}

/// Which eighth of the plane a direction is in.
fn side_of(offset: DVec2) -> usize {
    usize::from(offset.x > 0.0)
        | usize::from(offset.y > 0.0) << 1
        | usize::from(offset.x.abs() > offset.y.abs()) << 2
}

/// A run into a trigger, until that acts: the shortest way, toward its middle, or straight out of the
/// mesh, as into an alcove.
pub(super) fn throw(scene: &Scene, index: usize, start: Start) -> Option<Throw> {
    let (agent, trigger, from) = (scene.agent, &scene.triggers[index], start.spot.at);
    let nearest = trigger.nearest(from + DVec3::Y * (agent.height / 2.0));
    // A round foot meets a low volume only when the axis is nearly there, so each run may go on beyond.
    let length_m = flat::distance(from, nearest) + 2.0 * agent.radius;
    let headings =
        [flat::offset(from, nearest), flat::offset(from, trigger.centre()), start.outward];
    headings.into_iter().filter_map(DVec2::try_normalize).find_map(|heading| {
        let mut places = Vec::new();
        let mut onward =
            strides(scene, from, from + to_3d(heading) * length_m).inspect(|&it| places.push(it));
        onward.find(|&feet| trigger.is_within(feet, 0.0, agent))?;
        // One stride more takes the feet well onto a pad. A volume acts at the very touch.
        onward.take(usize::from(trigger.volume.is_none())).for_each(drop);
        set_off(scene, index, start, &places)
    })
}

/// A jump from beside a pad that comes down further into it than a run gets. A large pad throws from
/// wherever it is first touched, and its designer has aimed from its middle.
pub(super) fn leap(scene: &Scene, index: usize, start: Start) -> Option<Throw> {
    let (trigger, limits) = (&scene.triggers[index], &scene.easy.ballistics);
    let offset = trigger.centre() - start.spot.at;
    let (heading, distance_m) = offset.xz().normalize_and_length();
    let is_worth = matches!(trigger.launch, Launch::Velocity(_))
        && distance_m > LEAP_RADII * scene.agent.radius;
    let upward = limits
        .jump_speeds(Movement::of(LinkKind::Jump)?)
        .next()
        .filter(|&it| is_worth && it > 0.0)?;
    let seconds = limits.landing_time(upward, offset.y).unwrap_or(upward / limits.gravity);
    let velocity = to_3d(heading * limits.run_speed.min(distance_m / seconds)).with_y(upward);
    let jump = scene.link_from(LinkKind::Jump, start.spot);
    let fall = Fall::new(scene, jump, velocity, start.spot.at.y - scene.agent.height);
    let Ending::Triggered(so_far, touched) = fall.untouched(scene) else { return None };
    let throw = Throw::new(scene, so_far, touched).ok().filter(|_| touched == index)?;
    let link = throw.link();
    (scene.can_input(link) && scene.leaves_ground(link) && Validator::strict(scene).flies(link))
        .then_some(throw)
}

/// A run to the middle of a pad on the floor, as if that acted only there.
pub(super) fn throw_from_middle(scene: &Scene, index: usize, start: Start) -> Option<Throw> {
    let trigger = Some(&scene.triggers[index]).filter(|it| it.volume.is_none())?;
    let places: Vec<DVec3> = strides(scene, start.spot.at, trigger.centre()).collect();
    let is_on = trigger.is_within(*places.last()?, 0.0, scene.agent);
    is_on.then(|| set_off(scene, index, start, &places))?
}

fn set_off(scene: &Scene, index: usize, start: Start, places: &[DVec3]) -> Option<Throw> {
    let run = along(scene, scene.link_from(scene.triggers[index].kind(), start.spot), places);
    let throw = Throw::new(scene, run, index).ok()?;
    (Validator::strict(scene).flies(throw.link()) && has_room(scene, places)).then_some(throw)
}
