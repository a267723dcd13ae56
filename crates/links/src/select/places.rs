//! The polygons that routes have come by, numbered afresh, with their open sides ready in metres.
//! Thousands of searches cross the same few.

use std::ops::Range;

use glam::DVec3;
use navbake_model::internal::MeshStances;
use rustc_hash::FxHashMap;

use crate::prices::Prices;

/// A side that one can walk through upright, and the place beyond it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Door {
    pub ends: [DVec3; 2],
    pub to: u32,
    /// What it costs to get onto that place, and to walk a metre there.
    pub toll: f64,
    pub rate: f64,
}

#[derive(Debug, Default)]
pub(crate) struct Places {
    by_polygon: FxHashMap<u32, u32>,
    /// Each place's polygon, and its doors once they have been asked for.
    all: Vec<(u32, Option<Range<usize>>)>,
    doors: Vec<Door>,
    /// Whether routes keep to the places that there are.
    is_fenced: bool,
}

impl Places {
    pub fn only(polygons: &[u32]) -> Self {
        let mut places = Self { is_fenced: true, ..Self::default() };
        polygons.iter().for_each(|&polygon| _ = places.admit(polygon));
        places
    }

    pub fn count(&self) -> usize {
        self.all.len()
    }

    pub fn polygon(&self, place: u32) -> u32 {
        self.all[place as usize].0
    }

    /// None if the polygon is beyond the fence.
    #[inline]
    pub fn find(&mut self, polygon: u32) -> Option<u32> {
        if self.is_fenced {
            self.by_polygon.get(&polygon).copied()
        } else {
            Some(self.admit(polygon))
        }
    }

    /// The place of a polygon, wherever that is.
    pub fn admit(&mut self, polygon: u32) -> u32 {
        *self.by_polygon.entry(polygon).or_insert_with(|| {
            self.all.push((polygon, None));
            self.all.len() as u32 - 1
        })
    }

    #[inline]
    pub fn door(&self, index: usize) -> Door {
        self.doors[index]
    }

    #[inline]
    pub fn doors_of(&mut self, prices: Prices, place: u32) -> Range<usize> {
        self.all[place as usize].1.clone().unwrap_or_else(|| self.add_doors(prices, place))
    }

    fn add_doors(&mut self, prices: Prices, place: u32) -> Range<usize> {
        let first = self.doors.len();
        let from = self.polygon(place);
        for (ends, polygon) in prices.mesh.standing_sides(from).filter_map(|it| Some((it.0, it.1?)))
        {
            let (toll, rate) = (prices.entry(from, polygon), prices.per_metre(polygon));
            let door = self.find(polygon).map(|to| Door { ends, to, toll, rate });
            self.doors.extend(door);
        }
        self.all[place as usize].1.insert(first..self.doors.len()).clone()
    }
}
