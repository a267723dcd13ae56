//! Finds the ground that was baked on a sky box, so that a picture can leave it out.
//!
//! A baked file holds no level, so this goes by the islands alone. A lid is ground with nothing on
//! it, which lies above all other ground, covers much of it, and has no link to it. The flat roof of
//! a closed building is one too, and hides as much.

use navbake_geometry::{convex, flat};
use navbake_model::{DVec3, Nav};
use rustc_hash::FxHashSet;

use crate::drawing::{Drawing, Face};
use crate::geometry::bounds;

/// The share of the ground below that a lid covers. The walkable cap of a dome covers half.
const LEAST_COVER: f64 = 0.45;
/// The share of its convex hull that a lid fills. The tops of scattered towers fill less.
const LEAST_FILL: f64 = 0.6;
/// A lid this low for its width is a field over a cellar, unless what it hides is large.
const LEAST_LID_GAP_PER_WIDTH: f64 = 0.05;
const LARGE_SHARE: f64 = 0.25;
/// A sky box's floor lies far below the level, both in metres and for its width. The floor of a
/// hall with platforms has the same shape, only nearer, and to hide that is the worse mistake.
const LEAST_FLOOR_GAP_M: f64 = 20.0;
const LEAST_FLOOR_GAP_PER_WIDTH: f64 = 0.2;
/// It is also this many times as wide as the level: under a lid that matches it, and with none.
const LEAST_FLOOR_WIDTHS_WITH_LID: f64 = 2.0;
const LEAST_FLOOR_WIDTHS: f64 = 6.0;
/// Areas that differ by less than this share are the same.
const TWIN_SHARE: f64 = 0.05;
/// Outlines, heights and probes match within this.
const SLACK_M: f64 = 0.5;

/// Marks the places that lie on the lid or the floor of a sky box.
pub(crate) fn mark(drawing: &mut Drawing, nav: &Nav) {
    // From the side, nothing covers anything.
    if nav.tiles.is_some() {
        return;
    }
    let islands = islands(drawing, nav);
    let lids = lid_count(&islands);
    let floor = islands.last().filter(|_| ends_in_floor(&islands, lids));
    let sky: FxHashSet<u32> = islands[..lids].iter().chain(floor).map(|it| it.number).collect();
    drawing.places.iter_mut().for_each(|place| place.is_sky = sky.contains(&place.island));
}

#[derive(Default)]
struct Island<'a> {
    number: u32,
    /// Each with its area in square metres.
    faces: Vec<(&'a Face, f64)>,
    area_m2: f64,
    low: DVec3,
    high: DVec3,
    /// The islands that a link joins it to, either way.
    linked: Vec<u32>,
    has_probe: bool,
}

/// The highest first.
fn islands<'a>(drawing: &'a Drawing, nav: &Nav) -> Vec<Island<'a>> {
    let island_of = |place: u32| drawing.places[place as usize].island;
    let count = drawing.places.iter().map(|place| place.island + 1).max().unwrap_or(0);
    let empty = |number| Island { number, low: DVec3::MAX, high: DVec3::MIN, ..Island::default() };
    let mut islands: Vec<Island> = (0..count).map(empty).collect();
    for face in &drawing.faces {
        let area_m2 = face.area_m2();
        let island = &mut islands[island_of(face.place) as usize];
        island.faces.push((face, area_m2));
        island.area_m2 += area_m2;
        island.include(&face.corners);
    }
    // Only its edges reach the top of a room.
    drawing.edges.iter().for_each(|it| islands[island_of(it.place) as usize].include(&it.ends));
    for [from, to] in drawing.arcs.iter().map(|arc| arc.places.map(island_of)) {
        islands[from as usize].linked.push(to);
        islands[to as usize].linked.push(from);
    }
    for probe in nav.prune.probes.iter().map(|&probe| nav.frame.to_bake(probe)) {
        for island in &mut islands {
            island.has_probe |= probe.clamp(island.low, island.high).distance(probe) <= SLACK_M;
        }
    }
    islands.sort_by(|a, b| b.high.y.total_cmp(&a.high.y));
    islands
}

/// How many of the highest islands are lids. One may be in several pieces, and lie under another.
fn lid_count(islands: &[Island]) -> usize {
    let (mut count, mut lowest_m) = (0, f64::INFINITY);
    for end in 1..islands.len() {
        let (above, below) = (&islands[count..end], &islands[end..]);
        let newest = &islands[end - 1];
        if !newest.is_bare() || above.iter().rev().skip(1).any(|it| newest.surrounds(it)) {
            break;
        }
        lowest_m = lowest_m.min(newest.low.y);
        if lowest_m > below[0].high.y + SLACK_M && is_lid(above, below) {
            count = end;
        }
    }
    count
}

fn is_lid(above: &[Island], below: &[Island]) -> bool {
    let (lid_m2, below_m2) = (area_m2(above), area_m2(below));
    let is_storey = below.len() > 1 && below[..2].iter().all(|it| are_twins(it.area_m2, lid_m2));
    let gap_m = mean_height_m(above) - mean_height_m(below);
    let is_field =
        gap_m < LEAST_LID_GAP_PER_WIDTH * lid_m2.sqrt() && below_m2 < LARGE_SHARE * lid_m2;
    if is_storey || is_field || !is_unlinked(above) {
        return false;
    }
    let outline = convex::hull(above.iter().flat_map(Island::corners).collect());
    lid_m2 >= LEAST_FILL * plan_area_m2(&outline)
        && covered_m2(&outline, below) >= LEAST_COVER * below_m2
}

/// Whether the lowest island is the floor of a sky box.
fn ends_in_floor(islands: &[Island], lid_count: usize) -> bool {
    let (lids, rest) = islands.split_at(lid_count);
    let Some((floor, inside @ [_, ..])) = rest.split_last() else { return false };
    let [low, high] = bounds(inside.iter().flat_map(|it| [it.low, it.high]));
    let (gap_m, width_m) = (low.y - floor.high.y, floor.area_m2.sqrt());
    let is_its_lid =
        |lid: &Island| floor.area_m2 >= LEAST_FILL * lid.area_m2 && lid.surrounds(floor);
    let has_lid = lids.iter().any(is_its_lid);
    let least_widths = if has_lid { LEAST_FLOOR_WIDTHS_WITH_LID } else { LEAST_FLOOR_WIDTHS };
    gap_m >= LEAST_FLOOR_GAP_M.max(LEAST_FLOOR_GAP_PER_WIDTH * width_m)
        && width_m >= least_widths * (high - low).with_y(0.0).max_element()
        && inside.iter().all(|it| floor.surrounds(it))
        && is_unlinked(std::slice::from_ref(floor))
        && floor.is_bare()
}

impl Island<'_> {
    fn include(&mut self, points: &[DVec3]) {
        for &point in points {
            (self.low, self.high) = (self.low.min(point), self.high.max(point));
        }
    }

    fn corners(&self) -> impl Iterator<Item = DVec3> {
        self.faces.iter().flat_map(|(face, _)| face.corners.iter().copied())
    }

    /// Whether the other's box lies within its own, seen from above.
    fn surrounds(&self, other: &Self) -> bool {
        (self.low - other.low).max(other.high - self.high).with_y(0.0).max_element() <= SLACK_M
    }

    /// Whether it has no probe, and no hole where something stands on it. Each hole takes one off
    /// its Euler characteristic.
    fn is_bare(&self) -> bool {
        let key = |corner: DVec3| [corner.x, corner.z].map(f64::to_bits);
        let vertices: FxHashSet<_> = self.corners().map(key).collect();
        let sides = self.faces.iter().flat_map(|(face, _)| convex::sides(&face.corners));
        let edges: FxHashSet<_> =
            sides.map(|ends| ends.map(key)).map(|[a, b]| [a.min(b), a.max(b)]).collect();
        !self.has_probe && vertices.len() + self.faces.len() > edges.len()
    }
}

/// Whether no link joins these islands to any other.
fn is_unlinked(islands: &[Island]) -> bool {
    let own: FxHashSet<u32> = islands.iter().map(|it| it.number).collect();
    islands.iter().flat_map(|it| &it.linked).all(|other| own.contains(other))
}

fn are_twins(a_m2: f64, b_m2: f64) -> bool {
    (a_m2 - b_m2).abs() <= TWIN_SHARE * a_m2.max(b_m2)
}

fn area_m2(islands: &[Island]) -> f64 {
    islands.iter().map(|it| it.area_m2).sum()
}

fn mean_height_m(islands: &[Island]) -> f64 {
    let moment: f64 = islands.iter().map(|it| it.area_m2 * it.low.y.midpoint(it.high.y)).sum();
    moment / area_m2(islands)
}

fn plan_area_m2(ring: &[DVec3]) -> f64 {
    convex::sides(ring).map(|[a, b]| flat::cross(a - ring[0], b - ring[0])).sum::<f64>().abs() / 2.0
}

/// About how much of the islands lies within a convex outline: each face counts by its corners.
fn covered_m2(outline: &[DVec3], islands: &[Island]) -> f64 {
    let is_covered = |&&corner: &&DVec3| {
        flat::distance(convex::nearest_in(convex::sides(outline), corner), corner) <= SLACK_M
    };
    let covered = |&(face, area_m2): &(&Face, f64)| {
        area_m2 * face.corners.iter().filter(is_covered).count() as f64 / face.corners.len() as f64
    };
    islands.iter().flat_map(|it| &it.faces).map(covered).sum()
}
