//! The `[[lift]]` and `[[door]]` tables.

use navbake_model::DVec3;
use serde::{Deserialize, Serialize};

use super::vector;

/// A platform that goes through its stops in order and then back, or one for each object that matches
/// a pattern.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a table")]
#[non_exhaustive]
pub struct Lift {
    /// A name pattern. Each object that matches is one lift, and has that name.
    pub object: String,
    /// At least two offsets from where it is modelled, in the level's coordinates.
    #[serde(deserialize_with = "vector::list")]
    pub stops: Vec<DVec3>,
    /// Metres a second.
    #[serde(default = "default_speed")]
    pub speed: f64,
    /// Seconds at each stop.
    #[serde(default = "default_wait")]
    pub wait: f64,
}

impl Lift {
    /// One that moves at 2 m a second, and waits for 2 seconds.
    pub fn new(object: &str, stops: Vec<DVec3>) -> Self {
        Self { object: object.to_owned(), stops, speed: default_speed(), wait: default_wait() }
    }
}

fn default_speed() -> f64 {
    2.0
}

fn default_wait() -> f64 {
    2.0
}

/// A door for each object that matches a pattern. It is open unless a query closes it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a table")]
#[non_exhaustive]
pub struct Door {
    /// A name pattern. Each object that matches is one door, and has that name.
    pub object: String,
}

impl Door {
    /// One from its pattern.
    pub fn new(object: &str) -> Self {
        Self { object: object.to_owned() }
    }
}
