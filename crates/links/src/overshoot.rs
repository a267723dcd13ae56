//! Long jumps between a ledge and a floor behind a parapet. They clear it only from the very ledge and at
//! full speed, so their other end lies well behind its edge sample.

use glam::DVec2;
use navbake_geometry::flat;
use navbake_model::Link;

use crate::pairs::nearest_points;
use crate::plan::FlightPlan;
use crate::solver::{Attempt, Effort, Solver};

/// A jump with more radii than this to spare needs no ledge to clear the parapet.
const MOST_SPARE_RADII: f64 = 5.0;

/// The cosine of the most slant to the parapet, about 30 degrees. With more, a flight stays over it for too long.
const LEAST_FACING: f64 = 0.85;

/// The fraction of its reach that the flight takes, which leaves room for rounding.
const REACH_FRACTION: f64 = 0.98;

pub(crate) fn solve(solver: &mut Solver, attempt: &Attempt) -> Option<Link> {
    let samples = [&attempt.from, &attempt.to.sample];
    let is_over_parapet = samples[0].is_ledge != samples[1].is_ledge
        && samples.iter().all(|it| it.outward != DVec2::ZERO);
    (attempt.effort == Effort::Thorough && is_over_parapet).then_some(())?;
    let reach_m =
        REACH_FRACTION * attempt.movement.reach(&attempt.envelope.ballistics, attempt.to.rise)?;
    (reach_m - attempt.to.least_distance < MOST_SPARE_RADII * solver.scene.agent.radius)
        .then_some(())?;
    let plan = longest_plan(solver, attempt, reach_m)?;
    let is_open = |it: &mut Solver| it.find_open_flight(attempt, &plan, |_, _| Some(())).is_some();
    solver.cut_section(attempt, &[plan.take_off, plan.landing], is_open)?;
    solver.fly_as_planned(attempt, &plan)
}

fn longest_plan(solver: &Solver, attempt: &Attempt, reach_m: f64) -> Option<FlightPlan> {
    let (from, to) = (&attempt.from, &attempt.to.sample);
    let [near, far] = nearest_points(from, to);
    let (start, end) = (solver.spot_near(from, near)?, solver.spot_near(to, far)?);
    let (sample, open, walled) = if from.is_ledge { (from, start, end) } else { (to, end, start) };
    let ledge = solver.ledge(sample, open, walled.at);
    let (heading, gap_m) = flat::offset(ledge, walled.at).normalize_and_length();
    let facing = -heading.dot(if from.is_ledge { to.outward } else { from.outward });
    (gap_m < reach_m && facing > LEAST_FACING).then_some(())?;
    let behind = solver.scene.footing.walk(walled, heading, reach_m - gap_m)?;
    Some(match from.is_ledge {
        true => FlightPlan { take_off: ledge, ..FlightPlan::between(start, behind) },
        false => FlightPlan { landing: ledge, ..FlightPlan::between(behind, end) },
    })
}
