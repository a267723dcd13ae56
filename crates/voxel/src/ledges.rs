//! Keeps the body back from where the ground ends: drops, high steps and steep slopes.
//!
//! Where a floor has no neighbour, the ground is followed along the grid line to its exact end.
//! Ends in the same cell are joined into segments, which block what is within the body's radius.

use glam::DVec2;

use crate::floors::Floors;
use crate::ground::GroundProfile;
use crate::nearby::block_near;
use crate::shape::{Cover, Shape};
use crate::{Body, Direction, Floor, Heightfield};

/// Where the ground ends between a floor and the next node.
#[derive(Clone, Copy, Debug)]
struct Brink {
    floor: Floor,
    direction: Direction,
    point: DVec2,
}

/// Buffers that are kept from one tile to the next.
#[derive(Debug, Default)]
pub(crate) struct Ledges {
    /// In order of floor, then direction.
    brinks: Vec<Brink>,
    profile: GroundProfile,
}

impl Ledges {
    /// Adds every ledge to `cover`, which holds the obstacles already.
    pub fn keep_clear(
        &mut self,
        floors: &Floors,
        field: &Heightfield,
        body: &Body,
        cover: &mut [Cover],
        touches_wall: &[bool],
    ) {
        self.brinks.clear();
        // Beside a wall, the wall itself has been measured.
        for &floor in floors.edges.iter().filter(|&&floor| !touches_wall[floor as usize]) {
            self.find_brinks(floors, field, body, floor, cover[floor as usize] != Cover::NONE);
        }
        let reach = f64::from(body.step) + body.radius * body.rise_per_cell;
        // Further than this, a floor could be on another storey.
        let reach = reach.min(f64::from(body.height.max(body.step + 1)));
        for (index, brink) in self.brinks.iter().enumerate() {
            let end = self.following(floors, index).unwrap_or(brink).point;
            let height = f64::from(floors.heights[brink.floor as usize]);
            let heights = [height - reach, height + reach];
            block_near(floors, &Shape::new(&[brink.point, end]), body.radius, heights, cover);
        }
    }

    fn find_brinks(
        &mut self,
        floors: &Floors,
        field: &Heightfield,
        body: &Body,
        floor: Floor,
        is_blocked: bool,
    ) {
        let place = floors.place(floor);
        for direction in Direction::ALL {
            if floors.next(floor, direction).is_some() {
                continue;
            }
            let reach = self.profile.trace(field, body, place, direction).reach();
            let goes_under_obstacle = reach >= 1.0 && is_blocked;
            // A floor over a crack has no ground of its own; those on both sides speak for it.
            if goes_under_obstacle || (reach == 0.0 && floors.is_patch(floor)) {
                continue;
            }
            let point = place.0.as_dvec2() + direction.offset().as_dvec2() * reach;
            self.brinks.push(Brink { floor, direction, point });
        }
    }

    /// The next brink along the ledge, found by going round the cell that lies beside this one.
    fn following(&self, floors: &Floors, index: usize) -> Option<&Brink> {
        let Brink { mut floor, direction, .. } = self.brinks[index];
        for way in [1, 0, 3].map(|quarters| direction.turned(quarters)) {
            let Some(next) = floors.next(floor, way) else {
                let key = |brink: &Brink| (brink.floor, brink.direction as usize);
                let found = self.brinks.binary_search_by_key(&(floor, way as usize), key);
                return found.ok().map(|found| &self.brinks[found]);
            };
            floor = next;
        }
        None
    }
}
