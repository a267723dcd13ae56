//! Plays a link: puts an agent where the link's trajectory has it, moment by moment.

use std::collections::BTreeMap;

use glam::DVec3;
use navbake_query::{LegMode, Motion, PathLink, World};

/// A lift stands at a stop if it is this near to it, in metres.
const AT_STOP_M: f64 = 0.02;

/// Where the game last said that each lift is, as its `stops` are given.
pub(crate) type Lifts = BTreeMap<String, DVec3>;

/// An agent's way along one link, in the world's coordinates.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Crossing {
    /// Where it stood when its turn came, and how long it takes from there to the link's start.
    origin: DVec3,
    approach_s: f64,
    /// The leg that it is on, if it is past the approach, and for how long it has been.
    leg: Option<usize>,
    seconds: f64,
    /// Whether it rides a lift that the game moves.
    pub has_lift: bool,
}

/// What is known of the lift of a link, if the game says where that is.
#[derive(Clone, Copy)]
pub(crate) struct LiftPlace {
    /// How much of the way it has come from the stop where one gets on to that where one gets off.
    share: f64,
    is_at_stops: [bool; 2],
}

impl LiftPlace {
    pub fn of(world: &World, link: &PathLink, lifts: &Lifts) -> Option<Self> {
        let map = world.map(link.part).filter(|_| !lifts.is_empty())?;
        let stored = map.layer().links.get(link.index as usize)?;
        let lift = map.layer().lift_of(stored)?;
        let stops = stored.ride?.stops.map(|stop| lift.stops[usize::from(stop)]);
        let offset = map.frame().to_bake(*lifts.get(&lift.name)?);
        let way = stops[1] - stops[0];
        let share = (offset - stops[0]).dot(way) / way.length_squared().max(f64::MIN_POSITIVE);
        Some(Self { share, is_at_stops: stops.map(|stop| stop.distance(offset) <= AT_STOP_M) })
    }

    pub fn may_board(self) -> bool {
        self.is_at_stops[0]
    }
}

impl Crossing {
    pub fn new(origin: DVec3, approach_s: f64, has_lift: bool) -> Self {
        Self { origin, approach_s, leg: None, seconds: 0.0, has_lift }
    }

    /// The position and the velocity so many seconds on. None once the link is over.
    pub fn advance(
        &mut self,
        legs: &[Motion],
        lift: Option<LiftPlace>,
        seconds: f64,
    ) -> Option<[DVec3; 2]> {
        self.seconds += seconds;
        if self.leg.is_none() && self.seconds < self.approach_s {
            let velocity = (legs.first()?.start - self.origin) / self.approach_s;
            return Some([self.origin + velocity * self.seconds, velocity]);
        }
        if self.leg.is_none() {
            (self.leg, self.seconds) = (Some(0), self.seconds - self.approach_s);
        }
        loop {
            let index = self.leg?;
            let leg = legs.get(index)?;
            match lift.filter(|_| leg.mode == LegMode::Ride) {
                Some(lift) if !lift.is_at_stops[1] => {
                    let rides = || legs.iter().filter(|it| it.mode == LegMode::Ride);
                    let (from, to) = (rides().next()?.start, rides().next_back()?.end());
                    return Some([from.lerp(to, lift.share), DVec3::ZERO]);
                }
                Some(_) => self.seconds = 0.0,
                None if self.seconds < leg.duration => {
                    return Some([leg.position_at(self.seconds), leg.velocity_at(self.seconds)]);
                }
                None => self.seconds -= leg.duration,
            }
            self.leg = Some(index + 1);
        }
    }
}
