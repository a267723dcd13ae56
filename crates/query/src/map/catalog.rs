//! What is known of a layer's chunks, whether or not they are loaded.

use std::sync::Arc;

use glam::DVec3;
use navbake_format::internal::{ChunkTable, OpenFile};
use navbake_geometry::bvh::{Bvh, Item, rounded_outward};
use navbake_geometry::{Bounds, flat};
use navbake_model::Needs;
use navbake_model::internal::chunks::{ChunkIndex, Course, Leap, Way};

use super::Chunk;

#[derive(Debug)]
pub(crate) struct Catalog {
    pub(super) shelf: Shelf,
    boxes: Bvh,
    leaps: Vec<(Needs, Leap)>,
}

/// Where the chunks are.
#[derive(Debug)]
pub(super) enum Shelf {
    /// In a file, which the game reads itself unless it is open here.
    Stored(ChunkTable, Option<OpenFile>),
    /// In memory, ready to be loaded.
    Ready(ChunkIndex, Vec<Chunk>),
}

impl Shelf {
    fn index(&self) -> &ChunkIndex {
        match self {
            Self::Stored(table, _) => &table.index,
            Self::Ready(index, _) => index,
        }
    }
}

impl Catalog {
    pub(super) fn new(shelf: Shelf) -> Self {
        let index = shelf.index();
        let item = |(number, chunk)| {
            let Bounds { min, max } = index.bounds(chunk);
            Item::new(number, [min, max])
        };
        let leap = |way: &Way| match way.course {
            Course::Leap(leap) => Some((way.needs, leap)),
            Course::Within | Course::Across(_) => None,
        };
        Self {
            boxes: Bvh::new((0..).zip(&index.chunks).map(item).collect(), false),
            leaps: index.ways.iter().filter_map(leap).collect(),
            shelf,
        }
    }

    pub fn index(&self) -> &ChunkIndex {
        self.shelf.index()
    }

    /// The chunks, if they are in memory.
    pub fn ready(&self) -> &[Chunk] {
        if let Shelf::Ready(_, chunks) = &self.shelf { chunks } else { &[] }
    }

    /// Whether a chunk is of this very bake.
    pub fn lists(&self, Chunk(map): &Chunk) -> bool {
        map.chunk().is_some_and(|place| match &self.shelf {
            Shelf::Stored(table, _) => place.fingerprint == Some(table.fingerprint),
            Shelf::Ready(_, chunks) => {
                chunks.get(place.number as usize).is_some_and(|own| Arc::ptr_eq(&own.0.0, &map.0))
            }
        })
    }

    pub fn bounds(&self, chunk: u32) -> Bounds {
        self.index().bounds(&self.index().chunks[chunk as usize])
    }

    /// The chunks whose meshes may touch a box.
    pub fn chunks_touching(&self, near: Bounds) -> impl Iterator<Item = u32> + '_ {
        let rounded = rounded_outward([near.min, near.max]);
        self.boxes.query(move |boxes| boxes.clipped(rounded).1)
    }

    /// For each leap that needs no more than `have`, the least that it costs and the least level
    /// distance from its end to a goal. Both are in metres.
    pub fn leaps_toward(&self, goal: DVec3, have: Needs) -> impl Iterator<Item = [f64; 2]> + '_ {
        let index = self.index();
        let slack_m = index.step_m() + index.leap_spread_m;
        self.leaps.iter().filter(move |(needs, _)| needs.is_within(have)).map(move |(_, leap)| {
            let rest_m = flat::distance(index.to_metres(leap.ends[1]), goal) - slack_m;
            [leap.cost_m.into(), rest_m.max(0.0)]
        })
    }
}
