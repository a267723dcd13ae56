//! The link builder: a leg at a time, in the whole steps and milliseconds that are stored.

use glam::{DVec2, DVec3, IVec2, IVec3, Vec3Swizzles};
use navbake_model::{Agent, Lattice, Leg, LegMode, Link, LinkKind, Motion, Needs, Via};

use crate::footing::Spot;

/// The longest whole number of milliseconds within a time, in seconds.
pub(crate) fn whole_milliseconds(seconds: f64) -> f64 {
    (seconds * 1000.0 + 1e-6).floor() / 1000.0
}

/// A link under way. Metres and seconds.
#[doc(hidden)]
#[must_use]
#[derive(Clone, Debug)]
pub struct LinkBuilder {
    /// It has the polygon of its start for both ends.
    pub link: Link,
    lattice: Lattice,
    run_speed: f64,
    gravity: f64,
}

impl LinkBuilder {
    /// `start` is a polygon, and a point of it.
    pub fn new(kind: LinkKind, start: (u32, IVec3), lattice: Lattice, agent: &Agent) -> Self {
        let link = Link::new(kind, start.0, start.0, start.1, Vec::new());
        Self { link, lattice, run_speed: agent.run_speed, gravity: agent.gravity }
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

    /// The first whole milliseconds of a motion that starts where the feet are. A stretch of less
    /// than one adds nothing.
    pub(crate) fn follow(self, motion: &Motion, seconds: f64) -> Self {
        let seconds = whole_milliseconds(seconds);
        if seconds <= 0.0 {
            return self;
        }
        let steering = (motion.acceleration.xz() * 1000.0).round().as_ivec2();
        self.leg(motion.mode, motion.position_at(seconds), (seconds * 1000.0).round())
            .steered(steering)
    }

    /// The link so far, less its legs from `count` on.
    pub(crate) fn truncated(mut self, count: usize) -> Self {
        self.link.legs.truncate(count);
        self
    }

    /// The legs so far, with the velocities that rounding has left them.
    pub(crate) fn motions(&self) -> impl Iterator<Item = Motion> {
        self.link.trajectory(self.lattice, self.gravity)
    }

    /// Notes that a trigger takes effect here. The first gives the link its kind.
    pub(crate) fn via(mut self, trigger: usize, kind: LinkKind) -> Self {
        if self.link.via.is_empty() {
            let has_flown = self.link.legs.iter().any(|leg| leg.mode.is_flight());
            self.link.combines = if has_flown { self.link.needs() } else { Needs::NOTHING };
            self.link.kind = kind;
        }
        self.link.via.push(Via::new(trigger as u32, self.link.legs.len() as u32));
        self.needing(kind)
    }

    /// Adds the abilities of a kind. If one kind has all that the link now needs, it becomes that.
    pub(crate) fn needing(mut self, kind: LinkKind) -> Self {
        let (link, needs) = (&mut self.link, Needs::of(kind));
        let all = link.needs().union(needs);
        let mut namesakes =
            LinkKind::GENERATED.iter().filter(|row| Some(row.name) == link.kind.generated_name());
        link.kind =
            namesakes.find(|row| Needs::of(row.kind) == all).map_or(link.kind, |row| row.kind);
        link.combines = all.without(Needs::of(link.kind));
        self
    }

    pub(crate) fn teleport_to(mut self, end: DVec3) -> Self {
        let offset = self.lattice.nearest(end) - self.link.end();
        self.link.legs.push(Leg::new(LegMode::Teleport, offset, 0));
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

    /// A leg of so many whole milliseconds, and at least one.
    pub(crate) fn leg(mut self, mode: LegMode, end: DVec3, milliseconds: f64) -> Self {
        let offset = self.lattice.nearest(end) - self.link.end();
        self.link.legs.push(Leg::new(mode, offset, (milliseconds as u32).max(1)));
        self
    }
}

/// Rounded toward zero, so that it stays within the agent's limit.
pub(crate) fn in_millimetres(steering: DVec2) -> IVec2 {
    (steering * 1000.0).as_ivec2()
}
