//! The places that a flight joins, whatever its arcs are.

use glam::{DVec2, DVec3};
use navbake_geometry::flat;
use navbake_model::{LinkKind, TakeOff};

use crate::flights::{Flight, Gap, Onset};
use crate::footing::Spot;
use crate::{LinkBuilder, Scene};

/// Where a link starts, leaves the ground, turns, lands and ends.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct FlightPlan {
    pub start: Spot,
    pub take_off: DVec3,
    pub turn: Option<DVec3>,
    pub landing: DVec3,
    pub end: Spot,
}

impl FlightPlan {
    pub fn between(start: Spot, end: Spot) -> Self {
        Self { start, take_off: start.at, turn: None, landing: end.at, end }
    }

    /// A flight along the plan, as far as the landing. What walks off does so from beyond its ledge.
    pub fn build(
        &self,
        scene: &Scene,
        kind: LinkKind,
        flight: &Flight,
        steering: DVec2,
    ) -> LinkBuilder {
        let heading =
            flat::offset(self.take_off, self.turn.unwrap_or(self.landing)).normalize_or_zero();
        let first = flight.arcs()[0];
        let walks_off = kind.take_off() == TakeOff::WalkOff && first.onset != Onset::Dash;
        // Steering across the heading turns the way over the ledge.
        let take_off = match walks_off && steering.perp_dot(heading).abs() < 1e-9 {
            true => scene.footing.overhang(self.take_off, heading, first.offset.x / first.seconds),
            false => self.take_off,
        };
        scene.link_from(kind, self.start).run_to(take_off).fly(
            flight,
            heading,
            self.landing,
            steering,
        )
    }

    /// What a flight along the plan costs from one place to another, in metres at running speed.
    pub fn cost(&self, flight: &Flight, [from, to]: [DVec3; 2], run_speed: f64) -> f64 {
        let before = from.distance(self.start.at) + self.start.at.distance(self.take_off);
        let after = self.landing.distance(self.end.at) + self.end.at.distance(to);
        before + run_speed * flight.arcs().iter().map(|arc| arc.seconds).sum::<f64>() + after
    }

    pub fn gap(&self) -> Gap {
        let turn = self.turn.map(|turn| flat::distance(self.take_off, turn));
        let distance =
            turn.unwrap_or(0.0) + flat::distance(self.turn.unwrap_or(self.take_off), self.landing);
        Gap { distance, rise: self.landing.y - self.take_off.y, turn }
    }
}
