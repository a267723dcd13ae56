//! The places where one platform may lead to another, and the ends to try there.
//!
//! A move passes an end of the higher platform, unless it goes up through a one-way platform. So
//! one end of it lies near that end, and the other on the lower platform, somewhat further out.

use glam::DVec2;
use navbake_links::internal::flight_reaches;

use super::platforms::Platform;
use super::scene::SideScene;

/// Jumps up through a one-way platform are at most this far apart, in metres.
const THROUGH_STRIDE_M: f64 = 4.0;

/// How many places on the lower platform are tried at most, besides its very end.
const MOST_STRIDES: f64 = 8.0;

#[derive(Clone, Copy)]
pub(super) struct Transition<'a> {
    pub from: &'a Platform,
    pub to: &'a Platform,
    /// Where the higher platform is passed.
    pub x: f64,
    /// 1 at its right end, -1 at its left, and 0 on the way through it.
    pub outward: f64,
}

pub(super) fn between<'a>(
    scene: &SideScene,
    from: &'a Platform,
    to: &'a Platform,
) -> Vec<Transition<'a>> {
    let (high, low) = if to.row >= from.row { (to, from) } else { (from, to) };
    let ends =
        [-1.0, 1.0].into_iter().filter(|&side| (low.end(side) - high.end(-side)) * side > 0.0);
    let mut transitions: Vec<_> =
        ends.map(|outward| Transition { from, to, x: high.end(outward), outward }).collect();
    let [left, right] = [from.ends[0].max(to.ends[0]), from.ends[1].min(to.ends[1])];
    if to.row > from.row && left < right {
        let is_one_way = |x: &f64| scene.headroom.has_plank(DVec2::new(*x, to.height), 0.0);
        let tile_m = scene.headroom.map.tile_m();
        let middles = to.columns.clone().map(|column| (f64::from(column) + 0.5) * tile_m);
        let middles: Vec<f64> =
            middles.filter(|x| left - tile_m / 2.0 < *x && *x < right + tile_m / 2.0).collect();
        let planks = middles.split(|x| !is_one_way(x));
        for stretch in
            planks.flat_map(|plank| plank.chunks((THROUGH_STRIDE_M / tile_m).ceil() as usize))
        {
            let x = stretch[0].midpoint(stretch[stretch.len() - 1]).clamp(left, right);
            transitions.push(Transition { from, to, x, outward: 0.0 });
        }
    }
    transitions
}

impl Transition<'_> {
    pub fn rise(&self) -> f64 {
        self.to.height - self.from.height
    }

    /// How many kinds of move could span the gap, were nothing in the way.
    pub fn kinds_in_reach(&self, scene: &SideScene) -> usize {
        let gap = (self.to.ends[0] - self.from.ends[1]).max(self.from.ends[0] - self.to.ends[1])
            - scene.agent.radius;
        let reaches = flight_reaches(&scene.ballistics, self.rise());
        let climb = (self.rise() > 0.0 && self.rise() <= scene.agent.climb_height).then_some(0.0);
        reaches.chain(climb).filter(|&reach| reach >= gap).count()
    }

    /// Take-offs and landings at most `reach_m` apart, the safest first: the very ends of the
    /// platforms come last.
    pub fn ends(&self, scene: &SideScene, reach_m: f64) -> Vec<[DVec2; 2]> {
        let is_rising = self.rise() >= 0.0;
        let (high, low) = if is_rising { (self.to, self.from) } else { (self.from, self.to) };
        let (inset, stride) =
            (scene.inset_m(), (2.0 * scene.inset_m()).max(reach_m / MOST_STRIDES));
        let start = low.spot(self.x + self.outward * inset, inset).x;
        let further =
            (0..MOST_STRIDES as u32).map(|k| start + self.outward * stride * f64::from(k));
        let mut lows: Vec<DVec2> = further.map(|x| low.spot(x, inset)).collect();
        lows.push(low.spot(self.x + self.outward * inset, 0.0));
        lows.dedup();
        let inward = |depth: f64| high.spot(self.x - self.outward * depth, depth.min(inset));
        let mut highs = vec![inward(inset), inward(inset + stride), inward(0.0)];
        highs.dedup();
        let pairs = highs.into_iter().flat_map(|high| lows.iter().map(move |&low| [low, high]));
        let in_order = |[low, high]: [DVec2; 2]| if is_rising { [low, high] } else { [high, low] };
        pairs.filter(|[a, b]| (a.x - b.x).abs() <= reach_m).map(in_order).collect()
    }
}
