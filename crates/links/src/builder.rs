//! The link builder: a leg at a time, in the whole steps and milliseconds that are stored.

use glam::{DVec2, DVec3, IVec2, IVec3, Vec3Swizzles};
use navbake_model::{Agent, Lattice, Leg, LegMode, Link, LinkKind, Motion, Needs, Via};

use crate::footing::Spot;

/// The longest whole number of milliseconds within a time, in seconds.
pub(crate) fn whole_milliseconds(seconds: f64) -> f64 {
    (seconds * 1000.0 + 1e-6).floor() / 1000.0
}

/// A link under way. Metres and seconds.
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
        let push = motion.acceleration + DVec3::Y * self.gravity;
        let (end, mut milliseconds) = (motion.position_at(seconds), (seconds * 1000.0).round());
        let is_thrown =
            self.link.via.last().is_some_and(|via| via.leg as usize + 1 >= self.link.legs.len());
        if motion.mode == LegMode::Air
            && motion.velocity.y == 0.0
            && !motion.is_contact
            && !is_thrown
        {
            // A drop has no upward speed, however its end is rounded.
            let depth_m = self.position().y - self.lattice.to_metres(self.lattice.nearest(end)).y;
            milliseconds =
                milliseconds.min((1000.0 * (2.0 * depth_m.max(0.0) / self.gravity).sqrt()).floor());
        }
        let mut longer = self.leg(motion.mode, end, milliseconds);
        let leg = longer.link.legs.last_mut().expect("it has just got a leg");
        leg.is_contact = motion.is_contact;
        // Steering is level, so what bears some of the body's weight is a face that it slides on.
        if motion.is_contact && push.y > 0.0 {
            leg.support =
                (push.normalize() * f64::from(i16::MAX)).round().to_array().map(|it| it as i16);
        } else {
            leg.steering_mm_s2 = (push.xz() * 1000.0).round().as_ivec2().into();
        }
        longer
    }

    /// Goes on with the legs of a link that starts where the feet are, and needs what that does.
    pub(crate) fn then(mut self, next: &Link) -> Self {
        self.link.legs.extend(&next.legs);
        let is_walk = next.legs.iter().all(|leg| leg.mode == LegMode::Run);
        next.abilities().filter(|_| !is_walk).fold(self, Self::needing)
    }

    /// Stays where it is, on the ground or on a lift.
    pub(crate) fn pause(self, mode: LegMode, seconds: f64) -> Self {
        let here = self.position();
        self.leg(mode, here, (1000.0 * seconds).round())
    }

    /// Along a straight line, at any speed.
    pub(crate) fn glide_to(self, mode: LegMode, end: DVec3, speed: f64) -> Self {
        let end = self.lattice.to_metres(self.lattice.nearest(end));
        let milliseconds = 1000.0 * self.position().distance(end) / speed;
        if milliseconds == 0.0 { self } else { self.leg(mode, end, milliseconds.ceil()) }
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
        self.run_to(end.at).arrive(end.polygon)
    }

    /// Ends where the feet are, which is on this polygon.
    pub(crate) fn arrive(mut self, polygon: u32) -> Link {
        self.link.to = polygon;
        self.link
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
