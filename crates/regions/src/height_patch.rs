//! The heights of one region as a dense array, and how well a triangle fits them.

use std::ops::Range;

use glam::{IVec2, IVec3, Vec2, Vec3, Vec3Swizzles};
use navbake_voxel::internal::vectorized;
use navbake_voxel::{STEPS_PER_CELL, Sampling, WalkableField};

use crate::Tolerances;
use crate::cells::unbroken;
use crate::partition::{ROW_NODES, Regions, nearest_node};

/// A rough fit looks at about this many nodes. Half or twice as many change the size of the walk meshes
/// by under 0.4%.
const ROUGH_SAMPLES: f32 = 40.0;

/// A region is terrain if more than this share of its nodes lies on a slope. At two thirds, there are
/// 1% more polygons. At 0.15, there are about as many, in slightly more bytes.
const TERRAIN_SHARE: f32 = 1.0 / 3.0;

/// How badly a triangle fits the ground, in lattice steps.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct HeightError {
    /// The sum over all nodes of the error beyond what is free.
    pub excess: f32,
    pub worst: f32,
    /// The best place for a new vertex: a large error, and well inside the triangle.
    pub remedy: Option<IVec3>,
}

/// The ground under one region.
#[derive(Debug, Default)]
pub(crate) struct HeightPatch {
    /// Lattice steps above `origin`; NaN where the region has no span.
    heights: Vec<f32>,
    /// The position of the first slot, and the height that `heights` count from.
    origin: IVec3,
    filled: Vec<Range<usize>>,
    is_level: bool,
}

impl HeightPatch {
    pub fn fill(&mut self, field: &WalkableField, regions: &Regions) {
        self.heights.resize(ROW_NODES * ROW_NODES, f32::NAN);
        self.filled.drain(..).for_each(|slots| self.heights[slots].fill(f32::NAN));
        let corner = Sampling::node_position(field.first_node() - 1);
        let base = regions.rows().next().map_or(0, |(_, spans)| field.height(spans[0]));
        self.origin = IVec3::new(corner.x, base, corner.y);
        let (mut differences, heights) = (0, field.all_heights());
        for (first, spans) in regions.rows() {
            let slots = first..first + spans.len();
            let set = |(slot, height): (&mut f32, i32)| {
                differences |= height - base;
                *slot = (height - base) as f32;
            };
            let own = self.heights[slots.clone()].iter_mut();
            match unbroken(spans) {
                Some(range) => own.zip(heights[range].iter().copied()).for_each(set),
                None => own.zip(spans.iter().map(|&span| heights[span as usize])).for_each(set),
            }
            self.filled.push(slots);
        }
        self.is_level = differences == 0;
    }

    pub fn is_level(&self) -> bool {
        self.is_level
    }

    /// Whether it rolls, rather than being floors with some ramps and stairs between them.
    pub fn is_terrain(&self) -> bool {
        let slopes = |slot: usize, stride: usize| {
            let [before, here, after] =
                [slot - stride, slot, slot + stride].map(|it| self.heights[it]);
            (here - before) * (after - here) > 0.0
        };
        let slots = || self.filled.iter().flat_map(|slots| slots.clone().step_by(4));
        let sloping = || slots().filter(|&slot| slopes(slot, 1) || slopes(slot, ROW_NODES)).count();
        !self.is_level && sloping() as f32 > TERRAIN_SHARE * slots().count() as f32
    }

    /// At least the lattice steps from its lowest node to its highest.
    pub fn relief(&self) -> f32 {
        let heights = self.filled.iter().flat_map(|slots| &self.heights[slots.clone()]);
        2.0 * heights
            .fold(0.0, |most, height| if height.abs() > most { height.abs() } else { most })
    }

    /// A point of the tile at the height between the nodes around it, if the region has those.
    #[inline]
    pub fn onto_ground(&self, point: IVec2) -> Option<IVec3> {
        let local = point - self.origin.xz();
        let (cell, t) =
            (local / STEPS_PER_CELL, (local % STEPS_PER_CELL).as_vec2() / STEPS_PER_CELL as f32);
        let slot = cell.y as usize * ROW_NODES + cell.x as usize;
        let mix = |a: f32, b: f32, t: f32| if t == 0.0 { a } else { a + (b - a) * t };
        let in_row = |slot: usize| mix(self.heights[slot], self.heights[slot + 1], t.x);
        let height = mix(in_row(slot), in_row(slot + ROW_NODES), t.y);
        let rounded = (height + 0.5_f32.copysign(height)) as i32;
        height.is_finite().then(|| IVec3::new(point.x, self.origin.y + rounded, point.y))
    }

    /// What counts of an error at a point of the tile.
    #[inline]
    pub fn error_at(&self, point: IVec2, error: f32) -> f32 {
        let local =
            (Sampling::node_position(nearest_node(point)) - self.origin.xz()) / STEPS_PER_CELL;
        self.beyond_steps(local.y as usize * ROW_NODES + local.x as usize, error)
    }

    /// How far `height` is from the ground at the node nearest to a point.
    #[inline]
    pub fn error_near(&self, point: IVec2, height: f32, field: &WalkableField, span: u32) -> f32 {
        let ground = field.height_near(span, point - Sampling::node_position(field.node(span)));
        self.error_at(point, height - self.relative(ground))
    }

    /// A height as [`Self::error_near`] takes it.
    pub fn relative(&self, height: i32) -> f32 {
        (height - self.origin.y) as f32
    }

    /// Beside a step, any height between its foot and its top is right, or the mesh would chase
    /// every tread of a stair. The second difference finds steps and ignores slopes.
    #[inline]
    fn beyond_steps(&self, slot: usize, error: f32) -> f32 {
        let bend = |stride: usize| {
            self.heights[slot - stride] + self.heights[slot + stride] - 2.0 * self.heights[slot]
        };
        let toward_error = |bend: f32| if error > 0.0 { bend } else { -bend };
        let allowed = toward_error(bend(1)).max(toward_error(bend(ROW_NODES))).max(0.0);
        (error.abs() - allowed).max(0.0)
    }

    /// An estimate from a few dozen nodes.
    pub fn rough_height_error(&self, triangle: [IVec3; 3], limits: &Tolerances) -> HeightError {
        let facet = RasterTriangle::new(triangle, self.origin);
        self.height_error(&facet, (facet.area / ROUGH_SAMPLES).sqrt() as usize + 1, limits)
    }

    /// The height error over every node, unless none is off by more than is ever allowed.
    pub fn gross_height_error(
        &self,
        triangle: [IVec3; 3],
        limits: &Tolerances,
    ) -> Option<HeightError> {
        let facet = RasterTriangle::new(triangle, self.origin);
        let is_gross = vectorized(
            #[inline(always)]
            || {
                let mut is_gross = false;
                for (row, columns) in facet.rows(1) {
                    let start = facet.height_at(Vec2::new(columns.start as f32, row as f32));
                    for (k, height) in self.heights[row * ROW_NODES..][columns].iter().enumerate() {
                        is_gross |= (start + facet.gradient.x * (k as i32 as f32) - height).abs()
                            > limits.worst_height;
                    }
                    if is_gross {
                        break;
                    }
                }
                is_gross
            },
        );
        is_gross.then(|| self.height_error(&facet, 1, limits))
    }

    fn height_error(
        &self,
        facet: &RasterTriangle,
        stride: usize,
        limits: &Tolerances,
    ) -> HeightError {
        let (mut height_error, mut best_merit) = (HeightError::default(), 0.0);
        for (row, columns) in facet.rows(stride) {
            for column in (columns.start.next_multiple_of(stride)..columns.end).step_by(stride) {
                let (slot, node) = (row * ROW_NODES + column, Vec2::new(column as f32, row as f32));
                let error = facet.height_at(node) - self.heights[slot];
                if error.abs() > limits.free_height {
                    let error = self.beyond_steps(slot, error);
                    height_error.excess += (error - limits.free_height).max(0.0);
                    height_error.worst = height_error.worst.max(error);
                    let merit = error * (facet.depth(node) + 0.5).min(3.0);
                    if merit > best_merit {
                        let offset = IVec3::new(column as i32, 0, row as i32) * STEPS_PER_CELL;
                        height_error.remedy =
                            Some(self.origin + offset.with_y(self.heights[slot] as i32));
                        best_merit = merit;
                    }
                }
            }
        }
        height_error.excess *= (stride * stride) as f32;
        height_error
    }
}

/// A triangle with X and Z in slots and Y as [`HeightPatch::heights`] has it.
struct RasterTriangle {
    /// In order of Z.
    corners: [Vec3; 3],
    gradient: Vec2,
    /// In cells.
    area: f32,
    /// For each side, the distance from it as a linear function of X, Z and 1.
    sides: [Vec3; 3],
}

impl RasterTriangle {
    fn new(triangle: [IVec3; 3], origin: IVec3) -> Self {
        let cell = STEPS_PER_CELL as f32;
        let mut corners =
            triangle.map(|corner| (corner - origin).as_vec3() / Vec3::new(cell, 1.0, cell));
        let [a, b, c] = corners;
        let normal = (b - a).cross(c - a);
        let sides = [(a, b), (b, c), (c, a)].map(|(from, to)| {
            let inward = (to - from).xz().perp().normalize();
            inward.extend(-inward.dot(from.xz()))
        });
        corners.sort_unstable_by(|a, b| a.z.total_cmp(&b.z));
        Self { corners, gradient: -normal.xz() / normal.y, area: normal.y.abs() / 2.0, sides }
    }

    #[inline]
    fn height_at(&self, point: Vec2) -> f32 {
        self.corners[0].y + self.gradient.dot(point - self.corners[0].xz())
    }

    /// The distance from a point to the nearest side.
    #[inline]
    fn depth(&self, point: Vec2) -> f32 {
        let [a, b, c] = self.sides.map(|side| side.dot(point.extend(1.0)));
        a.min(b).min(c)
    }

    /// Every `stride`th row, with its columns that are inside the triangle.
    #[inline]
    fn rows(&self, stride: usize) -> impl Iterator<Item = (usize, Range<usize>)> {
        let [a, b, c] = self.corners;
        let slant = |from: Vec3, to: Vec3| (to.x - from.x) / (to.z - from.z);
        let (long, first, second) = (slant(a, c), slant(a, b), slant(b, c));
        let after = |coordinate: f32| ((coordinate as i32 + 1) as usize).min(ROW_NODES - 1);
        (after(a.z).next_multiple_of(stride)..after(c.z)).step_by(stride).map(move |row| {
            let z = row as f32;
            let one = after(a.x + long * (z - a.z));
            let other =
                after(if z <= b.z { a.x + first * (z - a.z) } else { b.x + second * (z - b.z) });
            (row, one.min(other)..one.max(other))
        })
    }
}
