//! What is known of a layer's chunks, whether or not they are loaded.

use glam::DVec3;
use navbake_format::{ChunkTable, OpenFile};
use navbake_geometry::bvh::{Bvh, Item, rounded_outward};
use navbake_geometry::{Bounds, flat};
use navbake_model::Needs;
use navbake_model::chunks::{ChunkIndex, Course, Leap, Way};

#[derive(Debug)]
pub(crate) struct Catalog {
    pub(super) table: ChunkTable,
    pub(super) file: Option<OpenFile>,
    boxes: Bvh,
    leaps: Vec<(Needs, Leap)>,
}

impl Catalog {
    pub(super) fn new(table: ChunkTable, file: Option<OpenFile>) -> Self {
        let index = &table.index;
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
            table,
            file,
        }
    }

    pub fn index(&self) -> &ChunkIndex {
        &self.table.index
    }

    /// What tells the chunks of this bake from those of another.
    pub fn fingerprint(&self) -> u32 {
        self.table.fingerprint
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
