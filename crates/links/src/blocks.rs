//! Spatial partition: cuts the mesh's border into segments, in squares that are searched apart.

use std::ops::Range;
use std::sync::OnceLock;

use glam::{DVec2, IVec2, Vec2Swizzles, Vec3Swizzles};
use navbake_geometry::internal::column_of;
use navbake_geometry::{Bounds, flat};
use navbake_model::Agent;
use rayon::prelude::*;

use crate::sample::border::{self, EdgeSample, Segment};
use crate::sample::leads::Round;
use crate::sample::scale::Scale;
use crate::scene::{Focus, Scene};

/// Segments along the side of a block. A block does not see the links that its neighbours find in the
/// same round, so smaller blocks keep more links, and larger ones leave a small level to one thread. At
/// 8, there are 7% more links. At 32, there are 4% fewer.
const BLOCK_SEGMENTS: f64 = 16.0;

/// A slab of a block is at least as high as the block is wide, and has so many samples. Where two
/// meet, neither sees the other's links, and a few more are kept.
const SLAB_SAMPLES: usize = 256;

/// In the second round, a piece of a block has fewer samples than this. A level of one block then still
/// keeps every core busy, and what each piece sets up costs little beside its search.
const PIECE_SAMPLES: usize = 160;

/// The border within one square, on all storeys.
#[derive(Debug)]
pub(crate) struct Block {
    pub index: IVec2,
    /// Those that have segments here, in rising order.
    polygons: Vec<u32>,
    /// Found on first use, which for a block with nothing but stored results around it is never.
    samples: OnceLock<Vec<EdgeSample>>,
    /// The polygons within the margin, which both rounds ask for.
    around: OnceLock<Vec<u32>>,
}

impl Block {
    /// A rough measure of how long its search takes.
    pub fn weight(&self) -> usize {
        self.samples.get().map_or(self.polygons.len(), Vec::len)
    }
}

#[derive(Debug)]
pub(crate) struct Blocks {
    /// Row by row.
    pub all: Vec<Block>,
    pub scale: Scale,
    pub side_m: f64,
    /// How far beyond its square a block's links may be widened, and its search looks. The cache
    /// sees no change further off.
    pub end_margin_m: f64,
    pub margin_m: f64,
}

impl Blocks {
    /// Only the measures. No link ends more than `height_range_m` below its start.
    fn empty(agent: &Agent, height_range_m: f64) -> Self {
        let scale @ Scale { segment_m, reach_m, .. } = Scale::new(agent, height_range_m);
        // A sample at the end of the reach stands for a segment, and a flight may land back from that.
        let end_margin_m = reach_m + 2.0 * segment_m;
        let margin_m = end_margin_m + 8.0 * agent.radius;
        Self { all: Vec::new(), scale, side_m: BLOCK_SEGMENTS * segment_m, end_margin_m, margin_m }
    }

    pub fn new(scene: &Scene) -> Self {
        let blocks = Self::empty(scene.agent, height_range_m(scene));
        let squares = |polygon| {
            let segments = border::segments(scene, polygon, blocks.scale.segment_m);
            let mut all: Vec<_> =
                segments.map(|it| (row_first(blocks.index_of(&it)), polygon)).collect();
            all.dedup();
            all
        };
        let polygons = scene.mesh.polygons().into_par_iter().with_min_len(1024);
        let polygons = polygons.filter(|&polygon| scene.focus_on(polygon) >= Focus::Around);
        let mut entries: Vec<((i32, i32), u32)> = polygons.flat_map_iter(squares).collect();
        entries.par_sort_unstable();
        entries.dedup();
        let block = |group: &[((i32, i32), u32)]| Block {
            index: IVec2::from(group[0].0).yx(),
            polygons: group.iter().map(|entry| entry.1).collect(),
            samples: OnceLock::new(),
            around: OnceLock::new(),
        };
        let all = entries.chunk_by(|a, b| a.0 == b.0).map(block).collect();
        Self { all, ..blocks }
    }

    fn index_of(&self, segment: &Segment) -> IVec2 {
        (segment.ends[0].midpoint(segment.ends[1]).xz() / self.side_m).floor().as_ivec2()
    }

    pub fn samples<'a>(&self, scene: &Scene, block: &'a Block) -> &'a [EdgeSample] {
        block.samples.get_or_init(|| {
            let of_polygon = |&polygon| border::segments(scene, polygon, self.scale.segment_m);
            let all = block.polygons.iter().flat_map(of_polygon);
            border::samples(scene, all.filter(|segment| self.index_of(segment) == block.index))
        })
    }

    /// The polygons that a block's search may look at, in rising order.
    pub fn polygons_around<'a>(&self, scene: &Scene, block: &'a Block) -> &'a [u32] {
        block.around.get_or_init(|| {
            let Bounds { min, max } =
                column_of(Bounds::of(self.bounds(block, self.margin_m).map(flat::to_3d)));
            let mut polygons: Vec<u32> = scene.locator.in_box(min, max).collect();
            polygons.sort_unstable();
            polygons
        })
    }

    /// The samples within reach of a block, its own too.
    pub fn samples_around(&self, scene: &Scene, block: &Block) -> Vec<&EdgeSample> {
        let margin_m = self.scale.reach_m + self.scale.segment_m;
        let [low, high] = self.bounds(block, margin_m);
        let is_near = |sample: &&EdgeSample| {
            sample.spot.at.xz().cmpge(low).all() && sample.spot.at.xz().cmple(high).all()
        };
        let around =
            self.around(block, margin_m).map(|other| self.samples(scene, &self.all[other]));
        around.flatten().filter(is_near).collect()
    }

    /// The samples of a block, in parts that are searched side by side: the slabs of a tall block, and in
    /// the second round the pieces of a full one. That round keeps few links, so few are kept twice.
    pub fn parts<'a>(
        &self,
        scene: &Scene,
        block: &'a Block,
        round: Round,
    ) -> Vec<Vec<&'a EdgeSample>> {
        let (samples, mut parts) = (self.samples(scene, block), Vec::new());
        for heights_m in self.slabs(samples) {
            let slab: Vec<&EdgeSample> =
                samples.iter().filter(|it| heights_m.contains(&it.spot.at.y)).collect();
            if round == Round::Pairs { halve(slab, &mut parts) } else { parts.push(slab) }
        }
        parts
    }

    /// The ranges of height that a block's samples are searched in, from the bottom up. Only a tall block
    /// with many samples has more than one.
    fn slabs(&self, samples: &[EdgeSample]) -> Vec<Range<f64>> {
        let mut heights: Vec<f64> = samples.iter().map(|sample| sample.spot.at.y).collect();
        heights.sort_unstable_by(f64::total_cmp);
        let (mut cuts, mut rest) = (vec![f64::NEG_INFINITY], &heights[..]);
        while let Some(lowest) = rest.first() {
            let count = rest.partition_point(|&it| it < lowest + self.side_m).max(SLAB_SAMPLES);
            rest = rest.get(count..).filter(|rest| rest.len() >= SLAB_SAMPLES).unwrap_or_default();
            cuts.extend(rest.first());
        }
        cuts.push(f64::INFINITY);
        cuts.windows(2).map(|ends| ends[0]..ends[1]).collect()
    }

    /// Frees what was found for some blocks, which would be found again if it were asked for.
    pub fn forget(&mut self, blocks: Range<usize>) {
        for block in &mut self.all[blocks] {
            block.samples.take();
            block.around.take();
        }
    }

    /// The blocks of all the rows that are within `margin_m` of a block's own.
    pub fn rows_around(&self, block: usize, margin_m: f64) -> Range<usize> {
        let (row, rings) = (self.all[block].index.y, self.rings(margin_m));
        let before = |row: i32| self.all.partition_point(|block| block.index.y < row);
        before(row - rings)..before(row + rings + 1)
    }

    pub fn rings(&self, margin_m: f64) -> i32 {
        (margin_m / self.side_m).ceil().min(1e8) as i32
    }

    /// The lowest and highest corner of a block's square, grown by `margin_m`.
    pub fn bounds(&self, block: &Block, margin_m: f64) -> [DVec2; 2] {
        let corner = block.index.as_dvec2() * self.side_m;
        [corner - margin_m, corner + self.side_m + margin_m]
    }

    /// The places in `all` of the blocks within `margin_m` of a block, itself too, in order.
    pub fn around(&self, block: &Block, margin_m: f64) -> impl Iterator<Item = usize> {
        let rings = self.rings(margin_m);
        let (low, high) = (block.index - rings, block.index + rings);
        let place = |index: IVec2| {
            self.all.partition_point(|block| row_first(block.index) < row_first(index))
        };
        (place(low)..place(high + IVec2::X))
            .filter(move |&other| (low.x..=high.x).contains(&self.all[other].index.x))
    }
}

/// How far from a block's middle the mesh can matter to its links, in metres.
pub fn influence_m(agent: &Agent) -> f64 {
    let Blocks { side_m, scale, margin_m, .. } = Blocks::empty(agent, f64::INFINITY);
    (0.5 + (scale.reach_m / side_m).ceil()) * side_m + margin_m
}

/// Cuts some samples across their longer side, until each piece is small.
fn halve<'a>(samples: Vec<&'a EdgeSample>, pieces: &mut Vec<Vec<&'a EdgeSample>>) {
    let bounds = Bounds::of(samples.iter().map(|it| it.spot.at));
    let axis = (bounds.max - bounds.min).with_y(0.0).max_position();
    let middle_m = samples.iter().map(|it| it.spot.at[axis]).sum::<f64>() / samples.len() as f64;
    let (low, high): (Vec<_>, Vec<_>) = samples.iter().partition(|it| it.spot.at[axis] < middle_m);
    if samples.len() < PIECE_SAMPLES || low.is_empty() || high.is_empty() {
        return pieces.push(samples);
    }
    halve(low, pieces);
    halve(high, pieces);
}

fn row_first(index: IVec2) -> (i32, i32) {
    (index.y, index.x)
}

/// From the lowest vertex to the highest, rounded up to a power of two so that few edits change it.
fn height_range_m(scene: &Scene) -> f64 {
    let heights =
        || scene.mesh.polygons().flat_map(|it| scene.mesh.surface_points(it)).map(|it| it.y);
    let steps = heights().max().unwrap_or(0).abs_diff(heights().min().unwrap_or(0));
    f64::from(steps.next_power_of_two()) * scene.mesh.lattice().vertical_m + 1.0
}
