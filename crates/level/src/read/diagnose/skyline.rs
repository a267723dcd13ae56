//! Looks straight down on a level, to tell which way round its faces are.
//!
//! Areas cannot tell for a level built of solids, which has as many faces that look down as up.
//! But from above one sees the tops of solids, and those must face up.

use glam::{DVec2, DVec3, Vec3Swizzles};
use navbake_geometry::{flat::to_3d, triangle};
use rayon::prelude::*;

use crate::level::{Level, corners};
use crate::read::shells::LOWEST_ROOM_M;

/// Lines of sight along each side of the level.
const SIDE: usize = 32;

/// The heights of the highest faces that one line of sight meets.
#[derive(Clone, Copy)]
struct Sight {
    facing_up: f64,
    facing_down: f64,
}

impl Sight {
    const EMPTY: Self = Self { facing_up: f64::NEG_INFINITY, facing_down: f64::NEG_INFINITY };

    fn merge(self, other: Self) -> Self {
        let facing_up = self.facing_up.max(other.facing_up);
        Self { facing_up, facing_down: self.facing_down.max(other.facing_down) }
    }

    fn meets_anything(&self) -> bool {
        self.facing_up.max(self.facing_down).is_finite()
    }

    /// Whether the first thing seen is the back of a face that is no room's ceiling.
    fn is_inside_out(&self) -> bool {
        /// In metres. The two sides of a sheet are no further apart.
        const SHEET: f64 = 0.005;
        let gap = self.facing_down - self.facing_up;
        gap > SHEET && (gap < LOWEST_ROOM_M || gap.is_infinite())
    }
}

/// The share of the level, seen from above, that shows its inside. NaN if nothing is seen.
///
/// `low` and `high` are the corners of its bounding box.
pub(crate) fn inside_out_share(level: &Level, low: DVec3, high: DVec3) -> f64 {
    const BLOCK: usize = 1 << 15;
    let scale = SIDE as f64 / (high - low).xz();
    let look_at = |block: &[[u32; 3]]| {
        let mut sights = vec![Sight::EMPTY; SIDE * SIDE];
        let place = |corner: DVec3| to_3d((corner - low).xz() * scale).with_y(corner.y);
        for &triangle in block {
            let [a, b, c] = corners(&level.vertices, triangle);
            meet(&mut sights, [place(a), place(b), place(c)]);
        }
        sights
    };
    let merge = |a: Vec<Sight>, b| a.into_iter().zip(b).map(|(a, b)| a.merge(b)).collect();
    let sights = level.triangles.par_chunks(BLOCK).map(look_at).reduce_with(merge);
    let count = |test: fn(&Sight) -> bool| sights.iter().flatten().filter(|s| test(s)).count();
    count(Sight::is_inside_out) as f64 / count(Sight::meets_anything) as f64
}

/// Notes a triangle in the lines that meet it. There is one in the middle of each unit square.
#[inline(always)]
fn meet(sights: &mut [Sight], corners @ [a, b, c]: [DVec3; 3]) {
    let (low, high) = (a.xz().min(b.xz()).min(c.xz()), a.xz().max(b.xz()).max(c.xz()));
    let (first, end) = ((low + 0.5).as_uvec2(), (high + 0.5).as_uvec2());
    for row in first.y..end.y {
        for column in first.x..end.x {
            let line = DVec2::new(column.into(), row.into()) + 0.5;
            let Some(height) = triangle::height_at(corners, line) else { continue };
            let sight = &mut sights[row as usize * SIDE + column as usize];
            let faces_up = triangle::normal(corners).y > 0.0;
            let top = if faces_up { &mut sight.facing_up } else { &mut sight.facing_down };
            *top = top.max(height);
        }
    }
}
