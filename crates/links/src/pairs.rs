//! Candidate pairs: the samples that a block's links might join.

use std::ops::Range;

use glam::{DVec2, DVec3, Vec3Swizzles};
use navbake_geometry::segment;

use crate::Scene;
use crate::blocks::{Block, Blocks};
use crate::footing::ledge_distance_m;
use crate::moves::{MOVEMENTS, Movement};
use crate::sample_index::SampleIndex;
use crate::samples::EdgeSample;

/// The cosine of the most that a straight flight may turn from the way out of a sample.
const MIN_FACING: f64 = 0.25;

/// A pair is near if its places are within this many segments of border of each other.
const NEAR_SEGMENTS: f64 = 2.0;

/// A flight that turns is tried this many times as far as a near one; it is costly, and rarely helps.
const TURNING_RANGE: f64 = 1.5;

/// The ground ends within this many radii of the border: one of erosion, and half for simplifying.
pub(crate) const LEDGE_RADII: f64 = 1.5;

/// The cosine within which two directions count as about the same.
const ALIGNED: f64 = 0.6;

/// Which pairs a round of the search looks at.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Band {
    Near,
    Far,
}

/// A place that a source might reach.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Target {
    pub sample: EdgeSample,
    /// From spot to spot: seen from above, and upward. Metres.
    pub distance: f64,
    pub rise: f64,
    /// No flight between the two can be shorter than this.
    pub least_distance: f64,
    /// Whether the flight would have to turn.
    pub is_bent: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct PairSource {
    pub sample: EdgeSample,
    /// In [`Pairs::targets`], nearest first.
    pub targets: Range<usize>,
}

#[derive(Debug, Default)]
pub(crate) struct Pairs {
    pub sources: Vec<PairSource>,
    pub targets: Vec<Target>,
    /// The box, seen from above, that the ends of their links keep to as they are widened.
    pub within: [DVec2; 2],
}

impl Target {
    pub fn new(scene: &Scene, from: &EdgeSample, sample: EdgeSample, is_bent: bool) -> Self {
        let [start, end] = nearest_points(from, &sample);
        let (heading, gap) = (end - start).xz().normalize_and_length();
        let ledges = ledge_reach(scene, from, heading) + ledge_reach(scene, &sample, -heading);
        let distance = from.spot.at.xz().distance(sample.spot.at.xz());
        let rise = sample.spot.at.y - from.spot.at.y;
        Self { sample, distance, rise, least_distance: gap - ledges, is_bent }
    }

    /// The least that a move can cost, in metres at running speed, unless it is out of reach.
    #[inline]
    pub fn least_cost(
        &self,
        movement: &dyn Movement,
        scene: &Scene,
        from: &EdgeSample,
    ) -> Option<f64> {
        Some(self.distance.max(movement.least_seconds(scene, from, self)? * scene.agent.run_speed))
    }

    /// The least time of any flight here, unless the movement's does not carry so far.
    #[inline]
    pub fn least_flight_s(
        &self,
        movement: &impl Movement,
        scene: &Scene,
        from: &EdgeSample,
    ) -> Option<f64> {
        // The link may start or end elsewhere along a sloping border.
        let (slack, limits) =
            (from.along.y.abs() + self.sample.along.y.abs(), &scene.limit.ballistics);
        let best_rise = (self.rise - slack).max(-limits.max_drop).min(self.rise + slack);
        let over_lips = best_rise - from.lip_gain_m(&self.sample).min(best_rise.max(0.0));
        (movement.reach(limits, over_lips)? >= self.least_distance)
            .then(|| limits.fall_time(self.rise))
    }
}

/// The most ground that can lie in front of a sample along a unit vector, in metres.
pub(crate) fn ledge_reach(scene: &Scene, sample: &EdgeSample, heading: DVec2) -> f64 {
    let facing = sample.outward.dot(heading).max(ALIGNED);
    if sample.is_ledge { LEDGE_RADII * ledge_distance_m(scene.agent) / facing } else { 0.0 }
}

/// The points of two samples' borders that are nearest to each other; the middle ones if many are.
pub(crate) fn nearest_points(from: &EdgeSample, to: &EdgeSample) -> [DVec3; 2] {
    let nearest = |sample: &EdgeSample, point: DVec3| {
        sample.spot.at
            + sample.along
                * segment::nearest_t((point - sample.spot.at).xz(), sample.along.xz(), -1.0)
    };
    let start = nearest(from, nearest(to, from.spot.at));
    [start, nearest(to, start)]
}

impl Pairs {
    /// Those of a block's edge samples that lie in a range of heights.
    pub fn find(
        scene: &Scene,
        blocks: &Blocks,
        block: &Block,
        band: Band,
        heights_m: &Range<f64>,
    ) -> Self {
        let near_m = NEAR_SEGMENTS * blocks.segment_m;
        let range = if band == Band::Near { 0.0..near_m } else { near_m..blocks.reach_m };
        let mut others =
            SampleIndex::new(samples_around(scene, blocks, block, range.end), range.end);
        let own = blocks.samples(scene, block);
        let is_own = |sample: usize| heights_m.contains(&own.open[sample].spot.at.y);
        let own_landings = || own.landings.iter().filter(|landing| is_own(landing.sample));
        let mut pairs =
            Self { within: blocks.bounds(block, blocks.end_margin_m), ..Self::default() };
        let mut landings = own_landings().peekable();
        let samples = own.open.iter().enumerate().filter(|&(index, _)| is_own(index));
        for (index, sample) in samples.take_while(|_| !scene.cancel.is_set()) {
            let first = pairs.targets.len();
            pairs.add_borders(scene, sample, &mut others, &range, band);
            while let Some(landing) = landings.next_if(|landing| landing.sample == index) {
                let target = Target::new(scene, sample, EdgeSample::inland(landing.spot), false);
                pairs
                    .targets
                    .extend(Some(target).filter(|target| range.contains(&target.distance)));
            }
            pairs.close_source(*sample, first);
        }
        for landing in own_landings().filter(|landing| landing.is_nearest) {
            let (sample, first) = (EdgeSample::inland(landing.spot), pairs.targets.len());
            let target = Target::new(scene, &sample, own.open[landing.sample], false);
            pairs.targets.extend(Some(target).filter(|target| range.contains(&target.distance)));
            pairs.close_source(sample, first);
        }
        pairs
    }

    fn add_borders(
        &mut self,
        scene: &Scene,
        from: &EdgeSample,
        others: &mut SampleIndex,
        range: &Range<f64>,
        band: Band,
    ) {
        let (at, slack) = (from.spot.at, scene.agent.height / 4.0);
        let top = at.y + scene.highest_rise.max(scene.agent.climb_height) + slack;
        let heights = [at.y - scene.agent.max_drop - slack, top];
        let turns = |it: &dyn Movement| {
            it.passes().contains(&true) && it.highest_rise(&scene.limit.ballistics).is_some()
        };
        let can_turn = band == Band::Far
            && (scene.agent.air_acceleration > 0.0 || MOVEMENTS.iter().any(|entry| turns(entry.1)));
        for to in others.near(at.xz(), heights) {
            let offset = (to.spot.at - at).xz();
            let distance = offset.length();
            let faces =
                from.outward.dot(offset).min(-to.outward.dot(offset)) > MIN_FACING * distance;
            if faces && distance >= range.start {
                self.targets.push(Target::new(scene, from, *to, false));
            } else if !faces
                && can_turn
                && distance < TURNING_RANGE * range.start
                && can_swing(from, to)
            {
                self.targets.push(Target::new(scene, from, *to, true));
            }
        }
    }

    fn close_source(&mut self, sample: EdgeSample, first: usize) {
        if first < self.targets.len() {
            self.targets[first..].sort_by(|a, b| a.distance.total_cmp(&b.distance));
            self.sources.push(PairSource { sample, targets: first..self.targets.len() });
        }
    }
}

/// Whether two samples look out on the same air, as a roof and the window under it do.
fn can_swing(from: &EdgeSample, to: &EdgeSample) -> bool {
    let offset = (to.spot.at - from.spot.at).xz();
    let meet = from.outward.dot(offset) > 0.0 && to.outward.dot(offset) < 0.0;
    (from.is_ledge || to.is_ledge)
        && from.spot != to.spot
        && (from.outward.dot(to.outward) > ALIGNED || meet)
}

/// The open samples within `margin_m` of a block.
fn samples_around<'a>(
    scene: &Scene,
    blocks: &'a Blocks,
    block: &Block,
    margin_m: f64,
) -> Vec<&'a EdgeSample> {
    let margin_m = margin_m + blocks.segment_m;
    let [low, high] = blocks.bounds(block, margin_m);
    let is_near = |sample: &&EdgeSample| {
        sample.spot.at.xz().cmpge(low).all() && sample.spot.at.xz().cmple(high).all()
    };
    let around =
        blocks.around(block, margin_m).map(|other| blocks.samples(scene, &blocks.all[other]));
    around.flat_map(|samples| &samples.open).filter(is_near).collect()
}
