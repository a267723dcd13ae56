//! One-way moves between polygons, and the trajectories that perform them.
//!
//! A link stores where each leg ends and how long it takes. Velocities follow from those, so a
//! trajectory arrives exactly at its end however coarse the lattice is.

use glam::{DVec3, IVec2, IVec3};

use crate::internal::KindTable;
use crate::{Lattice, LinkKind, Needs};

/// How the body moves during a leg.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum LegMode {
    /// On the ground, in a straight line.
    Run,
    /// In flight, under gravity.
    Air,
    /// Pulled along a straight line.
    Climb,
    /// In flight, level and with no gravity.
    Dash,
    /// Moved to the leg's end, in no time.
    Teleport,
    /// Through water or along its surface, in a straight line.
    Swim,
    /// Standing on a lift.
    Ride,
}

impl LegMode {
    /// What exports and reports call it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Run => "run",
            Self::Air => "air",
            Self::Climb => "climb",
            Self::Dash => "dash",
            Self::Teleport => "teleport",
            Self::Swim => "swim",
            Self::Ride => "ride",
        }
    }

    /// Whether the body moves through the air by itself.
    pub fn is_flight(self) -> bool {
        match self {
            Self::Air | Self::Dash => true,
            Self::Run | Self::Climb | Self::Teleport | Self::Swim | Self::Ride => false,
        }
    }
}

/// Every mode of leg. Its place here is its code in files, so new ones go last.
pub const LEG_MODES: &[LegMode] = &[
    LegMode::Run,
    LegMode::Air,
    LegMode::Climb,
    LegMode::Dash,
    LegMode::Teleport,
    LegMode::Swim,
    LegMode::Ride,
];

/// A stretch of a link with constant acceleration.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub struct Leg {
    /// How the body moves.
    pub mode: LegMode,
    /// From where the leg starts to where it ends, in lattice steps.
    pub offset: [i32; 3],
    /// Milliseconds: 0 for a teleport, and otherwise at least 1.
    pub duration_ms: u32,
    /// Horizontal acceleration along X and Z, in millimetres a second squared.
    pub steering_mm_s2: [i32; 2],
    /// Whether it begins with a touch, which takes away the speed with which the body goes into the
    /// level.
    pub is_contact: bool,
    /// While the body slides down a face, the direction in which that pushes it; otherwise zero.
    pub support: [i16; 3],
}

impl Leg {
    /// A leg with no steering.
    pub fn new(mode: LegMode, offset: IVec3, duration_ms: u32) -> Self {
        let (steering_mm_s2, is_contact, support) = Default::default();
        Self { mode, offset: offset.to_array(), duration_ms, steering_mm_s2, is_contact, support }
    }

    #[inline]
    fn acceleration(&self, gravity: f64) -> DVec3 {
        let steering = IVec2::from(self.steering_mm_s2).as_dvec2() / 1000.0;
        let fall = if self.mode == LegMode::Air { -gravity } else { 0.0 };
        let free = DVec3::new(steering.x, fall, steering.y);
        if self.support == [0; 3] {
            return free;
        }
        free.reject_from(DVec3::from(self.support.map(f64::from)))
    }
}

/// A leg as a game performs it, in metres and seconds.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Motion {
    /// How the body moves.
    pub mode: LegMode,
    /// Where the feet are when the leg starts.
    pub start: DVec3,
    /// The velocity when the leg starts.
    pub velocity: DVec3,
    /// Constant through the leg.
    pub acceleration: DVec3,
    /// Seconds.
    pub duration: f64,
    /// How far a teleport moves the feet; zero for any other leg.
    pub displacement: DVec3,
    /// Whether it begins with a touch. The level then changes the velocity, and the agent does not.
    pub is_contact: bool,
}

impl Motion {
    /// A motion from its parts.
    pub fn new(
        mode: LegMode,
        start: DVec3,
        velocity: DVec3,
        acceleration: DVec3,
        duration: f64,
    ) -> Self {
        Self {
            mode,
            start,
            velocity,
            acceleration,
            duration,
            displacement: DVec3::ZERO,
            is_contact: false,
        }
    }

    /// Where the feet are `time` seconds into the leg.
    pub fn position_at(&self, time: f64) -> DVec3 {
        self.start + (self.velocity + self.acceleration * (time / 2.0)) * time
    }

    /// The velocity `time` seconds into the leg.
    pub fn velocity_at(&self, time: f64) -> DVec3 {
        self.velocity + self.acceleration * time
    }

    /// Where the feet are when the leg ends.
    pub fn end(&self) -> DVec3 {
        self.position_at(self.duration) + self.displacement
    }

    /// The same motion, elsewhere.
    #[must_use]
    pub fn shifted(self, shift: DVec3) -> Self {
        Self { start: self.start + shift, ..self }
    }
}

/// A pad or a teleporter that a link sets off.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Via {
    /// Indexes [`Layer::triggers`](crate::Layer::triggers).
    pub trigger: u32,
    /// How many of the link's legs come before it.
    pub leg: u32,
}

impl Via {
    /// One from its parts.
    pub fn new(trigger: u32, leg: u32) -> Self {
        Self { trigger, leg }
    }
}

/// A one-way move from a point on one polygon to a point on another.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Link {
    /// What kind of move it is.
    pub kind: LinkKind,
    /// The polygon that it starts on.
    pub from: u32,
    /// The polygon that it ends on.
    pub to: u32,
    /// Where it starts, at the height of the level's own ground.
    pub start: IVec3,
    /// The way from `start` to the end. An authored link has one straight [`LegMode::Run`] leg.
    pub legs: Vec<Leg>,
    /// The whole move may be shifted by any multiple of this from -1 to 1, and still starts on
    /// `from` and ends on `to`. Zero unless the link is wide.
    pub half_width: IVec3,
    /// Indexes [`Layer::traverse_types`](crate::Layer::traverse_types).
    pub traverse_type: Option<u16>,
    /// The triggers that it sets off, in order. The first release stored none for a pad's link.
    pub via: Vec<Via>,
    /// The abilities that it needs besides those of its kind, which is that of its first trigger.
    pub combines: Needs,
    /// The lift that its [`LegMode::Ride`] legs are on.
    pub ride: Option<Ride>,
}

impl Link {
    /// A link with no width and no traverse type.
    pub fn new(kind: LinkKind, from: u32, to: u32, start: IVec3, legs: Vec<Leg>) -> Self {
        let (half_width, traverse_type, via, combines, ride) = Default::default();
        Self { kind, from, to, start, legs, half_width, traverse_type, via, combines, ride }
    }

    /// All that it takes to use the link.
    pub fn needs(&self) -> Needs {
        Needs::of(self.kind).union(self.combines)
    }

    /// The same one by one, beginning with the ability that the link is named after.
    pub fn abilities(&self) -> impl Iterator<Item = LinkKind> + use<> {
        self.kind.abilities().chain(self.combines.kinds())
    }

    /// Whether it is more than one plain move: a flight that touches the level or a foothold, or a
    /// use of triggers that is more than a run onto one pad.
    pub fn is_chained(&self) -> bool {
        let is_special = |leg: &Leg| leg.mode == LegMode::Teleport || leg.is_contact;
        let stretches = self.legs.chunk_by(|a, b| a.mode.is_flight() == b.mode.is_flight());
        self.via.len() > 1
            || self.legs.iter().any(is_special)
            || self.flies_into_trigger()
            || stretches.filter(|legs| legs[0].mode.is_flight()).count() > 1
    }

    pub(crate) fn flies_into_trigger(&self) -> bool {
        let before = self.via.first().map_or(0, |first| first.leg as usize);
        self.legs.iter().take(before).any(|leg| leg.mode.is_flight())
    }

    /// Where the link ends.
    pub fn end(&self) -> IVec3 {
        self.legs.iter().fold(self.start, |at, leg| at + IVec3::from(leg.offset))
    }

    /// How long the move takes, in seconds.
    pub fn duration(&self) -> f64 {
        self.legs.iter().map(|leg| f64::from(leg.duration_ms)).sum::<f64>() / 1000.0
    }

    /// What the move costs: the metres that the agent would run in the time that it takes, and in the
    /// mean wait for its lift.
    pub fn cost(&self, run_speed: f64) -> f64 {
        let wait_s = self.ride.map_or(0.0, |ride| f64::from(ride.mean_wait_ms) / 1000.0);
        (self.duration() + wait_s) * run_speed
    }

    /// The legs with their velocities, under `gravity` metres a second squared.
    pub fn trajectory(&self, lattice: Lattice, gravity: f64) -> impl Iterator<Item = Motion> + '_ {
        self.legs.iter().scan(self.start, move |at, leg| {
            let (start, offset) = (lattice.to_metres(*at), IVec3::from(leg.offset));
            *at += offset;
            if leg.mode == LegMode::Teleport {
                let still = Motion::new(leg.mode, start, DVec3::ZERO, DVec3::ZERO, 0.0);
                return Some(Motion { displacement: lattice.to_metres(offset), ..still });
            }
            let duration = f64::from(leg.duration_ms) / 1000.0;
            let acceleration = leg.acceleration(gravity);
            let velocity = lattice.to_metres(offset) / duration - acceleration * (duration / 2.0);
            let motion = Motion::new(leg.mode, start, velocity, acceleration, duration);
            Some(Motion { is_contact: leg.is_contact, ..motion })
        })
    }
}

/// How a link uses a lift.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Ride {
    /// Indexes [`Layer::lifts`](crate::Layer::lifts).
    pub lift: u32,
    /// The indices of the stops at which the agent gets on and off.
    pub stops: [u16; 2],
    /// How long it waits for the lift on average, in milliseconds.
    pub mean_wait_ms: u32,
}

impl Ride {
    /// A ride from its parts.
    pub fn new(lift: u32, stops: [u16; 2], mean_wait_ms: u32) -> Self {
        Self { lift, stops, mean_wait_ms }
    }
}
