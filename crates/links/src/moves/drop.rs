//! The drop: off a ledge, with no upward speed.

use navbake_model::Shape;

use super::*;
use crate::fall_short::{self, is_at_foot};
use crate::footing::OVERHANG_RADII;
use crate::pairs::LEDGE_RADII;

/// Ground that is less than this lower is the same ground, but for the mesh's error.
const LEAST_FALL_M: f64 = 0.05;

pub(super) struct Drop;

impl Movement for Drop {
    fn highest_rise(&self, limits: &Ballistics) -> Option<f64> {
        (limits.max_drop > 0.0).then_some(0.0)
    }

    fn carry(&self, limits: &Ballistics, spare: f64) -> f64 {
        limits.fall_time(spare) * limits.run_speed
    }

    fn least_seconds(&self, scene: &Scene, from: &EdgeSample, to: &Target) -> Option<f64> {
        (from.is_ledge && to.rise <= -LEAST_FALL_M).then_some(())?;
        let is_underfoot = is_at_foot(scene, to) && -to.rise <= scene.agent.max_drop;
        let falling_s = is_underfoot.then(|| scene.limit.ballistics.fall_time(to.rise));
        falling_s.or_else(|| to.least_flight_s(self, scene, from))
    }

    fn passes(&self) -> &'static [bool] {
        &[false]
    }

    fn offer_flights(&self, gap: Gap, limits: &Ballistics, takes: Taker) -> bool {
        takes(gap.in_one_arc(limits.fall_time(gap.rise)))
    }

    fn solve(&self, solver: &mut Solver, attempt: &Attempt) -> Option<Link> {
        let radius = solver.scene.agent.radius;
        // Any slower, and the round of the body rolls over the ledge before it falls.
        let carry = |gap: Gap| (2.0 * radius * gap.rise.abs()).sqrt() + LEDGE_RADII * radius;
        solver.fly_straight(attempt, |gap| [0.0, carry(gap) - gap.distance]).or_else(|| {
            let falls = [clearing_depth_m(solver.scene.agent), attempt.to.rise];
            let times = falls.map(|depth| attempt.envelope.ballistics.fall_time(depth));
            fall_short::solve(
                solver,
                attempt,
                OVERHANG_RADII * radius,
                [times[0].min(times[1]), times[1]],
            )
        })
    }

    fn impulse_limit(&self, _limits: &Ballistics, impulse: usize) -> Option<f64> {
        (impulse == 1).then_some(0.0)
    }
}

/// How far the feet may fall before the ledge no longer carries the body.
fn clearing_depth_m(agent: &Agent) -> f64 {
    let (near_m, aside_m) =
        (agent.radius + agent.step_height, (1.0 - OVERHANG_RADII) * agent.radius);
    let round_m = (near_m * near_m - aside_m * aside_m).sqrt();
    if agent.body_shape() == Shape::Capsule { round_m } else { agent.step_height.max(LEAST_FALL_M) }
}
