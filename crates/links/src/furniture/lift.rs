//! A lift's shape, and the room that it needs.

use glam::DVec3;
use navbake_collision::Face;
use navbake_geometry::{Interval, Polyhedron, convex};
use navbake_model::Lift;

use crate::furniture::trigger::{Launch, Trigger};

/// A lift with its triangles, in bake space.
#[derive(Clone, Debug, PartialEq)]
pub struct Platform {
    /// Its name, stops and timing.
    pub lift: Lift,
    /// Where it is modelled.
    pub triangles: Vec<[DVec3; 3]>,
    /// The index of its [way](Self::way) among the level's triggers.
    pub way: usize,
}

impl Platform {
    /// All that the prism around it passes through. As a trigger, it keeps the mesh and all other
    /// links out of the lift's way.
    pub fn way(&self) -> Trigger {
        let [low, high] = self.lift.bounds;
        let outline = convex::hull(self.triangles.iter().flatten().copied().collect());
        let prism = Polyhedron::from_outline(&outline, Interval::new(low.y, high.y));
        Trigger::volume(prism.swept(&self.lift.stops).faces().to_vec(), Launch::LiftWay)
    }

    /// Its faces while it stands at a stop.
    pub(crate) fn faces_at(&self, stop: usize) -> impl Iterator<Item = Face> + '_ {
        let offset = self.lift.stops[stop];
        self.triangles.iter().map(move |face| Face(face.map(|corner| corner + offset)))
    }
}
