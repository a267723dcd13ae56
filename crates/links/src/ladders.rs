//! The search for a ladder's links: onto it, along it, and off at another floor.

use glam::DVec3;
use navbake_geometry::Bounds;
use navbake_model::{LegMode, Link, LinkKind};

use crate::builder::LinkBuilder;
use crate::footing::{LEDGE_RADII, Spot, ledge_distance_m};
use crate::ladder::Ladder;
use crate::scene::Scene;
use crate::validate::validator::Validator;

/// The gaps that are tried between the ladder and the axis, in radii. Less than 1 is inside the
/// volume, as where that fills a shaft.
const STAND_OFF_RADII: [f64; 3] = [1.1, 1.4, 0.5];

/// A link each way between every two floors that the ladder serves.
pub(crate) fn search(scene: &Scene, ladder: &Ladder) -> Vec<Link> {
    let (floors, sides) = (floors(scene, ladder), ladder.sides());
    let pairs = floors.iter().flat_map(|from| floors.iter().map(move |to| (from, to)));
    let apart =
        pairs.filter(|(from, to)| (from[0].at.y - to[0].at.y).abs() > scene.agent.step_height);
    let climb = |(from, to): (&Vec<Spot>, &Vec<Spot>)| {
        let mut grips = STAND_OFF_RADII
            .iter()
            .flat_map(|radii| sides.iter().map(move |&side| (side, radii * scene.agent.radius)));
        grips.find_map(|(side, gap_m)| {
            let [foot, head] = [from, to].map(|spots| {
                let grip = ladder.grip(spots[0].at.y, side, gap_m);
                let nearest = spots.iter().filter_map(|spot| spot_near(scene, spot.polygon, grip));
                nearest.min_by(|a, b| a.at.distance(grip).total_cmp(&b.at.distance(grip)))
            });
            climb(scene, ladder, [foot?, head?], |height| ladder.grip(height, side, gap_m))
        })
    };
    apart.filter_map(climb).collect()
}

/// For each floor beside the ladder, a spot on each of its polygons that is near enough; nearest first.
fn floors(scene: &Scene, ladder: &Ladder) -> Vec<Vec<Spot>> {
    let (agent, Bounds { min, max }) = (scene.agent, ladder.0.bounds());
    let reach = agent.radius + LEDGE_RADII * ledge_distance_m(agent);
    let [bottom, top] = ladder.heights(agent);
    let polygons = scene.locator.in_box((min - reach).with_y(bottom), (max + reach).with_y(top));
    let spot = |polygon| {
        let middle = ladder.0.slice(scene.mesh.centre(polygon).y).centre();
        let spot = spot_near(scene, polygon, middle)?;
        ((bottom..=top).contains(&spot.at.y) && ladder.distance(spot.at) <= reach).then_some(spot)
    };
    let mut spots: Vec<Spot> = polygons.filter_map(spot).collect();
    spots.sort_by(|a, b| {
        ladder.distance(a.at).total_cmp(&ladder.distance(b.at)).then(a.polygon.cmp(&b.polygon))
    });
    let mut floors: Vec<Vec<Spot>> = Vec::new();
    for spot in spots {
        let is_same = |other: Spot| {
            scene.mesh.island(other.polygon) == scene.mesh.island(spot.polygon)
                && (other.at.y - spot.at.y).abs() < agent.height / 2.0
        };
        match floors.iter_mut().find(|floor| is_same(floor[0])) {
            Some(floor) => floor.push(spot),
            None => floors.push(vec![spot]),
        }
    }
    floors
}

fn spot_near(scene: &Scene, polygon: u32, point: DVec3) -> Option<Spot> {
    scene.footing.spot_inside(polygon, scene.footing.nearest_in(polygon, point))
}

/// At the upper floor the climber steps off level, or else from the ladder's top, over a parapet.
fn climb(
    scene: &Scene,
    ladder: &Ladder,
    [start, end]: [Spot; 2],
    grip: impl Fn(f64) -> DVec3,
) -> Option<Link> {
    let (low, high) = if start.at.y < end.at.y { (start.at, end.at) } else { (end.at, start.at) };
    let top = ladder.0.bounds().max.y.min(high.y + scene.agent.height);
    [high.y, top].into_iter().filter(|&height| height >= high.y).find_map(|height| {
        let mut way = [low, grip(low.y), grip(height), high.with_y(height), high];
        if start.at != low {
            way.reverse();
        }
        let onward = |builder: LinkBuilder, &point: &DVec3| match builder.position().distance(point)
            < scene.footing.inset_m() / 4.0
        {
            true => builder,
            false => builder.move_to(LegMode::Climb, point, scene.rules.climb_speed),
        };
        let link =
            way[1..].iter().fold(scene.link_from(LinkKind::Ladder, start), onward).finish(end);
        (scene.allows(&link) && Validator::strict(scene).passes(&link)).then_some(link)
    })
}
