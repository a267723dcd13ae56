//! Walking a line across a detail mesh, from each triangle to its neighbour.

use glam::DVec3;
use navbake_geometry::flat;
use navbake_model::{Detail, Lattice};

const OUTSIDE: u32 = u32::MAX;

/// A triangle as it is entered over one of its edges.
#[derive(Clone, Copy, Debug)]
struct Entry {
    apex: u32,
    /// The entries beyond its other edges: the one left of the apex, and the one right of it.
    beyond: [u32; 2],
}

/// One polygon's detail mesh, in its map's metres.
#[derive(Debug)]
pub(crate) struct Creases {
    points: Box<[DVec3]>,
    rim_count: usize,
    /// Those over the edges of the rim come first, in its order.
    entries: Box<[Entry]>,
}

impl Creases {
    pub fn new(detail: &Detail, lattice: Lattice) -> Self {
        let rim_count = detail.rim().len() as u32;
        let key = |a: u32, b: u32| (a >= rim_count || b != (a + 1) % rim_count, a, b);
        let turns =
            detail.triangles().iter().flat_map(|&[a, b, c]| [[a, b, c], [b, c, a], [c, a, b]]);
        let mut turns: Vec<[u32; 3]> = turns.collect();
        turns.sort_unstable_by_key(|&[a, b, _]| key(a, b));
        let over = |a, b| {
            turns
                .binary_search_by_key(&key(a, b), |it| key(it[0], it[1]))
                .map_or(OUTSIDE, |k| k as u32)
        };
        let entry =
            |&[a, b, apex]: &[u32; 3]| Entry { apex, beyond: [over(a, apex), over(apex, b)] };
        Self {
            points: detail.points().iter().map(|&point| lattice.to_metres(point)).collect(),
            rim_count: rim_count as usize,
            entries: turns.iter().map(entry).collect(),
        }
    }

    #[inline]
    pub fn prefetch(&self) {
        crate::prefetch::list(&self.points);
        crate::prefetch::list(&self.entries);
    }

    /// Lists in order where the line of a way crosses edges, each with its fraction of the way. It
    /// goes no further than the first crossing beyond the way's end.
    pub fn cross(&self, [from, to]: [DVec3; 2], crossings: &mut Vec<(f64, DVec3)>) {
        let heading = to - from;
        let per_m2 = flat::dot(heading, heading).recip();
        let sided = |point: DVec3| (flat::cross(heading, point - from), point);
        let (mut left, mut passes) = (sided(self.points[0]), 0);
        for edge in 0..self.rim_count {
            let right = sided(self.points[if edge + 1 == self.rim_count { 0 } else { edge + 1 }]);
            let (mut ends, mut entry) = ([left, right], edge as u32);
            if std::mem::replace(&mut left, right).0 <= 0.0 || right.0 > 0.0 {
                continue;
            }
            passes += 1;
            // Triangles that overlap, which no bake makes, could lead round in a circle.
            for _ in 0..self.entries.len() {
                let point = ends[0].1.lerp(ends[1].1, ends[0].0 / (ends[0].0 - ends[1].0));
                let t = flat::dot(point - from, heading) * per_m2;
                crossings.push((t, point));
                let Some(next) = self.entries.get(entry as usize).filter(|_| t < 1.0) else {
                    break;
                };
                let apex = sided(self.points[next.apex as usize]);
                let is_left = apex.0 > 0.0;
                (ends[usize::from(!is_left)], entry) = (apex, next.beyond[usize::from(is_left)]);
            }
        }
        // Rounding leaves a rim with dents, so a line along it may come in more than once.
        if passes > 1 {
            crossings.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        }
    }
}
