//! A ladder's shape, and where a climber hangs on it.

use glam::{DVec2, DVec3, Vec3Swizzles};
use navbake_geometry::flat::{self, to_3d};
use navbake_geometry::internal::distance_aside;
use navbake_geometry::{Bounds, Polyhedron};
use navbake_model::{Agent, LegMode, Motion};

use crate::fault::{Fault, require};

/// A climber's axis is at most this many radii from the ladder, seen from above.
const GRIP_RADII: f64 = 1.5;

/// A volume along which an agent can climb, in bake space. It is no obstacle.
#[derive(Clone, Debug, PartialEq)]
pub struct Ladder(pub(crate) Polyhedron);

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
        // The box is more lenient than the ladder itself, and the links of older files rely on that.
        let to_box_m = flat::distance(self.0.slice(feet.y).nearest(feet), feet);
        (bottom..=top).contains(&feet.y) && to_box_m <= GRIP_RADII * agent.radius
    }

    /// The lowest and highest feet that it serves: from where the hands reach it, to a step above it.
    pub(crate) fn heights(&self, agent: &Agent) -> [f64; 2] {
        let Bounds { min, max } = self.0.bounds();
        [min.y - agent.height, max.y + agent.step_height.max(agent.radius / 4.0)]
    }

    /// From feet to the ladder at their height, seen from above.
    pub(crate) fn distance(&self, feet: DVec3) -> f64 {
        distance_aside(&self.0, feet)
    }

    /// Where feet at a height are when they hang `gap_m` from the ladder, on one side or in its middle.
    pub(crate) fn grip(&self, height: f64, side: DVec2, gap_m: f64) -> DVec3 {
        let slice = self.0.slice(height);
        let outside = slice.centre() + to_3d(side) * (slice.max - slice.min).xz().length();
        let surface = if side == DVec2::ZERO { outside } else { self.0.nearest(outside) };
        (slice.centre() + to_3d(side) * (flat::offset(slice.centre(), surface).dot(side) + gap_m))
            .with_y(height)
    }

    /// The ways out of its broad faces first, then out of its other faces, and then none.
    pub(crate) fn sides(&self) -> Vec<DVec2> {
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

/// The box around a ladder.
pub fn ladder_bounds(ladder: &Ladder) -> Bounds {
    ladder.0.bounds()
}

fn rise(leg: &Motion) -> f64 {
    (leg.velocity.y * leg.duration).abs()
}
