//! The detail mesh, by greedy insertion: refines a triangulation until it follows the ground.
//!
//! A triangle that fits badly first tries to turn one of its edges, which is how edges come to lie
//! along kerbs and the ends of ramps. Failing that, it gets a vertex near its worst error.

use std::collections::VecDeque;

use glam::{IVec3, Vec3Swizzles};
use navbake_geometry::exact::turn;

use crate::Tolerances;
use crate::height_patch::{HeightError, HeightPatch};
use crate::triangles::{Triangles, next, previous};

/// An edge is turned if that leaves at most this fraction of its triangles' error. The walk meshes are
/// 0.3% larger at 0.3, and 0.9% larger at 0.9.
const FLIP_GAIN: f32 = 0.6;

pub(crate) fn follow_ground(triangles: &mut Triangles, patch: &HeightPatch, limits: &Tolerances) {
    if patch.is_level() {
        return;
    }
    let count = triangles.count();
    let mut refiner = Refiner {
        triangles,
        patch,
        limits,
        queue: (0..count).collect(),
        states: vec![TriangleState { is_queued: true, height_error: None }; count as usize],
    };
    while let Some(triangle) = refiner.queue.pop_front() {
        refiner.states[triangle as usize].is_queued = false;
        refiner.refine(triangle);
    }
}

/// A triangle's error, if that is too large. `rough` is its rough one.
pub(crate) fn misfit(
    corners: [IVec3; 3],
    rough: HeightError,
    patch: &HeightPatch,
    limits: &Tolerances,
) -> Option<HeightError> {
    let is_gross = |error: &HeightError| error.worst > limits.worst_height;
    let bad = Some(rough).filter(|error| error.excess > limits.excess_height || is_gross(error));
    bad.or_else(|| patch.gross_height_error(corners, limits).filter(is_gross))
}

#[derive(Clone, Copy, Default)]
struct TriangleState {
    is_queued: bool,
    height_error: Option<HeightError>,
}

struct Refiner<'a> {
    triangles: &'a mut Triangles,
    patch: &'a HeightPatch,
    limits: &'a Tolerances,
    queue: VecDeque<u32>,
    states: Vec<TriangleState>,
}

impl Refiner<'_> {
    fn refine(&mut self, triangle: u32) {
        let (rough, corners) = (self.height_error(triangle), self.triangles.corners(triangle));
        let Some(height_error) = misfit(corners, rough, self.patch, self.limits) else { return };
        if !self.try_flip(triangle, rough.excess)
            && let Some(at) = height_error.remedy
        {
            self.insert(triangle, at);
        }
    }

    fn height_error(&mut self, triangle: u32) -> HeightError {
        let measure =
            || self.patch.rough_height_error(self.triangles.corners(triangle), self.limits);
        *self.states[triangle as usize].height_error.get_or_insert_with(measure)
    }

    fn try_flip(&mut self, triangle: u32, excess: f32) -> bool {
        for edge in 3 * triangle..3 * triangle + 3 {
            let (Some(twin), Some(flipped)) =
                (self.triangles.twin(edge), self.triangles.flipped(edge))
            else {
                continue;
            };
            if self.triangles.edge(edge).is_crease {
                continue;
            }
            let allowed = FLIP_GAIN * (excess + self.height_error(twin / 3).excess);
            let mut total = 0.0;
            let is_better = flipped.into_iter().all(|corners| {
                total += self.patch.rough_height_error(corners, self.limits).excess;
                total < allowed
            });
            if is_better {
                self.flip(edge, twin, true);
                return true;
            }
        }
        false
    }

    fn insert(&mut self, triangle: u32, at: IVec3) {
        let edges = [0, 1, 2].map(|k| 3 * triangle + k);
        let side = |edge| {
            turn(self.triangles.start(edge).xz(), self.triangles.start(next(edge)).xz(), at.xz())
        };
        let sides = edges.map(side);
        let is_usable =
            |k: usize| sides[k] > 0 || (sides[k] == 0 && self.triangles.twin(edges[k]).is_some());
        if !(0..3).all(is_usable) || sides.iter().filter(|&&side| side == 0).count() > 1 {
            return;
        }
        let mut facing = self.triangles.split(triangle, at).to_vec();
        self.states.resize(self.triangles.count() as usize, TriangleState::default());
        facing.iter().for_each(|edge| self.touch(edge / 3));
        while let Some(edge) = facing.pop() {
            let Some(twin) = self.triangles.twin(edge) else { continue };
            let is_due =
                !self.triangles.edge(edge).is_crease && self.triangles.is_not_delaunay(edge, twin);
            if is_due && self.triangles.flipped(edge).is_some() {
                self.flip(edge, twin, false);
                facing.extend([next(edge), previous(twin)]);
            }
        }
    }

    fn flip(&mut self, edge: u32, twin: u32, is_crease: bool) {
        self.triangles.flip(edge, twin, is_crease);
        self.touch(edge / 3);
        self.touch(twin / 3);
    }

    fn touch(&mut self, triangle: u32) {
        let state = &mut self.states[triangle as usize];
        if !state.is_queued {
            self.queue.push_back(triangle);
        }
        *state = TriangleState { is_queued: true, height_error: None };
    }
}
