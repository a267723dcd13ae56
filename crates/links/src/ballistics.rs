//! Ballistics in closed form: what an agent's speeds allow.

use navbake_geometry::parabola;
use navbake_model::Agent;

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
        let least = self.fall_time(rise).max(distance / self.run_speed);
        self.landing_time(upward_speed, rise)
            .filter(|&most| most >= least)
            .map(|most| [least, most])
    }
}
