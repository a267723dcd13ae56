//! The same search again, for a part of the level in which something is different: the body crouches,
//! or doors are closed. It knows the links that still hold there, and so adds only what is missing.

use glam::DVec3;
use navbake_collision::Face;
use navbake_collision::internal::ColliderFaces;
use navbake_geometry::{Bounds, Interval, Polyhedron};
use navbake_model::internal::{DoorShape, DoorZone, MeshStances, Stance};
use navbake_model::{Agent, Door, Link, NavMesh};

use crate::footing::lip_reach_m;
use crate::internal::SceneSetup;
use crate::ladders;
use crate::sample::scale::Scale;
use crate::scene::{Focus, Scene};
use crate::search::own_moves;
use crate::validate::validator::Validator;

/// A query tests a flight against a closed door in straight stretches, and as if the body were a cylinder.
/// So a closed door is taken for this many radii higher and wider than it is.
const DOOR_ROOM_RADII: [f64; 2] = [0.75, 0.15];

/// The drops, climbs and ladders that begin or end where the body must crouch.
pub(crate) fn crouched(scene: &Scene, links: &[Link]) -> Vec<Link> {
    let Some(low) = scene.agent.crouched().filter(|_| scene.mesh.has_crouch()) else {
        return Vec::new();
    };
    let mut agent: Agent = low;
    (agent.jump_height, agent.double_jump_height, agent.dash_distance) = (0.0, 0.0, 0.0);
    let mesh = scene.mesh.clone().with_crouch(|_| false);
    let mut focus = vec![Focus::Beyond; mesh.polygon_count()];
    let reach =
        DVec3::splat(2.0 * lip_reach_m(&agent)).with_y(agent.max_drop.max(agent.climb_height));
    for polygon in mesh.polygons().filter(|&it| scene.mesh.needs_crouch(it)) {
        let Bounds { min, max } = Bounds::of(mesh.corners(polygon)).grown(reach);
        for other in scene.locator.in_box(min, max) {
            focus[other as usize] = focus[other as usize].max(Focus::Around);
        }
        focus[polygon as usize] = Focus::Within;
    }
    let mut local = scene.with_mesh(&mesh, &agent).with_square(scene.square);
    local.focus = &focus;
    let mut found = own_moves(&local, &(), links).links;
    let own_ladders = scene.ladders.iter().filter(|ladder| scene.owns(ladder.centre()));
    found.extend(own_ladders.flat_map(|ladder| ladders::search(&local, ladder)));
    found.retain(|link| {
        !link.is_chained()
            && [link.from, link.to].into_iter().any(|end| scene.mesh.needs_crouch(end))
    });
    found
}

/// Adds the moves that serve only while doors are closed: each door alone, and all that are near it too.
pub(crate) fn add_for_closed_doors(scene: &Scene, links: &mut Vec<Link>) {
    let zones: Vec<DoorZone> = scene.doors.iter().map(|door| door.zone(scene.agent)).collect();
    let scale = Scale::new(scene.agent, 4.0 * scene.agent.height);
    // A move was left out for a route through the door only if both its ends are within such a detour.
    let reach_m = scene.detour_limit(scale.reach_m) / 2.0 + scale.reach_m / 2.0;
    let own = zones.iter().enumerate().filter(|(_, zone)| scene.owns(zone.bounds().centre()));
    for (index, zone) in own.take_while(|_| !scene.cancel.is_set()) {
        let around = zone.bounds().grown(DVec3::splat(reach_m));
        let near: Vec<usize> =
            (0..zones.len()).filter(|&it| zones[it].bounds().touches(around)).collect();
        for closed in [&near[..], &[index]].into_iter().take(near.len()) {
            let doors: Vec<(&Door, &DoorZone)> =
                closed.iter().map(|&it| (&scene.doors[it], &zones[it])).collect();
            let found =
                behind(scene, &doors, [around, around.grown(DVec3::splat(scale.reach_m))], links);
            links.extend(found);
        }
    }
}

/// The links that are missing within the first box while some doors are closed. Only the mesh in the
/// second box is looked at.
fn behind(
    scene: &Scene,
    doors: &[(&Door, &DoorZone)],
    [within, seen]: [Bounds; 2],
    links: &[Link],
) -> Vec<Link> {
    let (agent, lattice) = (scene.agent, scene.mesh.lattice());
    let mut polygons: Vec<u32> = scene.locator.in_box(seen.min, seen.max).collect();
    polygons.sort_unstable();
    let number = |polygon: u32| polygons.binary_search(&polygon).ok().map(|it| it as u32);
    let part: NavMesh = scene.mesh.subset(|polygon| number(polygon).is_some());
    let is_shut = |it: u32| {
        doors.iter().any(|(_, zone)| zone.holds(scene.mesh.centre(polygons[it as usize])))
    };
    // Ground that needs crouching is what the search neither walks on nor lands on.
    let mesh = part
        .with_stances(|it, stance| Stance { crouches: stance.crouches || is_shut(it), ..stance });
    let is_open =
        |link: &Link| !doors.iter().any(|(_, zone)| zone.is_crossed(link, lattice, agent));
    let renumbered = |link: &Link| {
        let (from, to, mut link) = (number(link.from)?, number(link.to)?, link.clone());
        (link.from, link.to) = (from, to);
        Some(link).filter(is_open)
    };
    let mut known: Vec<Link> = links.iter().filter_map(renumbered).collect();
    known.sort_by_key(|link| link.from);
    let is_within = |it: u32| Bounds::of(mesh.corners(it)).touches(within);
    let focus: Vec<Focus> = mesh
        .polygons()
        .map(|it| if is_within(it) { Focus::Within } else { Focus::Beyond })
        .collect();
    let collider = scene.collider.with_faces(doors.iter().flat_map(|(door, _)| faces(door, agent)));
    let mut local = scene.with_mesh(&mesh, agent).with_collider(&collider);
    local.focus = &focus;
    let mut found = own_moves(&local, &(), &known).links;
    found.retain(is_open);
    for link in &mut found {
        (link.from, link.to) = (polygons[link.from as usize], polygons[link.to as usize]);
    }
    // A link that stands on a closed door, as on a foothold, would fall when that is open.
    found.retain(|link| Validator::strict(scene).passes(link));
    found
}

/// A closed door as an obstacle.
fn faces(door: &Door, agent: &Agent) -> Vec<Face> {
    let ([higher_m, wider_m], Bounds { min, max }) =
        (DOOR_ROOM_RADII.map(|it| it * agent.radius), Bounds::of(door.corners()));
    let prism = Polyhedron::from_outline(
        &door.grown_outline(wider_m),
        Interval::new(min.y, max.y + higher_m),
    );
    prism.faces().iter().copied().map(Face).collect()
}
