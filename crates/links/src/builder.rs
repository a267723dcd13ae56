//! The link builder: a leg at a time, in the whole steps and milliseconds that are stored.

use glam::{DVec2, DVec3, IVec2, IVec3, Vec3Swizzles};
use navbake_model::{Agent, Lattice, Leg, LegMode, Link, LinkKind};

use crate::footing::Spot;

/// A link under way. Metres and seconds.
#[doc(hidden)]
#[must_use]
pub struct LinkBuilder {
    /// It has the polygon of its start for both ends.
    pub link: Link,
    lattice: Lattice,
    run_speed: f64,
}

impl LinkBuilder {
    /// `start` is a polygon, and a point of it.
    pub fn new(kind: LinkKind, start: (u32, IVec3), lattice: Lattice, agent: &Agent) -> Self {
        let link = Link::new(kind, start.0, start.0, start.1, Vec::new());
        Self { link, lattice, run_speed: agent.run_speed }
    }

    /// Where the feet are by now.
    pub fn position(&self) -> DVec3 {
        self.lattice.to_metres(self.link.end())
    }

    /// Along a straight line, at `speed` or the running speed if that is less.
    pub fn move_to(self, mode: LegMode, end: DVec3, speed: f64) -> Self {
        let milliseconds = 1000.0 * self.position().distance(end) / speed.min(self.run_speed);
        self.leg(mode, end, milliseconds.ceil())
    }

    /// Straight up, and then level.
    pub fn climb_to(self, end: DVec3, speed: f64) -> Self {
        let top = self.position().with_y(end.y);
        self.move_to(LegMode::Climb, top, speed).move_to(LegMode::Climb, end, speed)
    }

    /// The time is rounded down, so that a leg never leaves upward faster than was planned.
    pub fn fly_to(self, end: DVec3, seconds: f64) -> Self {
        self.leg(LegMode::Air, end, (1000.0 * seconds + 1e-6).floor())
    }

    /// Steers the last leg.
    pub fn steered(mut self, steering_mm_s2: IVec2) -> Self {
        if let Some(leg) = self.link.legs.last_mut() {
            leg.steering_mm_s2 = steering_mm_s2.into();
        }
        self
    }

    /// Adds nothing if the link is there already.
    pub(crate) fn run_to(self, end: DVec3) -> Self {
        let offset = self.lattice.to_metres(self.lattice.nearest(end) - self.link.end());
        let milliseconds = (1000.0 * offset.length() / self.run_speed).ceil();
        if offset.xz() == DVec2::ZERO { self } else { self.leg(LegMode::Run, end, milliseconds) }
    }

    /// Runs the rest of the way.
    pub(crate) fn finish(self, end: Spot) -> Link {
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
