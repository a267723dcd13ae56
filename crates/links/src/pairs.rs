//! The pairs of places that a block's links might join.

use std::ops::Range;

use glam::{DVec2, DVec3, Vec3Swizzles};
use navbake_model::LinkKind;

use crate::Scene;
use crate::blocks::{Block, Blocks};
use crate::sites::Site;

/// The cosine of the most that a straight flight may turn from the way out of a site.
const MIN_FACING: f64 = 0.25;

/// A pair is near if its places are within this many pieces of border of each other.
const NEAR_PIECES: f64 = 2.0;

/// Which pairs a round of the search looks at.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Band {
    Near,
    Far,
}

/// A place that a source might reach.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Target {
    pub site: Site,
    /// From spot to spot, seen from above. Metres.
    pub distance: f64,
    /// No flight between the two can be shorter than this.
    pub least_distance: f64,
    /// Whether the flight would have to turn.
    pub is_bent: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Source {
    pub site: Site,
    /// In [`Pairs::targets`], nearest first.
    pub targets: Range<usize>,
}

#[derive(Debug, Default)]
pub(crate) struct Pairs {
    pub sources: Vec<Source>,
    pub targets: Vec<Target>,
}

impl Target {
    pub fn new(scene: &Scene, from: &Site, site: Site, is_bent: bool) -> Self {
        let [start, end] = nearest_points(from, &site);
        let (heading, gap) = (end - start).xz().normalize_and_length();
        let lips = lip_reach(scene, from, heading) + lip_reach(scene, &site, -heading);
        let distance = from.spot.at.xz().distance(site.spot.at.xz());
        Self { site, distance, least_distance: gap - lips, is_bent }
    }

    /// The least that a move of this kind can cost, in metres at running speed; none if the
    /// agent's figures rule it out.
    #[inline]
    pub fn least_cost(&self, scene: &Scene, from: &Site, kind: LinkKind) -> Option<f64> {
        let (agent, limits) = (scene.agent, &scene.limit.ballistics);
        let rise = self.site.spot.at.y - from.spot.at.y;
        let seconds = match kind {
            LinkKind::Climb => {
                let is_close = self.site.is_ledge && self.distance < 4.0 * agent.radius;
                let is_in_reach = rise > agent.step_height && rise <= agent.climb_height;
                (is_close && is_in_reach).then(|| rise / scene.rules.climb_speed)?
            }
            LinkKind::Drop if !from.is_ledge || rise > -0.05 => return None,
            _ => {
                // The link may start or end elsewhere along a sloping border.
                let slack = from.along.y.abs() + self.site.along.y.abs();
                let best_rise = (rise - slack).max(-agent.max_drop).min(rise + slack);
                limits.reach(kind, best_rise).filter(|&reach| reach >= self.least_distance)?;
                let to_apex = if kind == LinkKind::DoubleJump {
                    limits.jump_speed / limits.gravity
                } else {
                    0.0
                };
                limits.fall_time(rise).max(to_apex * if self.is_bent { 3.0 } else { 2.0 })
            }
        };
        Some(self.distance.max(seconds * agent.run_speed))
    }
}

/// The most ground that can lie in front of a site along a unit vector, in metres.
pub(crate) fn lip_reach(scene: &Scene, site: &Site, heading: DVec2) -> f64 {
    if site.is_ledge { 1.5 * scene.agent.radius / site.outward.dot(heading).max(0.6) } else { 0.0 }
}

/// The points of two sites' borders that are nearest to each other; the middle ones if many are.
pub(crate) fn nearest_points(from: &Site, to: &Site) -> [DVec3; 2] {
    let nearest = |site: &Site, point: DVec3| {
        let share =
            (point - site.spot.at).xz().dot(site.along.xz()) / site.along.xz().length_squared();
        site.spot.at + site.along * if share.is_nan() { 0.0 } else { share.clamp(-1.0, 1.0) }
    };
    let start = nearest(from, nearest(to, from.spot.at));
    [start, nearest(to, start)]
}

impl Pairs {
    pub fn find(scene: &Scene, blocks: &Blocks, block: &Block, band: Band) -> Self {
        let near_m = NEAR_PIECES * blocks.piece_m;
        let range = if band == Band::Near { 0.0..near_m } else { near_m..blocks.reach_m };
        let others = sites_around(scene, blocks, block, range.end);
        let own = blocks.sites(scene, block);
        let (mut pairs, mut shadows) = (Self::default(), own.shadows.iter().peekable());
        for (index, site) in own.open.iter().enumerate() {
            let first = pairs.targets.len();
            pairs.add_borders(scene, site, &others, &range, band);
            while let Some(shadow) = shadows.next_if(|shadow| shadow.site == index) {
                let target = Target::new(scene, site, Site::inland(shadow.spot), false);
                pairs
                    .targets
                    .extend(Some(target).filter(|target| range.contains(&target.distance)));
            }
            pairs.close_source(*site, first);
        }
        for shadow in own.shadows.iter().filter(|shadow| shadow.is_nearest) {
            let (site, first) = (Site::inland(shadow.spot), pairs.targets.len());
            let target = Target::new(scene, &site, own.open[shadow.site], false);
            pairs.targets.extend(Some(target).filter(|target| range.contains(&target.distance)));
            pairs.close_source(site, first);
        }
        pairs
    }

    /// `others` are in order of height.
    fn add_borders(
        &mut self,
        scene: &Scene,
        from: &Site,
        others: &[Site],
        range: &Range<f64>,
        band: Band,
    ) {
        let (at, slack) = (from.spot.at, scene.agent.height / 4.0);
        let top = at.y + scene.highest_rise().max(scene.agent.climb_height) + slack;
        let first =
            others.partition_point(|site| site.spot.at.y < at.y - scene.agent.max_drop - slack);
        let can_turn = band == Band::Far
            && scene.limit.ballistics.highest_rise(LinkKind::DoubleJump).is_some();
        for to in others[first..].iter().take_while(|site| site.spot.at.y <= top) {
            let offset = (to.spot.at - at).xz();
            if offset.length_squared() >= range.end * range.end {
                continue;
            }
            let distance = offset.length();
            let faces =
                from.outward.dot(offset).min(-to.outward.dot(offset)) > MIN_FACING * distance;
            if faces && distance >= range.start {
                self.targets.push(Target::new(scene, from, *to, false));
            } else if !faces && can_turn && distance < 1.5 * range.start && can_swing(from, to) {
                self.targets.push(Target::new(scene, from, *to, true));
            }
        }
    }

    fn close_source(&mut self, site: Site, first: usize) {
        if first < self.targets.len() {
            self.targets[first..].sort_by(|a, b| a.distance.total_cmp(&b.distance));
            self.sources.push(Source { site, targets: first..self.targets.len() });
        }
    }
}

/// Whether two sites look out on the same air, as a roof and the window under it do.
fn can_swing(from: &Site, to: &Site) -> bool {
    let offset = (to.spot.at - from.spot.at).xz();
    let meet = from.outward.dot(offset) > 0.0 && to.outward.dot(offset) < 0.0;
    (from.is_ledge || to.is_ledge)
        && from.spot != to.spot
        && (from.outward.dot(to.outward) > 0.6 || meet)
}

/// The open sites within `margin_m` of a block, in order of height.
fn sites_around(scene: &Scene, blocks: &Blocks, block: &Block, margin_m: f64) -> Vec<Site> {
    let margin_m = margin_m + blocks.piece_m;
    let [low, high] = blocks.bounds(block, margin_m);
    let is_near =
        |site: &Site| site.spot.at.xz().cmpge(low).all() && site.spot.at.xz().cmple(high).all();
    let around =
        blocks.around(block, margin_m).map(|other| blocks.sites(scene, &blocks.all[other]));
    let mut sites: Vec<Site> =
        around.flat_map(|sites| sites.open.iter().copied()).filter(is_near).collect();
    sites.sort_by(|a, b| a.spot.at.y.total_cmp(&b.spot.at.y));
    sites
}
