//! Sweeps the body through every room and along every edge, against the level's own faces.
//!
//! It shares nothing with the code that made them.

use glam::{DVec3, Vec3Swizzles};
use navbake_collision::internal::ColliderFaces;
use navbake_collision::{Capsule, Collider, Sweep};
use navbake_geometry::angle;
use navbake_model::{Agent, Cell, Join, Layer, LegMode, Motion, Space};
use rayon::prelude::*;

/// A walk mesh follows walls and the ground only closely, so edges are swept with a body of this
/// share of the radius, from the waist up to just under the top of the head.
const WALKING_FRACTION: f64 = 0.5;

/// A room or an edge in which the body touches the level. Metres.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Obstruction {
    /// The room, or the first vertex of the edge.
    pub cell: u32,
    /// Two opposite corners of the room, or the ends of the edge.
    pub ends: [DVec3; 2],
}

/// How many rooms or edges a layer has, and those of them that are not clear.
pub fn obstructions(layer: &Layer, collider: &Collider) -> (usize, Vec<Obstruction>) {
    let (mesh, agent) = (&layer.mesh, &layer.agent);
    let all: Vec<Obstruction> = if agent.space == Space::Volume {
        let room =
            |(cell, room): (u32, Cell)| Obstruction { cell, ends: room.bounds(mesh.lattice()) };
        (0..).zip(mesh.cells()).map(room).collect()
    } else {
        let edge = |joins: [Join; 2]| Obstruction {
            cell: joins[0].to,
            ends: joins.map(|join| mesh.centre(join.to)),
        };
        mesh.join_pairs().map(edge).collect()
    };
    let is_blocked = if agent.space == Space::Volume { blocks_room } else { blocks_edge };
    (all.len(), all.into_par_iter().filter(|it| is_blocked(collider, agent, it.ends)).collect())
}

fn straight(from: DVec3, to: DVec3) -> Motion {
    Motion::new(LegMode::Run, from, to - from, DVec3::ZERO, 1.0)
}

/// A capsule as much taller as the room is high, moved along X and widened along Z, fills it.
fn blocks_room(collider: &Collider, agent: &Agent, [low, high]: [DVec3; 2]) -> bool {
    let (size, body) = (
        high - low,
        Capsule::shaped(agent.body_shape(), 0.0, agent.height + high.y - low.y, agent.radius),
    );
    let half_width = DVec3::Z * size.z / 2.0;
    let motion = straight(low + half_width, low.with_x(high.x) + half_width);
    Sweep::new(body, motion).widened(half_width).blocker(collider).is_some()
}

/// Follows the ground a stride at a time.
fn blocks_edge(collider: &Collider, agent: &Agent, [start, end]: [DVec3; 2]) -> bool {
    let radius = WALKING_FRACTION * agent.radius.min(agent.height / 2.0);
    let waist = agent.step_height.midpoint(agent.height).min(agent.height - 2.0 * radius);
    let body = Capsule::new(waist, agent.height - radius, radius);
    let strides = (start.xz().distance(end.xz()) / agent.radius).ceil().max(1.0);
    let reach_m =
        agent.step_height + agent.radius * angle::tan(agent.max_slope.to_radians()).min(2.0);
    let mut feet = start;
    (1..=strides as u32).any(|stride| {
        let ahead = start.lerp(end, f64::from(stride) / strides).with_y(feet.y);
        let ahead = ahead
            .with_y(collider.ground_height(ahead, reach_m.min(waist), |_| true).unwrap_or(feet.y));
        Sweep::new(body, straight(std::mem::replace(&mut feet, ahead), ahead))
            .blocker(collider)
            .is_some()
    })
}
