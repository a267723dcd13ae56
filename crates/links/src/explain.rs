//! Why there is no link from one place to another.

use glam::{DVec2, DVec3, Vec3Swizzles};
use navbake_geometry::flat::to_3d;
use navbake_model::internal::{KindTable, TakeOff};
use navbake_model::{Link, LinkKind, MeshPoint, Needs};

use crate::footing::{Spot, lip_reach_m};
use crate::furniture::trigger::PadTrouble;
use crate::kinds::MOVEMENTS;
use crate::rules::Permit;
use crate::sample::gap::Gap;
use crate::sample::scale::Scale;
use crate::sample::{border, leads};
use crate::scene::Scene;
use crate::select::graph::LinkGraph;
use crate::select::routes::Routes;
use crate::triggers;
use crate::validate::proof::{Outcome, prove};
use crate::validate::validator::Validator;

/// Where one floor passes under the other, the lower place is this many radii before the upper's
/// border, which is about as near as a jump onto a ledge can start.
const UNDER_RADII: f64 = 3.75;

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
    let [source, target] = facing_spots(scene, [from, to], [start, end], heading);
    let verdict = match verdict(scene, links, Gap::straight(source, target)) {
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
    Explanation { take_off: source.at, landing: target.at, verdict }
}

/// What the search finds wrong with a scene's triggers, each with its index, beside these links.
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
        matches!(
            link.kind,
            LinkKind::Ladder | LinkKind::Swim | LinkKind::Lift | LinkKind::Authored(_)
        ) || link.kind.take_off() == TakeOff::Pad
            || !link.via.is_empty()
            || wanted == Some(islands([link.from, link.to]))
    };
    let built: Vec<usize> = (0..links.len()).filter(|&index| is_built(&links[index])).collect();
    let mut network = LinkGraph::default();
    built.iter().for_each(|&index| _ = network.add(scene.mesh, scene.agent, &links[index]));
    let mut routes = Routes::new(scene.prices, network);
    routes.start_with(from, links.iter().fold(Needs::NOTHING, |all, it| all.union(it.needs())));
    let (cost, first) = routes.cheapest(to, f64::INFINITY)?;
    Some(Verdict::Linked { link: built[first? as usize], route_s: cost / scene.agent.run_speed })
}

/// Where one floor passes under the other, the lower place is put a little before the upper's edge.
fn facing_spots(
    scene: &Scene,
    asked: [Spot; 2],
    mut walked: [Spot; 2],
    heading: DVec2,
) -> [Spot; 2] {
    if heading.dot((walked[1].at - walked[0].at).xz()) < scene.agent.radius {
        let lower = usize::from(walked[1].at.y < walked[0].at.y);
        let outward = if lower == 1 { heading } else { -heading };
        let goal = walked[1 - lower].at + to_3d(outward) * (UNDER_RADII * scene.agent.radius);
        walked[lower] = scene.footing.walk_toward(asked[lower], goal).unwrap_or(asked[lower]);
    }
    walked
}

fn verdict(scene: &Scene, links: &[Link], gap: Gap) -> Verdict {
    let free = Scene::new(scene.mesh, scene.collider, scene.agent, scene.rules)
        .with_pads(scene.triggers)
        .with_water(scene.water)
        .with_areas(scene.areas);
    let gaps: Vec<Gap> = std::iter::once(gap).chain(gaps_beside(scene, gap)).collect();
    match solve(scene, &gaps).or_else(|| solve(&free, &gaps)) {
        Some(link) => match scene.permit(&link) {
            Permit::Forbidden(index) => Verdict::Forbidden(index, link.kind),
            _ => compare_with_routes(scene, links, &link),
        },
        None => obstacle(scene, gap),
    }
}

/// The gaps that a bake looks at, and whose ends are a short walk from those of another. The nearest
/// come first.
fn gaps_beside(scene: &Scene, gap: Gap) -> Vec<Gap> {
    let scale = Scale::new(scene.agent, gap.rise_m().abs() + scene.agent.height);
    let (reach_m, ends) = (2.0 * scale.segment_m, [gap.from, gap.to]);
    let mut polygons: Vec<u32> = ends
        .iter()
        .flat_map(|end| scene.locator.in_box(end.at - reach_m, end.at + reach_m))
        .collect();
    polygons.sort_unstable();
    polygons.dedup();
    let segments = polygons.into_iter().flat_map(|it| border::segments(scene, it, scale.segment_m));
    let is_near =
        |at: DVec3| ends.iter().any(|end| end.at.distance(at) < reach_m + scale.segment_m);
    let samples = border::samples(scene, segments.filter(|it| is_near(it.ends[0])));
    let samples: Vec<_> = samples.iter().collect();
    let rounds = [leads::Round::Marches, leads::Round::Pairs].into_iter();
    let sources =
        rounds.flat_map(|round| leads::sources(scene, scale, round, [&samples, &samples], &[]));
    let mut walks = ends.map(|end| {
        let mut walk = Routes::new(scene.prices, LinkGraph::default());
        walk.start_with(end, Needs::NOTHING);
        walk
    });
    let mut gaps: Vec<Gap> = sources.flat_map(|it| it.leads).map(|lead| lead.gap).collect();
    gaps.retain(|it| walks[0].reaches(it.from, reach_m) && walks[1].reaches(it.to, reach_m));
    let aside = |it: &Gap| it.from.at.distance(gap.from.at) + it.to.at.distance(gap.to.at);
    gaps.sort_by(|a, b| aside(a).total_cmp(&aside(b)));
    gaps
}

/// The first move that holds over one of some gaps, in the order of the search.
fn solve(scene: &Scene, gaps: &[Gap]) -> Option<Link> {
    let movements = || MOVEMENTS.iter().filter(|it| scene.can_make(it));
    gaps.iter().find_map(|gap| {
        let in_reach = movements().filter(|it| gap.least_cost(scene, it, None).is_some());
        in_reach.into_iter().find_map(|it| match prove(scene, gap, it, scene.limit, |_, _| true) {
            Outcome::Holds(link) => Some(link),
            Outcome::Unwanted | Outcome::Refused | Outcome::Impossible => None,
        })
    })
}

fn compare_with_routes(scene: &Scene, links: &[Link], direct: &Link) -> Verdict {
    let mut network = LinkGraph::default();
    links.iter().for_each(|link| _ = network.add(scene.mesh, scene.agent, link));
    let mut routes = Routes::new(scene.prices, network);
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
fn obstacle(scene: &Scene, Gap { from, to, .. }: Gap) -> Verdict {
    let limits = &scene.limit.ballistics;
    let ablest = scene.ablest.and_then(|it| Some((it.kind, limits.highest_rise_of(it)?)));
    let Some((kind, highest)) = ablest else { return Verdict::NoAbility };
    let (heading, reach_m) = ((to.at - from.at).xz().normalize_or_zero(), lip_reach_m(scene.agent));
    let offset = scene.footing.ledge(to.at, -heading, reach_m)
        - scene.footing.ledge(from.at, heading, reach_m);
    match limits.reach(kind, offset.y) {
        None if offset.y < 0.0 => Verdict::TooDeep(-offset.y - scene.agent.max_drop),
        None if scene.agent.climb_height > highest => {
            Verdict::TooHigh((offset.y - scene.agent.climb_height).max(0.0), LinkKind::Climb)
        }
        None => Verdict::TooHigh(offset.y - highest, kind),
        Some(reach) if reach < offset.xz().length() => {
            Verdict::TooFar(offset.xz().length() - reach, kind)
        }
        Some(_) => blocked(scene, kind, from, to),
    }
}

/// Where the lowest arc between two spots hits the level.
fn blocked(scene: &Scene, kind: LinkKind, from: Spot, to: Spot) -> Verdict {
    let (offset, limits) = (to.at - from.at, &scene.limit.ballistics);
    let seconds = (offset.xz().length() / limits.run_speed).max(limits.fall_time(offset.y));
    let link = scene.link_from(kind, from).fly_to(to.at, seconds).finish(to);
    Verdict::Blocked(
        Validator::strict(scene).first_hit(&link).unwrap_or(from.at.midpoint(to.at)),
        kind,
    )
}
