//! Why there is no link from one place to another.

use glam::{DVec2, DVec3, Vec3Swizzles};
use navbake_geometry::flat::lift;
use navbake_model::{Link, LinkKind, MeshPoint, Needs, TakeOff};

use crate::footing::Spot;
use crate::graph::LinkGraph;
use crate::moves::MOVEMENTS;
use crate::pairs::{Target, ledge_reach};
use crate::routes::Routes;
use crate::samples::{EdgeSample, NEAR_LANDING_RADII};
use crate::solver::{Attempt, Effort, Solver};
use crate::{PadTrouble, Permit, Scene, triggers};

/// What stands between two places. Metres and seconds, in bake space.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Verdict {
    /// A straight walk leads there.
    Walkable,
    /// The agent has no move that leaves the ground.
    NoAbility,
    /// The end is this much lower than `max_drop` allows.
    TooDeep(f64),
    /// The end is this much higher than the agent's best move, of this kind, gets.
    TooHigh(f64, LinkKind),
    /// The gap is this much wider than the agent's best move, of this kind, carries.
    TooFar(f64, LinkKind),
    /// Every move is blocked; the best, of this kind, with the feet here.
    Blocked(DVec3, LinkKind),
    /// A traverse type, by its index, forbids this kind of move to the agent.
    Forbidden(usize, LinkKind),
    /// The move can be made, and a route that needs no further ability is about as quick.
    Redundant {
        /// The kind of the move.
        kind: LinkKind,
        /// What the move would take.
        move_s: f64,
        /// What the route takes.
        route_s: f64,
        /// The index of the route's first link; none if it is a walk.
        link: Option<usize>,
    },
    /// This kind of move can be made, and the file has nothing to stand in for it.
    Missing(LinkKind),
    /// The move as asked does not hold, but a link between the two islands leads there, or a route
    /// over triggers, ladders and authored links.
    Linked {
        /// The index of the route's first link.
        link: usize,
        /// What the route takes.
        route_s: f64,
    },
}

/// A verdict, and the places that it is about.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Explanation {
    /// The furthest that one walks from the first place straight toward the second.
    pub take_off: DVec3,
    /// The same from the second place toward the first.
    pub landing: DVec3,
    /// What stands between the two.
    pub verdict: Verdict,
}

/// Explains the move between two points of a scene's mesh, beside the links that it has.
pub fn explain(scene: &Scene, links: &[Link], from: MeshPoint, to: MeshPoint) -> Explanation {
    let stand = |MeshPoint { polygon, position: at, .. }| {
        scene.footing.spot_inside(polygon, at).unwrap_or(Spot { polygon, at })
    };
    let (from, to) = (stand(from), stand(to));
    let (heading, distance) = (to.at - from.at).xz().normalize_and_length();
    let walk = |spot, heading| scene.footing.walk(spot, heading, distance).unwrap_or(spot);
    let (start, end) = (walk(from, heading), walk(to, -heading));
    if start.at.distance(to.at) < scene.agent.radius / 2.0 {
        return Explanation { take_off: from.at, landing: to.at, verdict: Verdict::Walkable };
    }
    let [source, target] = facing_samples(scene, [from, to], [start, end], heading);
    let verdict = match verdict(scene, links, source, target) {
        own @ Verdict::Redundant { .. }
        | own @ Verdict::Missing(_)
        | own @ Verdict::Forbidden(..) => own,
        obstacle => carried(scene, links, from, to).unwrap_or_else(|| match obstacle {
            // The walks toward each other may end at other heights than the two places have.
            Verdict::TooHigh(_, kind) if to.at.y <= from.at.y => blocked(scene, kind, from, to),
            Verdict::TooDeep(_) if to.at.y >= from.at.y => blocked(scene, LinkKind::Jump, from, to),
            _ => obstacle,
        }),
    };
    Explanation { take_off: source.spot.at, landing: target.spot.at, verdict }
}

/// What the search finds wrong with a scene's triggers, each with its index, beside these links.
#[doc(hidden)]
pub fn trigger_troubles(scene: &Scene, links: &[Link]) -> Vec<(usize, PadTrouble)> {
    let is_own = |link: &&Link| link.via.is_empty() && !matches!(link.kind, LinkKind::Authored(_));
    let own: Vec<Link> = links.iter().filter(is_own).cloned().collect();
    triggers::search(scene, &own).pad_troubles
}

/// The route between two places that walks, and takes only the links that a designer placed or
/// that join the two islands.
fn carried(scene: &Scene, links: &[Link], from: Spot, to: Spot) -> Option<Verdict> {
    let islands = |polygons: [u32; 2]| polygons.map(|polygon| scene.mesh.island(polygon));
    let wanted = Some(islands([from.polygon, to.polygon])).filter(|[from, to]| from != to);
    let is_built = |link: &Link| {
        matches!(link.kind, LinkKind::Ladder | LinkKind::Authored(_))
            || link.kind.take_off() == TakeOff::Pad
            || !link.via.is_empty()
            || wanted == Some(islands([link.from, link.to]))
    };
    let built: Vec<usize> = (0..links.len()).filter(|&index| is_built(&links[index])).collect();
    let mut network = LinkGraph::default();
    built.iter().for_each(|&index| _ = network.add(scene.mesh, scene.agent, &links[index]));
    let mut routes = Routes::new(scene.mesh, network);
    routes.start_with(from, links.iter().fold(Needs::NOTHING, |all, it| all.union(it.needs())));
    let (cost, first) = routes.cheapest(to, f64::INFINITY)?;
    Some(Verdict::Linked { link: built[first? as usize], route_s: cost / scene.agent.run_speed })
}

/// Where one floor passes under the other, the lower place is put a little before the upper's edge.
fn facing_samples(
    scene: &Scene,
    asked: [Spot; 2],
    walked: [Spot; 2],
    heading: DVec2,
) -> [EdgeSample; 2] {
    let mut samples = [(walked[0], heading), (walked[1], -heading)]
        .map(|(spot, outward)| EdgeSample::at_ledge(scene, spot, outward));
    if heading.dot((walked[1].at - walked[0].at).xz()) < scene.agent.radius {
        let lower = usize::from(walked[1].at.y < walked[0].at.y);
        let outward = samples[1 - lower].outward;
        let goal =
            walked[1 - lower].at + lift(outward) * (NEAR_LANDING_RADII[0] * scene.agent.radius);
        samples[lower] = EdgeSample::inland(
            scene.footing.walk_toward(asked[lower], goal).unwrap_or(asked[lower]),
        );
    }
    samples
}

fn verdict(scene: &Scene, links: &[Link], from: EdgeSample, to: EdgeSample) -> Verdict {
    let free = Scene::new(scene.mesh, scene.collider, scene.agent, scene.rules)
        .with_pads(scene.triggers)
        .with_areas(scene.areas);
    match solve(scene, from, to).or_else(|| solve(&free, from, to)) {
        Some(link) => match scene.permit(&link) {
            Permit::Forbidden(index) => Verdict::Forbidden(index, link.kind),
            _ => compare_with_routes(scene, links, &link),
        },
        None => obstacle(scene, from, to),
    }
}

/// The first move that holds, in the order of the search.
fn solve(scene: &Scene, from: EdgeSample, to: EdgeSample) -> Option<Link> {
    let straight = MOVEMENTS
        .iter()
        .flat_map(|it| it.1.passes().iter().map(move |&bent| (it, bent, Effort::Thorough)));
    let steered = MOVEMENTS.iter().filter(|_| scene.agent.air_acceleration > 0.0);
    let mut passes = straight.chain(steered.map(|it| (it, false, Effort::Steered)));
    passes.find_map(|(&(kind, movement), is_bent, effort)| {
        let to = Target::new(scene, &from, to, is_bent);
        to.least_cost(movement, scene, &from)?;
        let attempt = Attempt { kind, movement, from, to, effort, envelope: &scene.limit };
        attempt.solve(&mut Solver::new(scene))
    })
}

fn compare_with_routes(scene: &Scene, links: &[Link], direct: &Link) -> Verdict {
    let mut network = LinkGraph::default();
    links.iter().for_each(|link| _ = network.add(scene.mesh, scene.agent, link));
    let mut routes = Routes::new(scene.mesh, network);
    let spot = |polygon, at| Spot { polygon, at: scene.mesh.lattice().to_metres(at) };
    routes.start(spot(direct.from, direct.start), direct.kind);
    // The search compared routes between its own samples, which lie up to a few radii from these.
    let limit = scene.detour_limit(direct.cost(scene.agent.run_speed) + 8.0 * scene.agent.radius);
    match routes.cheapest(spot(direct.to, direct.end()), limit) {
        Some((cost, link)) => {
            let (route_s, link) = (cost / scene.agent.run_speed, link.map(|link| link as usize));
            Verdict::Redundant { kind: direct.kind, move_s: direct.duration(), route_s, link }
        }
        None => Verdict::Missing(direct.kind),
    }
}

/// Why no move holds, measured from ledge to ledge with the agent's best flight.
fn obstacle(scene: &Scene, from: EdgeSample, to: EdgeSample) -> Verdict {
    let limits = &scene.limit.ballistics;
    let ablest = MOVEMENTS.iter().rev().find_map(|it| Some((it.0, it.1.highest_rise(limits)?)));
    let Some((kind, highest)) = ablest else { return Verdict::NoAbility };
    let ledge = |sample: EdgeSample| {
        let furthest_m = ledge_reach(scene, &sample, DVec2::ZERO);
        scene.footing.ledge(sample.spot.at, sample.outward, furthest_m)
    };
    let offset = ledge(to) - ledge(from);
    match limits.reach(kind, offset.y) {
        None if offset.y < 0.0 => Verdict::TooDeep(-offset.y - scene.agent.max_drop),
        None if scene.agent.climb_height > highest => {
            Verdict::TooHigh((offset.y - scene.agent.climb_height).max(0.0), LinkKind::Climb)
        }
        None => Verdict::TooHigh(offset.y - highest, kind),
        Some(reach) if reach < offset.xz().length() => {
            Verdict::TooFar(offset.xz().length() - reach, kind)
        }
        Some(_) => blocked(scene, kind, from.spot, to.spot),
    }
}

/// Where the lowest arc between two spots hits the level.
fn blocked(scene: &Scene, kind: LinkKind, from: Spot, to: Spot) -> Verdict {
    let (offset, limits) = (to.at - from.at, &scene.limit.ballistics);
    let seconds = (offset.xz().length() / limits.run_speed).max(limits.fall_time(offset.y));
    let link = scene.link_from(kind, from).fly_to(to.at, seconds).finish(to);
    Verdict::Blocked(
        scene.limit.validator.first_hit(&link).unwrap_or(from.at.midpoint(to.at)),
        kind,
    )
}
