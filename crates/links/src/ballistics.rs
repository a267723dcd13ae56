//! Ballistics in closed form: what an agent's speeds allow.

use navbake_geometry::parabola;
use navbake_model::{Agent, LinkKind};

use crate::kinds::{MOVEMENTS, Movement};

/// An agent's limits in flight. Metres and seconds.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Ballistics {
    /// Downward.
    pub gravity: f64,
    /// The most horizontal speed.
    pub run_speed: f64,
    /// The most upward speed at take-off.
    pub jump_speed: f64,
    /// The most upward speed that the second impulse sets.
    pub second_speed: f64,
    /// How far below its start a flight may end.
    pub max_drop: f64,
    /// The longest dash.
    pub dash_distance: f64,
    /// Level, during a dash.
    pub dash_speed: f64,
    /// Horizontal steering.
    pub air_acceleration: f64,
}

impl Ballistics {
    /// An agent's own limits.
    pub fn new(agent: &Agent) -> Self {
        Self {
            gravity: agent.gravity,
            run_speed: agent.run_speed,
            jump_speed: agent.launch_speed(agent.jump_height),
            second_speed: agent.launch_speed(agent.double_jump_height),
            max_drop: agent.max_drop,
            dash_distance: agent.dash_distance,
            dash_speed: agent.dash_speed,
            air_acceleration: agent.air_acceleration,
        }
    }

    /// The same with every speed, the dash and the steering multiplied by `fraction`.
    #[must_use]
    pub fn scaled(self, fraction: f64) -> Self {
        let [run_speed, jump_speed, second_speed] =
            [self.run_speed, self.jump_speed, self.second_speed].map(|speed| speed * fraction);
        let [dash_distance, dash_speed, air_acceleration] =
            [self.dash_distance, self.dash_speed, self.air_acceleration]
                .map(|most| most * fraction);
        Self {
            run_speed,
            jump_speed,
            second_speed,
            dash_distance,
            dash_speed,
            air_acceleration,
            ..self
        }
    }

    /// How high an upward speed lifts the feet.
    pub fn rise_from(&self, speed: f64) -> f64 {
        speed * speed / (2.0 * self.gravity)
    }

    /// How long a fall from rest takes, over a height of either sign.
    pub fn fall_time(&self, height: f64) -> f64 {
        (2.0 * height.abs() / self.gravity).sqrt()
    }

    /// When a flight that leaves with `upward_speed` comes down through `rise`, if it gets so high.
    pub fn landing_time(&self, upward_speed: f64, rise: f64) -> Option<f64> {
        parabola::landing_time(upward_speed, self.gravity, rise)
    }

    /// The shortest and longest time of one arc over `distance` and `rise` that leaves upward, at
    /// `upward_speed` or less, and comes down onto its end.
    pub fn arc_times(&self, upward_speed: f64, distance: f64, rise: f64) -> Option<[f64; 2]> {
        let most = self.landing_time(upward_speed, rise)?;
        // With no upward speed the two times are the same, but for rounding.
        let least = self.fall_time(rise).min(most).max(distance / self.run_speed);
        (least <= most).then_some([least, most])
    }

    /// The same for an arc that may also end while it rises.
    pub(crate) fn air_times(
        &self,
        upward_speed: f64,
        distance: f64,
        rise: f64,
    ) -> Option<[f64; 2]> {
        let most = self.landing_time(upward_speed, rise)?;
        let soonest = if rise > 0.0 {
            2.0 * upward_speed / self.gravity - most
        } else {
            self.fall_time(rise).min(most)
        };
        let least = soonest.max(distance / self.run_speed);
        (least <= most).then_some([least, most])
    }

    /// The highest that one arc can be, above its start, once it has gone `distance`.
    #[inline]
    pub(crate) fn highest_at(&self, upward_speed: f64, distance: f64) -> f64 {
        let seconds = (distance / self.run_speed).max(upward_speed / self.gravity);
        (upward_speed - self.gravity * seconds / 2.0) * seconds
    }

    /// The highest that a kind of flight can end above its start; none if the agent lacks it.
    pub fn highest_rise(&self, kind: LinkKind) -> Option<f64> {
        self.highest_rise_of(Movement::of(kind)?)
    }

    /// How far a kind of flight carries when it ends `rise` above its start, if it can end there.
    pub fn reach(&self, kind: LinkKind, rise: f64) -> Option<f64> {
        self.reach_of(Movement::of(kind)?, rise)
    }

    /// The most upward speed of each of a movement's jumps.
    #[inline]
    pub(crate) fn jump_speeds(&self, movement: &Movement) -> impl Iterator<Item = f64> + use<> {
        [self.jump_speed, self.second_speed].into_iter().take(movement.jumps.unwrap_or(0))
    }

    /// How long a movement rises if each of its jumps has its full speed.
    #[inline]
    pub(crate) fn rising_time(&self, movement: &Movement) -> f64 {
        self.jump_speeds(movement).sum::<f64>() / self.gravity
    }

    #[inline]
    pub(crate) fn highest_rise_of(&self, movement: &Movement) -> Option<f64> {
        let has_all = movement.is_own_flight()
            && self.jump_speeds(movement).all(|speed| speed > 0.0)
            && (!movement.dashes() || self.dash_distance > 0.0)
            && (movement.kind != LinkKind::Drop || self.max_drop > 0.0);
        has_all.then(|| self.jump_speeds(movement).map(|speed| self.rise_from(speed)).sum())
    }

    /// A flight falls after each jump, or after the ledge, and after a dash. It stays up longest if
    /// all those falls are equal.
    #[inline]
    pub(crate) fn reach_of(&self, movement: &Movement, rise: f64) -> Option<f64> {
        let spare = self.highest_rise_of(movement)? - rise;
        let falls = (movement.jumps?.max(1) + usize::from(movement.dashes())) as f64;
        let seconds = self.rising_time(movement) + falls * self.fall_time(spare / falls);
        let dash = if movement.dashes() { self.dash_distance } else { 0.0 };
        (spare >= 0.0 && rise >= -self.max_drop).then_some(seconds * self.run_speed + dash)
    }
}

/// How far each kind of flight goes that can end `rise` metres above its start.
pub fn flight_reaches(ballistics: &Ballistics, rise: f64) -> impl Iterator<Item = f64> {
    MOVEMENTS.iter().filter_map(move |movement| ballistics.reach_of(movement, rise))
}
