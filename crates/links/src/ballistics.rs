//! What an agent's figures allow, in closed form.

use navbake_model::{Agent, LinkKind};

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
        }
    }

    /// The same with every speed multiplied by `share`.
    #[must_use]
    pub fn scaled(self, share: f64) -> Self {
        Self {
            run_speed: self.run_speed * share,
            jump_speed: self.jump_speed * share,
            second_speed: self.second_speed * share,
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
        let squared = upward_speed * upward_speed - 2.0 * self.gravity * rise;
        (squared >= 0.0).then(|| (upward_speed + squared.sqrt()) / self.gravity)
    }

    /// The shortest and longest time of one arc over `distance` and `rise` that leaves upward, at
    /// `upward_speed` or less, and comes down onto its end.
    pub fn arc_times(&self, upward_speed: f64, distance: f64, rise: f64) -> Option<[f64; 2]> {
        let least = self.fall_time(rise).max(distance / self.run_speed);
        self.landing_time(upward_speed, rise)
            .filter(|&most| most >= least)
            .map(|most| [least, most])
    }

    /// The highest that a kind of flight can end above its start; none if the agent lacks it.
    pub fn highest_rise(&self, kind: LinkKind) -> Option<f64> {
        let [first, second] =
            [self.jump_speed, self.second_speed].map(|speed| self.rise_from(speed));
        match kind {
            LinkKind::Drop if self.max_drop > 0.0 => Some(0.0),
            LinkKind::Jump if first > 0.0 => Some(first),
            LinkKind::DoubleJump if first > 0.0 && second > 0.0 => Some(first + second),
            _ => None,
        }
    }

    /// How far a kind of flight carries when it ends `rise` above its start, if it can end there.
    ///
    /// A double jump stays up longest if it falls equally fast at its impulse and at its landing.
    pub fn reach(&self, kind: LinkKind, rise: f64) -> Option<f64> {
        let spare = self.highest_rise(kind)? - rise;
        let time = match kind {
            LinkKind::Drop => self.fall_time(spare),
            LinkKind::Jump => self.jump_speed / self.gravity + self.fall_time(spare),
            _ => {
                (self.jump_speed + self.second_speed) / self.gravity
                    + 2.0 * self.fall_time(spare / 2.0)
            }
        };
        (spare >= 0.0 && rise >= -self.max_drop).then_some(time * self.run_speed)
    }
}
