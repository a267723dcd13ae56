//! The jump: one impulse. Between two points, jumps differ only in their time.

use navbake_model::Shape;

use super::*;
use crate::{fall_short, overshoot};

/// Where a single jump's height lies between its lowest and its highest.
const HEIGHT_FRACTIONS: [f64; 7] = [0.0, 0.12, 0.25, 0.4, 0.6, 0.8, 1.0];

/// Jumps whose heights differ by less than this fraction of the full height are much alike, and
/// only the lowest, the highest and one between are tried.
const NARROW_RANGE_FRACTION: f64 = 0.15;

/// A jump leaves and lands with at least this fraction of the full upward speed, if it can. With less,
/// a character would be back on its own floor before the ledge, or skim over its landing.
const LEAST_JUMP_FRACTION: f64 = 0.25;

/// A flight over something needs about this many radii between its ends.
const ROOMY_RADII: f64 = 5.0;

pub(super) struct Jump;

impl Movement for Jump {
    fn highest_rise(&self, limits: &Ballistics) -> Option<f64> {
        Some(limits.rise_from(limits.jump_speed)).filter(|&rise| rise > 0.0)
    }

    fn carry(&self, limits: &Ballistics, spare: f64) -> f64 {
        (limits.jump_speed / limits.gravity + limits.fall_time(spare)) * limits.run_speed
    }

    fn least_seconds(&self, scene: &Scene, from: &EdgeSample, to: &Target) -> Option<f64> {
        to.least_flight_s(self, scene, from)
    }

    fn passes(&self) -> &'static [bool] {
        &[false]
    }

    fn offer_flights(&self, gap: Gap, limits: &Ballistics, takes: Taker) -> bool {
        limits.arc_times(limits.jump_speed, gap.distance, gap.rise).is_some_and(|[least, most]| {
            let hop = limits.landing_time(LEAST_JUMP_FRACTION * limits.jump_speed, -gap.rise.abs());
            // Time is rounded down when it is stored.
            let least = (least + 1e-3).max(hop.unwrap_or(0.0)).min(most);
            let time = |t: f64| (least * least + t * (most * most - least * least)).sqrt();
            let range_m = limits.gravity * (most * most - least * least) / 8.0;
            let stride = match range_m / limits.rise_from(limits.jump_speed) {
                ..NARROW_RANGE_FRACTION => 3,
                _ => 1,
            };
            HEIGHT_FRACTIONS.into_iter().step_by(stride).any(|t| takes(gap.in_one_arc(time(t))))
        })
    }

    /// A short jump gets more room on the lower floor, or on both if they are about level.
    fn solve(&self, solver: &mut Solver, attempt: &Attempt) -> Option<Link> {
        let radius = solver.scene.agent.radius;
        let link = solver.fly_straight(attempt, |gap| {
            let lacking = ROOMY_RADII * radius - gap.distance;
            let before = if gap.rise.abs() > radius { f64::from(gap.rise > 0.0) } else { 0.5 };
            [lacking * before, lacking * (1.0 - before)]
        });
        link.or_else(|| overshoot::solve(solver, attempt)).or_else(|| {
            // The highest jump comes down most steeply.
            let limits = &attempt.envelope.ballistics;
            let clear =
                if solver.scene.agent.body_shape() == Shape::Capsule { -radius } else { 0.0 };
            let [clear_s, flight_s] = [clear.max(attempt.to.rise), attempt.to.rise]
                .map(|rise| limits.landing_time(limits.jump_speed, rise));
            (attempt.kind == LinkKind::Jump)
                .then(|| fall_short::solve(solver, attempt, 0.0, [clear_s?, flight_s?]))?
        })
    }

    fn impulse_limit(&self, limits: &Ballistics, impulse: usize) -> Option<f64> {
        (impulse == 1).then_some(limits.jump_speed)
    }

    fn stand_ins(&self) -> &'static [LinkKind] {
        &[LinkKind::Drop]
    }
}
