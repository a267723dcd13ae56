//! The ray cast along the mesh: walks in a straight line until something is in the way.

use glam::DVec3;
use navbake_geometry::tolerance::{ROUNDING_M, TOUCHING_M};
use navbake_geometry::{flat, segment};

use super::{CellPoint, Location, World};
use crate::blocker::FARTHEST_M;

/// How a straight walk along the mesh ended.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Ray {
    /// Where it stopped: above or below the target if nothing was in the way.
    pub end: Location,
    /// If the mesh's border or a blocker stopped it, the level unit vector that points away from
    /// that obstacle, along the world's axes.
    pub wall_normal: Option<DVec3>,
}

/// How far a straight walk gets in one cell.
struct Stride {
    end: CellPoint,
    /// The side that it leaves by, unless the target is in the cell.
    side: Option<[DVec3; 2]>,
}

impl World {
    /// Walks straight from where an agent at `from` [stands](World::locate) toward `to`, seen from
    /// above, over whatever slopes lie between. `None` if it cannot stand there, or `to` is not
    /// finite. A grid or a flight volume has no ground to walk straight on, so there it is `None`.
    pub fn raycast(&self, from: DVec3, to: DVec3) -> Option<Ray> {
        let start =
            self.stand(from).ok().filter(|_| to.is_finite() && self.joined_part().is_none())?;
        // A target beyond every mesh only gives the direction, and must not overflow.
        let excess = (to.abs().max_element() / FARTHEST_M * self.frame.scale / 1e3).max(1.0);
        let target = self.frame.to_bake(to / excess);
        let mut stride = self.stride(start, target);
        while let Some(next) = stride.side.and_then(|_| self.stride_beyond(stride.end, target)) {
            stride = next;
        }
        let normal = |[a, b]: [DVec3; 2]| self.frame.to_level(flat::rightward(a - b)).normalize();
        let CellPoint { cell, position } = stride.end;
        let end = self.location(CellPoint { cell, position: self.onto(cell, position) });
        Some(Ray { end, wall_normal: stride.side.map(normal) })
    }

    fn stride(&self, CellPoint { cell, position }: CellPoint, target: DVec3) -> Stride {
        let mut first = (1.0, None);
        for side in self.sides(cell) {
            let (here, there) =
                (flat::left_of(side, position).max(0.0), flat::left_of(side, target));
            if there < -TOUCHING_M && here / (here - there) < first.0 {
                first = (here / (here - there), Some(side));
            }
        }
        let position =
            if first.1.is_some() { position + (target - position) * first.0 } else { target };
        Stride { end: CellPoint { cell, position }, side: first.1 }
    }

    /// Goes on from the side of a cell. At a corner the next cell may be any of those around it.
    fn stride_beyond(&self, at: CellPoint, target: DVec3) -> Option<Stride> {
        let doors = |cell: u32| {
            let portals = self.portals(cell);
            let gap = |ends| segment::distance_from_above(ends, at.position);
            portals.filter(move |portal| gap(portal.ends()) <= TOUCHING_M).map(|portal| portal.to)
        };
        let onward = |&(before, cell): &(u32, u32)| {
            doors(cell).find(|&next| next != before && next != at.cell).map(|next| (cell, next))
        };
        let around =
            |first| std::iter::successors(Some((at.cell, first)), onward).take(self.cells.len());
        doors(at.cell)
            .flat_map(around)
            .map(|(_, cell)| self.stride(CellPoint { cell, ..at }, target))
            .find(|next| {
                next.side.is_none() || flat::distance(next.end.position, at.position) > ROUNDING_M
            })
    }
}
