//! The places where a swimmer leaves the mesh for the water, and gets back onto it.

use glam::{DVec2, DVec3, Vec3Swizzles};
use navbake_geometry::flat::{self, outward, to_3d};
use navbake_model::{LegMode, Link, LinkKind};
use rustc_hash::FxHashSet;

use super::columns::free_heights;
use crate::builder::LinkBuilder;
use crate::footing::{Spot, climbing_reach_m, lip_reach_m};
use crate::furniture::water::bank_height_m;
use crate::internal::WaterVolumes;
use crate::parts::hop;
use crate::sample::border::{self, Segment};
use crate::scene::Scene;
use crate::validate::validator::Validator;

/// An island has one portal in a box that is so many radii wide. A walk along half of one is within the
/// default detour.
const BOX_RADII: f64 = 12.0;

/// How far beyond the mesh's border a swimmer may float, in radii: beside a wall, and further out over
/// a shore that is steep or shallow.
const AFLOAT_RADII: [f64; 5] = [2.5, 3.5, 5.0, 8.0, 12.0];

pub(super) struct Portal {
    pub spot: Spot,
    /// Where the feet are in the water.
    pub afloat: DVec3,
    /// The legs from the spot into the water, and those back, if the agent can go that way.
    pub entry: Option<Link>,
    pub exit: Option<Link>,
}

/// The portals on the banks and shores, and those on the floor under deep water.
pub(super) fn find(scene: &Scene) -> [Vec<Portal>; 2] {
    let (agent, box_m) = (scene.agent, BOX_RADII * scene.agent.radius);
    let reach = DVec3::splat(lip_reach_m(agent) + agent.radius)
        .with_y(agent.max_drop.max(bank_height_m(agent)));
    let boxes = scene.water.volumes().iter().map(|volume| volume.bounds().grown(reach));
    let mut polygons: Vec<u32> =
        boxes.flat_map(|it| scene.locator.in_box(it.min - agent.wade_depth_m(), it.max)).collect();
    polygons.sort_unstable();
    polygons.dedup();
    let (mut taken, mut banks, mut floors) = (FxHashSet::default(), Vec::new(), Vec::new());
    let key = |polygon: u32, at: DVec3, is_two_way: bool| {
        (
            scene.mesh.island(polygon),
            (at / DVec3::splat(box_m).with_y(agent.height)).floor().as_ivec3(),
            is_two_way,
        )
    };
    for polygon in polygons.into_iter().filter(|&it| !scene.mesh.needs_crouch(it)) {
        for Segment { ends: [a, b], .. } in border::segments(scene, polygon, box_m / 3.0) {
            let middle = a.midpoint(b);
            if !taken.contains(&key(polygon, middle, true))
                && let Some(portal) = on_bank(scene, polygon, middle, outward(a, b))
                && taken.insert(key(
                    polygon,
                    middle,
                    portal.entry.is_some() && portal.exit.is_some(),
                ))
            {
                banks.push(portal);
            }
        }
        for point in floor_points(scene, polygon, box_m) {
            if !taken.contains(&key(polygon, point, true))
                && let Some(portal) = on_floor(scene, polygon, point)
            {
                taken.insert(key(polygon, point, true));
                floors.push(portal);
            }
        }
    }
    [banks, floors]
}

/// The middle of a polygon under deep water, and places a little inside its sides.
fn floor_points(scene: &Scene, polygon: u32, spacing_m: f64) -> Vec<DVec3> {
    if !scene.mesh.needs_swim(polygon) {
        return Vec::new();
    }
    let centre = scene.mesh.centre(polygon);
    let along = scene.mesh.sides(polygon).flat_map(|([a, b], _)| {
        let count = (flat::distance(a, b) / spacing_m).ceil();
        (0..count as u32).map(move |k| a.lerp(b, (f64::from(k) + 0.5) / count))
    });
    std::iter::once(centre)
        .chain(along.map(|point| point.move_towards(centre, scene.agent.radius)))
        .collect()
}

/// One swims straight up off the floor, and straight down onto it.
fn on_floor(scene: &Scene, polygon: u32, point: DVec3) -> Option<Portal> {
    let spot = scene.footing.spot_in_any_stance(polygon, point)?;
    let heights = free_heights(scene, spot.at.xz(), scene.agent.radius);
    let above = heights.into_iter().find(|it| it.high > spot.at.y)?;
    let afloat = scene.footing.snapped(spot.at, above.low.max(spot.at.y));
    let is_near = afloat.y - spot.at.y <= scene.footing.most_rest_m() + scene.agent.radius;
    is_near
        .then(|| straight(scene, spot, afloat))
        .filter(|it| it.entry.is_some() && it.exit.is_some())
}

/// `border` is a point of the mesh's border, where the unit vector `outward` leaves it.
fn on_bank(scene: &Scene, polygon: u32, border: DVec3, outward: DVec2) -> Option<Portal> {
    let (agent, spot) = (scene.agent, scene.footing.spot_inside(polygon, border)?);
    let lowest_m =
        spot.at.y - agent.max_drop.max(bank_height_m(agent) + agent.wade_depth_m() + agent.radius);
    AFLOAT_RADII.into_iter().find_map(|radii| {
        let point = border
            + to_3d(outward)
                * (radii * agent.radius + (agent.ledge_margin_m() - agent.radius).max(0.0));
        let heights = free_heights(scene, point.xz(), agent.radius);
        let below = heights.into_iter().rfind(|it| it.low <= spot.at.y && it.high >= lowest_m)?;
        let afloat = scene.footing.snapped(point, below.high.min(spot.at.y + agent.step_height));
        // Where the bank is under water or a shore, one just swims.
        let mut portal = straight(scene, spot, afloat);
        if portal.exit.is_none()
            && flat::distance(spot.at, afloat) <= climbing_reach_m(agent) + lip_reach_m(agent)
        {
            portal = over_bank(scene, spot, afloat);
        }
        (portal.entry.is_some() || portal.exit.is_some()).then_some(portal)
    })
}

fn straight(scene: &Scene, spot: Spot, afloat: DVec3) -> Portal {
    let swim = |from: Spot, to: Spot| {
        let builder = scene.link_from(LinkKind::Swim, from);
        holding(scene, builder.glide_to(LegMode::Swim, to.at, scene.agent.swim_speed), to)
    };
    let water = Spot::aloft(afloat);
    Portal { spot, afloat, entry: swim(spot, water), exit: swim(water, spot) }
}

/// One climbs out if the bank is low enough. One lets oneself down from a bank that is at most a step
/// above the water, and otherwise drops.
fn over_bank(scene: &Scene, spot: Spot, afloat: DVec3) -> Portal {
    let (agent, speed, water) = (scene.agent, scene.rules.climb_speed, Spot::aloft(afloat));
    let surface = scene.water.column(afloat.xz()).into_iter().find(|it| it.high >= afloat.y);
    let bank_m = spot.at.y - surface.map_or(f64::NEG_INFINITY, |it| it.high);
    let exit = (bank_m <= bank_height_m(agent) && spot.at.y > afloat.y)
        .then(|| {
            holding(scene, scene.link_from(LinkKind::Swim, water).climb_to(spot.at, speed), spot)
        })
        .flatten();
    let let_down = || {
        let out = scene.link_from(LinkKind::Swim, spot).move_to(
            LegMode::Climb,
            afloat.with_y(spot.at.y),
            speed,
        );
        exit.as_ref()
            .and_then(|_| holding(scene, out.move_to(LegMode::Climb, afloat, speed), water))
    };
    let drop = || hop::fly(scene, spot, water, |it| it.kind == LinkKind::Drop);
    let entry = if bank_m <= agent.step_height {
        let_down().or_else(drop)
    } else {
        drop().or_else(let_down)
    };
    Portal { spot, afloat, entry, exit }
}

fn holding(scene: &Scene, builder: LinkBuilder, end: Spot) -> Option<Link> {
    Some(builder.arrive(end.polygon))
        .filter(|link| !link.legs.is_empty() && Validator::strict(scene).passes(link))
}
