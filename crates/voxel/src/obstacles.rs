//! Keeps the body clear of the level's faces.
//!
//! For each floor near a face, the face is cut to the heights that the body takes up there, and
//! what is left blocks everything within the body's radius. Ground that the feet can climb, such as
//! the next steps of a stair, is not in the way.

use glam::{DVec2, IVec2, Vec3Swizzles};

use crate::faces::{Faces, Facet, Wall};
use crate::floors::Floors;
use crate::nearby::for_each_near;
use crate::shape::{Cover, Shape};
use crate::window::floor as round_down;
use crate::{Body, Direction, Floor};

/// Adds every face to `cover`, and marks the floors that have a wall within a cell.
pub(crate) fn keep_clear(
    floors: &Floors,
    faces: &Faces,
    body: &Body,
    cover: &mut [Cover],
    touches_wall: &mut [bool],
) {
    let clearance = Clearance { floors, body };
    for wall in &faces.walls {
        let shape = Shape::new(&wall.ends);
        let heights = clearance.floors_in_reach(wall.bottom, wall.top);
        for_each_near(floors, &shape, body.radius, heights, |floor| {
            let index = floor as usize;
            if !touches_wall[index] {
                touches_wall[index] = clearance.add_wall(wall, &shape, floor, &mut cover[index]);
            }
        });
    }
    for facet in &faces.facets {
        let shape = Shape::new(&facet.corners.map(|corner| corner.xz()));
        let heights = clearance.floors_in_reach(facet.low.y, facet.high.y);
        for_each_near(floors, &shape, body.radius, heights, |floor| {
            if cover[floor as usize] != Cover::FULL {
                clearance.add_facet(facet, &shape, floor, &mut cover[floor as usize]);
            }
        });
    }
}

struct Clearance<'a> {
    floors: &'a Floors,
    body: &'a Body,
}

impl Clearance<'_> {
    /// The floor heights from which the body reaches something between `bottom` and `top`.
    fn floors_in_reach(&self, bottom: f64, top: f64) -> [f64; 2] {
        [bottom - self.body.cylinders[2].top, top - f64::from(self.body.step)]
    }

    /// Returns whether the wall is so near that it alone blocks all of the node's lines.
    #[inline]
    fn add_wall(&self, wall: &Wall, shape: &Shape, floor: Floor, cover: &mut Cover) -> bool {
        let (node, height) = self.floors.place(floor);
        let (node, feet) = (node.as_dvec2(), f64::from(height));
        let offset = shape.offset_from(node);
        let mut reaching = self.body.cylinders.iter().filter(|part| wall.bottom < feet + part.top);
        let Some(radius) = reaching.next().map(|part| part.radius) else { return false };
        if offset.length_squared() >= radius * radius {
            return false;
        }
        let is_low = wall.top - feet <= self.body.ground_ceiling(self.body.radius);
        if is_low && wall.top <= self.climbable_height(floor, offset) {
            return false;
        }
        let blocked = shape.cover(node, offset, radius);
        cover.add(blocked);
        blocked == Cover::FULL && radius == self.body.radius && offset.length_squared() <= 1.0
    }

    #[inline]
    fn add_facet(&self, facet: &Facet, footprint: &Shape, floor: Floor, cover: &mut Cover) {
        let (node, height) = self.floors.place(floor);
        let (node, feet) = (node.as_dvec2(), f64::from(height));
        if self.plane_misses(facet, node, feet) {
            return;
        }
        let least_squared = footprint.offset_from(node).length_squared();
        let mut bottom = feet + f64::from(self.body.step);
        for part in &self.body.cylinders {
            if least_squared >= part.radius * part.radius || facet.high.y <= bottom {
                return;
            }
            let top = feet + part.top;
            if facet.low.y < top && bottom < top {
                cover.add(self.slice_cover(facet, floor, [bottom, top], part.radius));
                if *cover == Cover::FULL {
                    return;
                }
            }
            bottom = bottom.max(top);
        }
    }

    /// Whether the facet's whole plane passes under or over the body.
    #[inline]
    fn plane_misses(&self, facet: &Facet, node: DVec2, feet: f64) -> bool {
        facet.gradient.is_some_and(|gradient| {
            let above_feet = facet.height_at(gradient, node) - feet;
            let gap = (f64::from(self.body.step) - above_feet)
                .max(above_feet - self.body.cylinders[2].top);
            gap > 0.0 && gap * gap > gradient.length_squared() * self.body.radius * self.body.radius
        })
    }

    /// What the part of a facet between two heights blocks. While the nearest of it is climbable
    /// ground, the cut moves up past that.
    fn slice_cover(
        &self,
        facet: &Facet,
        floor: Floor,
        [mut bottom, top]: [f64; 2],
        radius: f64,
    ) -> Cover {
        let node = self.floors.node(floor).as_dvec2();
        loop {
            let slice = Shape::slice(&facet.corners, bottom, top);
            let offset = slice.offset_from(node);
            if offset.length_squared() >= radius * radius {
                return Cover::NONE;
            }
            let climbable = self.climbable_height(floor, offset).min(top);
            if climbable < bottom + 1.0 {
                return slice.cover(node, offset, radius);
            }
            bottom = climbable;
        }
    }

    /// The height up to which something `offset` from a floor is ground to be climbed: a step above
    /// the floors on the way there, or level with the floor just behind it.
    fn climbable_height(&self, floor: Floor, offset: DVec2) -> f64 {
        let (distance, feet) = (offset.length(), self.floors.heights[floor as usize]);
        let mut highest = feet + self.body.step;
        if distance > 1e-9 {
            let heading = offset / distance;
            let (mut at, mut walked) = (floor, IVec2::ZERO);
            while walked.as_dvec2().dot(heading) < distance + 0.5 {
                let direction = next_stride(walked, heading);
                let Some(next) = self.floors.next(at, direction) else { break };
                (at, walked) = (next, walked + direction.offset());
                let is_before = walked.as_dvec2().dot(heading) <= distance;
                let allowance = if is_before { self.body.step } else { 1 };
                highest = highest.max(self.floors.heights[at as usize] + allowance);
            }
        }
        f64::from(highest).min(f64::from(feet + round_down(self.body.ground_ceiling(distance))))
    }
}

/// The stride that keeps a walk on the grid nearest to a straight line along `heading`.
#[inline]
fn next_stride(walked: IVec2, heading: DVec2) -> Direction {
    let (done, heading_size) = (walked.abs().as_dvec2() + 0.5, heading.abs());
    match (done.x * heading_size.y < done.y * heading_size.x, heading.x > 0.0, heading.y > 0.0) {
        (true, true, _) => Direction::East,
        (true, false, _) => Direction::West,
        (false, _, true) => Direction::South,
        (false, _, false) => Direction::North,
    }
}
