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

/// The outline of a body, which is round seen from above.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Shape {
    /// Round at both ends, and so at least as high as it is wide.
    Capsule,
    /// Flat at both ends.
    Cylinder,
}

/// An upright body whose position is its feet.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Agent {
    /// Names the agent's layer.
    pub name: String,
    /// Radius of the body, in metres.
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
    /// Unless given, a capsule if the body is high enough for one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub shape: Option<Shape>,
    /// How far the feet keep from a drop, in metres. Unless given, the radius.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub ledge_margin: Option<f64>,
    /// The widest crack that it walks over, in metres. Unless given, half the radius.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_gap: Option<f64>,
    /// Its height when crouched, in metres; 0 if it cannot crouch.
    pub crouch_height: f64,
    /// How many times as much a metre costs crouched.
    pub crouch_cost: f64,
    /// The longest level dash, of which a flight may have one, in metres; 0 if it cannot dash.
    pub dash_distance: f64,
    /// Metres a second, during a dash.
    pub dash_speed: f64,
    /// Metres a second, in water that is too deep to wade; 0 if it cannot swim.
    pub swim_speed: f64,
    /// The deepest water that it walks through, in metres. Unless given, two thirds of the height.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub wade_depth: Option<f64>,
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
            shape: None,
            ledge_margin: None,
            max_gap: None,
            crouch_height: 0.0,
            crouch_cost: 2.0,
            dash_distance: 0.0,
            dash_speed: 15.0,
            swim_speed: 0.0,
            wade_depth: None,
            space: Space::Mesh,
            spacing: 1.0,
            neighbors: 8,
        }
    }
}

/// One of an agent's numbers, as the settings, the flags and the file know it.
#[derive(Clone, Copy, Debug)]
pub struct Parameter {
    /// Its name in the settings.
    pub key: &'static str,
    /// As `--help` shows it.
    pub unit: &'static str,
    /// One line for `--help` and the starter file.
    pub help: &'static str,
    /// None if it is left to follow from the others.
    pub get: fn(&Agent) -> Option<f64>,
    /// Gives an agent this value.
    pub set: fn(&mut Agent, f64),
}

macro_rules! parameters {
    ($($key:ident, $unit:literal, $help:literal;)+) => {
        &[$(Parameter {
            key: stringify!($key),
            unit: $unit,
            help: $help,
            get: |agent| agent.$key.into(),
            set: |agent, value| agent.$key = value.into(),
        }),+]
    };
}

impl Agent {
    /// The shape that is in force.
    pub fn body_shape(&self) -> Shape {
        let is_squat = self.height < 2.0 * self.radius;
        self.shape.unwrap_or(if is_squat { Shape::Cylinder } else { Shape::Capsule })
    }

    /// The [`Agent::ledge_margin`] that is in force.
    pub fn ledge_margin_m(&self) -> f64 {
        self.ledge_margin.unwrap_or(self.radius)
    }

    /// The [`Agent::max_gap`] that is in force.
    pub fn max_gap_m(&self) -> f64 {
        self.max_gap.unwrap_or(self.radius / 2.0)
    }

    /// The [`Agent::wade_depth`] that is in force.
    pub fn wade_depth_m(&self) -> f64 {
        self.wade_depth.unwrap_or(self.height / 1.5)
    }

    /// The same agent, with each default written out.
    #[must_use]
    pub fn resolved(&self) -> Self {
        let (ledge_margin, max_gap) = (Some(self.ledge_margin_m()), Some(self.max_gap_m()));
        let (shape, wade_depth) = (Some(self.body_shape()), Some(self.wade_depth_m()));
        Self { shape, ledge_margin, max_gap, wade_depth, ..self.clone() }
    }

    /// Its body when crouched, if it can crouch. A capsule that gets too low is a cylinder.
    pub fn crouched(&self) -> Option<Self> {
        let shape = Some(self.body_shape()).filter(|&shape| shape == Shape::Cylinder);
        let (height, wade_depth) = (self.crouch_height, Some(self.wade_depth_m()));
        (height > 0.0).then(|| Self {
            height,
            shape,
            wade_depth,
            crouch_height: 0.0,
            ..self.clone()
        })
    }

    /// The upward speed, in metres a second, that lifts the feet by `rise_m`.
    pub fn launch_speed(&self, rise_m: f64) -> f64 {
        (2.0 * self.gravity * rise_m).sqrt()
    }
}

/// An agent's parameters, none of which is negative. A parameter's place here is its code in files, so
/// new ones go last.
pub const PARAMETERS: &[Parameter] = parameters! {
    radius, "M", "Radius of the body";
    height, "M", "Height of the body";
    step_height, "M", "What is lower is no obstacle";
    max_slope, "DEGREES", "The steepest ground that it walks on";
    run_speed, "M/S", "On the ground, and horizontally in the air";
    gravity, "M/S2", "Downward acceleration";
    jump_height, "M", "Rise of the feet; 0 if it cannot jump";
    double_jump_height, "M", "Further rise from a second impulse; 0 if it has none";
    max_drop, "M", "How far below its start a link may end";
    climb_height, "M", "The highest ledge that it pulls itself up";
    air_acceleration, "M/S2", "Horizontal steering in flight";
    ledge_margin, "M", "How far the feet keep from a drop; the radius unless given";
    max_gap, "M", "The widest crack that it walks over; half the radius unless given";
    crouch_height, "M", "Its height when crouched; 0 if it cannot crouch";
    crouch_cost, "FACTOR", "How many times as much a metre costs crouched";
    dash_distance, "M", "The longest level dash in a flight; 0 if it cannot dash";
    dash_speed, "M/S", "During a dash";
    swim_speed, "M/S", "In water that is too deep to wade; 0 if it cannot swim";
    wade_depth, "M", "Deeper water must be swum; two thirds of the height unless given";
};
