//! The ways in which an agent can turn a trigger's throw: by steering, or by its second jump.

use glam::{DVec2, DVec3, Vec3Swizzles};
use navbake_geometry::flat::to_3d;
use navbake_model::{LinkKind, Motion};

use super::throw::Throw;
use crate::builder::{LinkBuilder, whole_milliseconds};
use crate::scene::Scene;

/// When steering begins, as a fraction of the flight. A late start clears a wall beside the pad.
const STEERING_DELAYS: [f64; 5] = [0.0, 0.15, 0.3, 0.45, 0.6];

/// Steering is planned this far inside the agent's limits, so that it holds after rounding.
pub(super) const STEERING_FRACTION: f64 = 0.99;

/// The second jump is tried at so many moments, which are about a tenth of a second apart.
const IMPULSE_MOMENTS: u32 = 16;

#[derive(Clone, Copy, Debug)]
pub(super) enum Redirect {
    Steering,
    SecondJump,
}

impl Redirect {
    /// Those that an agent has, each with its kind of link and the upward speed that it adds.
    pub fn all(scene: &Scene) -> impl Iterator<Item = (Self, LinkKind, f64)> + use<> {
        let speed = scene.limit.ballistics.second_speed;
        let steering = (scene.agent.air_acceleration > 0.0).then_some((
            Self::Steering,
            LinkKind::JumpPad,
            0.0,
        ));
        let second =
            (speed > 0.0).then_some((Self::SecondJump, LinkKind::JumpPadDoubleJump, speed));
        steering.into_iter().chain(second)
    }

    /// The ways to bring a throw down onto a point, not yet validated.
    pub fn ways(self, scene: &Scene, throw: &Throw, end: DVec3) -> Vec<LinkBuilder> {
        match self {
            Self::Steering => steered(scene, throw, end),
            Self::SecondJump => with_second_jump(scene, throw, end),
        }
    }
}

/// Gentle steering to the end, or where that would end too fast, a burst and then none.
fn steered(scene: &Scene, throw: &Throw, end: DVec3) -> Vec<LinkBuilder> {
    let (flight, most) = (&throw.fall.flight, scene.agent.air_acceleration * STEERING_FRACTION);
    let time = throw.fall.descent_s(end.y).map(whole_milliseconds).filter(|&time| time > 0.0);
    let Some(time) = time else { return Vec::new() };
    let miss = (end - flight.position_at(time)).xz();
    let plans = STEERING_DELAYS.into_iter().flat_map(|fraction| {
        let left = time - whole_milliseconds(time * fraction);
        let spare = left * left - 2.0 * miss.length() / most;
        let bursts = [left, whole_milliseconds(left - spare.sqrt()) + 0.001];
        let fitting = bursts.into_iter().filter(move |&burst| spare >= 0.0 && burst <= left);
        fitting.map(move |burst| {
            let steering = miss / (burst * (left - burst / 2.0));
            let rest = whole_milliseconds(left - burst + 1e-6);
            [(time - left, DVec2::ZERO), (burst, steering), (rest, DVec2::ZERO)]
        })
    });
    plans.map(|plan| throw.steered(&plan)).collect()
}

/// The second impulse at moments through the flight, with and without steering before it.
fn with_second_jump(scene: &Scene, throw: &Throw, end: DVec3) -> Vec<LinkBuilder> {
    let (flight, limits) = (&throw.fall.flight, &scene.easy.ballistics);
    let lowest = end.y - limits.rise_from(limits.second_speed);
    let Some(latest) = throw.fall.descent_s(lowest) else { return Vec::new() };
    let mut links = Vec::new();
    for moment in (1..=IMPULSE_MOMENTS)
        .map(|k| whole_milliseconds(latest * f64::from(k) / f64::from(IMPULSE_MOMENTS + 1)))
        .filter(|&moment| moment > 0.0)
    {
        let toward = steering_toward(scene, flight, end, moment);
        for steering in
            [DVec2::ZERO, toward].into_iter().take(1 + usize::from(toward != DVec2::ZERO))
        {
            let fly = || throw.steered(&[(moment, steering)]).needing(LinkKind::DoubleJump);
            let offset =
                end - flight.position_at(moment) - to_3d(steering) * (moment * moment / 2.0);
            let times = limits.arc_times(limits.second_speed, offset.xz().length(), offset.y);
            let choices = times.into_iter().flat_map(|[least, most]| [least.midpoint(most), most]);
            links.extend(choices.map(|seconds| fly().fly_to(end, seconds)));
        }
    }
    links
}

/// The steady steering that brings a flight nearest to a point in `seconds`, within the limits.
fn steering_toward(scene: &Scene, flight: &Motion, point: DVec3, seconds: f64) -> DVec2 {
    let wanted = (point - flight.position_at(seconds)).xz() * (2.0 / (seconds * seconds));
    let velocity = flight.velocity.xz();
    let top_speed = velocity.length().max(scene.agent.run_speed) * STEERING_FRACTION;
    let steering = ((velocity + wanted * seconds).clamp_length_max(top_speed) - velocity) / seconds;
    steering.clamp_length_max(scene.agent.air_acceleration * STEERING_FRACTION)
}
