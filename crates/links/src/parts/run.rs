//! A straight run along the level's own ground, on the mesh or off it.

use glam::DVec3;
use navbake_collision::internal::SweepParts;
use navbake_collision::{Capsule, Sweep};
use navbake_geometry::flat::{self, to_3d};
use navbake_model::{Agent, LegMode, Motion, Shape};

use crate::builder::LinkBuilder;
use crate::scene::Scene;
use crate::validate::rest::RESTING_M;

/// A run looks at the ground so many times in a radius. A trigger acts within a twelfth of a radius of
/// the very touch, so the strides must be shorter than that.
const STRIDES_PER_RADIUS: f64 = 16.0;

/// Where the feet are, stride by stride, as far as a goal or until the ground ends. The first place is
/// the start itself.
pub(crate) fn strides<'a>(
    scene: &'a Scene,
    from: DVec3,
    goal: DVec3,
) -> impl Iterator<Item = DVec3> + 'a {
    let (heading, distance_m) = flat::offset(from, goal).normalize_and_length();
    let (footing, stride_m) = (scene.footing, scene.agent.radius / STRIDES_PER_RADIUS);
    let rise_m = (scene.agent.step_height + RESTING_M).max(stride_m * footing.steepest_gradient());
    let onward = (1..=(distance_m / stride_m).ceil() as u32).scan(from.y, move |height_m, k| {
        let ahead = from + to_3d(heading) * distance_m.min(stride_m * f64::from(k));
        let before_m = *height_m;
        *height_m = footing.height_over_cracks(ahead.with_y(before_m), rise_m)?;
        let is_step_up = *height_m - before_m > stride_m * footing.steepest_gradient();
        let feet = footing.snapped(ahead, *height_m);
        (!is_step_up || !is_covered(scene, feet)).then_some(feet)
    });
    std::iter::once(from).chain(onward)
}

/// Whether other ground lies over some, lower than the waist. The top of a wall under a slab is such
/// ground, and a run that stepped onto it would take a high riser in two halves.
fn is_covered(scene: &Scene, feet: DVec3) -> bool {
    let half_m = scene.agent.height / 4.0;
    scene.footing.ground_height(feet + DVec3::Y * (half_m + RESTING_M), half_m).is_some()
}

/// Runs on to a goal, if there is ground all the way. It is not yet validated.
pub(crate) fn run_to(scene: &Scene, so_far: LinkBuilder, goal: DVec3) -> Option<LinkBuilder> {
    let mut places: Vec<DVec3> = strides(scene, so_far.position(), goal).collect();
    let last = places.last_mut()?;
    let is_there = last.distance(goal) < scene.footing.inset_m() / 2.0;
    *last = goal;
    (is_there && has_room(scene, &places)).then(|| along(scene, so_far, &places))
}

/// Whether a flat bottom gets past the risers on a run. A straight leg up some stairs hides that it meets
/// the second step while its feet are still below the first. A capsule rides over their noses.
pub(crate) fn has_room(scene: &Scene, places: &[DVec3]) -> bool {
    let Agent { step_height, height, radius, .. } = *scene.agent;
    let body = Capsule::shaped(Shape::Cylinder, step_height + RESTING_M, height, 0.95 * radius);
    let is_free = |&feet: &DVec3| {
        let stand =
            Sweep::new(body, Motion::new(LegMode::Run, feet, DVec3::ZERO, DVec3::ZERO, 1.0));
        stand.volume().blocker(scene.collider, |face| !scene.footing.is_walkable(face)).is_none()
    };
    scene.agent.body_shape() == Shape::Capsule || places.iter().step_by(4).all(is_free)
}

/// Runs along some places, in as few straight legs as keep to the ground (Douglas and Peucker).
pub(crate) fn along(scene: &Scene, run: LinkBuilder, places: &[DVec3]) -> LinkBuilder {
    let (first, last) = (places[0], places[places.len() - 1]);
    let astray =
        |k: usize| (places[k].y - first.lerp(last, k as f64 / (places.len() - 1) as f64).y).abs();
    let tolerance =
        scene.agent.step_height.max(scene.agent.radius / 4.0).min(scene.footing.mesh_error_m());
    match (1..places.len() - 1).max_by(|&a, &b| astray(a).total_cmp(&astray(b))) {
        Some(kink) if astray(kink) > tolerance => {
            along(scene, along(scene, run, &places[..=kink]), &places[kink..])
        }
        _ => run.run_to(last),
    }
}
