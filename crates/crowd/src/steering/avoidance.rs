//! Keeps bodies apart with reciprocal velocity obstacles (ORCA), as `dodgy_2d` computes them.

use std::borrow::Cow;

use dodgy_2d::{Agent, AvoidanceOptions, Obstacle, Vec2};
use glam::DVec3;

/// A body, as others see it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Mover {
    /// Metres.
    pub position: DVec3,
    /// Metres a second.
    pub velocity: DVec3,
    /// Metres.
    pub radius_m: f64,
    /// Whether it does its half of the avoiding. If not, others do all of it.
    pub gives_way: bool,
}

impl Mover {
    /// A body that gives way.
    pub fn new(position: DVec3, velocity: DVec3, radius_m: f64) -> Self {
        Self { position, velocity, radius_m, gives_way: true }
    }

    /// Dodgy works in `f32`, so it sees everything from nearby.
    fn seen_from(&self, origin: DVec3) -> Agent {
        Agent {
            position: plane(self.position - origin),
            velocity: plane(self.velocity),
            radius: self.radius_m as f32,
            avoidance_responsibility: f32::from(self.gives_way),
        }
    }
}

/// How a body avoids others, seen from above.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Avoidance {
    /// Metres a second.
    pub max_speed: f64,
    /// It avoids what it would hit within this many seconds.
    pub horizon_s: f64,
    /// It means to end an overlap within this many seconds.
    pub parting_s: f64,
}

impl Avoidance {
    /// Looks `horizon_s` seconds ahead, and ends overlaps in a tenth of a second.
    pub fn new(max_speed: f64, horizon_s: f64) -> Self {
        Self { max_speed, horizon_s, parting_s: 0.1 }
    }

    /// The level velocity nearest to `wanted` that hits none of the `others` and crosses none of
    /// the `walls`. A wall runs the way of a mesh's border: seen from above, the ground is to its
    /// left.
    pub fn steer(
        &self,
        body: &Mover,
        wanted: DVec3,
        others: &[Mover],
        walls: &[[DVec3; 2]],
    ) -> DVec3 {
        let parting_s = (self.parting_s as f32).max(f32::EPSILON);
        let own = Mover { gives_way: true, ..*body }.seen_from(body.position);
        let neighbour = |other: &Mover| {
            let mut other = other.seen_from(body.position);
            // Dodgy would break this exact tie at random, and the result could not be repeated.
            if (own.velocity - other.velocity - other.position / parting_s).length() < 1e-6 {
                other.position -= plane(wanted).normalize_or(Vec2::X) * 1e-3;
            }
            Cow::Owned(other)
        };
        let obstacle = |ends: &[DVec3; 2]| {
            let vertices = ends.map(|end| plane(end - body.position)).to_vec();
            Cow::Owned(Obstacle::Open { vertices })
        };
        let options = AvoidanceOptions {
            obstacle_margin: 0.0,
            time_horizon: self.horizon_s as f32,
            obstacle_time_horizon: 2.0 * parting_s,
        };
        let others: Vec<_> = others.iter().map(neighbour).collect();
        let walls: Vec<_> = walls.iter().map(obstacle).collect();
        let (wanted, limit) = (plane(wanted), self.max_speed as f32);
        let velocity =
            own.compute_avoiding_velocity(&others, &walls, wanted, limit, parting_s, &options);
        DVec3::new(velocity.x.into(), 0.0, velocity.y.into())
    }
}

fn plane(vector: DVec3) -> Vec2 {
    Vec2::new(vector.x as f32, vector.z as f32)
}
