//! The places on the mesh from which something off it may be in reach, island by island.

use std::collections::BTreeMap;

use glam::DVec3;
use navbake_geometry::{Bounds, flat};

use crate::ballistics::Ballistics;
use crate::footing::{LEDGE_RADII, Spot, ledge_distance_m};
use crate::internal::flight_reaches;
use crate::scene::Scene;

/// From each island, so many of the nearest polygons are tried; and as many that are nearest seen from
/// above, since the way down a shaft begins at its top. The value is not critical: on OpenArena's maps,
/// 2 and 12 reach as many places.
const NEAREST_POLYGONS: usize = 6;

/// The point of a polygon that is nearest to a goal.
struct Candidate {
    polygon: u32,
    point: DVec3,
    /// How far it is from the goal, and the same seen from above. Metres.
    distance_m: f64,
    aside_m: f64,
}

/// For each island, its spots that are nearest to a box for the feet. The nearest island is first.
/// Floors count from `below_m` under the box to `above_m` over it.
pub(crate) fn nearest_spots(
    scene: &Scene,
    goal: Bounds,
    limits: &Ballistics,
    [below_m, above_m]: [f64; 2],
) -> Vec<Vec<Spot>> {
    let margin_m = scene.agent.radius + LEDGE_RADII * ledge_distance_m(scene.agent);
    let reach_m = |fall_m: f64| flight_reaches(limits, -fall_m).fold(0.0, f64::max) + margin_m;
    let (bottom_m, top_m) = (goal.min.y - below_m, goal.max.y + above_m);
    let farthest_m = reach_m((top_m - goal.min.y).max(below_m).min(limits.max_drop));
    let around = goal.grown(DVec3::splat(farthest_m));
    let mut islands: BTreeMap<u32, Vec<Candidate>> = BTreeMap::new();
    for polygon in scene.locator.in_box(around.min.with_y(bottom_m), around.max.with_y(top_m)) {
        let point = scene.footing.nearest_in(polygon, goal.centre());
        let point = point.with_y(scene.mesh.height_at(polygon, point));
        let (distance_m, aside_m) =
            (point.distance(goal.nearest(point)), flat::distance(point, goal.nearest(point)));
        if aside_m <= reach_m((point.y - goal.min.y).abs().min(limits.max_drop)) {
            let candidate = Candidate { polygon, point, distance_m, aside_m };
            islands.entry(scene.mesh.island(polygon)).or_default().push(candidate);
        }
    }
    let by_distance = |a: &Candidate, b: &Candidate| {
        a.distance_m.total_cmp(&b.distance_m).then(a.polygon.cmp(&b.polygon))
    };
    let mut islands: Vec<_> = islands.into_values().collect();
    islands.iter_mut().for_each(|candidates| candidates.sort_by(by_distance));
    islands.sort_by(|a, b| by_distance(&a[0], &b[0]));
    let spots = |mut candidates: Vec<Candidate>| -> Vec<Spot> {
        if let Some(rest) = candidates.get_mut(NEAREST_POLYGONS..) {
            rest.sort_by(|a, b| a.aside_m.total_cmp(&b.aside_m));
        }
        let spots =
            candidates.iter().filter_map(|it| scene.footing.spot_inside(it.polygon, it.point));
        spots.take(2 * NEAREST_POLYGONS).collect()
    };
    islands.into_iter().map(spots).filter(|spots| !spots.is_empty()).collect()
}

/// The spot on the mesh at a landing, or a short run from it.
pub(crate) fn stand_near(scene: &Scene, feet: DVec3) -> Option<Spot> {
    let reach = LEDGE_RADII * ledge_distance_m(scene.agent) + scene.footing.mesh_error_m();
    let point = scene.locator.nearest_within(feet, reach).filter(|_| !scene.is_unwalkable(feet))?;
    let is_over = scene.footing.distance_outside(point.polygon, feet) <= 0.0;
    scene.footing.spot_inside(point.polygon, if is_over { feet } else { point.position })
}
