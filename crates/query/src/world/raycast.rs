//! The ray cast along the mesh: walks in a straight line until something is in the way.

use glam::DVec3;
use navbake_geometry::flat;

use super::{CellPoint, Leave, Location, World};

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

impl World {
    /// Walks straight from where an agent at `from` [stands](World::locate) toward `to`, seen from
    /// above, over whatever slopes lie between. `None` if it cannot stand there, or `to` is not
    /// finite. A grid or a flight volume has no ground to walk straight on, so there it is `None`.
    pub fn raycast(&self, from: DVec3, to: DVec3) -> Option<Ray> {
        self.cast(self.stand(from).ok()?, to, &|_, _| true)
    }

    pub(crate) fn cast(&self, start: CellPoint, to: DVec3, may_pass: &impl Leave) -> Option<Ray> {
        let target = self.target_of(to).filter(|_| self.grid_or_volume().is_none())?;
        let stride = self.walk(start, target, may_pass, |_, _| ());
        let normal = |[a, b]: [DVec3; 2]| self.frame.to_level(flat::rightward(a - b)).normalize();
        Some(Ray {
            end: self.location(self.grounded(stride.end)),
            wall_normal: stride.side.map(normal),
        })
    }
}
