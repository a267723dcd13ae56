//! Landing samples for a trigger's throw: the places that an agent may be able to turn it to.

use glam::{DVec3, Vec3Swizzles};
use navbake_geometry::{Bounds, flat};
use navbake_model::Link;

use super::throw::Throw;
use crate::footing::Spot;
use crate::scene::Scene;
use crate::validate::runway;
use crate::validate::validator::Validator;

/// Spots that may be in reach, each with the least that a link to it can cost, nearest first.
pub(super) fn targets(scene: &Scene, throw: &Throw, second_speed: f64) -> Vec<(Spot, f64)> {
    let (flight, limits) = (&throw.fall.flight, &scene.limit.ballistics);
    let Bounds { min, max } = reach(scene, throw, second_speed);
    let mut polygons: Vec<u32> = scene.locator.in_box(min, max).collect();
    polygons.sort_unstable();
    let points = polygons
        .into_iter()
        .flat_map(|polygon| points_on(scene, polygon, throw).map(move |point| (polygon, point)));
    let is_near = |point: DVec3| {
        point.y < max.y
            && flat::distance(point, flight.start) <= reach_at(scene, throw, second_speed, point.y)
    };
    let spots = points
        .filter(|(_, point)| is_near(*point))
        .filter_map(|(polygon, point)| scene.footing.spot_inside(polygon, point));
    let mut targets: Vec<(Spot, f64)> =
        spots.map(|spot| (spot, least_cost(scene, throw, spot))).collect();
    let from_course =
        |(spot, cost): &(Spot, f64)| spot.at.distance(flight.position_at(cost / limits.run_speed));
    targets.sort_by(|a, b| from_course(a).total_cmp(&from_course(b)));
    targets
}

/// The box around all that the feet can be turned to.
pub(super) fn reach(scene: &Scene, throw: &Throw, second_speed: f64) -> Bounds {
    let (start, lowest_m) = (throw.fall.flight.start, throw.fall.flight.end().y);
    let reach_m = reach_at(scene, throw, second_speed, lowest_m);
    let top_m = top_m(scene, throw, second_speed);
    Bounds { min: (start - reach_m).with_y(lowest_m), max: (start + reach_m).with_y(top_m) }
}

fn top_m(scene: &Scene, throw: &Throw, second_speed: f64) -> f64 {
    let (flight, limits) = (&throw.fall.flight, &scene.limit.ballistics);
    flight.start.y + limits.rise_from(flight.velocity.y.max(0.0)) + limits.rise_from(second_speed)
}

/// How far they can have gone by the time that they are down at a height, in metres.
fn reach_at(scene: &Scene, throw: &Throw, second_speed: f64, height_m: f64) -> f64 {
    let (velocity, limits) = (throw.fall.flight.velocity, &scene.limit.ballistics);
    let rising_s = (velocity.y.max(0.0) + second_speed) / limits.gravity;
    let falling_s = 2.0 * limits.fall_time((top_m(scene, throw, second_speed) - height_m) / 2.0);
    velocity.xz().length().max(limits.run_speed) * (rising_s + falling_s)
}

/// The least that the flight to a spot can cost.
pub(super) fn least_cost(scene: &Scene, throw: &Throw, spot: Spot) -> f64 {
    let rising_s = throw.fall.flight.velocity.y.max(0.0) / scene.agent.gravity;
    scene.limit.ballistics.run_speed * throw.fall.descent_s(spot.at.y).unwrap_or(rising_s)
}

/// A polygon's middle, points near its corners, and those of its sides that are nearest the flight.
fn points_on(scene: &Scene, polygon: u32, throw: &Throw) -> impl Iterator<Item = DVec3> {
    let (centre, apex_s) =
        (scene.mesh.centre(polygon), throw.fall.flight.velocity.y / scene.agent.gravity);
    let aim = throw.fall.flight.position_at(throw.fall.descent_s(centre.y).unwrap_or(apex_s));
    let along_sides = scene.mesh.sides(polygon).flat_map(move |([a, b], _)| {
        let t = flat::along([a, b], aim);
        [Some(a), (t > 0.0 && t < 1.0).then(|| a.lerp(b, t))].into_iter().flatten()
    });
    std::iter::once(centre)
        .chain(along_sides.map(move |point| point.move_towards(centre, scene.agent.radius)))
}

/// The quickest valid link among some, with room to spare if there is one.
pub(super) fn best(scene: &Scene, mut links: Vec<Link>) -> Option<Link> {
    links.retain(|link| scene.allows(link) && runway::lack(scene, link, DVec3::ZERO).is_none());
    links.sort_by(|a, b| a.duration().total_cmp(&b.duration()));
    let first = links.iter().position(|link| Validator::strict(scene).passes(link))?;
    let easy = (first..links.len())
        .find(|&index| Validator::within(scene, scene.easy).passes(&links[index]));
    Some(links.swap_remove(easy.unwrap_or(first)))
}
