//! What a follower knows of the lift that it is to ride.

use glam::DVec3;
use navbake_model::{Layer, Link};

use super::Setback;

/// A lift stands at a stop if it is this near to it, in metres.
const AT_STOP_M: f64 = 0.02;

/// A game that has not said where the lift is after so many seconds never will.
const SILENCE_S: f64 = 1.0;

/// The body needs about this many seconds to line up before it gets on.
const LINE_UP_S: f64 = 0.25;

#[derive(Clone, Debug)]
pub(super) struct LiftWatch {
    pub name: String,
    /// The offsets of the stops at which the body gets on and off.
    stops: [DVec3; 2],
    wait_s: f64,
    /// Where the game last said that it is.
    pub offset: Option<DVec3>,
    /// For how long it has been seen at the first stop, or not at all; and whether it was seen to arrive.
    seen_s: f64,
    has_been_away: bool,
}

impl LiftWatch {
    pub fn new(layer: &Layer, link: &Link) -> Option<Self> {
        let lift = layer.lift_of(link)?;
        let stops = link.ride?.stops.map(|stop| lift.stops[usize::from(stop)]);
        Some(Self {
            name: lift.name.clone(),
            stops,
            wait_s: lift.wait_s,
            offset: None,
            seen_s: 0.0,
            has_been_away: false,
        })
    }

    pub fn tick(&mut self, seconds: f64) -> Result<(), Setback> {
        let is_away = self.offset.is_some() && !self.is_at(self.stops[0]);
        self.has_been_away |= is_away;
        self.seen_s = if is_away { 0.0 } else { self.seen_s + seconds };
        if self.offset.is_none() && self.seen_s > SILENCE_S { Err(Setback::NoLift) } else { Ok(()) }
    }

    /// Whether it will stand long enough. One that was there already may leave at any moment, unless it
    /// has outstayed its wait, and so waits for a rider.
    pub fn may_board(&self, boarding_s: f64) -> bool {
        let has_time = self.seen_s <= (self.wait_s - boarding_s - LINE_UP_S).max(LINE_UP_S);
        self.is_at(self.stops[0])
            && ((self.has_been_away && has_time) || self.seen_s > self.wait_s + LINE_UP_S)
    }

    pub fn has_arrived(&self) -> bool {
        self.is_at(self.stops[1])
    }

    /// How far it has come from the first stop.
    pub fn travelled(&self) -> DVec3 {
        self.offset.map_or(DVec3::ZERO, |offset| offset - self.stops[0])
    }

    fn is_at(&self, stop: DVec3) -> bool {
        self.offset.is_some_and(|offset| offset.distance(stop) <= AT_STOP_M)
    }
}
