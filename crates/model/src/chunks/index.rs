//! What is known of a layer while none of its chunks is loaded.
//!
//! Most of it is the *coarse graph*. Its nodes are *plots*: the islands that a chunk has by itself. Its
//! edges are *ways*: a walk or a link from one plot to another. Positions in it are whole *coarse steps*.

use std::ops::Range;

use glam::{DVec2, DVec3, IVec2, IVec3};
use navbake_geometry::Bounds;

use crate::internal::{KindSummary, Stance, most_table_bits};
use crate::{Abilities, Needs, Reachability};

/// Coarse steps across a chunk, and the least length of one. Finer ones would make the file larger, and
/// choose the same chunks for a route.
const STEPS_PER_CHUNK: f64 = 16.0;
const LEAST_STEP_M: f64 = 4.0;

/// One chunk, from outside.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ChunkSummary {
    /// The coarse steps that hold the lowest and the highest corner of its mesh.
    pub bounds: [IVec3; 2],
    /// How many polygons it has.
    pub polygons: u32,
    /// How many links start in it.
    pub links: u32,
    /// Its islands, in order.
    pub plots: Range<u32>,
}

/// An edge of the coarse graph. It stands for all the walks and links between its plots that need at
/// least its abilities.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Way {
    /// The plot that it leads to.
    pub to: u32,
    /// What the move needs, and the ground that it ends on.
    pub needs: Needs,
    /// Where it goes.
    pub course: Course,
}

/// Where a way goes, seen from above.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Course {
    /// Somewhere in its chunk. Most ways are of this kind, so leaving out where halves the index.
    Within,
    /// Into another chunk, near this coarse step.
    Across(IVec2),
    /// By a link that outruns the agent. Every such link has a way that ends where it does, even within
    /// one plot.
    Leap(Leap),
}

/// A way that a route must know of to bound its cost.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Leap {
    /// The coarse steps that hold its start and its end.
    pub ends: [IVec2; 2],
    /// Its cost in metres of walking, rounded down.
    pub cost_m: u32,
}

/// The chunks of a layer, and how they connect.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct ChunkIndex {
    /// The side of a chunk, in metres.
    pub size_m: f64,
    /// Each chunk, by its number.
    pub chunks: Vec<ChunkSummary>,
    /// For each plot, the island of the whole layer that it is part of.
    pub islands: Vec<u32>,
    /// For each plot, where its ways end in `ways`.
    pub way_ends: Vec<u32>,
    /// The ways out of every plot, in the order of the plots.
    pub ways: Vec<Way>,
    /// The kinds of link that the layer has.
    pub kinds: Vec<KindSummary>,
    /// The greatest half width of a leap, in metres.
    pub leap_spread_m: f64,
    /// What any of its polygons needs.
    pub any_stance: Stance,
    /// The layer's tables.
    pub reachability: Option<Reachability>,
}

impl ChunkIndex {
    /// The length of a coarse step.
    pub fn step_m(&self) -> f64 {
        (self.size_m / STEPS_PER_CHUNK).max(LEAST_STEP_M)
    }

    /// The coarse step that holds a position.
    pub fn to_steps(&self, position: DVec3) -> IVec3 {
        (position / self.step_m()).floor().as_ivec3()
    }

    /// The middle of a coarse step, at a height of 0.
    pub fn to_metres(&self, steps: IVec2) -> DVec3 {
        let DVec2 { x, y: z } = (steps.as_dvec2() + 0.5) * self.step_m();
        DVec3::new(x, 0.0, z)
    }

    /// A box around a chunk's mesh.
    pub fn bounds(&self, chunk: &ChunkSummary) -> Bounds {
        let [low, high] = chunk.bounds.map(|it| it.as_dvec3());
        Bounds::of([low, high + 1.0].map(|corner| corner * self.step_m()))
    }

    /// The chunk that a plot is in.
    pub fn chunk_of(&self, plot: u32) -> u32 {
        self.chunks.partition_point(|chunk| chunk.plots.end <= plot) as u32
    }

    /// The ways out of a plot.
    pub fn ways_from(&self, plot: u32) -> &[Way] {
        let first = plot.checked_sub(1).map_or(0, |before| self.way_ends[before as usize]);
        &self.ways[first as usize..self.way_ends[plot as usize] as usize]
    }

    /// How many islands the layer has.
    pub fn island_count(&self) -> usize {
        self.islands.iter().max().map_or(0, |&last| last as usize + 1)
    }

    /// Like [`Layer::can_reach`](crate::Layer::can_reach), for a layer with so many authored kinds.
    /// Where those share a bit of [`Needs`], one of them that is allowed counts for all.
    pub fn can_reach(&self, islands: [u32; 2], abilities: &Abilities, authored: usize) -> bool {
        let ([from, to], have) = (islands, most_table_bits(abilities, authored));
        match &self.reachability {
            _ if from == to => true,
            Some(tables) => tables.joins(from, to, have),
            None if self.kinds.is_empty() && self.any_stance == Stance::UPRIGHT => false,
            None => self.search(islands, have),
        }
    }

    /// Only a layer that was never pruned has links and no tables.
    fn search(&self, [from, to]: [u32; 2], have: Needs) -> bool {
        let mut is_seen = vec![false; self.islands.len()];
        let mut open = Vec::from_iter(self.islands.iter().position(|&island| island == from));
        while let Some(plot) = open.pop() {
            if self.islands[plot] == to {
                return true;
            }
            let ways = self.ways_from(plot as u32).iter().filter(|way| way.needs.is_within(have));
            let onward = ways.map(|way| way.to as usize);
            open.extend(onward.filter(|&next| !std::mem::replace(&mut is_seen[next], true)));
        }
        false
    }
}
