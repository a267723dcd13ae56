//! The dash: a level stretch with no gravity, after none, one or two jumps, and then a fall.

use navbake_geometry::tolerance::SPEED_TOLERANCE;

use super::double_jump::DoubleJump;
use super::jump::Jump;
use super::*;
use crate::fault::require;
use crate::flights::{Arc, Onset};
use crate::limits::PLACE_TOLERANCE_M;
use crate::swing;

/// The fraction of their full speed that the jumps have, and how far the body falls before each
/// impulse and before the dash, as a fraction of the fall that carries furthest.
const DASH_SHAPES: [[f64; 2]; 8] = [
    [0.4, 0.0],
    [0.4, 1.0],
    [0.7, 0.0],
    [0.7, 1.0],
    [1.0, 0.0],
    [1.0, 0.5],
    [1.0, 1.0],
    [1.0, 1.7],
];

/// A fall of less than this is left out: rounding would make nonsense of its velocity.
const LEAST_FALL_M: f64 = 0.03;

pub(super) struct Dash {
    pub jumps: usize,
}

impl Dash {
    /// There is one after each jump, or after the ledge, and one after the dash.
    fn falls(&self) -> f64 {
        self.jumps.max(1) as f64 + 1.0
    }

    fn speeds(&self, limits: &Ballistics) -> impl Iterator<Item = f64> + use<> {
        [limits.jump_speed, limits.second_speed].into_iter().take(self.jumps)
    }

    fn shaped(&self, gap: Gap, limits: &Ballistics, [power, lateness]: [f64; 2]) -> Option<Flight> {
        let speeds = || self.speeds(limits).map(|speed| speed * power);
        let spare = speeds().map(|speed| limits.rise_from(speed)).sum::<f64>() - gap.rise;
        let fall = (lateness * spare / self.falls()).min(spare / (self.falls() - 1.0));
        let falling = |depth: f64| {
            let arc = Arc::new(DVec2::NEG_Y * depth, limits.fall_time(depth));
            (depth >= LEAST_FALL_M).then_some(Arc { onset: Onset::Fall, ..arc })
        };
        let jumping = |speed: f64| {
            let seconds = speed / limits.gravity + limits.fall_time(fall);
            Arc::new(DVec2::Y * (limits.rise_from(speed) - fall), seconds)
        };
        let before = || speeds().map(jumping).chain(falling(fall).filter(|_| self.jumps == 0));
        let after = falling(before().map(|arc| arc.offset.y).sum::<f64>() - gap.rise);
        let seconds = [before().map(|arc| arc.seconds).sum(), after.map_or(0.0, |arc| arc.seconds)];
        let (length, [first_speed, last_speed]) = share(gap, limits, seconds);
        let dash = Arc {
            offset: DVec2::X * length,
            seconds: length / limits.dash_speed,
            onset: Onset::Dash,
        };
        let moving = |speed: f64| {
            move |arc: Arc| Arc { offset: arc.offset.with_x(speed * arc.seconds), ..arc }
        };
        let arcs =
            before().map(moving(first_speed)).chain([dash]).chain(after.map(moving(last_speed)));
        (spare >= 0.0 && first_speed.max(last_speed) <= limits.run_speed)
            .then(|| arcs.fold(Flight::default(), Flight::then))
    }
}

/// The length of the dash, and the level speeds in the seconds before it and after it.
fn share(gap: Gap, limits: &Ballistics, [before_s, after_s]: [f64; 2]) -> (f64, [f64; 2]) {
    let speed = |distance: f64, seconds: f64| distance / seconds.max(f64::MIN_POSITIVE);
    let (distance, airborne_s) =
        gap.turn.map_or((gap.distance, before_s + after_s), |turn| (gap.distance - turn, after_s));
    // The rest goes at half the running speed, unless that leaves the dash too much or too little.
    let length = (distance - airborne_s * limits.run_speed / 2.0).max(distance / 2.0);
    let length = length.min(limits.dash_distance);
    let last_speed = speed(distance - length, airborne_s);
    (length, [gap.turn.map_or(last_speed, |turn| speed(turn, before_s)), last_speed])
}

impl Movement for Dash {
    fn highest_rise(&self, limits: &Ballistics) -> Option<f64> {
        (limits.dash_distance > 0.0).then_some(())?;
        match self.jumps {
            0 => Some(0.0),
            1 => Jump.highest_rise(limits),
            _ => DoubleJump.highest_rise(limits),
        }
    }

    /// It stays up longest if all its falls are equal.
    fn carry(&self, limits: &Ballistics, spare: f64) -> f64 {
        let rising_s = self.speeds(limits).sum::<f64>() / limits.gravity;
        let falling_s = self.falls() * limits.fall_time(spare / self.falls());
        (rising_s + falling_s) * limits.run_speed + limits.dash_distance
    }

    fn least_seconds(&self, scene: &Scene, from: &EdgeSample, to: &Target) -> Option<f64> {
        let jumping_s = self.speeds(&scene.limit.ballistics).sum::<f64>() / scene.agent.gravity;
        let flight_s =
            (from.is_ledge || self.jumps > 0).then(|| to.least_flight_s(self, scene, from))?;
        Some(flight_s?.max(jumping_s))
    }

    /// After two jumps, the second has made the turn.
    fn passes(&self) -> &'static [bool] {
        if self.jumps < 2 { &[false, true] } else { &[false] }
    }

    fn offer_flights(&self, gap: Gap, limits: &Ballistics, takes: Taker) -> bool {
        let shapes = DASH_SHAPES.into_iter().filter(|shape| self.jumps > 0 || shape[0] == 1.0);
        shapes.filter_map(|shape| self.shaped(gap, limits, shape)).any(takes)
    }

    fn solve(&self, solver: &mut Solver, attempt: &Attempt) -> Option<Link> {
        match attempt.to.is_bent {
            true => swing::solve(solver, attempt),
            false => solver.fly_straight(attempt, |_| [0.0; 2]),
        }
    }

    fn impulse_limit(&self, limits: &Ballistics, impulse: usize) -> Option<f64> {
        self.speeds(limits).nth(impulse - 1).or((impulse == 1).then_some(0.0))
    }

    fn own_leg(&self) -> Option<LegMode> {
        Some(LegMode::Dash)
    }

    fn check_own_leg(&self, agent: &Agent, leg: &Motion) -> Result<(), Fault> {
        require(leg.velocity.y == 0.0 && leg.acceleration == DVec3::ZERO, Fault::WrongMove)?;
        let speed = leg.velocity.length();
        let is_short = speed * leg.duration <= agent.dash_distance + PLACE_TOLERANCE_M / 10.0;
        require(is_short && speed <= agent.dash_speed + SPEED_TOLERANCE, Fault::TooFast)
    }

    fn stand_ins(&self) -> &'static [LinkKind] {
        const ALL: [LinkKind; 3] = [LinkKind::Drop, LinkKind::Jump, LinkKind::DoubleJump];
        &ALL[..[0, 2, 3][self.jumps]]
    }
}
