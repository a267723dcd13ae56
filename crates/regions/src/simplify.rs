//! Contour simplification by Douglas-Peucker and least lost area, without cutting into obstacles.
//!
//! First the points on straight stretches go. Then the corners that the grid cut off are restored.
//! Then, cheapest first, corners are removed, or two are replaced by the point where their outer
//! edges meet, which squares off the arc around an obstacle. Seams never move.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use glam::IVec2;
use navbake_geometry::exact::{distance_squared, extensions_meet, is_inside, segments_touch, turn};
use navbake_voxel::STEPS_PER_CELL;

use crate::Tolerances;
use crate::contour::{Contour, ContourPoint};

/// Points this many lattice steps off a line are on it, but for rounding.
const STRAIGHT_STEPS: f64 = 1.3;

/// How far a sharp corner can lie from where its edges last cross the grid.
const CORNER_REACH_STEPS: f64 = 1.5 * STEPS_PER_CELL as f64;

/// No single change takes more than this part of a region, so that small tops keep their shape. At 24,
/// there are 0.5% more polygons. At 6, there are no fewer to speak of.
const SMALL_REGION_PARTS: i32 = 12;

/// A corner of the simplified contour.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ContourVertex {
    pub at: IVec2,
    /// The traced point that it stands for.
    pub point: u32,
    pub ring: u32,
    pub next: u32,
    pub is_alive: bool,
    previous: u32,
    /// Where it lay, and what followed it, before anything was given up.
    exact_at: IVec2,
    exact_next: u32,
    is_pinned: bool,
    /// Twice the area that the edge from here has given up.
    lost_area: i32,
    /// Counts changes nearby, so that outdated plans are recognised.
    version: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Edit {
    Remove,
    /// The corner and the next become this one point.
    Join([i32; 2]),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Plan {
    /// Twice the area that changes sides.
    area: i32,
    corner: u32,
    change: Edit,
    version: u32,
}

/// The corners of all rings of one region.
#[derive(Debug, Default)]
pub(crate) struct Simplifier {
    pub corners: Vec<ContourVertex>,
    plans: BinaryHeap<Reverse<Plan>>,
    /// The tile, which no corner may leave.
    bounds: [IVec2; 2],
    area_limit: i32,
}

impl Simplifier {
    /// Leaves out only the points that lie exactly on a line.
    pub fn keep_exact(&mut self, contour: &Contour) {
        self.pick_corners(contour, 0.0);
    }

    pub fn simplify(&mut self, contour: &Contour, bounds: [IVec2; 2], limits: &Tolerances) {
        self.bounds = bounds;
        self.pick_corners(contour, STRAIGHT_STEPS);
        let all = 0..self.corners.len() as u32;
        all.clone().for_each(|corner| self.restore_corner(corner));
        self.area_limit = limits.lost_area.min(self.area() / SMALL_REGION_PARTS);
        all.for_each(|corner| self.plan(corner, limits));
        while let Some(Reverse(plan)) = self.plans.pop() {
            let corner = self.get(plan.corner);
            if corner.is_alive && corner.version == plan.version {
                self.try_plan(plan, limits);
            }
        }
    }

    #[inline]
    fn get(&self, corner: u32) -> &ContourVertex {
        &self.corners[corner as usize]
    }

    fn area(&self) -> i32 {
        let (origin, alive) =
            (self.bounds[0], self.corners.iter().filter(|corner| corner.is_alive));
        alive.fold(0_i32, |sum, corner| {
            sum.wrapping_add(turn(origin, corner.at, self.get(corner.next).at))
        })
    }

    fn pick_corners(&mut self, contour: &Contour, tolerance: f64) {
        self.corners.clear();
        let mut picked = Vec::new();
        for (ring, span) in contour.rings.iter().enumerate() {
            let points = &contour.points[span.clone()];
            pick_ring(points, tolerance, &mut picked);
            if picked.len() < 3 {
                pick_ring(points, 0.0, &mut picked);
            }
            let (first, count) = (self.corners.len() as u32, picked.len() as u32);
            self.corners.extend(picked.iter().zip(0..).map(|(&index, k)| ContourVertex {
                at: points[index].at,
                point: (span.start + index) as u32,
                ring: ring as u32,
                next: first + (k + 1) % count,
                is_alive: true,
                previous: first + (k + count - 1) % count,
                exact_at: points[index].at,
                exact_next: first + (k + 1) % count,
                is_pinned: points[index].is_seam || before(points, index).is_seam,
                lost_area: 0,
                version: 0,
            }));
        }
    }

    /// A corner with the one before it and the two after it.
    fn around(&self, corner: u32) -> [u32; 4] {
        let ContourVertex { previous, next, .. } = *self.get(corner);
        [previous, corner, next, self.get(next).next]
    }

    /// Where two walls meet inside one cell, the trace cuts straight across.
    fn restore_corner(&mut self, corner: u32) {
        let ids = self.around(corner);
        let [a, b, c, d] = ids.map(|id| *self.get(id));
        let is_one_cut = c.point == b.point + 1
            || (c.point < b.point && (c.at - b.at).abs().max_element() <= STEPS_PER_CELL);
        let is_convex = turn(a.at, b.at, c.at) > 0 && turn(b.at, c.at, d.at) > 0;
        let may_move = b.is_alive && !b.is_pinned && !c.is_pinned && ids[0] != ids[3];
        if !(may_move && is_one_cut && is_convex) {
            return;
        }
        let Some(meeting) = extensions_meet([a.at, b.at, c.at, d.at], CORNER_REACH_STEPS) else {
            return;
        };
        if shares_a_cell([b.at, c.at], meeting) && self.can_join(ids, meeting) {
            self.join(ids, meeting);
            self.corners[ids[1] as usize].exact_at = meeting;
            self.corners[ids[2] as usize].exact_at = meeting;
        }
    }

    fn plan(&mut self, corner: u32, limits: &Tolerances) {
        self.corners[corner as usize].version += 1;
        let ids = self.around(corner);
        let [a, b, c, d] = ids.map(|id| *self.get(id));
        if !b.is_alive || b.is_pinned || ids[0] == ids[3] {
            return;
        }
        let mut offer = |area: i32, change| {
            if area <= self.area_limit {
                self.plans.push(Reverse(Plan { area, corner, change, version: b.version }));
            }
        };
        let bend = turn(a.at, b.at, c.at);
        offer(bend.abs(), Edit::Remove);
        if !c.is_pinned && bend < 0 && turn(b.at, c.at, d.at) < 0 {
            let meeting = extensions_meet([a.at, b.at, c.at, d.at], 8.0 * limits.inward);
            if let Some(meeting) = meeting {
                offer(turn(b.at, meeting, c.at).abs(), Edit::Join(meeting.to_array()));
            }
        }
    }

    fn try_plan(&mut self, plan: Plan, limits: &Tolerances) {
        let ids = self.around(plan.corner);
        let is_done = match plan.change {
            Edit::Remove => self.try_remove(ids, limits),
            Edit::Join(meeting) => self.try_join(ids, meeting.into(), plan.area, limits),
        };
        if is_done {
            let mut corner = self.get(ids[0]).previous;
            for _ in 0..4 {
                self.plan(corner, limits);
                corner = self.get(corner).next;
            }
        }
    }

    fn try_remove(&mut self, [from, corner, to, _]: [u32; 4], limits: &Tolerances) -> bool {
        let [a, b, c] = [from, corner, to].map(|id| *self.get(id));
        let lost_area = a.lost_area + b.lost_area + turn(a.at, b.at, c.at);
        let strays = |exact: &ContourVertex| {
            let is_given_up = turn(a.at, c.at, exact.exact_at) < 0;
            let limit = if is_given_up { limits.inward } else { limits.outward };
            distance_squared([a.at, c.at], exact.exact_at) > limit * limit
        };
        let is_allowed = lost_area <= limits.lost_area
            && !self.exact_corners(from, to).skip(1).any(strays)
            && self.is_clear(&[a.at, c.at], [from, to], [a.at, b.at, c.at]);
        if is_allowed {
            self.unlink(corner);
            self.corners[from as usize].lost_area = lost_area;
        }
        is_allowed
    }

    fn try_join(&mut self, ids: [u32; 4], meeting: IVec2, area: i32, limits: &Tolerances) -> bool {
        let lost_area = self.get(ids[1]).lost_area + area;
        let is_near = |exact: &ContourVertex| {
            let edge = [exact.exact_at, self.get(exact.exact_next).exact_at];
            distance_squared(edge, meeting) <= limits.inward * limits.inward
        };
        let is_allowed = lost_area <= limits.lost_area
            && self.exact_corners(ids[0], ids[3]).any(is_near)
            && self.can_join(ids, meeting);
        if is_allowed {
            self.corners[ids[0] as usize].lost_area += lost_area / 2;
            self.corners[ids[1] as usize].lost_area = self.get(ids[2]).lost_area + lost_area / 2;
            self.join(ids, meeting);
        }
        is_allowed
    }

    /// The corners, gone or not, from `from` up to but without `to`.
    fn exact_corners(&self, from: u32, to: u32) -> impl Iterator<Item = &ContourVertex> {
        let onward = move |&id: &u32| Some(self.get(id).exact_next).filter(|&next| next != to);
        std::iter::successors(Some(from), onward).map(|id| self.get(id))
    }

    fn can_join(&self, ids: [u32; 4], meeting: IVec2) -> bool {
        let [a, b, c, d] = ids.map(|id| self.get(id).at);
        let is_in_tile = meeting.cmpgt(self.bounds[0]).all() && meeting.cmplt(self.bounds[1]).all();
        is_in_tile
            && turn(a, meeting, d) != 0
            && self.is_clear(&[a, meeting, d], [ids[0], ids[3]], [b, meeting, c])
    }

    /// Whether `path` can replace the edges from `from` to `to`: no other edge touches it, and no
    /// other corner lies in the triangle that changes sides.
    fn is_clear(&self, path: &[IVec2], [from, to]: [u32; 2], swept: [IVec2; 3]) -> bool {
        let bounds = |(low, high): (IVec2, IVec2), &at: &IVec2| (low.min(at), high.max(at));
        let (low, high) = path.iter().chain(&swept).fold((IVec2::MAX, IVec2::MIN), bounds);
        let second = self.get(from).next;
        let replaced = [from, second, self.get(to).previous];
        self.corners.iter().zip(0..).all(|(corner, id)| {
            let edge @ [start, end] = [corner.at, self.get(corner.next).at];
            let is_apart = start.max(end).cmplt(low).any() | start.min(end).cmpgt(high).any();
            if is_apart || !corner.is_alive || replaced.contains(&id) {
                return true;
            }
            let crosses = |(k, piece): (usize, &[IVec2])| {
                let (a, b) = (piece[0], piece[1]);
                if k == 0 && corner.next == from {
                    doubles_back(start, a, b)
                } else if k + 2 == path.len() && id == to {
                    doubles_back(a, b, end)
                } else {
                    segments_touch([a, b], edge)
                }
            };
            !is_inside(swept, start) && !path.windows(2).enumerate().any(crosses)
        })
    }

    fn join(&mut self, ids: [u32; 4], meeting: IVec2) {
        self.corners[ids[1] as usize].at = meeting;
        self.unlink(ids[2]);
    }

    fn unlink(&mut self, corner: u32) {
        let ContourVertex { previous, next, .. } = *self.get(corner);
        self.corners[corner as usize].is_alive = false;
        self.corners[previous as usize].next = next;
        self.corners[next as usize].previous = previous;
    }
}

fn doubles_back(a: IVec2, b: IVec2, c: IVec2) -> bool {
    turn(a, b, c) == 0 && (b - a).dot(c - b) <= 0
}

/// Whether no grid line runs between a cut and the corner that it would lead to. If one did, the
/// trace would have found the corner's edges crossing it.
fn shares_a_cell([b, c]: [IVec2; 2], corner: IVec2) -> bool {
    let origin = navbake_voxel::Sampling::node_position(IVec2::ZERO);
    let slack = STEPS_PER_CELL / 8;
    let cell = |at: IVec2| (at - origin).div_euclid(IVec2::splat(STEPS_PER_CELL));
    cell(b.max(c).max(corner) - slack).cmple(cell(b.min(c).min(corner) + slack)).all()
}

fn before(points: &[ContourPoint], index: usize) -> &ContourPoint {
    &points[index.checked_sub(1).unwrap_or(points.len() - 1)]
}

/// The ends and bends of seams, and between them what Douglas and Peucker's method keeps.
fn pick_ring(points: &[ContourPoint], tolerance: f64, picked: &mut Vec<usize>) {
    let count = points.len();
    let at = |index: usize| points[if index < count { index } else { index - count }].at;
    let is_fixed = |&index: &usize| match (before(points, index).is_seam, points[index].is_seam) {
        (true, true) => turn(before(points, index).at, at(index), at(index + 1)) != 0,
        (before, after) => before != after,
    };
    picked.clear();
    picked.extend((0..count).filter(is_fixed));
    if picked.is_empty() {
        picked.extend((0..count).min_by_key(|&index| at(index).to_array()));
    }
    let mut open: Vec<(usize, usize)> = (picked.iter().copied())
        .zip(picked[1..].iter().copied().chain([picked[0] + count]))
        .filter(|&(from, _)| !points[from].is_seam)
        .collect();
    while let Some((from, to)) = open.pop() {
        let (mut farthest, mut most) = (None, tolerance * tolerance);
        for index in from + 1..to {
            let distance = distance_squared([at(from), at(to)], at(index));
            if distance > most {
                (farthest, most) = (Some(index), distance);
            }
        }
        if let Some(index) = farthest {
            picked.push(index % count);
            open.extend([(from, index), (index, to)]);
        }
    }
    picked.sort_unstable();
}
