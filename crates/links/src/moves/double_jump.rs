//! The double jump: a second impulse in the air, whose place and time are tried in a few shapes.

use super::jump::Jump;
use super::*;
use crate::flights::Arc;
use crate::swing;

/// How a double jump shares its distance between its two arcs.
#[derive(Clone, Copy)]
enum Pace {
    Even,
    /// Straight up beside a wall, and then over it.
    Late,
    /// Out from under something first.
    Early,
}

/// The fractions of their full speed that the two impulses have; when the second comes, from -1 (at
/// once) through 0 (at the apex) to 1 (as late as carries furthest); and the pace.
const DOUBLE_SHAPES: [([f64; 2], f64, Pace); 14] = [
    ([0.5, 0.5], 1.0, Pace::Even),
    ([0.8, 0.8], 0.0, Pace::Even),
    ([0.68, 0.68], 1.0, Pace::Even),
    ([1.0, 1.0], -0.4, Pace::Even),
    ([1.0, 1.0], 0.0, Pace::Even),
    ([1.0, 1.0], 0.0, Pace::Late),
    ([1.0, 1.0], 0.0, Pace::Early),
    ([0.85, 0.85], 1.0, Pace::Even),
    ([1.0, 1.0], 0.35, Pace::Even),
    ([1.0, 1.0], 0.35, Pace::Late),
    ([1.0, 1.0], 0.65, Pace::Even),
    ([1.0, 1.0], 1.0, Pace::Even),
    ([0.4, 1.0], 0.7, Pace::Early),
    ([1.0, 0.4], 0.7, Pace::Even),
];

pub(super) struct DoubleJump;

impl Movement for DoubleJump {
    fn highest_rise(&self, limits: &Ballistics) -> Option<f64> {
        let second = Some(limits.rise_from(limits.second_speed)).filter(|&rise| rise > 0.0);
        Some(Jump.highest_rise(limits)? + second?)
    }

    /// It stays up longest if it falls equally fast at its impulse and at its landing.
    fn carry(&self, limits: &Ballistics, spare: f64) -> f64 {
        let rising_s = (limits.jump_speed + limits.second_speed) / limits.gravity;
        (rising_s + 2.0 * limits.fall_time(spare / 2.0)) * limits.run_speed
    }

    /// It takes about two climbs to an apex, and one more to swing out and back.
    fn least_seconds(&self, scene: &Scene, from: &EdgeSample, to: &Target) -> Option<f64> {
        let to_apex = scene.limit.ballistics.jump_speed / scene.agent.gravity;
        Some(
            to.least_flight_s(self, scene, from)?.max(to_apex * if to.is_bent { 3.0 } else { 2.0 }),
        )
    }

    fn passes(&self) -> &'static [bool] {
        &[false, true]
    }

    fn offer_flights(&self, gap: Gap, limits: &Ballistics, takes: Taker) -> bool {
        DOUBLE_SHAPES.into_iter().filter_map(|shape| shaped(gap, limits, shape)).any(takes)
    }

    fn solve(&self, solver: &mut Solver, attempt: &Attempt) -> Option<Link> {
        if attempt.to.is_bent { swing::solve(solver, attempt) } else { Jump.solve(solver, attempt) }
    }

    fn impulse_limit(&self, limits: &Ballistics, impulse: usize) -> Option<f64> {
        let second = (impulse == 2 && limits.second_speed > 0.0).then_some(limits.second_speed);
        Jump.impulse_limit(limits, impulse).or(second)
    }

    fn stand_ins(&self) -> &'static [LinkKind] {
        &[LinkKind::Drop, LinkKind::Jump]
    }
}

fn shaped(
    gap: Gap,
    limits: &Ballistics,
    (power, lateness, pace): ([f64; 2], f64, Pace),
) -> Option<Flight> {
    let speeds = [limits.jump_speed * power[0], limits.second_speed * power[1]];
    let spare = limits.rise_from(speeds[0]) + limits.rise_from(speeds[1]) - gap.rise;
    let to_apex = speeds[0] / limits.gravity;
    let first_s =
        to_apex + lateness * if lateness < 0.0 { to_apex } else { limits.fall_time(spare / 2.0) };
    let height = (speeds[0] - limits.gravity * first_s / 2.0) * first_s;
    let second_s = limits.landing_time(speeds[1], gap.rise - height)?;
    let [furthest, nearest] =
        [limits.run_speed * first_s, gap.distance - limits.run_speed * second_s];
    let turn = match (gap.turn, pace) {
        (Some(turn), Pace::Even) => turn,
        (Some(_), _) => return None,
        (None, Pace::Even) => gap.distance * first_s / (first_s + second_s),
        (None, Pace::Late) => nearest.max(0.0),
        (None, Pace::Early) => furthest.min(gap.distance * 0.8).max(nearest),
    };
    let first = Arc::new(DVec2::new(turn, height), first_s);
    let second = Arc::new(DVec2::new(gap.distance - turn, gap.rise - height), second_s);
    (nearest <= turn && turn <= furthest).then(|| Flight::default().then(first).then(second))
}
