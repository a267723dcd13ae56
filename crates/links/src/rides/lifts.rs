//! A lift's links: a hop onto it at one stop, the ride, and a hop off it at another.
//!
//! While it stands at a stop, the lift is part of the level, so the agent's own moves lead on and off.
//! All rides are made at one place of its deck.

use glam::{DVec3, Vec3Swizzles};
use navbake_collision::Face;
use navbake_collision::internal::ColliderFaces;
use navbake_geometry::{Bounds, flat};
use navbake_model::internal::EVERY_ABILITY;
use navbake_model::{LegMode, Link, LinkKind, Ride};

use crate::builder::LinkBuilder;
use crate::footing::Spot;
use crate::furniture::lift::Platform;
use crate::parts::approach::nearest_spots;
use crate::parts::hop::hop;
use crate::parts::run::run_to;
use crate::scene::Scene;
use crate::select::islands::IslandGraph;
use crate::validate::validator::Validator;

/// Of a lift's faces, so many are tried as the place to ride on. A cage has a floor and a roof, and a
/// deck may have a post in its middle.
const PLACES: usize = 6;

/// From each island, so many spots are tried.
const SPOTS: usize = 4;

/// A character needs about this many seconds to line up once it has seen the lift arrive.
const REACTION_S: f64 = 0.25;

/// The links of the lift with this index. `islands` has the agent's own moves.
pub(crate) fn search(scene: &Scene, index: usize, islands: &IslandGraph) -> Vec<Link> {
    let platform = &scene.platforms[index];
    let deck: Vec<Face> = platform
        .triangles
        .iter()
        .map(|&it| Face(it))
        .filter(|it| scene.footing.is_walkable(it))
        .collect();
    let links_at = |place| {
        let stops: Vec<Stop> = (0..platform.lift.stops.len())
            .map(|stop| Stop::new(scene, platform, &deck, place, stop, islands))
            .collect();
        let pairs = (0..stops.len()).flat_map(|from| (0..stops.len()).map(move |to| [from, to]));
        let rides = pairs
            .filter(|[from, to]| from != to)
            .flat_map(|ends| rides(scene, index, &stops, ends));
        rides.collect::<Vec<Link>>()
    };
    places(&deck).into_iter().map(links_at).find(|links| !links.is_empty()).unwrap_or_default()
}

/// Where one might stand on a deck as it is modelled: in its middle, from the lowest floor up, and then
/// on its largest faces.
fn places(deck: &[Face]) -> Vec<DVec3> {
    let middle = Bounds::of(deck.iter().flat_map(|face| face.0)).centre();
    let heights = deck.iter().filter_map(|face| face.height_at(middle.xz()));
    let mut places: Vec<DVec3> = heights.map(|height| middle.with_y(height)).collect();
    places.sort_by(|a, b| a.y.total_cmp(&b.y));
    places.dedup_by(|a, b| a.distance(*b) < 1e-3);
    let mut faces = deck.to_vec();
    faces.sort_by(|a, b| b.normal().y.abs().total_cmp(&a.normal().y.abs()));
    places.extend(faces.iter().map(|face| face.0.into_iter().sum::<DVec3>() / 3.0));
    places.truncate(PLACES);
    places
}

/// The ways on and off a lift at one stop. Each ends or begins at the place of the ride.
struct Stop {
    place: DVec3,
    on: Vec<Link>,
    off: Vec<Link>,
}

impl Stop {
    fn new(
        scene: &Scene,
        platform: &Platform,
        deck: &[Face],
        place: DVec3,
        stop: usize,
        islands: &IslandGraph,
    ) -> Self {
        let (agent, offset) = (scene.agent, platform.lift.stops[stop]);
        let collider = scene.collider.with_faces(platform.faces_at(stop));
        let mut scene = scene.with_collider(&collider);
        scene.open_way = Some(platform.way);
        let place = scene.footing.snapped(place + offset, place.y + offset.y);
        let extent = Bounds::of(deck.iter().flat_map(|face| face.0.map(|corner| corner + offset)));
        let height_m = agent.max_drop.max(scene.highest_rise).max(agent.step_height);
        let (mut on, mut off) = (Vec::new(), Vec::new());
        for spots in nearest_spots(&scene, extent, &scene.limit.ballistics, [height_m; 2]) {
            let island = scene.mesh.island(spots[0].polygon);
            let rim = |spot: &Spot| Spot::off_mesh(rim(&scene, deck, place, offset, spot.at));
            let is_quick = |link: &Link| link.duration() + REACTION_S <= platform.lift.wait_s;
            // An island that is one link from the way on or off needs none of its own.
            let is_near = |from: u32, to: u32| islands.leads(from, EVERY_ABILITY, 1, |it| it == to);
            if !on.iter().any(|link: &Link| is_near(island, scene.mesh.island(link.from))) {
                let boardings = spots
                    .iter()
                    .take(SPOTS)
                    .filter_map(|spot| board(&scene, *spot, rim(spot), place));
                on.extend(boardings.filter(is_quick).take(1));
            }
            if !off.iter().any(|link: &Link| is_near(scene.mesh.island(link.to), island)) {
                let leavings = spots
                    .iter()
                    .take(SPOTS)
                    .filter_map(|spot| leave(&scene, place, rim(spot), *spot));
                off.extend(leavings.filter(is_quick).take(1));
            }
        }
        Self { place, on, off }
    }
}

/// On the way from the place of the ride toward a point, the place that is a radius short of the deck's end.
fn rim(scene: &Scene, deck: &[Face], place: DVec3, offset: DVec3, toward: DVec3) -> DVec3 {
    let (agent, (heading, distance_m)) =
        (scene.agent, flat::offset(place, toward).normalize_and_length());
    let point = |k: u32| place + flat::to_3d(heading) * (f64::from(k) * agent.radius / 4.0);
    let is_on_deck = |&k: &u32| {
        let modelled = point(k) - offset;
        let mut heights = deck.iter().filter_map(|face| face.height_at(modelled.xz()));
        heights.any(|height| (height - modelled.y).abs() <= agent.step_height)
    };
    let last =
        (1..=(4.0 * distance_m / agent.radius) as u32).take_while(is_on_deck).last().unwrap_or(0);
    scene.footing.ground(point(last.saturating_sub(4)), agent.step_height).unwrap_or(place)
}

fn board(scene: &Scene, start: Spot, rim: Spot, place: DVec3) -> Option<Link> {
    let onto = scene.link_after(LinkKind::Lift, &hop(scene, start, rim)?);
    Some(run_to(scene, onto, place)?.finish(Spot::off_mesh(place)))
}

fn leave(scene: &Scene, place: DVec3, rim: Spot, end: Spot) -> Option<Link> {
    let off = hop(scene, rim, end)?;
    let across = run_to(scene, scene.link_from(LinkKind::Lift, Spot::off_mesh(place)), rim.at)?;
    Some(across.then(&off).arrive(off.to))
}

/// The links from each way on at one stop to each way off at another.
fn rides(scene: &Scene, index: usize, stops: &[Stop], ends @ [from, to]: [usize; 2]) -> Vec<Link> {
    let lift = &scene.platforms[index].lift;
    let carry = |mut builder: LinkBuilder| {
        let mut stop = from;
        while stop != to {
            builder =
                if stop == from { builder } else { builder.pause(LegMode::Ride, lift.wait_s) };
            stop = if stop < to { stop + 1 } else { stop - 1 };
            builder = builder.glide_to(LegMode::Ride, stops[stop].place, lift.speed);
        }
        builder
    };
    // It sets out in the right direction once in each round.
    let ride = Ride::new(index as u32, ends.map(|it| it as u16), (500.0 * lift.period_s()) as u32);
    let link = |(on, off): (&Link, &Link)| {
        let mut link = carry(scene.link_after(LinkKind::Lift, on)).then(off).arrive(off.to);
        link.ride = Some(ride);
        link
    };
    let pairs = stops[from].on.iter().flat_map(|on| stops[to].off.iter().map(move |off| (on, off)));
    pairs
        .map(link)
        .filter(|link| scene.allows(link) && Validator::strict(scene).check(link).is_ok())
        .collect()
}
