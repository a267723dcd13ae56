//! Merges triangles into convex polygons: Hertel and Mehlhorn's method, longest edge first.
//!
//! A polygon's surface is the fan around its first corner, so a merge also needs a corner whose fan
//! stays close to the triangles that it replaces.

use std::cmp::Reverse;

use glam::{IVec3, Vec3, Vec3Swizzles};
use navbake_areas::Mark;
use navbake_geometry::exact::turn;

use crate::triangles::{Across, Triangles, next, previous};
use crate::{TileMesh, Tolerances};

/// Trying every fan of a bent polygon takes cubic time, and large ones hardly ever have a good one.
const MAX_BENT_CORNERS: usize = 10;

const NONE: u32 = u32::MAX;

/// Buffers that are kept from one region to the next.
#[derive(Debug, Default)]
pub(crate) struct Merger {
    /// By edge: the next and previous edge of its polygon.
    after: Vec<u32>,
    before: Vec<u32>,
    /// By triangle: its polygon, named by one of its triangles, and that polygon's next triangle.
    polygon: Vec<u32>,
    sibling: Vec<u32>,
    /// By polygon: the edge that starts at its first corner.
    apex: Vec<u32>,
    ring: Vec<u32>,
    corners: Vec<IVec3>,
    probes: Vec<Vec3>,
}

impl Merger {
    /// Adds the polygons that `triangles` merge into to `mesh`. `marks` has one for each triangle.
    pub fn merge(
        &mut self,
        triangles: &Triangles,
        marks: &[(Mark, bool)],
        limits: &Tolerances,
        mesh: &mut TileMesh,
    ) {
        let (count, edges) = (triangles.count(), 0..triangles.edges.len() as u32);
        refill(&mut self.after, edges.clone().map(next));
        refill(&mut self.before, edges.clone().map(previous));
        refill(&mut self.polygon, 0..count);
        refill(&mut self.sibling, 0..count);
        refill(&mut self.apex, (0..count).map(|triangle| 3 * triangle));
        let length =
            |edge| (triangles.start(next(edge)) - triangles.start(edge)).xz().length_squared();
        let mut inner: Vec<_> = edges
            .filter_map(|edge| triangles.twin(edge).map(|twin| (Reverse(length(edge)), edge, twin)))
            .filter(|&(_, edge, twin)| {
                edge < twin && marks[edge as usize / 3] == marks[twin as usize / 3]
            })
            .collect();
        inner.sort_unstable();
        for (_, edge, twin) in inner {
            if self.stays_convex(triangles, edge, twin) && self.stays_convex(triangles, twin, edge)
            {
                self.try_dissolve(triangles, [edge, twin], limits);
            }
        }
        self.hand_over(triangles, marks, mesh);
    }

    /// Whether the corner at the start of `edge` is convex without it.
    fn stays_convex(&self, triangles: &Triangles, edge: u32, twin: u32) -> bool {
        let (incoming, outgoing) = (self.before[edge as usize], self.after[twin as usize]);
        let [a, b, c] = [incoming, edge, next(outgoing)].map(|edge| triangles.start(edge).xz());
        turn(a, b, c) > 0 || (turn(a, b, c) == 0 && (b - a).dot(c - b) > 0)
    }

    fn try_dissolve(&mut self, triangles: &Triangles, sides: [u32; 2], limits: &Tolerances) {
        self.ring.clear();
        for side in sides {
            self.ring.extend(cycle(&self.after, side).skip(1));
        }
        refill(&mut self.corners, self.ring.iter().map(|&edge| triangles.start(edge)));
        let [kept, gone] = sides.map(|edge| self.polygon[edge as usize / 3]);
        let Some(apex) = self.best_apex(triangles, [kept, gone], limits.merge_height) else {
            return;
        };
        self.apex[kept as usize] = self.ring[apex];
        for [edge, twin] in [sides, [sides[1], sides[0]]] {
            let (incoming, outgoing) = (self.before[edge as usize], self.after[twin as usize]);
            self.after[incoming as usize] = outgoing;
            self.before[outgoing as usize] = incoming;
        }
        cycle(&self.sibling, gone).for_each(|triangle| self.polygon[triangle as usize] = kept);
        self.sibling.swap(kept as usize, gone as usize);
    }

    /// The corner of the merged ring whose fan fits best, if that is within `tolerance`.
    fn best_apex(
        &mut self,
        triangles: &Triangles,
        polygons: [u32; 2],
        tolerance: f32,
    ) -> Option<usize> {
        if is_flat(&self.corners, tolerance / 2.0) {
            return Some(0);
        }
        if self.corners.len() > MAX_BENT_CORNERS {
            return None;
        }
        let origin = self.corners[0];
        refill(&mut self.probes, self.corners.iter().map(|&corner| (corner - origin).as_vec3()));
        for triangle in polygons.into_iter().flat_map(|polygon| cycle(&self.sibling, polygon)) {
            let [a, b, c] = triangles.corners(triangle).map(|corner| (corner - origin).as_vec3());
            self.probes.extend([a.midpoint(b), b.midpoint(c), c.midpoint(a)]);
        }
        let (mut best, mut least) = (None, tolerance);
        for apex in 0..self.corners.len() {
            if let Some(error) =
                fan_error(&self.probes[..self.corners.len()], apex, &self.probes, least)
            {
                (best, least) = (Some(apex), error);
                if error < 1.0 {
                    break;
                }
            }
        }
        best
    }

    /// Depth first, which keeps neighbours close together in the file.
    fn hand_over(&mut self, triangles: &Triangles, marks: &[(Mark, bool)], mesh: &mut TileMesh) {
        let first_vertex = mesh.vertices.len() as u32;
        mesh.vertices.extend(&triangles.vertices);
        let mut open = Vec::new();
        for seed in 0..triangles.count() {
            open.push(seed);
            while let Some(triangle) = open.pop() {
                let polygon = self.polygon[triangle as usize] as usize;
                let apex = std::mem::replace(&mut self.apex[polygon], NONE);
                let (Mark::Type(area), is_low) = marks[triangle as usize] else { continue };
                if apex == NONE {
                    continue;
                }
                // Backward, since from X toward Z is clockwise seen from above.
                for edge in cycle(&self.before, apex) {
                    let leaving = self.before[edge as usize];
                    let is_seam = triangles.edge(leaving).across == Across::Seam;
                    mesh.corners.push((first_vertex + triangles.edge(edge).vertex, is_seam));
                    open.extend(triangles.twin(leaving).map(|twin| twin / 3));
                }
                mesh.ring_ends.push(mesh.corners.len() as u32);
                mesh.areas.push(area);
                mesh.crouch.push(is_low);
                mesh.details.push(Vec::new());
            }
        }
    }
}

fn refill<T>(buffer: &mut Vec<T>, items: impl Iterator<Item = T>) {
    buffer.clear();
    buffer.extend(items);
}

/// Once round a circular list.
fn cycle(links: &[u32], first: u32) -> impl Iterator<Item = u32> {
    std::iter::successors(Some(first), move |&at| {
        Some(links[at as usize]).filter(|&next| next != first)
    })
}

/// Whether all corners are within `tolerance` of one plane.
pub(crate) fn is_flat(corners: &[IVec3], tolerance: f32) -> bool {
    let local = || corners.iter().map(|&corner| (corner - corners[0]).as_vec3());
    let normal: Vec3 = local().zip(local().skip(1)).map(|(a, b)| a.cross(b)).sum();
    let heights = local().map(|corner| corner.dot(normal) / normal.y);
    let (low, high) = heights.fold((0.0_f32, 0.0_f32), |(low, high), y| (low.min(y), high.max(y)));
    high - low <= 2.0 * tolerance
}

/// The furthest that a fan is above or below the probes, unless that reaches `limit`.
fn fan_error(corners: &[Vec3], apex: usize, probes: &[Vec3], limit: f32) -> Option<f32> {
    let spoke = |k: usize| corners[(apex + k) % corners.len()] - corners[apex];
    let mut wedges = [(Vec3::ZERO, Vec3::ZERO); MAX_BENT_CORNERS];
    let mut count = 0;
    for k in 1..corners.len() - 1 {
        let normal = spoke(k).cross(spoke(k + 1));
        if normal.y != 0.0 {
            wedges[count] = (spoke(k + 1), normal / normal.y);
            count += 1;
        }
    }
    let (last, others) = wedges[..count].split_last()?;
    probes.iter().try_fold(0.0_f32, |worst, &probe| {
        let offset = probe - corners[apex];
        let wedge = others.iter().find(|(end, _)| end.xz().perp_dot(offset.xz()) <= 0.0);
        Some(worst.max(wedge.unwrap_or(last).1.dot(offset).abs())).filter(|&error| error < limit)
    })
}
