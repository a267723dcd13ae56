//! A spatial hash of points seen from above, which is made anew in every step.

use glam::{DVec3, I64Vec2, Vec3Swizzles};

#[derive(Clone, Debug, Default)]
pub(super) struct Grid {
    side_m: f64,
    /// For each bucket, the last entry that was put into it.
    buckets: Vec<u32>,
    entries: Vec<Entry>,
}

#[derive(Clone, Copy, Debug)]
struct Entry {
    square: I64Vec2,
    item: u32,
    /// The entry before it in its bucket.
    before: u32,
}

const NONE: u32 = u32::MAX;

impl Grid {
    /// Indexes some numbered points, for searches that reach at most `reach_m`. Those in a throng reach half as far,
    /// and squares of that size spare them most of the points that they do not want.
    pub fn fill(&mut self, points: impl Iterator<Item = (usize, DVec3)> + Clone, reach_m: f64) {
        self.side_m = reach_m / 2.0;
        self.buckets.clear();
        self.buckets.resize((4 * points.clone().count()).next_power_of_two(), NONE);
        self.entries.clear();
        for (item, point) in points {
            let square = self.square_of(point);
            let bucket = self.bucket_of(square);
            let before = std::mem::replace(&mut self.buckets[bucket], self.entries.len() as u32);
            self.entries.push(Entry { square, item: item as u32, before });
        }
    }

    /// Visits at least the points within `reach_m` of a position, each once.
    #[inline]
    pub fn for_each_near(&self, position: DVec3, reach_m: f64, mut visit: impl FnMut(usize)) {
        let [low, high] =
            [position - reach_m, position + reach_m].map(|corner| self.square_of(corner));
        for square in
            (low.y..=high.y).flat_map(|z| (low.x..=high.x).map(move |x| I64Vec2::new(x, z)))
        {
            let mut next = self.buckets[self.bucket_of(square)];
            while let Some(entry) = self.entries.get(next as usize) {
                if entry.square == square {
                    visit(entry.item as usize);
                }
                next = entry.before;
            }
        }
    }

    fn square_of(&self, point: DVec3) -> I64Vec2 {
        // Rounding toward zero makes the squares along the axes twice as wide, which does no harm.
        (point.xz() / self.side_m).as_i64vec2()
    }

    fn bucket_of(&self, square: I64Vec2) -> usize {
        const LARGE_PRIMES: I64Vec2 = I64Vec2::new(73_856_093, 19_349_663);
        let mixed = square.wrapping_mul(LARGE_PRIMES);
        (mixed.x ^ mixed.y) as usize & (self.buckets.len() - 1)
    }
}
