//! Builds a link, a leg at a time, in the whole steps that it is stored in.

use glam::{DVec2, DVec3, Vec3Swizzles};
use navbake_model::{Lattice, Leg, LegMode, Link, LinkKind};

use crate::Scene;
use crate::footing::Spot;

pub(crate) struct Draft {
    link: Link,
    lattice: Lattice,
    run_speed: f64,
}

impl Draft {
    pub fn new(scene: &Scene, kind: LinkKind, start: Spot) -> Self {
        let lattice = scene.mesh.lattice();
        let link =
            Link::new(kind, start.polygon, start.polygon, lattice.nearest(start.at), Vec::new());
        Self { link, lattice, run_speed: scene.agent.run_speed }
    }

    /// Adds nothing if the link is there already.
    pub fn run_to(self, end: DVec3) -> Self {
        let offset = self.lattice.to_metres(self.lattice.nearest(end) - self.link.end());
        if offset.xz() == DVec2::ZERO {
            return self;
        }
        let milliseconds = (1000.0 * offset.length() / self.run_speed).ceil();
        self.leg(LegMode::Run, end, milliseconds)
    }

    /// The time is rounded down, so that a leg never leaves upward faster than was planned.
    pub fn fly_to(self, end: DVec3, seconds: f64) -> Self {
        self.leg(LegMode::Air, end, (1000.0 * seconds + 1e-6).floor())
    }

    /// `steering` is in metres a second squared.
    pub fn steer_to(self, end: DVec3, seconds: f64, steering: DVec2) -> Self {
        let mut draft = self.fly_to(end, seconds);
        if let Some(leg) = draft.link.legs.last_mut() {
            leg.steering_mm_s2 = (steering * 1000.0).as_ivec2().to_array();
        }
        draft
    }

    pub fn climb_to(self, end: DVec3, speed: f64) -> Self {
        let length = self.lattice.to_metres(self.link.end()).distance(end);
        let milliseconds = (1000.0 * length / speed.min(self.run_speed)).ceil();
        self.leg(LegMode::Climb, end, milliseconds)
    }

    /// Runs the rest of the way.
    pub fn finish(self, end: Spot) -> Link {
        let mut link = self.run_to(end.at).link;
        link.to = end.polygon;
        link
    }

    fn leg(mut self, mode: LegMode, end: DVec3, milliseconds: f64) -> Self {
        let offset = self.lattice.nearest(end) - self.link.end();
        self.link.legs.push(Leg::new(mode, offset, (milliseconds as u32).max(1)));
        self
    }
}
