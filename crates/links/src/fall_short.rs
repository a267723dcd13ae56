//! Flights that come down between a ledge and its nearest landing sample, as those of a slow agent
//! must, and those of any agent through a hatch.

use glam::{DVec2, DVec3};
use navbake_geometry::flat::{self, lift};
use navbake_model::Link;

use crate::Scene;
use crate::cross_section::Among;
use crate::cross_section::CrossSection;
use crate::footing::ledge_distance_m;
use crate::pairs::Target;
use crate::plan::FlightPlan;
use crate::samples::NEAR_LANDING_RADII;
use crate::solver::{Attempt, Effort, Solver};

/// Multiples of the least speed that clears the ledge. A tight hatch leaves room for little more.
const SPEED_FACTORS: [f64; 8] = [3.0, 2.0, 1.5, 1.25, 1.14, 1.09, 1.05, 1.01];

/// Whether a target is the nearest landing sample on the ground under a ledge.
pub(crate) fn is_at_foot(scene: &Scene, to: &Target) -> bool {
    let nearest_m = (NEAR_LANDING_RADII[0] + 0.5) * ledge_distance_m(scene.agent);
    to.sample.outward == DVec2::ZERO && to.distance <= nearest_m && to.rise < 0.0
}

/// The flight takes off `overhang_m` beyond the ledge, and must be a radius past that after
/// `clear_s` of its `flight_s`.
pub(crate) fn solve(
    solver: &mut Solver,
    attempt: &Attempt,
    overhang_m: f64,
    [clear_s, flight_s]: [f64; 2],
) -> Option<Link> {
    let (scene, start, target) = (solver.scene, attempt.from.spot, attempt.to.sample.spot);
    (attempt.effort == Effort::Thorough && attempt.from.is_ledge && is_at_foot(scene, &attempt.to))
        .then_some(())?;
    let heading = flat::offset(start.at, target.at).try_normalize()?;
    let ledge = solver.ledge(&attempt.from, start, target.at);
    let aside = way_to_middle(
        scene,
        ledge + lift(heading) * scene.agent.radius,
        heading.perp(),
        ledge.y - target.at.y,
    )?;
    let [start, target] = [start, target].map(|spot| match aside == DVec2::ZERO {
        true => Some(spot),
        false => scene.footing.walk_toward(spot, spot.at + lift(aside)),
    });
    let (start, target) = (start?, target?);
    let take_off =
        if aside == DVec2::ZERO { ledge } else { solver.ledge(&attempt.from, start, target.at) };
    let take_off =
        if overhang_m > 0.0 { scene.footing.overhang(take_off, heading, 0.0) } else { take_off };
    let fastest = attempt.envelope.ballistics.run_speed;
    // The last ground was found a little short of the very edge.
    let slowest = (scene.agent.radius + scene.footing.inset_m() / 4.0 - overhang_m) / clear_s;
    let speeds = SPEED_FACTORS.map(|factor| slowest * factor);
    let speeds =
        std::iter::once(0.99 * fastest).chain(speeds.into_iter().filter(|&speed| speed < fastest));
    let carries = speeds.map(|speed| speed * flight_s);
    solver.cut_among(Among::Level(solver.scene.collider), attempt, &[start.at, target.at]);
    carries.filter(|&carry| carry < flat::distance(take_off, target.at)).find_map(|carry| {
        let near = (take_off + lift(heading) * carry).with_y(target.at.y);
        let landing = scene
            .footing
            .snapped(near, scene.footing.height_over_cracks(near, scene.footing.mesh_error_m())?);
        let end = scene.footing.walk_toward(target, landing)?;
        solver.fly_as_planned(
            attempt,
            &FlightPlan { take_off, landing, ..FlightPlan::between(start, end) },
        )
    })
}

/// How far along a unit vector a body must move to fall past the sides of a hatch. None if that is
/// too narrow.
fn way_to_middle(scene: &Scene, feet: DVec3, across: DVec2, depth_m: f64) -> Option<DVec2> {
    let (radius, mut section) = (scene.agent.radius, CrossSection::default());
    let look_m = 2.5 * radius;
    let ends = [-look_m, look_m].map(|distance| feet + lift(across) * distance);
    section.add(
        Among::Level(scene.collider),
        ends,
        [-radius.min(depth_m / 2.0), scene.agent.height],
        -look_m,
    );
    let [left, right] = section.cuts().iter().fold([-look_m, look_m], |[left, right], [p, q]| {
        [
            if p.x <= 0.0 { left.max(q.x) } else { left },
            if q.x >= 0.0 { right.min(p.x) } else { right },
        ]
    });
    let room_m = ((right - left) / 2.0).min(1.25 * radius);
    (room_m > radius).then(|| across * 0.0_f64.max(left + room_m).min(right - room_m))
}
