//! Exactly what one face blocks around one floor.
//!
//! The face is cut to the heights that the body takes up there, and what is left blocks everything
//! within the body's radius. Ground that the feet can climb, such as the next steps of a stair, is
//! not in the way.

use glam::{DVec2, IVec2};
use navbake_geometry::segment;

use crate::cover::Cover;
use crate::faces::{Facet, Wall};
use crate::floors::Floors;
use crate::halo::Halo;
use crate::sampling::Facing;
use crate::shape::Shape;
use crate::window::floor as round_down;
use crate::{Body, Direction, Floor};

/// Each answer is held within `most`, the cover of the whole face at the body's full radius. So
/// skipping a face whose `most` is covered already changes nothing, whatever the order of faces.
pub(crate) struct Clearance<'a> {
    pub floors: &'a Floors,
    pub body: &'a Body,
}

impl Clearance<'_> {
    #[inline(always)]
    pub fn of_wall(&self, wall: &Wall, floor: Floor, most: Cover) -> Cover {
        let (node, height) = self.floors.place(floor);
        let feet = f64::from(height);
        let mut reaching = self.body.cylinders.iter().filter(|part| wall.bottom < feet + part.top);
        let Some(radius) = reaching.next().map(|part| part.radius) else { return Cover::NONE };
        let offset = || segment::nearest(wall.ends.map(|end| end - node.as_dvec2()), DVec2::ZERO);
        if wall.top - feet <= self.body.highest_ground
            && wall.top <= self.climbable_height(floor, offset())
        {
            Cover::NONE
        } else if radius < self.body.radius {
            Halo::<2>::new(&wall.ends, radius).cover(node).within(most)
        } else {
            most
        }
    }

    #[inline(always)]
    pub fn of_facet(&self, facet: &Facet, floor: Floor, most: Cover) -> Cover {
        let feet = f64::from(self.floors.heights[floor as usize]);
        let (mut cover, mut bottom) = (Cover::NONE, feet + f64::from(self.body.step));
        for part in &self.body.cylinders {
            if facet.high.y <= bottom || cover == most {
                break;
            }
            let top = feet + part.top;
            if facet.low.y < top && bottom < top {
                cover.add(self.of_slice(facet, floor, [bottom, top], part.radius).within(most));
            }
            bottom = bottom.max(top);
        }
        cover
    }

    /// What the part of a facet between two heights blocks. While the nearest of it is climbable
    /// ground, the cut moves up past that.
    #[inline(always)]
    fn of_slice(
        &self,
        facet: &Facet,
        floor: Floor,
        [mut bottom, top]: [f64; 2],
        radius: f64,
    ) -> Cover {
        let (node, height) = self.floors.place(floor);
        let never_ground = f64::from(height) + self.body.highest_ground;
        // Between nodes, a slope may crest above both. A step of any usual height allows for that.
        let unseen = self.body.rise_per_cell - f64::from(self.body.step);
        let crest = if facet.facing == Facing::Walkable { unseen.max(0.0) } else { 0.0 };
        while bottom < facet.high.y {
            let slice = Shape::new(&facet.corners, bottom, top);
            let offset = slice.offset_from(node.as_dvec2());
            if offset.length_squared() >= radius * radius {
                break;
            }
            let is_high = bottom.max(facet.low.y) > never_ground;
            let climbable = if is_high {
                bottom
            } else {
                (self.climbable_height(floor, offset) + crest).min(top)
            };
            if climbable < (bottom + 1.0).max(facet.low.y) {
                return slice.cover(node, offset, radius);
            }
            bottom = climbable;
        }
        Cover::NONE
    }

    /// The height up to which something `offset` from a floor is ground to be climbed: a step above
    /// the floors on the way there, or level with the floor just behind it.
    #[inline(always)]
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
#[inline(always)]
fn next_stride(walked: IVec2, heading: DVec2) -> Direction {
    let (done, heading_size) = (walked.abs().as_dvec2() + 0.5, heading.abs());
    match (done.x * heading_size.y < done.y * heading_size.x, heading.x > 0.0, heading.y > 0.0) {
        (true, true, _) => Direction::East,
        (true, false, _) => Direction::West,
        (false, _, true) => Direction::South,
        (false, _, false) => Direction::North,
    }
}
