//! Along paths and walls, and within the mesh. Worlds must be in bake space.

use std::f64::consts::FRAC_PI_4;

use glam::DVec3;
use navbake_query::World;

use super::Vehicle;

/// A side of a vehicle, seen from above.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    /// Counter-clockwise from its heading.
    Left,
    /// Clockwise from its heading.
    Right,
}

/// Leads a vehicle along a line of points, and stops it at the last.
#[derive(Clone, Debug)]
pub struct PathFollowing {
    points: Vec<DVec3>,
    /// For each point, the metres from it to the end.
    remaining_m: Vec<f64>,
    look_ahead_m: f64,
    next: usize,
}

impl PathFollowing {
    /// The vehicle aims `look_ahead_m` along the line, and cuts corners by less than that.
    pub fn new(points: &[DVec3], look_ahead_m: f64) -> Self {
        let mut remaining_m = vec![0.0; points.len()];
        for index in (1..points.len()).rev() {
            remaining_m[index - 1] = remaining_m[index] + points[index - 1].distance(points[index]);
        }
        Self { points: points.to_vec(), remaining_m, look_ahead_m, next: 0 }
    }

    /// The velocity for the next step; zero if there are no points.
    pub fn steer(&mut self, vehicle: &Vehicle) -> DVec3 {
        let is_near = |point: DVec3| point.distance(vehicle.position) < self.look_ahead_m;
        while self.next + 1 < self.points.len() && is_near(self.points[self.next]) {
            self.next += 1;
        }
        let Some(&end) = self.points.get(self.next) else { return DVec3::ZERO };
        let start = self.points[self.next.saturating_sub(1)];
        let (along, length_m) = (end - start).normalize_and_length();
        let done_m = (vehicle.position - start).dot(along);
        let aim = start + along * (done_m + self.look_ahead_m).clamp(0.0, length_m);
        let to_end_m = vehicle.position.distance(end);
        // It passes a corner slowly enough to turn within the distance that it looks ahead.
        let to_stop_m = to_end_m + self.remaining_m[self.next].min(self.straight_beyond_m(along));
        (aim - vehicle.position).normalize_or_zero() * vehicle.speed_to_stop_in(to_stop_m)
    }

    /// How far past the next point the line still runs roughly along a unit vector.
    fn straight_beyond_m(&self, along: DVec3) -> f64 {
        let strides = self.points[self.next..].windows(2).map(|ends| ends[1] - ends[0]);
        let keeps_on = |stride: &DVec3| stride.dot(along) >= stride.length() * FRAC_PI_4.cos();
        strides.take_while(keeps_on).map(DVec3::length).sum()
    }
}

impl Vehicle {
    /// Changes a wanted velocity so that the vehicle keeps `margin_m` inside the mesh, sliding
    /// along its borders. One that has left the mesh is led back.
    pub fn contain(&self, world: &World, wanted: DVec3, margin_m: f64) -> DVec3 {
        let Some(here) = world.nearest(self.position) else { return DVec3::ZERO };
        let back = (here.position - self.position).with_y(0.0);
        if back.length() > margin_m / 100.0 {
            return back.normalize() * self.max_speed;
        }
        let reach_m = margin_m + self.max_speed.powi(2) / self.max_acceleration;
        let feelers = (0..8).map(|eighth| self.heading.rotate_y(f64::from(eighth) * FRAC_PI_4));
        let walls: Vec<Wall> = feelers.filter_map(|way| self.feel(world, way, reach_m)).collect();
        let slide = |velocity: DVec3, wall: &Wall| {
            // Half the distance, since it may have to brake for two walls at once.
            let room_m = (wall.distance_m - margin_m) / 2.0;
            let allowed = self.speed_to_stop_in(room_m.abs()).copysign(room_m);
            velocity + wall.normal * (-velocity.dot(wall.normal) - allowed).max(0.0)
        };
        // Sliding along one wall may lead into another, so each is heard twice.
        walls.iter().chain(&walls).fold(wanted.clamp_length_max(self.max_speed), slide)
    }

    /// Along the mesh's border, keeping it `gap_m` away on one side, round corners of either kind.
    /// With no border near, it goes straight on until it meets one.
    pub fn follow_wall(&self, world: &World, side: Side, gap_m: f64) -> DVec3 {
        let turn = if side == Side::Left { FRAC_PI_4 } else { -FRAC_PI_4 };
        let feel =
            |eighths: f64| self.feel(world, self.heading.rotate_y(eighths * turn), 3.0 * gap_m);
        let ways = (-2..=16).map(|quarter| f64::from(quarter) / 4.0);
        let nearest =
            ways.filter_map(feel).min_by(|a, b| a.offset.length().total_cmp(&b.offset.length()));
        // Slowly enough to round a corner at that gap.
        let speed = (self.max_acceleration * gap_m / 2.0).sqrt().min(self.max_speed);
        let Some(wall) = nearest else {
            return self.contain(world, self.heading * self.max_speed, gap_m);
        };
        let toward = wall.offset.normalize_or(-wall.normal);
        let closer = toward * (wall.offset.length() / gap_m - 1.0);
        (toward.rotate_y(-2.0 * turn) + 2.0 * closer).normalize() * speed
    }

    fn feel(&self, world: &World, way: DVec3, reach_m: f64) -> Option<Wall> {
        let ray = world.raycast(self.position, self.position + way * reach_m)?;
        let (normal, offset) = (ray.wall_normal?, (ray.end.position - self.position).with_y(0.0));
        Some(Wall { normal, offset, distance_m: -offset.dot(normal) })
    }
}

/// A border of the mesh, as a feeler finds it.
struct Wall {
    normal: DVec3,
    /// From the vehicle to where the feeler touches.
    offset: DVec3,
    /// From the vehicle to the border's line.
    distance_m: f64,
}
