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

    look_ahead_m: f64,
    next: usize,
}

impl PathFollowing {
    /// The vehicle aims at least `look_ahead_m` along the line, and cuts corners by less than that.
    pub fn new(points: &[DVec3], look_ahead_m: f64) -> Self {
        Self { points: points.to_vec(), look_ahead_m, next: 0 }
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
        // At speed it looks further, or it would weave about the line.
        let ahead_m = self.look_ahead_m.max(2.0 * vehicle.stopping_distance());
        let aim = start + along * (done_m + ahead_m).clamp(0.0, length_m);
        let to_stop_m = vehicle.position.distance(end) + self.room_beyond_m(along);
        (aim - vehicle.position).normalize_or_zero() * vehicle.speed_to_stop_in(to_stop_m)
    }

    /// How far past the next point it can run along a unit vector: to the end of the line, or to
    /// where it is to turn a corner, which it must reach slowly.
    fn room_beyond_m(&self, along: DVec3) -> f64 {
        let mut room_m = 0.0;
        for stride in self.points[self.next..].windows(2).map(|ends| ends[1] - ends[0]) {
            if stride.dot(along) < stride.length() * FRAC_PI_4.cos() {
                return room_m - 0.75 * self.look_ahead_m;
            }
            room_m += stride.length();
        }
        room_m
    }
}

impl Vehicle {
    /// Changes a wanted velocity so that the vehicle keeps `margin_m` inside the mesh, sliding
    /// along its borders and turning out of its corners. One that has left the mesh is led back.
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
        let slid = |velocity| walls.iter().chain(&walls).fold(velocity, slide);
        let wanted = wanted.clamp_length_max(self.max_speed);
        let turns = [0.0, 1.0, -1.0, 2.0, -2.0, 3.0, -3.0, 4.0].map(|eighths| eighths * FRAC_PI_4);
        let mut ways = turns.into_iter().map(|turn| slid(wanted.rotate_y(turn)));
        ways.find(|way| way.length() >= wanted.length() / 2.0).unwrap_or_else(|| slid(wanted))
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
