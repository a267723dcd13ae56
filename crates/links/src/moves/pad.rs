//! A pad's throw, steered within the agent's air acceleration.

use super::*;
use crate::builder::whole_milliseconds;

/// When steering begins, as a fraction of the flight. A late start clears a wall beside the pad.
const STEERING_DELAYS: [f64; 5] = [0.0, 0.15, 0.3, 0.45, 0.6];

/// Steering is planned this far inside the agent's limits, so that it holds after rounding.
pub(crate) const STEERING_FRACTION: f64 = 0.99;

pub(super) struct Pad;

impl Movement for Pad {
    fn boost_after_pad(&self, scene: &Scene) -> Option<f64> {
        (scene.agent.air_acceleration > 0.0).then_some(0.0)
    }

    /// Gentle steering to the end, or where that would end too fast, a burst and then none.
    fn redirect_throw(&self, scene: &Scene, throw: &Throw, end: DVec3) -> Vec<LinkBuilder> {
        let (flight, most) = (&throw.flight, scene.agent.air_acceleration * STEERING_FRACTION);
        let time = throw.descent_s(end.y).map(whole_milliseconds).filter(|&time| time > 0.0);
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

    fn allowed_rise(&self, _agent: &Agent) -> RangeInclusive<f64> {
        f64::NEG_INFINITY..=f64::INFINITY
    }
}
