//! The search for a ladder's links: onto it, along it, and off at another floor.

use glam::{DVec2, DVec3};
use navbake_geometry::Bounds;
use navbake_geometry::flat::to_3d;
use navbake_model::{LegMode, Link, LinkKind};

use crate::builder::LinkBuilder;
use crate::footing::{LEDGE_RADII, Spot, ledge_distance_m};
use crate::furniture::ladder::Ladder;
use crate::parts::fall::{Ending, Fall};
use crate::parts::hop;
use crate::parts::slide::push_out;
use crate::scene::Scene;
use crate::validate::validator::Validator;

/// A climber hangs so many radii from the ladder, unless a wall pushes it nearer or further.
const STAND_OFF_RADII: f64 = 1.1;

/// A jump onto a ladder that hangs too high to reach takes off so many radii from under the climber.
const LEAP_RADII: f64 = 2.0;

/// A link each way between every two floors that the ladder serves.
pub(crate) fn search(scene: &Scene, ladder: &Ladder) -> Vec<Link> {
    let (floors, sides) = (floors(scene, ladder), ladder.sides());
    let pairs = floors.iter().flat_map(|from| floors.iter().map(move |to| [from, to]));
    let is_wanted = |[from, to]: &[&Vec<Spot>; 2]| {
        let [from, to] = [from[0], to[0]];
        (from.at.y - to.at.y).abs() > scene.agent.step_height
            && from.at.y.max(to.at.y) >= ladder.heights(scene.agent)[0]
    };
    let link =
        |floors| sides.iter().find_map(|&side| Climber { scene, ladder, side }.between(floors));
    pairs.filter(is_wanted).filter_map(link).collect()
}

/// Whether a link climbs this ladder.
pub(crate) fn is_on(scene: &Scene, ladder: &Ladder, link: &Link) -> bool {
    let legs = || link.trajectory(scene.mesh.lattice(), scene.agent.gravity).collect::<Vec<_>>();
    link.kind == LinkKind::Ladder
        && Ladder::check(std::slice::from_ref(ladder), &legs(), scene.agent).is_ok()
}

/// For each floor beside the ladder, a spot on each of its polygons that is near enough; nearest first.
fn floors(scene: &Scene, ladder: &Ladder) -> Vec<Vec<Spot>> {
    let (agent, Bounds { min, max }) = (scene.agent, ladder.0.bounds());
    let reach = agent.radius + LEDGE_RADII * ledge_distance_m(agent);
    let [foot, top] = ladder.heights(agent);
    // A floor that is too low for the hands is a jump or a drop away.
    let bottom = foot - scene.highest_rise.max(agent.max_drop);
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

/// An agent on one side of a ladder.
struct Climber<'a> {
    scene: &'a Scene<'a>,
    ladder: &'a Ladder,
    side: DVec2,
}

impl Climber<'_> {
    /// At the upper floor the climber steps off level, or else from the ladder's top, over a parapet.
    fn between(&self, [from, to]: [&Vec<Spot>; 2]) -> Option<Link> {
        let (scene, agent, is_up) = (self.scene, self.scene.agent, from[0].at.y < to[0].at.y);
        let [lower, upper] = if is_up { [from, to] } else { [to, from] };
        let high = self.nearest(upper, self.grip(upper[0].at.y))?;
        let low = self.nearest(lower, self.grip(lower[0].at.y))?;
        let foot_m = low.at.y.max(self.ladder.heights(agent)[0] + scene.footing.inset_m());
        let top_m = self.ladder.0.bounds().max.y.min(high.at.y + agent.height);
        [high.at.y, top_m].into_iter().filter(|&it| it >= high.at.y).find_map(|head_m| {
            let line = [self.grip(foot_m), self.grip(head_m)];
            let shift = push_out(scene, line, agent.step_height, agent.radius)?;
            let [foot, head] = line.map(|grip| grip + shift);
            let rungs = [foot, head, high.at.with_y(head_m), high.at];
            let link = if is_up {
                self.up(lower, low, rungs, high)?
            } else {
                self.down(high, rungs, low)?
            };
            (scene.allows(&link) && Validator::strict(scene).passes(&link)).then_some(link)
        })
    }

    fn up(&self, floor: &[Spot], low: Spot, rungs: [DVec3; 4], end: Spot) -> Option<Link> {
        let (scene, foot) = (self.scene, rungs[0]);
        let mut builder = scene.link_from(LinkKind::Ladder, low);
        if self.is_hung(foot, low) {
            let start =
                self.nearest(floor, foot + to_3d(self.side) * (LEAP_RADII * scene.agent.radius))?;
            let leap = hop::fly(scene, start, Spot::aloft(foot), |it| it.is_own_flight())?;
            builder = scene.link_after(LinkKind::Ladder, &leap);
        }
        Some(self.climb(builder, rungs).finish(end))
    }

    fn down(&self, start: Spot, mut rungs: [DVec3; 4], low: Spot) -> Option<Link> {
        let (scene, foot) = (self.scene, rungs[0]);
        rungs.reverse();
        let builder = self.climb(scene.link_from(LinkKind::Ladder, start), rungs);
        if !self.is_hung(foot, low) {
            return Some(self.climb(builder, [low.at]).finish(low));
        }
        let fall = Fall::new(
            scene,
            builder.needing(LinkKind::Drop),
            DVec3::ZERO,
            foot.y - scene.agent.max_drop,
        );
        if let Ending::Landed(link, _) = fall.untouched(scene) { Some(link) } else { None }
    }

    /// Whether the lowest grip is out of reach from a floor.
    fn is_hung(&self, foot: DVec3, floor: Spot) -> bool {
        foot.y - floor.at.y > 2.0 * self.scene.footing.inset_m()
    }

    fn climb<const N: usize>(&self, builder: LinkBuilder, points: [DVec3; N]) -> LinkBuilder {
        points.into_iter().fold(builder, |builder, point| {
            let is_there = builder.position().distance(point) < self.scene.footing.inset_m() / 4.0;
            if is_there {
                builder
            } else {
                builder.move_to(LegMode::Climb, point, self.scene.rules.climb_speed)
            }
        })
    }

    fn grip(&self, height_m: f64) -> DVec3 {
        self.ladder.grip(height_m, self.side, STAND_OFF_RADII * self.scene.agent.radius)
    }

    fn nearest(&self, floor: &[Spot], point: DVec3) -> Option<Spot> {
        let spots = floor.iter().filter_map(|spot| spot_near(self.scene, spot.polygon, point));
        spots.min_by(|a, b| a.at.distance(point).total_cmp(&b.at.distance(point)))
    }
}
