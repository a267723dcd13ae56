//! Tells which part of a crouched body's mesh is too low to stand on, by the standing body's mesh.
//!
//! Along plain walls the two contours are simplified differently. So the fields say where they
//! truly differ, and only there does the standing contour cut the triangles and mark them.

use glam::{DVec3, IVec3, Vec3Swizzles};
use navbake_geometry::{convex, triangle};
use navbake_voxel::{STEPS_PER_CELL, Sampling, WalkableField};
use rustc_hash::FxHashSet;

use crate::{TileMesh, Tolerances};

/// One tile as a standing body has it.
#[derive(Clone, Copy)]
pub(crate) struct Standing<'a> {
    /// Where it can be.
    pub field: &'a WalkableField,
    /// The polygons of that, with no areas.
    pub mesh: &'a TileMesh,
}

pub(crate) struct LowGround<'a> {
    crouched: &'a WalkableField,
    standing: Standing<'a>,
    storey_gap: f64,
}

impl<'a> LowGround<'a> {
    pub fn new(crouched: &'a WalkableField, standing: Standing<'a>, limits: &Tolerances) -> Self {
        Self { crouched, standing, storey_gap: limits.storey_gap.into() }
    }

    /// The edges of the standing contour beyond which one can crouch.
    pub fn borders(&self) -> Vec<[IVec3; 2]> {
        let mesh = self.standing.mesh;
        let edges = || {
            mesh.rings()
                .flat_map(convex::sides)
                .filter(|[start, _]| !start.1)
                .map(|[a, b]| [a.0, b.0])
        };
        let all: FxHashSet<[u32; 2]> = edges().collect();
        let contour = edges().filter(|&[a, b]| !all.contains(&[b, a]));
        let ends = contour.map(|edge| edge.map(|vertex| mesh.vertices[vertex as usize]));
        ends.filter(|ends| self.is_low_along(ends.map(DVec3::from))).collect()
    }

    /// Whether a triangle that no border crosses needs crouching.
    pub fn holds(&self, corners: [IVec3; 3]) -> bool {
        let corners @ [a, b, c] = corners.map(DVec3::from);
        let middle = (a + b + c) / 3.0;
        corners.into_iter().any(|corner| self.is_low_along([middle, corner]))
            && !self.stands_at(middle)
    }

    fn stands_at(&self, point: DVec3) -> bool {
        let mesh = self.standing.mesh;
        mesh.rings().any(|ring| {
            let corner = |k: usize| mesh.vertices[ring[k].0 as usize].as_dvec3();
            let height = |k| triangle::height_at([corner(0), corner(k - 1), corner(k)], point.xz());
            (2..ring.len()).filter_map(height).any(|y| (y - point.y).abs() < self.storey_gap)
        })
    }

    /// Looks every half cell.
    fn is_low_along(&self, [from, to]: [DVec3; 2]) -> bool {
        let count = (2.0 * from.xz().distance(to.xz()) / f64::from(STEPS_PER_CELL)).ceil().max(1.0);
        (0..=count as u32).any(|k| self.is_low_near(from.lerp(to, f64::from(k) / count)))
    }

    /// Whether it is low at a corner of the cell that holds a point.
    fn is_low_near(&self, point: DVec3) -> bool {
        let from_origin = point.xz() - Sampling::node_position(glam::IVec2::ZERO).as_dvec2();
        let (field, cell) =
            (self.crouched, (from_origin / f64::from(STEPS_PER_CELL)).floor().as_ivec2());
        let mut spans =
            (cell.y..cell.y + 2).flat_map(|row| field.spans_in_row(row, cell.x..cell.x + 2));
        spans.any(|span| {
            (f64::from(field.height(span)) - point.y).abs() < self.storey_gap
                && field.is_lower_than(self.standing.field, span)
        })
    }
}
