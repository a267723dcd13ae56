//! Range search among edge samples: sorted by height, and scanned as flat arrays.

use glam::{DVec2, Vec3Swizzles};

use crate::samples::EdgeSample;

pub(crate) struct SampleIndex<'a> {
    /// From the lowest up.
    samples: Vec<&'a EdgeSample>,
    places: Vec<DVec2>,
    reach_m: f64,
    found: Vec<u32>,
}

impl<'a> SampleIndex<'a> {
    pub fn new(mut samples: Vec<&'a EdgeSample>, reach_m: f64) -> Self {
        samples.sort_by(|a, b| a.spot.at.y.total_cmp(&b.spot.at.y));
        let places = samples.iter().map(|sample| sample.spot.at.xz()).collect();
        Self { found: vec![0; samples.len()], samples, places, reach_m }
    }

    /// Those between two heights that are within the reach of a place, from the lowest up.
    pub fn near(
        &mut self,
        place: DVec2,
        [low, high]: [f64; 2],
    ) -> impl Iterator<Item = &EdgeSample> {
        let first = self.samples.partition_point(|sample| sample.spot.at.y < low);
        let end = self.samples.partition_point(|sample| sample.spot.at.y <= high).max(first);
        let mut count = 0;
        // It has no branch, since none could be foreseen.
        for (index, other) in (first as u32..).zip(&self.places[first..end]) {
            self.found[count] = index;
            count += usize::from(other.distance_squared(place) < self.reach_m * self.reach_m);
        }
        self.found[..count].iter().map(|&index| self.samples[index as usize])
    }
}
