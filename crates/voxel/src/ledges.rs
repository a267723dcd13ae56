//! Keeps the body back from where the ground ends: drops, high steps and steep slopes.
//!
//! Where a floor has no neighbour, the ground is followed along the grid line to its exact end.
//! Those ends, the brinks, are joined into segments, which block what is within the body's radius.

use glam::DVec2;

use crate::cover::Cover;
use crate::floors::Floors;
use crate::ground::GroundProfile;
use crate::halo::Chords;
use crate::simd::vectorized;
use crate::{Body, Direction, Floor, Heightfield};

/// Brinks at which a ledge turns by less than this lie along one edge of the level.
const STRAIGHT_RADIANS: f64 = 1e-6;

/// Brinks are joined only within bands of height, this many to the height that one blocks.
const BANDS_IN_REACH: i32 = 4;

/// Where the ground ends between a floor and the next node.
#[derive(Clone, Copy, Debug)]
struct Brink {
    floor: Floor,
    direction: Direction,
    point: DVec2,
    band: i32,
    /// The next brink along the ledge, or this one if there is none.
    next: usize,
    /// Whether the ledge comes straight through it, so that it starts no segment.
    is_passed: bool,
}

/// Buffers that are kept from one tile to the next.
#[derive(Debug, Default)]
pub(crate) struct Ledges {
    /// In order of floor.
    brinks: Vec<Brink>,
    /// Each floor's first brink. For a floor that has none, it is left over from another tile.
    first_brink: Vec<u32>,
    profile: GroundProfile,
    chords: Chords,
}

impl Ledges {
    /// Adds every ledge to `cover`.
    pub fn keep_clear(
        &mut self,
        floors: &Floors,
        field: &Heightfield,
        body: &Body,
        cover: &mut [Cover],
    ) {
        // Further than the body's height, a floor could be on another storey.
        let reach = (body.step + (body.radius * body.rise_per_cell) as i32)
            .min(body.height.max(body.step + 1));
        let band_height = (reach / BANDS_IN_REACH).max(1);
        self.chords.fit(floors.window);
        self.brinks.clear();
        self.first_brink.resize(floors.len().max(self.first_brink.len()), 0);
        for &floor in &floors.edges {
            self.find_brinks(
                floors,
                field,
                body,
                floor,
                floors.heights[floor as usize].div_euclid(band_height),
            );
        }
        self.connect(floors);
        vectorized(
            #[inline(always)]
            || {
                for brink in self.brinks.iter().filter(|brink| !brink.is_passed) {
                    let mut end = &self.brinks[brink.next];
                    while end.is_passed {
                        end = &self.brinks[end.next];
                    }
                    let middle = brink.band * band_height + band_height / 2;
                    self.chords.block(
                        [brink.point, end.point],
                        body.radius,
                        [middle - reach, middle + reach],
                        floors,
                        cover,
                    );
                }
            },
        );
    }

    fn find_brinks(
        &mut self,
        floors: &Floors,
        field: &Heightfield,
        body: &Body,
        floor: Floor,
        band: i32,
    ) {
        let place = floors.place(floor);
        self.first_brink[floor as usize] = self.brinks.len() as u32;
        for direction in Direction::ALL.into_iter().filter(|&way| floors.next(floor, way).is_none())
        {
            let reach = self.profile.reach(field, body, place, direction);
            // Ground that goes on has only run under an obstacle. A floor over a crack has no
            // ground of its own; those on both sides speak for it.
            if reach < 1.0 && !(reach == 0.0 && floors.is_patch(floor)) {
                let point = place.0.as_dvec2() + direction.offset().as_dvec2() * reach;
                self.brinks.push(Brink {
                    floor,
                    direction,
                    point,
                    band,
                    next: self.brinks.len(),
                    is_passed: false,
                });
            }
        }
    }

    fn connect(&mut self, floors: &Floors) {
        for index in 0..self.brinks.len() {
            self.brinks[index].next = self.following(floors, index).unwrap_or(index);
        }
        for index in 0..self.brinks.len() {
            let before = &self.brinks[index];
            let (middle, brink) = (before.next, &self.brinks[before.next]);
            let (inward, onward) =
                (brink.point - before.point, self.brinks[brink.next].point - brink.point);
            if before.band == brink.band
                && inward.dot(onward) > 0.0
                && inward.perp_dot(onward).abs() < STRAIGHT_RADIANS * inward.dot(onward)
            {
                self.brinks[middle].is_passed = true;
            }
        }
    }

    /// The next brink along the ledge, found by going round the cell that lies beside this one.
    fn following(&self, floors: &Floors, index: usize) -> Option<usize> {
        let Brink { mut floor, direction, .. } = self.brinks[index];
        for way in [direction.turned(1), direction, direction.turned(3)] {
            let Some(next) = floors.next(floor, way) else {
                let candidates = self.first_brink[floor as usize] as usize..self.brinks.len();
                let mut own = candidates.take_while(|&other| self.brinks[other].floor == floor);
                return own.find(|&other| self.brinks[other].direction == way);
            };
            floor = next;
        }
        None
    }
}
