//! The body that a layer is baked for, and what it can do.

use serde::{Deserialize, Serialize};

/// The kind of space that an agent moves through.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Space {
    /// Convex polygons on the walkable ground.
    #[default]
    Mesh,
    /// Evenly spaced vertices on the walkable ground, joined by edges.
    Grid,
    /// Boxes of free air or water, joined by faces.
    Volume,
    /// The platforms of a side-view tile map, with one polygon for each standing point.
    Side,
}

/// An upright capsule whose position is its feet.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Agent {
    /// Names the agent's layer.
    pub name: String,
    /// Radius of the capsule, in metres.
    pub radius: f64,
    /// From the feet to the top of the head, in metres.
    pub height: f64,
    /// On the ground, what is lower than this is no obstacle. Metres.
    pub step_height: f64,
    /// The steepest ground that it walks on, in degrees.
    pub max_slope: f64,
    /// Metres a second, on the ground and horizontally in the air.
    pub run_speed: f64,
    /// Metres a second squared, downward.
    pub gravity: f64,
    /// Rise of the feet in a jump, in metres; 0 if it cannot jump.
    pub jump_height: f64,
    /// Further rise that a second impulse gives, in metres; 0 if it has none.
    pub double_jump_height: f64,
    /// How far below its start a link may end, in metres. Jump pads are exempt.
    pub max_drop: f64,
    /// The highest ledge that it pulls itself up, in metres; 0 if it cannot climb.
    pub climb_height: f64,
    /// Horizontal steering in flight, in metres a second squared.
    pub air_acceleration: f64,
    /// What is baked for it.
    pub space: Space,
    /// From one vertex of a grid to the next, in metres.
    pub spacing: f64,
    /// How many edges a vertex of a grid may have: 4 or 8.
    pub neighbors: u32,
}

impl Default for Agent {
    fn default() -> Self {
        Self {
            name: "default".to_owned(),
            radius: 0.4,
            height: 1.8,
            step_height: 0.4,
            max_slope: 45.0,
            run_speed: 5.0,
            gravity: 9.81,
            jump_height: 1.2,
            double_jump_height: 1.0,
            max_drop: 4.0,
            climb_height: 0.0,
            air_acceleration: 0.0,
            space: Space::Mesh,
            spacing: 1.0,
            neighbors: 8,
        }
    }
}

/// One of an agent's numbers, as the settings, the flags and the file know it.
#[doc(hidden)]
#[derive(Clone, Copy, Debug)]
pub struct Parameter {
    pub key: &'static str,
    pub unit: &'static str,
    pub help: &'static str,
    pub get: fn(&Agent) -> f64,
    pub set: fn(&mut Agent, f64),
}

macro_rules! parameters {
    ($($key:ident, $unit:literal, $help:literal;)+) => {
        &[$(Parameter {
            key: stringify!($key),
            unit: $unit,
            help: $help,
            get: |agent| agent.$key,
            set: |agent, value| agent.$key = value,
        }),+]
    };
}

impl Agent {
    /// None is negative. A parameter's place here is its code in files, so new ones go last.
    #[doc(hidden)]
    pub const PARAMETERS: &[Parameter] = parameters! {
        radius, "M", "Radius of the capsule";
        height, "M", "Height of the capsule";
        step_height, "M", "What is lower is no obstacle";
        max_slope, "DEGREES", "The steepest ground that it walks on";
        run_speed, "M/S", "On the ground, and horizontally in the air";
        gravity, "M/S2", "Downward acceleration";
        jump_height, "M", "Rise of the feet; 0 if it cannot jump";
        double_jump_height, "M", "Further rise from a second impulse; 0 if it has none";
        max_drop, "M", "How far below its start a link may end";
        climb_height, "M", "The highest ledge that it pulls itself up";
        air_acceleration, "M/S2", "Horizontal steering in flight";
    };

    /// The upward speed, in metres a second, that lifts the feet by `rise_m`.
    pub fn launch_speed(&self, rise_m: f64) -> f64 {
        (2.0 * self.gravity * rise_m).sqrt()
    }
}
