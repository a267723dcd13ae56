//! The room that a character needs before a take-off, to get up to speed, and after a landing, to stop.

use glam::{DVec3, Vec3Swizzles};
use navbake_collision::{Capsule, Sweep};
use navbake_geometry::flat::to_3d;
use navbake_model::internal::TakeOff;
use navbake_model::{LegMode, Link, LinkKind, Motion, Shape};

use super::contacts::Contacts;
use super::rest::RESTING_M;
use crate::footing::Spot;
use crate::scene::Scene;

/// A character reaches its running speed, or stops from it, within this many radii. The follower assumes
/// the same.
pub(crate) const BRAKING_RADII: f64 = 2.0 / 3.0;

/// A character acts up to a tick late. This is the tick of most games, in seconds.
const TICK_S: f64 = 1.0 / 60.0;

/// The ground is followed in so many strides, so that a ledge is not taken for a slope.
const STRIDES: u32 = 3;

/// Where a link, moved by `shift`, has no room to run up or to stop. The mesh's own margin is enough for
/// the agent's own moves, unless `ledge_margin` makes it small.
pub(crate) fn lack(scene: &Scene, link: &Link, shift: DVec3) -> Option<DVec3> {
    let (agent, is_thrown) = (scene.agent, !link.via.is_empty());
    if !is_thrown && let Some(landing) = overshoot(scene, link, shift) {
        return Some(landing);
    }
    let is_tight = agent.ledge_margin_m() < BRAKING_RADII * agent.radius;
    if !is_tight && !is_thrown {
        return None;
    }
    let flights =
        || link.trajectory(scene.mesh.lattice(), agent.gravity).filter(|leg| leg.mode.is_flight());
    let (first, last) = (flights().next()?.shifted(shift), flights().last()?.shifted(shift));
    if is_tight && link.from != Spot::ALOFT && link.take_off() != TakeOff::Pad {
        let mark = far_end(scene, first.start, -first.velocity);
        if mark.is_none_or(|mark| is_walled(scene, mark, first.start)) {
            return Some(first.start);
        }
    }
    let is_caught = link
        .via
        .last()
        .is_some_and(|via| !link.legs[via.leg as usize..].iter().any(|it| it.mode.is_flight()));
    let stops = link.to == Spot::ALOFT
        || is_caught
        || far_end(scene, last.end(), last.velocity_at(last.duration)).is_some();
    (!stops).then(|| last.end())
}

/// The landing of a drop that sets off a trigger if it begins late. A cylinder rests on its ledge until
/// its axis is a whole radius past, and so comes down further on than its feet would.
fn overshoot(scene: &Scene, link: &Link, shift: DVec3) -> Option<DVec3> {
    let agent = scene.agent;
    if link.kind != LinkKind::Drop
        || agent.body_shape() == Shape::Capsule
        || scene.triggers.is_empty()
    {
        return None;
    }
    let fall = link
        .trajectory(scene.mesh.lattice(), agent.gravity)
        .filter(|it| it.mode.is_flight())
        .last()?;
    let late = fall.shifted(shift + to_3d(fall.velocity.xz().normalize_or_zero()) * agent.radius);
    let contacts = Contacts::of(scene);
    let is_set_off =
        contacts.first_volume(&late, &[]).is_some() || contacts.pad_under(late.end()).is_some();
    is_set_off.then(|| fall.end() + shift)
}

/// The ground on which a body with a velocity comes to a stop, if there is any.
fn far_end(scene: &Scene, feet: DVec3, velocity: DVec3) -> Option<DVec3> {
    let (agent, (heading, speed)) = (scene.agent, velocity.xz().normalize_and_length());
    let share = (speed / agent.run_speed).min(1.0);
    let length_m = BRAKING_RADII * agent.radius * share * share + speed * TICK_S;
    let (footing, stride_m) = (scene.footing, length_m / f64::from(STRIDES));
    let rise_m = (agent.step_height + RESTING_M).max(stride_m * footing.steepest_gradient());
    (0..STRIDES).try_fold(feet, |feet, _| {
        let ahead = feet + to_3d(heading) * stride_m;
        Some(ahead.with_y(footing.height_over_cracks(ahead, rise_m)?))
    })
}

/// Whether anything higher than a step is in the way of a run.
fn is_walled(scene: &Scene, from: DVec3, to: DVec3) -> bool {
    let (agent, run) = (scene.agent, Motion::new(LegMode::Run, from, to - from, DVec3::ZERO, 1.0));
    let bottom_m = scene.footing.most_rest_m().min(agent.height / 2.0);
    // A body that only brushes a wall beside it slides on.
    let body =
        Capsule::shaped(agent.body_shape(), bottom_m, 0.95 * agent.height, 0.9 * agent.radius);
    Sweep::new(body, run).blocker(scene.collider).is_some()
}
