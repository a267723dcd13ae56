//! Gives a simplified contour its heights, with more corners where an edge would leave the ground.

use glam::{IVec2, IVec3, Vec3Swizzles};
use navbake_geometry::exact::rounded;
use navbake_voxel::WalkableField;

use crate::Tolerances;
use crate::contour::{Contour, ContourPoint};
use crate::height_patch::HeightPatch;
use crate::partition::Regions;
use crate::simplify::ContourVertex;

/// A new corner stays this many lattice steps from the ends of its edge.
const END_MARGIN_STEPS: f32 = 8.0;

/// An edge of a region's finished contour.
#[derive(Clone, Copy, Debug)]
pub(crate) struct BorderEdge {
    pub ends: [IVec3; 2],
    pub is_seam: bool,
}

pub(crate) struct Profiler<'a> {
    pub field: &'a WalkableField,
    pub regions: &'a Regions,
    pub patch: &'a HeightPatch,
    pub contour: &'a Contour,
    pub limits: &'a Tolerances,
    /// Whether edges run exactly through their traced points.
    pub is_exact: bool,
    /// Whether detail meshes will follow the ground, so that only seams get more corners.
    pub is_draped: bool,
}

impl Profiler<'_> {
    pub fn border(&self, corners: &[ContourVertex], border: &mut Vec<BorderEdge>) {
        border.clear();
        for from in corners.iter().filter(|corner| corner.is_alive) {
            let to = &corners[from.next as usize];
            let ring = self.contour.rings[from.ring as usize].clone();
            let (first, last) = (from.point as usize - ring.start, to.point as usize - ring.start);
            let points = &self.contour.points[ring];
            let range = first + 1..if last > first { last } else { last + points.len() };
            let ends =
                [self.on_ground(from.at, &points[first]), self.on_ground(to.at, &points[last])];
            self.split(BorderEdge { ends, is_seam: points[first].is_seam }, points, range, border);
        }
    }

    fn on_ground(&self, at: IVec2, near: &ContourPoint) -> IVec3 {
        IVec3::new(at.x, self.regions.height_at(self.field, at, near.span), at.y)
    }

    /// `range` indexes the traced points along the edge, and may wrap round their ring.
    fn split(
        &self,
        edge: BorderEdge,
        points: &[ContourPoint],
        range: std::ops::Range<usize>,
        border: &mut Vec<BorderEdge>,
    ) {
        let Some((index, progress)) = self.worst_point(edge, points, range.clone()) else {
            return border.push(edge);
        };
        let (point, [from, to]) = (&points[index % points.len()], edge.ends);
        let on_edge = from.xz() + rounded((to - from).xz().as_dvec2() * f64::from(progress));
        let middle =
            self.on_ground(if edge.is_seam || self.is_exact { point.at } else { on_edge }, point);
        self.split(BorderEdge { ends: [from, middle], ..edge }, points, range.start..index, border);
        self.split(BorderEdge { ends: [middle, to], ..edge }, points, index + 1..range.end, border);
    }

    /// The traced point that the edge misses by most, if by too much, and how far along it is.
    fn worst_point(
        &self,
        edge: BorderEdge,
        points: &[ContourPoint],
        range: std::ops::Range<usize>,
    ) -> Option<(usize, f32)> {
        if self.patch.is_level() || (self.is_draped && !edge.is_seam) {
            return None;
        }
        let [from, to] = edge.ends;
        let along = (to - from).xz().as_vec2();
        let (per_step, margin) =
            (along / along.length_squared(), END_MARGIN_STEPS / along.length());
        let (mut worst, mut most) = (None, self.limits.contour_height);
        for index in range {
            let point = &points[if index < points.len() { index } else { index - points.len() }];
            let progress = (point.at - from.xz()).as_vec2().dot(per_step);
            let height = self.patch.relative(from.y) + (to.y - from.y) as f32 * progress;
            let node_error = height - self.patch.relative(self.field.height(point.span));
            if node_error.abs() > most && progress > margin && progress < 1.0 - margin {
                let error = self.patch.error_near(point.at, height, self.field, point.span);
                if error > most {
                    (worst, most) = (Some((index, progress)), error);
                }
            }
        }
        worst
    }
}
