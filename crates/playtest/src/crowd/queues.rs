//! Adds up, place by place, the time that characters lose to each other.

use std::collections::BTreeMap;

use glam::DVec3;

use crate::{Physique, TICK_S};

/// A place is this many radii wide, and a body high.
const PLACE_RADII: f64 = 10.0;

/// One that loses more than this fraction of its speed is waiting.
const WAITING_FRACTION: f64 = 0.5;

/// A place where characters had to wait for each other.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Queue {
    /// The middle of the waiting.
    pub at: DVec3,
    /// Seconds, summed over all who waited there.
    pub waited_s: f64,
    /// The most who waited there at once.
    pub longest: usize,
}

pub(super) struct Queues {
    place_size: DVec3,
    by_place: BTreeMap<[i64; 3], Queue>,
}

impl Queues {
    pub fn new(physique: &Physique) -> Self {
        let place_size = DVec3::splat(PLACE_RADII * physique.radius_m).with_y(physique.height_m);
        Self { place_size, by_place: BTreeMap::new() }
    }

    /// Takes each character's feet, and the fraction of the tick that it lost.
    pub fn tick(&mut self, delays: impl Iterator<Item = (DVec3, f64)>) {
        let mut waiting = BTreeMap::new();
        for (feet, fraction) in delays.filter(|&(_, fraction)| fraction > WAITING_FRACTION) {
            let place = (feet / self.place_size).round().as_i64vec3().to_array();
            let (queue, count) =
                (self.by_place.entry(place).or_default(), waiting.entry(place).or_insert(0));
            *count += 1;
            queue.longest = queue.longest.max(*count);
            queue.waited_s += fraction * TICK_S;
            queue.at = queue.at.lerp(feet, fraction * TICK_S / queue.waited_s);
        }
    }

    pub fn finish(self) -> Vec<Queue> {
        let mut queues: Vec<Queue> = self.by_place.into_values().collect();
        queues.sort_by(|a, b| b.waited_s.total_cmp(&a.waited_s));
        queues
    }
}
