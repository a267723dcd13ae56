//! The gaps between groups of edge samples, which no march need have hit.
//!
//! A group is the samples of one island within one box. A link between any two samples of two groups
//! serves them all, so each two groups get the one gap between their nearest samples.

use glam::{DVec2, DVec3, IVec3, Vec3Swizzles};
use navbake_geometry::{Bounds, flat, segment};
use rustc_hash::FxHashMap;

use super::border::EdgeSample;
use super::gap::{Gap, Lead, Passage};
use super::scale::Scale;
use crate::footing::{Spot, climbing_reach_m};
use crate::scene::Scene;

/// A group's box is this many segments wide. At 2, the search takes 16% longer for 3% more links. At 8,
/// it takes 8% less and loses 1%.
const GROUP_SEGMENTS: f64 = 4.0;

/// Two islands have so many spare tracks, between its next nearest pairs of samples. With 2, seven
/// links and one more flight are lost. With 10, one link is gained in 3% more time.
const SPARE_TRACKS: usize = 5;

/// The cosine of the most that a straight track may turn from the way out of a sample, 75 degrees. At
/// 60 degrees, one more flight is missed. At 90, two fewer are, in 3% more time.
const FACING_COSINE: f64 = 0.25;

/// Two samples look out on the same air if their ways out differ by less than 53 degrees.
const ALIGNED_COSINE: f64 = 0.6;

/// A flight that turns spends much of its reach going out, so it is tried over so many segments. At
/// 1.5, six links are lost. At 6, sixteen are gained, in 9% more time.
const TURNING_SEGMENTS: f64 = 3.0;

/// How far out from the border a track turns, in radii: just clear of the ledge, clear of a wall that
/// ends there, and round one that stands out.
const SWING_RADII: [f64; 3] = [3.0, 4.5, 7.0];

/// How far a track between two samples that face each other swerves to either side, in radii: round a
/// pillar, and round the end of a wall.
const SWERVE_RADII: [f64; 6] = [2.75, -2.75, 4.0, -4.0, 7.0, -7.0];

struct Group<'a> {
    island: u32,
    bounds: Bounds,
    /// Each with its index in the list that it came from.
    samples: Vec<(usize, &'a EdgeSample)>,
}

/// Two samples, with the square of their distance and the index of the first.
type Pair<'a> = (f64, usize, [&'a EdgeSample; 2]);

/// Visits the leads from `own` samples to those `around`, each with the index of its first sample.
pub(super) fn for_each(
    scene: &Scene,
    scale: Scale,
    [own, around]: [&[&EdgeSample]; 2],
    mut visit: impl FnMut(usize, Lead),
) {
    let (sources, targets) = (groups(scene, scale, own), groups(scene, scale, around));
    let mut spares = [Vec::new(), Vec::new()];
    for first in islands(&sources).take_while(|_| !scene.cancel.is_set()) {
        for second in islands(&targets) {
            for [from, to] in first.iter().flat_map(|from| second.iter().map(move |to| [from, to]))
            {
                if is_in_reach(scene, from.bounds, to.bounds) {
                    let spares = (from.island != to.island).then_some(&mut spares);
                    let [facing, turning] = nearest_pairs([from, to], scale, spares);
                    offer(scene, [facing.as_slice(), turning.as_slice()], false, &mut visit);
                }
            }
            let [facing, turning] = spares.each_ref().map(|all| all.get(1..).unwrap_or_default());
            offer(scene, [facing, &turning[..turning.len().min(1)]], true, &mut visit);
            if let Some(&(_, index, pair)) = spares[0].first() {
                swerves(scene, pair).for_each(|gap| visit(index, lead(pair[0], gap, true)));
            }
            spares.iter_mut().for_each(Vec::clear);
        }
    }
}

fn islands<'a, 's>(groups: &'a [Group<'s>]) -> impl Iterator<Item = &'a [Group<'s>]> {
    groups.chunk_by(|a, b| a.island == b.island)
}

fn offer(
    scene: &Scene,
    [facing, turning]: [&[Pair]; 2],
    is_spare: bool,
    visit: &mut impl FnMut(usize, Lead),
) {
    for &(_, index, pair) in facing {
        visit(index, lead(pair[0], nearest_gap(scene, pair), is_spare));
    }
    for &(_, index, pair) in turning {
        let is_spare =
            is_spare || pair.iter().any(|it| scene.is_speck(scene.mesh.island(it.spot.polygon)));
        swings(scene, pair).for_each(|gap| visit(index, lead(pair[0], gap, is_spare)));
    }
}

fn lead(from: &EdgeSample, gap: Gap, is_spare: bool) -> Lead {
    Lead { is_spare, ..Lead::new(gap, from.outward.perp(), from.is_ledge, Passage::Unknown) }
}

/// Island by island, in the order of their first samples, which edits elsewhere do not change.
fn groups<'a>(scene: &Scene, scale: Scale, samples: &[&'a EdgeSample]) -> Vec<Group<'a>> {
    let size = DVec3::splat(GROUP_SEGMENTS * scale.segment_m).with_y(scene.agent.height);
    let (mut numbers, mut groups) = (FxHashMap::<(u32, IVec3), usize>::default(), Vec::new());
    for (index, &sample) in samples.iter().enumerate() {
        let Spot { polygon, at } = sample.spot;
        let key = (scene.mesh.island(polygon), (at / size).floor().as_ivec3());
        let number = *numbers.entry(key).or_insert_with(|| {
            groups.push(Group { island: key.0, bounds: Bounds::of([at]), samples: Vec::new() });
            groups.len() - 1
        });
        groups[number].bounds = groups[number].bounds.union(Bounds::of([at]));
        groups[number].samples.push((index, sample));
    }
    let mut firsts = FxHashMap::default();
    groups.iter().for_each(|group| _ = firsts.entry(group.island).or_insert(group.samples[0].0));
    groups.sort_by_key(|group| firsts[&group.island]);
    groups
}

fn is_in_reach(scene: &Scene, from: Bounds, to: Bounds) -> bool {
    let (agent, limits) = (scene.agent, &scene.limit.ballistics);
    let apart = (to.min - from.max).max(from.min - to.max).max(DVec3::ZERO).xz();
    let lips_m = agent.step_height + agent.radius;
    let rise_m = (to.min.y - from.max.y - lips_m).max(-limits.max_drop);
    let climb_m = (agent.climb_height > rise_m.max(0.0)).then(|| climbing_reach_m(agent));
    let reach_m =
        || scene.ablest.and_then(|movement| limits.reach_of(movement, rise_m)).or(climb_m);
    from.min.y - to.max.y <= limits.max_drop + lips_m
        && reach_m().is_some_and(|it| apart.length_squared() <= (it + 6.0 * agent.radius).powi(2))
}

/// The nearest pair that face each other, and the nearest that need a turn. `spares` keep the nearest
/// few of each sort.
fn nearest_pairs<'a>(
    [from, to]: [&Group<'a>; 2],
    scale: Scale,
    mut spares: Option<&mut [Vec<Pair<'a>>; 2]>,
) -> [Option<Pair<'a>>; 2] {
    let mut nearest: [Option<Pair>; 2] = [None; 2];
    let turning_m2 = (TURNING_SEGMENTS * scale.segment_m).powi(2);
    for &(index, a) in &from.samples {
        for &(_, b) in &to.samples {
            let offset = flat::offset(a.spot.at, b.spot.at);
            let distance_m2 = offset.length_squared();
            let ahead_m = a.outward.dot(offset).min(-b.outward.dot(offset));
            let shares_air = || {
                let is_aligned = a.outward.dot(b.outward) > ALIGNED_COSINE;
                (a.is_ledge || b.is_ledge) && (is_aligned || ahead_m > 0.0) && a.border != b.border
            };
            let faces =
                ahead_m > 0.0 && ahead_m * ahead_m > FACING_COSINE * FACING_COSINE * distance_m2;
            if faces || (distance_m2 < turning_m2 && shares_air()) {
                let (sort, pair) = (usize::from(!faces), (distance_m2, index, [a, b]));
                nearest[sort] = nearest[sort].filter(|it| it.0 <= distance_m2).or(Some(pair));
                spares.iter_mut().for_each(|spares| keep_nearest(&mut spares[sort], pair));
            }
        }
    }
    nearest
}

fn keep_nearest<'a>(pairs: &mut Vec<Pair<'a>>, pair: Pair<'a>) {
    let place = pairs.iter().rposition(|other| other.0 <= pair.0).map_or(0, |before| before + 1);
    if place <= SPARE_TRACKS {
        pairs.truncate(SPARE_TRACKS);
        pairs.insert(place, pair);
    }
}

/// Between the nearest points of the two samples' borders. They do not depend on where the samples
/// fell, so a jump at the limit of the agent's reach is found however the level is turned.
fn nearest_gap(scene: &Scene, [from, to]: [&EdgeSample; 2]) -> Gap {
    let inset_m = scene.footing.inset_m();
    let nearest = |sample: &EdgeSample, point: DVec3| {
        let ([a, b], centre) = (sample.border, sample.border[0].midpoint(sample.border[1]));
        let ends = [a, b].map(|end| end.move_towards(centre, 2.0 * inset_m));
        let at = segment::nearest_from_above(ends, point)
            - flat::to_3d(sample.outward) * (inset_m / 8.0);
        Spot { at, ..sample.spot }
    };
    let start = nearest(from, nearest(to, from.spot.at).at);
    Gap::straight(start, nearest(to, start.at))
}

/// Out from one border, and back in over the other.
fn swings(scene: &Scene, [from, to]: [&EdgeSample; 2]) -> impl Iterator<Item = Gap> {
    let (middle, radius_m) = (from.spot.at.midpoint(to.spot.at).xz(), scene.agent.radius);
    let outward: DVec2 = from.outward.midpoint(to.outward);
    let bends = SWING_RADII.into_iter().map(move |radii| middle + outward * (radii * radius_m));
    bends.map(move |bend| Gap { from: from.spot, to: to.spot, bend: Some(bend) })
}

/// Round something that stands between two samples.
fn swerves(scene: &Scene, [from, to]: [&EdgeSample; 2]) -> impl Iterator<Item = Gap> {
    let [start, end] = [from.spot.at.xz(), to.spot.at.xz()];
    let aside = (end - start).perp().normalize_or_zero() * scene.agent.radius;
    let bends = SWERVE_RADII.into_iter().map(move |radii| start.midpoint(end) + aside * radii);
    bends.map(move |bend| Gap { from: from.spot, to: to.spot, bend: Some(bend) })
}
