//! Makes a triangulation's edges follow the borders of areas and of low ground, and marks its triangles.
//!
//! An edge that crosses a border is turned where the ground is flat enough for that, and otherwise
//! split. New vertices are rounded to the lattice, so a step that would leave a triangle with no
//! area is left out; what then lies on the wrong side is a sliver a step or two wide.

use glam::{DVec2, DVec3, IVec3, Vec3Swizzles};
use navbake_areas::{AreaMap, Border, Mark};
use navbake_geometry::exact::turn;
use navbake_geometry::{Bounds, segment, triangle};
use navbake_model::Lattice;

use crate::Tolerances;
use crate::convex::is_flat;
use crate::triangles::{Triangles, next, previous};

/// A vertex this many lattice steps from a border is on it.
const ON_LINE_STEPS: f64 = 1.5;

/// The areas of one tile.
pub(crate) struct TileAreas<'a> {
    pub map: &'a AreaMap<'a>,
    pub borders: Vec<Border>,
    pub lattice: Lattice,
}

/// Cuts along the borders of areas, and along those of low ground, which are in lattice steps.
pub(crate) fn cut(
    triangles: &mut Triangles,
    areas: Option<&TileAreas>,
    low_borders: &[[IVec3; 2]],
    limits: &Tolerances,
) {
    if areas.is_none() && low_borders.is_empty() {
        return;
    }
    // From here on, a crease is an edge along a border.
    triangles.edges.iter_mut().for_each(|edge| edge.is_crease = false);
    areas.inspect(|areas| areas.cut(triangles, limits));
    let near = Bounds::of(triangles.vertices.iter().map(|at| at.as_dvec3()))
        .grown(DVec3::Y * f64::from(limits.storey_gap));
    for ends in low_borders.iter().map(|ends| ends.map(DVec3::from)) {
        let line = Line::new(ends.map(|end| end.xz()));
        if Bounds::of(ends).touches(near) && line.length > 2.0 * ON_LINE_STEPS {
            line.cut(triangles, limits);
        }
    }
}

impl TileAreas<'_> {
    fn cut(&self, triangles: &mut Triangles, limits: &Tolerances) {
        let corners = triangles.vertices.iter().map(|&at| self.lattice.to_metres(at));
        let Bounds { min: low, max: high } =
            Bounds::of(corners).grown(DVec3::splat(limits.ground_reach_m));
        for &Border { ends: [a, b], heights, .. } in &self.borders {
            let is_near = heights[0] <= high.y
                && heights[1] >= low.y
                && a.min(b).cmple(high.xz()).all()
                && a.max(b).cmpge(low.xz()).all();
            let line = Line::new([a, b].map(|end| end / self.lattice.horizontal_m));
            if is_near && line.length > 2.0 * ON_LINE_STEPS {
                line.cut(triangles, limits);
            }
        }
    }

    /// The mark of a triangle.
    pub fn mark(&self, corners: [IVec3; 3], limits: &Tolerances) -> Mark {
        let [a, b, c] = corners.map(|at| self.lattice.to_metres(at));
        self.map.mark_at((a + b + c) / 3.0, limits.ground_reach_m)
    }
}

/// A border in lattice steps.
struct Line {
    ends: [DVec2; 2],
    heading: DVec2,
    length: f64,
}

impl Line {
    fn new(ends: [DVec2; 2]) -> Self {
        let (heading, length) = (ends[1] - ends[0]).normalize_and_length();
        Self { ends, heading, length }
    }

    fn cut(&self, triangles: &mut Triangles, limits: &Tolerances) {
        self.ends.into_iter().for_each(|end| add_vertex(triangles, end));
        let edges = 0..triangles.edges.len() as u32;
        while edges.clone().filter(|&edge| self.try_flip(triangles, edge, limits)).count() > 0 {}
        let mut edge = 0;
        // Splitting moves edges to the end of the list, where the loop meets them again.
        while (edge as usize) < triangles.edges.len() {
            if let Some(t) = self.crossing([edge, next(edge)].map(|edge| triangles.start(edge))) {
                split_edge(triangles, edge, t);
            }
            edge += 1;
        }
        for edge in 0..triangles.edges.len() as u32 {
            let ends = [edge, next(edge)].map(|edge| self.place(triangles.start(edge)));
            let is_along = ends.iter().all(|end| end.y.abs() <= ON_LINE_STEPS);
            triangles.edges[edge as usize].is_crease |= is_along
                && ends[0].x.max(ends[1].x) > 0.0
                && ends[0].x.min(ends[1].x) < self.length;
        }
    }

    /// How far along the line a vertex is, and how far to its left.
    fn place(&self, vertex: IVec3) -> DVec2 {
        let offset = vertex.xz().as_dvec2() - self.ends[0];
        DVec2::new(self.heading.dot(offset), self.heading.perp_dot(offset))
    }

    /// How far along an edge the line crosses it, if it does.
    fn crossing(&self, edge: [IVec3; 2]) -> Option<f64> {
        let [a, b] = edge.map(|end| self.place(end));
        let t = a.y / (a.y - b.y);
        let straddles = a.y.min(b.y) < -ON_LINE_STEPS && a.y.max(b.y) > ON_LINE_STEPS;
        let beside = -ON_LINE_STEPS..=self.length + ON_LINE_STEPS;
        (straddles && beside.contains(&(a.x + (b.x - a.x) * t))).then_some(t)
    }

    /// Each flip leaves one crossing fewer, so flipping ends.
    fn try_flip(&self, triangles: &mut Triangles, edge: u32, limits: &Tolerances) -> bool {
        let crosses = self.crossing([edge, next(edge)].map(|edge| triangles.start(edge))).is_some();
        let Some(twin) =
            triangles.twin(edge).filter(|_| crosses && !triangles.edge(edge).is_crease)
        else {
            return false;
        };
        let Some([[c, a, d], [_, b, _]]) = triangles.flipped(edge) else { return false };
        let helps =
            self.crossing([c, d]).is_none() && is_flat(&[c, a, d, b], limits.merge_height / 4.0);
        if helps {
            triangles.flip(edge, twin, false);
        }
        helps
    }
}

/// Puts a vertex at a point, unless one is there already or the point is outside the region.
fn add_vertex(triangles: &mut Triangles, point: DVec2) {
    for triangle in 0..triangles.count() {
        let corners = triangles.corners(triangle);
        let offsets = corners.map(|corner| corner.xz().as_dvec2() - point);
        // Rings here run clockwise seen from above. Side `k` lies opposite corner `k + 2`.
        let by_corner = triangle::weights(corners.map(DVec3::from), point);
        let weights = -by_corner.zxy();
        if weights.min_element() < 0.0 {
            continue;
        }
        let lengths = DVec3::from([0, 1, 2].map(|k| offsets[k].distance(offsets[(k + 1) % 3])));
        let (depths, is_new) =
            (weights / lengths, offsets.iter().all(|offset| offset.length() > ON_LINE_STEPS));
        let side = depths.min_position();
        if is_new && depths[side] > 1.0 {
            let height = triangle::weighted_height(corners.map(DVec3::from), by_corner);
            add_inside(triangles, triangle, point.extend(height).xzy().round().as_ivec3());
        } else if is_new {
            let t = segment::nearest_t(offsets[side], offsets[side] - offsets[(side + 1) % 3], 0.0);
            split_edge(triangles, 3 * triangle + side as u32, t);
        }
        return;
    }
}

fn add_inside(triangles: &mut Triangles, triangle: u32, at: IVec3) {
    let creases = [0, 1, 2].map(|k| triangles.edge(3 * triangle + k).is_crease);
    for (edge, is_crease) in triangles.split(triangle, at).into_iter().zip(creases) {
        triangles.set_crease(edge, is_crease);
    }
}

fn split_edge(triangles: &mut Triangles, edge: u32, t: f64) {
    let [a, b] = [edge, next(edge)].map(|edge| triangles.start(edge).as_dvec3());
    let at = a.lerp(b, t).round().as_ivec3();
    let stays_whole = |edge: u32| {
        let [from, to, far] =
            [edge, next(edge), previous(edge)].map(|edge| triangles.start(edge).xz());
        turn(from, at.xz(), far) > 0 && turn(at.xz(), to, far) > 0
    };
    if stays_whole(edge) && triangles.twin(edge).is_none_or(stays_whole) {
        triangles.split_edge(edge, at);
    }
}
