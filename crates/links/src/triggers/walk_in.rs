//! The runs from the mesh into a trigger, along the ground.

use glam::{DVec2, DVec3, Vec3Swizzles};
use navbake_geometry::flat::{self, lift};
use std::collections::BTreeMap;

use super::throw::Throw;
use crate::builder::LinkBuilder;
use crate::footing::{LEDGE_RADII, Spot, ledge_distance_m};
use crate::scene::Scene;
use crate::trigger::Trigger;
use crate::validate::validator::Validator;

/// A run looks at the ground, and for the trigger, so many times in a radius.
const STRIDES_PER_RADIUS: f64 = 16.0;

/// The spots on the mesh's border from which a trigger is a few steps away: one on each side, on each
/// floor. Those nearest to its own flight come first, since running on the way that it throws is
/// what an agent does best.
pub(super) fn starts(scene: &Scene, trigger: &Trigger) -> Vec<Spot> {
    let (agent, centre) = (scene.agent, trigger.centre());
    let margin = LEDGE_RADII * ledge_distance_m(agent);
    let grown = DVec3::splat(trigger.radius_m + margin + agent.radius).with_y(agent.height);
    let mut polygons: Vec<u32> =
        scene.locator.in_box(trigger.bounds[0] - grown, trigger.bounds[1] + grown).collect();
    polygons.sort_unstable();
    let mut nearest: BTreeMap<_, (f64, Spot)> = BTreeMap::new();
    for polygon in polygons {
        for ([a, b], _) in scene.mesh.surface_sides(polygon).filter(|(_, across)| across.is_none())
        {
            // Away from the corners, which may be too sharp to stand in.
            let point = a.lerp(b, flat::along([a, b], centre).clamp(0.1, 0.9));
            let (offset, storey) =
                ((point - centre).xz(), ((point.y - centre.y) / (2.0 * agent.height)).round());
            let key = (scene.mesh.island(polygon), storey as i64, side_of(offset));
            if nearest.get(&key).is_none_or(|held| offset.length() < held.0)
                && trigger.is_within(point, margin, agent)
                && let Some(spot) = scene.footing.spot_inside(polygon, point)
            {
                nearest.insert(key, (offset.length(), spot));
            }
        }
    }
    let mut spots: Vec<Spot> = nearest.into_values().map(|(_, spot)| spot).collect();
    let heading = trigger.velocity_from(centre, &scene.limit.ballistics).xz();
    let ahead = |spot: &Spot| heading.dot((spot.at - centre).xz().normalize_or_zero());
    spots.sort_by(|a, b| ahead(a).total_cmp(&ahead(b)));
    spots
}

/// Which eighth of the plane a direction is in.
fn side_of(offset: DVec2) -> usize {
    usize::from(offset.x > 0.0)
        | usize::from(offset.y > 0.0) << 1
        | usize::from(offset.x.abs() > offset.y.abs()) << 2
}

/// A run toward a trigger: until it acts, or with `to_middle` as far as a pad's middle.
pub(super) fn throw(scene: &Scene, index: usize, start: Spot, to_middle: bool) -> Option<Throw> {
    let trigger = &scene.triggers[index];
    let chest = start.at + DVec3::Y * (scene.agent.height / 2.0);
    let nearest = trigger.volume.as_ref().map(|volume| volume.nearest(chest));
    nearest.into_iter().chain([trigger.centre()]).find_map(|goal| {
        let steps = steps_toward(scene, trigger, start.at, goal, to_middle)?;
        let run = along(scene, scene.link_from(trigger.kind(), start), &steps);
        let throw = Throw::new(scene, run, index).ok()?;
        Validator::strict(scene).flies(&throw.so_far.link).then_some(throw)
    })
}

/// Where the feet are, stride by stride. None if the ground ends, or the trigger never acts.
fn steps_toward(
    scene: &Scene,
    trigger: &Trigger,
    from: DVec3,
    goal: DVec3,
    to_middle: bool,
) -> Option<Vec<DVec3>> {
    let (heading, distance) = flat::offset(from, goal).normalize_and_length();
    let stride = scene.agent.radius / STRIDES_PER_RADIUS;
    let rise = scene.agent.step_height + stride * scene.footing.steepest_gradient();
    let (mut steps, mut has_touched) = (vec![from], false);
    for k in 1..=(distance / stride).ceil() as u32 {
        let ahead = (from + lift(heading) * distance.min(stride * f64::from(k)))
            .with_y(steps[steps.len() - 1].y);
        let Some(height) = scene.footing.height_over_cracks(ahead, rise) else { break };
        let feet = scene.footing.snapped(ahead, height);
        steps.push(feet);
        // One stride more takes the feet well onto a pad. A volume acts at the very touch.
        let was_on = std::mem::replace(&mut has_touched, trigger.is_within(feet, 0.0, scene.agent));
        if has_touched && !to_middle && (was_on || trigger.volume.is_some()) {
            break;
        }
    }
    has_touched.then_some(steps)
}

/// Runs along some steps, in as few straight legs as keep to the ground (Douglas and Peucker).
fn along(scene: &Scene, run: LinkBuilder, steps: &[DVec3]) -> LinkBuilder {
    let (first, last) = (steps[0], steps[steps.len() - 1]);
    let astray =
        |k: usize| (steps[k].y - first.lerp(last, k as f64 / (steps.len() - 1) as f64).y).abs();
    let tolerance =
        scene.agent.step_height.max(scene.agent.radius / 4.0).min(scene.footing.mesh_error_m());
    match (1..steps.len() - 1).max_by(|&a, &b| astray(a).total_cmp(&astray(b))) {
        Some(kink) if astray(kink) > tolerance => {
            along(scene, along(scene, run, &steps[..=kink]), &steps[kink..])
        }
        _ => run.run_to(last),
    }
}
