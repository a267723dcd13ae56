//! Drapes a polygon over the ground: gives its edges points, and triangles a detail mesh between them.

use glam::{IVec3, Vec3Swizzles};
use navbake_geometry::convex;
use navbake_geometry::exact::{rounded, turn};
use navbake_voxel::STEPS_PER_CELL;

use crate::convex::is_flat;
use crate::height_patch::HeightPatch;
use crate::profile::BorderEdge;
use crate::triangles::Triangles;
use crate::{Tolerances, delaunay, detail};

/// Buffers that are kept from one polygon to the next.
#[derive(Debug, Default)]
pub(crate) struct Draper {
    border: Vec<BorderEdge>,
    triangles: Triangles,
    corners: Vec<IVec3>,
    /// The ground along one edge, about a cell apart, each with its fraction of the way.
    samples: Vec<(f32, IVec3)>,
    points: Vec<IVec3>,
}

impl Draper {
    /// The triangles of a ring's detail mesh, which are none if its fan fits. Both run as in a
    /// [`TileMesh`](crate::TileMesh). `None` if the ring is too thin to have points on its edges.
    pub fn drape(
        &mut self,
        ring: &[(u32, bool)],
        vertices: &[IVec3],
        patch: &HeightPatch,
        limits: &Tolerances,
    ) -> Option<Vec<[IVec3; 3]>> {
        self.border.clear();
        self.corners.clear();
        for [(from, is_seam), (to, _)] in convex::sides(ring) {
            let ends = [to, from].map(|vertex| vertices[vertex as usize]);
            self.corners.push(ends[1]);
            // The corners on a seam follow the ground already.
            self.follow_edge(ends, is_seam, patch, limits);
        }
        if self.border.len() == ring.len() && self.fan_fits(patch, limits) {
            return Some(Vec::new());
        }
        delaunay::triangulate(&self.border, &mut self.triangles)?;
        detail::follow_ground(&mut self.triangles, patch, limits);
        Some(self.triangles.all().map(|[a, b, c]| [a, c, b]).collect())
    }

    fn fan_fits(&self, patch: &HeightPatch, limits: &Tolerances) -> bool {
        let mut fan = self.corners[1..].windows(2).map(|it| [self.corners[0], it[1], it[0]]);
        fan.all(|corners @ [a, b, c]| match turn(a.xz(), b.xz(), c.xz()) {
            0 => is_flat(&self.corners, limits.merge_height / 2.0),
            _ => detail::misfit(corners, patch.rough_height_error(corners, limits), patch, limits)
                .is_none(),
        })
    }

    /// It works from the same end for both of the edge's polygons, so that they get the same points.
    fn follow_edge(
        &mut self,
        ends: [IVec3; 2],
        is_seam: bool,
        patch: &HeightPatch,
        limits: &Tolerances,
    ) {
        let is_reversed = ends[0].to_array() > ends[1].to_array();
        let [from, to] = if is_reversed { [ends[1], ends[0]] } else { ends };
        let along = (to - from).xz().as_dvec2();
        let count = if is_seam { 1 } else { (along.length() as i32 / STEPS_PER_CELL).max(1) };
        let on_ground = |k: i32| {
            let t = f64::from(k) / f64::from(count);
            Some((t as f32, patch.onto_ground(from.xz() + rounded(along * t))?))
        };
        self.samples.clear();
        self.samples.extend([(0.0, from)].into_iter().chain((1..count).filter_map(on_ground)));
        self.samples.push((1.0, to));
        self.points.clear();
        self.points.push(from);
        keep_bends(&self.samples, patch, limits.contour_height, &mut self.points);
        if is_reversed {
            self.points.reverse();
        }
        self.border.extend(self.points.array_windows().map(|&ends| BorderEdge { ends, is_seam }));
    }
}

/// Douglas and Peucker's method, in height. It adds the last sample, but not the first.
fn keep_bends(
    samples: &[(f32, IVec3)],
    patch: &HeightPatch,
    tolerance: f32,
    kept: &mut Vec<IVec3>,
) {
    let [(start, from), inner @ .., (end, to)] = samples else { return };
    let rise = (to.y - from.y) as f32 / (end - start);
    let (mut worst, mut most) = (None, tolerance);
    for (index, &(t, point)) in (1..).zip(inner) {
        let error = (from.y - point.y) as f32 + rise * (t - start);
        if error.abs() > most && patch.error_at(point.xz(), error) > most {
            (worst, most) = (Some(index), patch.error_at(point.xz(), error));
        }
    }
    match worst {
        None => kept.push(*to),
        Some(index) => {
            keep_bends(&samples[..=index], patch, tolerance, kept);
            keep_bends(&samples[index..], patch, tolerance, kept);
        }
    }
}
