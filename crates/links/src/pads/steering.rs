//! The places that an agent can make of a pad's throw, by steering and by its second impulse.

use glam::{DVec2, DVec3, Vec3Swizzles};
use navbake_model::{Link, LinkKind, Motion};

use super::launch::Throw;
use crate::draft::Draft;
use crate::footing::{Spot, level};
use crate::{Permit, Scene};

/// When steering begins, as a share of the flight. A late start clears a wall beside the pad.
const STEERING_DELAYS: [f64; 5] = [0.0, 0.15, 0.3, 0.45, 0.6];

/// How many moments of the flight are tried for the second impulse.
const IMPULSE_MOMENTS: u32 = 16;

/// Steering is planned this far inside the agent's limits, so that it holds after rounding.
const STEERING_SHARE: f64 = 0.99;

/// Spots that may be in reach, each with the least that a link to it can cost, nearest first.
pub(super) fn targets(scene: &Scene, throw: &Throw, kind: LinkKind) -> Vec<(Spot, f64)> {
    let (flight, limits) = (&throw.flight, &scene.limit.ballistics);
    let second_speed = if kind == LinkKind::JumpPad { 0.0 } else { limits.second_speed };
    if second_speed == 0.0 && (kind != LinkKind::JumpPad || scene.agent.air_acceleration == 0.0) {
        return Vec::new();
    }
    let top = flight.start.y
        + limits.rise_from(flight.velocity.y.max(0.0))
        + limits.rise_from(second_speed);
    let speed = flight.velocity.xz().length().max(limits.run_speed);
    let reach_at = |height: f64| {
        let climbing = (flight.velocity.y.max(0.0) + second_speed) / limits.gravity;
        speed * (climbing + 2.0 * limits.fall_time((top - height) / 2.0))
    };
    let reach = reach_at(scene.collider.lowest_m());
    let low = (flight.start - reach).with_y(f64::NEG_INFINITY);
    let mut polygons: Vec<u32> =
        scene.locator.in_box(low, (flight.start + reach).with_y(top)).collect();
    polygons.sort_unstable();
    let points = polygons
        .into_iter()
        .flat_map(|polygon| points_on(scene, polygon, flight).map(move |point| (polygon, point)));
    let is_near =
        |point: DVec3| point.y < top && point.xz().distance(flight.start.xz()) <= reach_at(point.y);
    let spots = points
        .filter(|(_, point)| is_near(*point))
        .filter_map(|(polygon, point)| scene.footing.spot_inside(polygon, point));
    let least_cost = |spot: &Spot| {
        let coasting = limits.landing_time(flight.velocity.y, spot.at.y - flight.start.y);
        limits.run_speed * coasting.unwrap_or(flight.velocity.y.max(0.0) / limits.gravity)
    };
    let mut targets: Vec<(Spot, f64)> = spots.map(|spot| (spot, least_cost(&spot))).collect();
    let from_course =
        |(spot, cost): &(Spot, f64)| spot.at.distance(flight.position_at(cost / limits.run_speed));
    targets.sort_by(|a, b| from_course(a).total_cmp(&from_course(b)));
    targets
}

/// A polygon's middle, points near its corners, and those of its sides that are nearest the flight.
fn points_on(scene: &Scene, polygon: u32, flight: &Motion) -> impl Iterator<Item = DVec3> {
    let centre = scene.mesh.centre(polygon);
    let passing = scene.limit.ballistics.landing_time(flight.velocity.y, centre.y - flight.start.y);
    let aim = flight.position_at(passing.unwrap_or(flight.velocity.y / scene.agent.gravity));
    let along_sides = scene.mesh.edges(polygon).flat_map(move |(ends, _)| {
        let [a, b] = ends.map(|end| scene.mesh.position(end));
        let share = (aim - a).xz().dot((b - a).xz()) / (b - a).xz().length_squared();
        [Some(a), (share > 0.0 && share < 1.0).then(|| a.lerp(b, share))].into_iter().flatten()
    });
    std::iter::once(centre)
        .chain(along_sides.map(move |point| point.move_towards(centre, scene.agent.radius)))
}

/// A link from a throw to a spot, with room to spare if there is one.
pub(super) fn prove(scene: &Scene, throw: &Throw, kind: LinkKind, end: Spot) -> Option<Link> {
    let mut drafts = if kind == LinkKind::JumpPad {
        steered(scene, throw, end)
    } else {
        with_impulse(scene, throw, end)
    };
    drafts.retain(|link| !matches!(scene.permit(link), Permit::Forbidden(_)));
    drafts.sort_by(|a, b| a.duration().total_cmp(&b.duration()));
    let mut blocker = None;
    let first = drafts.iter().position(|link| scene.limit.judge.passes(link, &mut blocker))?;
    let easy =
        (first..drafts.len()).find(|&index| scene.easy.judge.passes(&drafts[index], &mut blocker));
    Some(drafts.swap_remove(easy.unwrap_or(first)))
}

/// A throw in stretches of steady steering: whole milliseconds in seconds, and the acceleration.
fn steer(scene: &Scene, throw: &Throw, kind: LinkKind, stretches: &[(f64, DVec2)]) -> Draft {
    let (mut draft, mut motion) = (throw.draft(scene, kind), throw.flight);
    for &(seconds, steering) in stretches.iter().filter(|stretch| stretch.0 > 0.0) {
        motion.acceleration = level(steering).with_y(-scene.agent.gravity);
        (motion.start, motion.velocity) =
            (motion.position_at(seconds), motion.velocity_at(seconds));
        draft = draft.steer_to(motion.start, seconds, steering);
    }
    draft
}

fn whole_milliseconds(seconds: f64) -> f64 {
    (seconds * 1000.0).floor() / 1000.0
}

/// Gentle steering to the end, or where that would end too fast, a burst and then none.
fn steered(scene: &Scene, throw: &Throw, end: Spot) -> Vec<Link> {
    let (flight, most) = (&throw.flight, scene.agent.air_acceleration * STEERING_SHARE);
    let Some(time) =
        scene.limit.ballistics.landing_time(flight.velocity.y, end.at.y - flight.start.y)
    else {
        return Vec::new();
    };
    let time = whole_milliseconds(time);
    let miss = (end.at - flight.position_at(time)).xz();
    let plans = STEERING_DELAYS.into_iter().flat_map(|share| {
        let left = time - whole_milliseconds(time * share);
        let spare = left * left - 2.0 * miss.length() / most;
        let bursts = [left, whole_milliseconds(left - spare.sqrt()) + 0.001];
        bursts.into_iter().filter(move |&burst| spare >= 0.0 && burst <= left).map(move |burst| {
            let steering = miss / (burst * (left - burst / 2.0));
            [
                (time - left, DVec2::ZERO),
                (burst, steering),
                (whole_milliseconds(left - burst + 1e-6), DVec2::ZERO),
            ]
        })
    });
    plans.map(|plan| steer(scene, throw, LinkKind::JumpPad, &plan).finish(end)).collect()
}

/// The second impulse at moments through the flight, with and without steering before it.
fn with_impulse(scene: &Scene, throw: &Throw, end: Spot) -> Vec<Link> {
    let (flight, limits) = (&throw.flight, &scene.easy.ballistics);
    let lowest = end.at.y - limits.rise_from(limits.second_speed) - flight.start.y;
    let Some(latest) = limits.landing_time(flight.velocity.y, lowest) else { return Vec::new() };
    let mut links = Vec::new();
    for moment in (1..=IMPULSE_MOMENTS)
        .map(|k| whole_milliseconds(latest * f64::from(k) / f64::from(IMPULSE_MOMENTS + 1)))
    {
        let toward = steering_toward(scene, flight, end.at, moment);
        for steering in
            std::iter::once(DVec2::ZERO).chain(Some(toward).filter(|&toward| toward != DVec2::ZERO))
        {
            let fly = || steer(scene, throw, LinkKind::JumpPadDoubleJump, &[(moment, steering)]);
            let offset =
                end.at - flight.position_at(moment) - level(steering) * (moment * moment / 2.0);
            let times = limits.arc_times(limits.second_speed, offset.xz().length(), offset.y);
            let choices = times.into_iter().flat_map(|[least, most]| [least.midpoint(most), most]);
            links.extend(choices.map(|seconds| fly().fly_to(end.at, seconds).finish(end)));
        }
    }
    links
}

/// The steady steering that brings a flight nearest to a point in `seconds`, within the limits.
fn steering_toward(scene: &Scene, flight: &Motion, point: DVec3, seconds: f64) -> DVec2 {
    let wanted = (point - flight.position_at(seconds)).xz() * (2.0 / (seconds * seconds));
    let velocity = flight.velocity.xz();
    let top_speed = velocity.length().max(scene.agent.run_speed) * STEERING_SHARE;
    let steering = ((velocity + wanted * seconds).clamp_length_max(top_speed) - velocity) / seconds;
    steering.clamp_length_max(scene.agent.air_acceleration * STEERING_SHARE)
}
