//! Measures the overall shape of a level.

use glam::DVec3;
use rayon::prelude::*;

use crate::level::{Level, corners};

/// Sums over a level's triangles, in bake space.
#[derive(Default)]
pub(crate) struct Survey {
    pub low: DVec3,
    pub high: DVec3,
    /// Square metres that face within 45 degrees of each axis, and of its opposite.
    pub facing_positive: DVec3,
    pub facing_negative: DVec3,
    /// The upright triangles if Y is up, and if Z is.
    pub walls: [Walls; 2],
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Walls {
    pub count: usize,
    /// Those higher than a storey. In centimetres, even a kerb is.
    pub tall: usize,
}

impl Survey {
    /// The level must have a triangle.
    pub fn of(level: &Level) -> Self {
        /// Sums are taken over blocks of a fixed size, so that threads cannot change their rounding.
        const BLOCK: usize = 1 << 15;
        let corner = level.triangle(0)[0];
        let empty = || Self { low: corner, high: corner, ..Self::default() };
        let survey_block = |block: &[[u32; 3]]| {
            let mut survey = empty();
            for &triangle in block {
                survey.add(corners(&level.vertices, triangle));
            }
            survey
        };
        let blocks: Vec<_> = level.triangles.par_chunks(BLOCK).map(survey_block).collect();
        blocks.into_iter().fold(empty(), Self::merge)
    }

    fn merge(self, other: Self) -> Self {
        let walls = |i: usize| Walls {
            count: self.walls[i].count + other.walls[i].count,
            tall: self.walls[i].tall + other.walls[i].tall,
        };
        Self {
            low: self.low.min(other.low),
            high: self.high.max(other.high),
            facing_positive: self.facing_positive + other.facing_positive,
            facing_negative: self.facing_negative + other.facing_negative,
            walls: [walls(0), walls(1)],
        }
    }

    #[inline(always)]
    fn add(&mut self, [a, b, c]: [DVec3; 3]) {
        // In metres. Most walls of a level at the right scale are cut into triangles that are lower.
        const STOREY: f64 = 4.0;
        let (low, high) = (a.min(b).min(c), a.max(b).max(c));
        (self.low, self.high) = (self.low.min(low), self.high.max(high));
        let area = (b - a).cross(c - a) / 2.0;
        let (squares, whole) = (area * area, area.length_squared());
        let aligned = DVec3::select(squares.cmpgt(DVec3::splat(whole / 2.0)), area, DVec3::ZERO);
        self.facing_positive += aligned.max(DVec3::ZERO);
        self.facing_negative -= aligned.min(DVec3::ZERO);
        for (walls, axis) in self.walls.iter_mut().zip([1, 2]) {
            let upright = squares[axis] < 0.01 * whole;
            walls.count += usize::from(upright);
            walls.tall += usize::from(upright & (high[axis] - low[axis] > STOREY));
        }
    }

    pub fn facing(&self) -> DVec3 {
        self.facing_positive + self.facing_negative
    }
}
