//! The straight walk from cell to cell, on which rays, slides and the check of a path are built.

use glam::DVec3;
use navbake_geometry::tolerance::{ROUNDING_M, TOUCHING_M};
use navbake_geometry::{flat, segment};

use super::{CellPoint, Portal, World};

/// How far a straight walk gets. Its end is right only seen from above.
#[derive(Clone, Copy)]
pub(crate) struct Stride {
    pub end: CellPoint,
    /// The side that it leaves by or stops at, unless it has reached its target.
    pub side: Option<[DVec3; 2]>,
}

/// Says whether a walk may pass from a cell through one of its portals.
pub(crate) trait Leave: Fn(u32, &Portal) -> bool {}

impl<F: Fn(u32, &Portal) -> bool> Leave for F {}

impl World {
    /// Walks toward a target, seen from above, until a wall stops it, or a portal that it may not pass.
    /// `passed` is told each portal that it goes through, and where.
    pub(crate) fn walk(
        &self,
        start: CellPoint,
        target: DVec3,
        may_pass: &impl Leave,
        mut passed: impl FnMut(Portal, DVec3),
    ) -> Stride {
        let mut stride = self.stride(start, target);
        while stride.side.is_some() {
            let at = stride.end;
            let mut doors = self.doors_at(at, may_pass);
            let onward = |first| Some((first, self.stride_round(at, first, target, may_pass)?));
            let Some((first, (count, next))) = doors.find_map(onward) else { break };
            self.fan(at, first, may_pass)
                .take(count)
                .for_each(|portal| passed(portal, at.position));
            stride = next;
        }
        stride
    }

    /// The part of a walk that lies in one cell.
    #[inline]
    fn stride(&self, CellPoint { cell, position }: CellPoint, target: DVec3) -> Stride {
        let mut first = (1.0, None);
        self.for_each_side(cell, |side @ [a, b]| {
            let there = flat::cross(b - a, target - a);
            if there < 0.0 && there * there > TOUCHING_M * TOUCHING_M * flat::dot(b - a, b - a) {
                let here = flat::cross(b - a, position - a).max(0.0);
                let share = here / (here - there);
                if share < first.0 {
                    first = (share, Some(side));
                }
            }
        });
        let position =
            if first.1.is_some() { position + (target - position) * first.0 } else { target };
        Stride { end: CellPoint { cell, position }, side: first.1 }
    }

    /// The first stride that gets anywhere, in the cells around a point from one portal on, after how many
    /// portals lead to its cell.
    fn stride_round(
        &self,
        at: CellPoint,
        first: Portal,
        target: DVec3,
        may_pass: &impl Leave,
    ) -> Option<(usize, Stride)> {
        let stride = |portal: Portal| self.stride(CellPoint { cell: portal.to, ..at }, target);
        (1..).zip(self.fan(at, first, may_pass).map(stride)).find(|(_, next)| {
            next.side.is_none() || flat::distance(next.end.position, at.position) > ROUNDING_M
        })
    }

    /// The portals that lead round a corner, from one of them on. On a side, that one is all.
    fn fan(
        &self,
        at: CellPoint,
        first: Portal,
        may_pass: &impl Leave,
    ) -> impl Iterator<Item = Portal> {
        let mut last: Option<(u32, u32)> = None;
        let next = move || {
            let Some((before, cell)) = last else {
                last = Some((at.cell, first.to));
                return Some(first);
            };
            let mut doors = self.doors_at(CellPoint { cell, ..at }, may_pass);
            let portal = doors.find(|it| it.to != before && it.to != at.cell)?;
            last = Some((cell, portal.to));
            Some(portal)
        };
        std::iter::from_fn(next).take(self.cells.len())
    }

    /// The portals of a cell that a point lies on.
    fn doors_at(&self, at: CellPoint, may_pass: &impl Leave) -> impl Iterator<Item = Portal> {
        self.portals(at.cell).filter(move |portal| {
            segment::distance_from_above(portal.ends(), at.position) <= TOUCHING_M
                && may_pass(at.cell, portal)
        })
    }

    /// The position itself, unless it lies so far beyond every mesh that it might overflow. It then gives
    /// only a direction. The result is in bake space.
    pub(crate) fn target_of(&self, position: DVec3) -> Option<DVec3> {
        let farthest = crate::blocker::FARTHEST_M * 1e3 / self.frame.scale;
        let excess = (position.abs().max_element() / farthest).max(1.0);
        position.is_finite().then(|| self.frame.to_bake(position / excess))
    }
}
