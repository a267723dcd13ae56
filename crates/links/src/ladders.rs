//! Ladders, and the search for their links: onto one, along it, and off at another floor.

use glam::{DVec2, DVec3, Vec3Swizzles};
use navbake_geometry::flat::{self, lift};
use navbake_geometry::{Bounds, Polyhedron};
use navbake_model::{Agent, LegMode, Link, LinkKind, Motion};

use crate::fault::require;
use crate::footing::{Spot, ledge_distance_m};
use crate::hints::Hints;
use crate::pairs::LEDGE_RADII;
use crate::{Fault, Scene};

/// A climber's axis is at most this many radii from the ladder, seen from above.
const GRIP_RADII: f64 = 1.5;

/// The gaps that are tried between the ladder and the axis, in radii. Less than 1 is inside the
/// volume, as where that fills a shaft.
const STAND_OFF_RADII: [f64; 3] = [1.1, 1.4, 0.5];

/// A volume along which an agent can climb, in bake space. It is no obstacle.
#[derive(Clone, Debug, PartialEq)]
pub struct Ladder(Polyhedron);

impl Ladder {
    /// A ladder from the triangles around it. It may lean.
    pub fn new(triangles: Vec<[DVec3; 3]>) -> Self {
        Self(Polyhedron::new(triangles))
    }

    /// The middle of the box around it.
    pub fn centre(&self) -> DVec3 {
        self.0.bounds().centre()
    }

    /// Checks that each of a link's legs that rises or sinks keeps to one of the ladders.
    pub(crate) fn check(ladders: &[Self], legs: &[Motion], agent: &Agent) -> Result<(), Fault> {
        let climbs = legs.iter().filter(|leg| leg.mode == LegMode::Climb);
        let longest = climbs.max_by(|a, b| rise(a).total_cmp(&rise(b))).ok_or(Fault::WrongMove)?;
        let places = [0.0, 0.5, 1.0].map(|t| longest.position_at(t * longest.duration));
        let holds = |ladder: &Self| places.iter().all(|&feet| ladder.is_in_reach(feet, agent));
        require(ladders.iter().any(holds), Fault::NoLadder(places[1]))
    }

    fn is_in_reach(&self, feet: DVec3, agent: &Agent) -> bool {
        let [bottom, top] = self.heights(agent);
        (bottom..=top).contains(&feet.y) && self.distance(feet) <= GRIP_RADII * agent.radius
    }

    /// The lowest and highest feet that it serves: from where the hands reach it, to a step above it.
    fn heights(&self, agent: &Agent) -> [f64; 2] {
        let Bounds { min, max } = self.0.bounds();
        [min.y - agent.height, max.y + agent.step_height.max(agent.radius / 4.0)]
    }

    /// From feet to the ladder at their height, seen from above.
    fn distance(&self, feet: DVec3) -> f64 {
        flat::distance(self.0.slice(feet.y).nearest(feet), feet)
    }

    /// Where feet at a height are when they hang `gap_m` from the ladder, on one side or in its middle.
    fn grip(&self, height: f64, side: DVec2, gap_m: f64) -> DVec3 {
        let slice = self.0.slice(height);
        let outside = slice.centre() + lift(side) * (slice.max - slice.min).xz().length();
        let surface = if side == DVec2::ZERO { outside } else { self.0.nearest(outside) };
        (slice.centre() + lift(side) * (flat::offset(slice.centre(), surface).dot(side) + gap_m))
            .with_y(height)
    }

    /// The ways out of its broad faces first, then out of its other faces, and then none.
    fn sides(&self) -> Vec<DVec2> {
        let mut normals: Vec<DVec2> =
            self.0.faces().iter().map(|&it| navbake_geometry::triangle::normal(it).xz()).collect();
        normals.sort_by(|a, b| b.length().total_cmp(&a.length()));
        let mut sides: Vec<DVec2> = Vec::new();
        for side in normals.into_iter().filter_map(DVec2::try_normalize).flat_map(|it| [it, -it]) {
            sides.extend(sides.iter().all(|known| known.dot(side) < 0.9).then_some(side));
        }
        sides.push(DVec2::ZERO);
        sides
    }
}

fn rise(leg: &Motion) -> f64 {
    (leg.velocity.y * leg.duration).abs()
}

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
        let onward =
            |builder: crate::LinkBuilder, &point: &DVec3| match builder.position().distance(point)
                < scene.footing.inset_m() / 4.0
            {
                true => builder,
                false => builder.move_to(LegMode::Climb, point, scene.rules.climb_speed),
            };
        let link =
            way[1..].iter().fold(scene.link_from(LinkKind::Ladder, start), onward).finish(end);
        (scene.allows(&link) && scene.limit.validator.passes(&link, &mut Hints::default()))
            .then_some(link)
    })
}
