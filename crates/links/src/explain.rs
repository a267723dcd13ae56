//! Why there is no link from one place to another.

use glam::{DVec2, DVec3, Vec3Swizzles};
use navbake_model::{Link, LinkKind, MeshPoint};

use crate::draft::Draft;
use crate::footing::{Spot, level};
use crate::pairs::Target;
use crate::prover::{Attempt, Effort, Prover};
use crate::routes::{Network, Routes};
use crate::scene::FLIGHTS;
use crate::sites::Site;
use crate::{Permit, Scene};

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

/// Judges the move between two points of a scene's mesh, beside the links that it has.
pub fn explain(scene: &Scene, links: &[Link], from: MeshPoint, to: MeshPoint) -> Explanation {
    let stand = |point: MeshPoint| {
        scene
            .footing
            .spot_inside(point.polygon, point.position)
            .unwrap_or(Spot { polygon: point.polygon, at: point.position })
    };
    let (from, to) = (stand(from), stand(to));
    let (heading, distance) = (to.at - from.at).xz().normalize_and_length();
    let walk = |spot, heading| scene.footing.walk(spot, heading, distance).unwrap_or(spot);
    let (start, end) = (walk(from, heading), walk(to, -heading));
    if start.at.distance(to.at) < scene.agent.radius / 2.0 {
        return Explanation { take_off: from.at, landing: to.at, verdict: Verdict::Walkable };
    }
    let [source, target] = facing_sites(scene, [from, to], [start, end], heading);
    let verdict = judge_move(scene, links, source, target);
    Explanation { take_off: source.spot.at, landing: target.spot.at, verdict }
}

/// Where one floor passes under the other, the lower place is put a little before the upper's edge.
fn facing_sites(scene: &Scene, asked: [Spot; 2], walked: [Spot; 2], heading: DVec2) -> [Site; 2] {
    let mut sites = [(walked[0], heading), (walked[1], -heading)].map(|(spot, outward)| Site {
        outward,
        is_ledge: true,
        ..Site::inland(spot)
    });
    if heading.dot((walked[1].at - walked[0].at).xz()) < scene.agent.radius {
        let lower = usize::from(walked[1].at.y < walked[0].at.y);
        let outward = sites[1 - lower].outward;
        let goal = walked[1 - lower].at + level(outward) * (3.75 * scene.agent.radius);
        let (toward, distance) = (goal - asked[lower].at).xz().normalize_and_length();
        sites[lower] = Site::inland(
            scene.footing.walk(asked[lower], toward, distance).unwrap_or(asked[lower]),
        );
    }
    sites
}

fn judge_move(scene: &Scene, links: &[Link], from: Site, to: Site) -> Verdict {
    let free = Scene::new(scene.mesh, scene.collider, scene.agent, scene.rules)
        .with_pads(scene.pads)
        .with_areas(scene.areas);
    let attempts = attempts(scene, from, to);
    let prove = |scene| attempts.iter().find_map(|attempt| Prover::new(scene).prove(attempt));
    match prove(scene).or_else(|| prove(&free)) {
        Some(link) => match scene.permit(&link) {
            Permit::Forbidden(index) => Verdict::Forbidden(index, link.kind),
            _ => compare_with_routes(scene, links, &link),
        },
        None => obstacle(scene, from, to),
    }
}

fn attempts(scene: &Scene, from: Site, to: Site) -> Vec<Attempt> {
    let straight = [LinkKind::Drop, LinkKind::Climb, LinkKind::Jump, LinkKind::DoubleJump]
        .map(|kind| (kind, false));
    let attempt = |(kind, is_bent)| {
        let to = Target::new(scene, &from, to, is_bent);
        to.least_cost(scene, &from, kind).map(|_| Attempt {
            kind,
            from,
            to,
            effort: Effort::Thorough,
        })
    };
    straight.into_iter().chain([(LinkKind::DoubleJump, true)]).filter_map(attempt).collect()
}

fn compare_with_routes(scene: &Scene, links: &[Link], direct: &Link) -> Verdict {
    let mut network = Network::default();
    links.iter().for_each(|link| network.add(scene, link));
    let mut routes = Routes::new(scene.mesh, network);
    let spot = |polygon, at| Spot { polygon, at: scene.mesh.lattice().to_metres(at) };
    routes.start(spot(direct.from, direct.start), direct.kind);
    // The search compared routes between its own sites, which lie up to a few radii from these.
    let limit = scene.detour_limit(direct.cost(scene.agent.run_speed) + 8.0 * scene.agent.radius);
    match routes.cheapest(spot(direct.to, direct.end()), limit) {
        Some((cost, link)) => Verdict::Redundant {
            kind: direct.kind,
            move_s: direct.duration(),
            route_s: cost / scene.agent.run_speed,
            link: link.map(|link| link as usize),
        },
        None => Verdict::Missing(direct.kind),
    }
}

/// Why no move holds, measured from lip to lip with the agent's best flight.
fn obstacle(scene: &Scene, from: Site, to: Site) -> Verdict {
    let limits = &scene.limit.ballistics;
    let Some((kind, highest)) =
        FLIGHTS.into_iter().rev().find_map(|kind| Some((kind, limits.highest_rise(kind)?)))
    else {
        return Verdict::NoAbility;
    };
    let lip = |site: Site| {
        scene.footing.lip(
            site.spot.at,
            site.outward,
            if site.is_ledge { 2.5 * scene.agent.radius } else { 0.0 },
        )
    };
    let offset = lip(to) - lip(from);
    match limits.reach(kind, offset.y) {
        None if offset.y < 0.0 => Verdict::TooDeep(-offset.y - scene.agent.max_drop),
        None if scene.agent.climb_height > highest => {
            Verdict::TooHigh((offset.y - scene.agent.climb_height).max(0.0), LinkKind::Climb)
        }
        None => Verdict::TooHigh(offset.y - highest, kind),
        Some(reach) if reach < offset.xz().length() => {
            Verdict::TooFar(offset.xz().length() - reach, kind)
        }
        Some(_) => Verdict::Blocked(where_blocked(scene, kind, from.spot, to.spot), kind),
    }
}

/// Where the lowest arc between two spots hits the level.
fn where_blocked(scene: &Scene, kind: LinkKind, from: Spot, to: Spot) -> DVec3 {
    let (offset, limits) = (to.at - from.at, &scene.limit.ballistics);
    let seconds = (offset.xz().length() / limits.run_speed).max(limits.fall_time(offset.y));
    let link = Draft::new(scene, kind, from).fly_to(to.at, seconds).finish(to);
    scene.limit.judge.first_hit(&link).unwrap_or(from.at.midpoint(to.at))
}
