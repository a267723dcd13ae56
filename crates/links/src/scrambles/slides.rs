//! Drops that touch the level on their way down: along a chute, off a wall, or down a steep slope.

use glam::{DVec2, DVec3, Vec3Swizzles};
use navbake_geometry::flat::to_3d;
use navbake_geometry::{Bounds, flat};
use navbake_model::{Link, LinkKind};

use super::unjoined::Unjoined;
use crate::footing::{Spot, lip_reach_m};
use crate::kinds::Movement;
use crate::parts::fall::{Ending, Fall};
use crate::sample::border::EdgeSample;
use crate::scene::Scene;
use crate::validate::rest::take_off_rest_m;
use crate::validate::validator::Validator;

/// The fractions of the running speed at which the agent goes off the ledge. Any slower, and it rolls
/// over the edge in a way that no two engines agree on.
const SPEED_FRACTIONS: [f64; 2] = [0.5, 0.9];

/// A slide is kept only if the same run, falling a radius late, ends within so many radii of it.
const SPREAD_RADII: f64 = 2.0;

/// `floors` are the bare floors of the sample's march that are too steep to stand on.
pub(super) fn from(scene: &Scene, sample: &EdgeSample, floors: &[DVec2], unjoined: &mut Unjoined) {
    let (agent, start) = (scene.agent, sample.spot);
    if !sample.is_ledge || !Movement::of(LinkKind::Drop).is_some_and(|it| scene.can_make(it)) {
        return;
    }
    // The lowest floor that a drop could meet is where a slide would be near its end.
    let is_met = |floor: &&DVec2| {
        let fall_m = start.at.y - floor.y;
        (agent.step_height..agent.max_drop).contains(&fall_m)
            && floor.x <= agent.run_speed * scene.ballistics.fall_time(fall_m) + lip_reach_m(agent)
    };
    let Some(floor) = floors.iter().filter(is_met).min_by(|a, b| a.y.total_cmp(&b.y)) else {
        return;
    };
    let foot =
        (start.at + to_3d(sample.outward) * floor.x).with_y(floor.y + scene.footing.mesh_error_m());
    let around = DVec3::splat(2.0 * lip_reach_m(agent)).with_y(0.0);
    let below = Bounds::of([foot, foot.with_y(start.at.y - agent.max_drop)]).grown(around);
    if !unjoined.apart_from(start.polygon).iter().any(|(_, bounds)| bounds.touches(below)) {
        return;
    }
    let ledge = scene.footing.ledge(start.at, sample.outward, lip_reach_m(agent));
    for fraction in SPEED_FRACTIONS {
        let velocity = to_3d(sample.outward) * (fraction * agent.run_speed);
        let slide =
            |late_m: f64| slide(scene, start, ledge + to_3d(sample.outward) * late_m, velocity);
        if let Some((link, end)) = slide(0.0)
            && link.is_chained()
            && unjoined.holds(end.at.xz())
            && unjoined.are_apart(link.from, link.to)
            && slide(agent.radius).is_some_and(|(_, late)| is_alike(scene, end, late))
            && scene.allows(&link)
            && scene.leaves_ground(&link)
            && Validator::strict(scene).passes(&link)
        {
            return unjoined.add(link);
        }
    }
}

fn slide(scene: &Scene, start: Spot, take_off: DVec3, velocity: DVec3) -> Option<(Link, Spot)> {
    let run = scene.link_from(LinkKind::Drop, start).run_to(take_off);
    let rest_m = take_off_rest_m(scene.collider, scene.agent, scene.footing, take_off);
    let fall = Fall::new(scene, run, velocity, start.at.y - scene.agent.max_drop);
    if let Ending::Landed(link, end) = fall.sliding(scene, rest_m, |_| {}) {
        Some((link, end))
    } else {
        None
    }
}

fn is_alike(scene: &Scene, end: Spot, other: Spot) -> bool {
    scene.mesh.island(end.polygon) == scene.mesh.island(other.polygon)
        && flat::distance(end.at, other.at) <= SPREAD_RADII * scene.agent.radius
}
