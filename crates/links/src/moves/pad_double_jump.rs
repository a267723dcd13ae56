//! A pad's throw, turned by the second impulse.

use navbake_geometry::flat::lift;

use super::double_jump::DoubleJump;
use super::pad::{Pad, STEERING_FRACTION};
use super::*;
use crate::builder::whole_milliseconds;

/// How many moments of the flight are tried for the second impulse.
const IMPULSE_MOMENTS: u32 = 16;

pub(super) struct PadDoubleJump;

impl Movement for PadDoubleJump {
    fn boost_after_pad(&self, scene: &Scene) -> Option<f64> {
        DoubleJump.impulse_limit(&scene.limit.ballistics, 2)
    }

    /// The second impulse at moments through the flight, with and without steering before it.
    fn redirect_throw(&self, scene: &Scene, throw: &Throw, end: DVec3) -> Vec<LinkBuilder> {
        let (flight, limits) = (&throw.flight, &scene.easy.ballistics);
        let lowest = end.y - limits.rise_from(limits.second_speed);
        let Some(latest) = throw.descent_s(lowest) else { return Vec::new() };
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
                    end - flight.position_at(moment) - lift(steering) * (moment * moment / 2.0);
                let times = limits.arc_times(limits.second_speed, offset.xz().length(), offset.y);
                let choices =
                    times.into_iter().flat_map(|[least, most]| [least.midpoint(most), most]);
                links.extend(choices.map(|seconds| fly().fly_to(end, seconds)));
            }
        }
        links
    }

    fn impulse_limit(&self, limits: &Ballistics, impulse: usize) -> Option<f64> {
        DoubleJump.impulse_limit(limits, impulse)
    }

    fn allowed_rise(&self, agent: &Agent) -> RangeInclusive<f64> {
        Pad.allowed_rise(agent)
    }

    fn stand_ins(&self) -> &'static [LinkKind] {
        &[LinkKind::Drop, LinkKind::Jump]
    }
}

/// The steady steering that brings a flight nearest to a point in `seconds`, within the limits.
fn steering_toward(scene: &Scene, flight: &Motion, point: DVec3, seconds: f64) -> DVec2 {
    let wanted = (point - flight.position_at(seconds)).xz() * (2.0 / (seconds * seconds));
    let velocity = flight.velocity.xz();
    let top_speed = velocity.length().max(scene.agent.run_speed) * STEERING_FRACTION;
    let steering = ((velocity + wanted * seconds).clamp_length_max(top_speed) - velocity) / seconds;
    steering.clamp_length_max(scene.agent.air_acceleration * STEERING_FRACTION)
}
