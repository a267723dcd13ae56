//! The climb: straight up beside a wall, then level onto its top.

use navbake_geometry::flat::lift;

use super::*;
use crate::footing::ledge_distance_m;
use crate::pairs::nearest_points;

/// How far from the top's border a climb may start, in radii.
const CLIMB_RADII: [f64; 4] = [2.3, 2.7, 3.2, 3.75];

/// A top that is further off than the last of those has no wall within reach.
const FURTHEST_RADII: f64 = 4.0;

pub(super) struct Climb;

impl Movement for Climb {
    fn least_seconds(&self, scene: &Scene, _from: &EdgeSample, to: &Target) -> Option<f64> {
        let is_close =
            to.sample.is_ledge && to.distance < FURTHEST_RADII * ledge_distance_m(scene.agent);
        let is_in_reach = to.rise > scene.agent.step_height && to.rise <= scene.agent.climb_height;
        (is_close && is_in_reach).then(|| to.rise / scene.rules.climb_speed)
    }

    fn passes(&self) -> &'static [bool] {
        &[false]
    }

    fn solve(&self, solver: &mut Solver, attempt: &Attempt) -> Option<Link> {
        let (scene, from, top) = (solver.scene, attempt.from, attempt.to.sample);
        let end = solver.spot_near(&top, nearest_points(&from, &top)[1])?;
        CLIMB_RADII.into_iter().find_map(|radii| {
            let foot = end.at
                + lift(top.outward)
                    * ((radii - 1.0) * scene.agent.radius + ledge_distance_m(scene.agent));
            let start = scene.footing.walk_toward(from.spot, foot)?;
            let link =
                scene.link_from(attempt.kind, start).climb_to(end.at, scene.rules.climb_speed);
            solver.accept(attempt, link.finish(end))
        })
    }

    fn own_leg(&self) -> Option<LegMode> {
        Some(LegMode::Climb)
    }

    fn allowed_rise(&self, agent: &Agent) -> RangeInclusive<f64> {
        -agent.max_drop..=agent.climb_height
    }
}
