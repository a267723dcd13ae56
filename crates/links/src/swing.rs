//! Flights that turn in the air, by a second impulse or a dash.

use glam::DVec3;
use navbake_geometry::flat::{self, lift};
use navbake_model::Link;

use crate::footing::Spot;
use crate::pairs::{ledge_reach, nearest_points};
use crate::plan::FlightPlan;
use crate::samples::EdgeSample;
use crate::solver::{Attempt, Effort, Solver};

/// How far beyond the border a flight swings out before it turns, in radii.
const SWING_RADII: [f64; 3] = [4.5, 3.0, 7.0];

/// Samples that are this many radii apart have room for a swing from middle to middle.
const APART_RADII: f64 = 4.0;

pub(crate) fn solve(solver: &mut Solver, attempt: &Attempt) -> Option<Link> {
    let (from, to) = (&attempt.from, &attempt.to.sample);
    // The nearest points hug whatever stands between the two.
    let tries_middles = attempt.effort == Effort::Thorough
        && attempt.to.distance > APART_RADII * solver.scene.agent.radius;
    swing(solver, attempt, nearest_points(from, to))
        .or_else(|| tries_middles.then(|| swing(solver, attempt, [from.spot.at, to.spot.at]))?)
}

/// Out from one border, and back in over the other after the turn.
fn swing(solver: &mut Solver, attempt: &Attempt, [a, b]: [DVec3; 2]) -> Option<Link> {
    let (scene, from, to) = (solver.scene, &attempt.from, &attempt.to.sample);
    SWING_RADII.into_iter().find_map(|radii| {
        let out = |sample: &EdgeSample| lift(sample.outward) * (radii * scene.agent.radius);
        let turn = (a + out(from)).midpoint(b + out(to)).with_y(a.y);
        let heading = flat::offset(a, turn).try_normalize()?;
        let via_turn =
            |start, end| FlightPlan { turn: Some(turn), ..FlightPlan::between(start, end) };
        let mut rough = via_turn(Spot { at: a, ..from.spot }, Spot { at: b, ..to.spot });
        rough.take_off += lift(heading) * ledge_reach(scene, from, heading);
        let is_open =
            |it: &mut Solver| it.find_open_flight(attempt, &rough, |_, _| Some(())).is_some();
        solver.cut_section(attempt, &[a, turn, b], is_open)?;
        solver
            .fly_either_way(attempt, via_turn(solver.spot_near(from, a)?, solver.spot_near(to, b)?))
    })
}
