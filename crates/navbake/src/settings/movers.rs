//! The `[[lift]]` and `[[door]]` tables.

use navbake_model::DVec3;
use serde::{Deserialize, Serialize};

use super::document::items;
use super::vector::{NamedPoints, Point};

/// A platform that goes through its stops in order and then back, or one for each object that matches
/// a pattern.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(from = "LiftTable")]
#[non_exhaustive]
pub struct Lift {
    /// A name pattern. Each object that matches is one lift, and has that name.
    pub object: String,
    /// At least two offsets from where it is modelled, in the level's coordinates.
    pub stops: Vec<DVec3>,
    /// Metres a second.
    pub speed: f64,
    /// Seconds at each stop.
    pub wait: f64,
    #[serde(skip)]
    pub(crate) named: NamedPoints,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a table")]
struct LiftTable {
    object: String,
    #[serde(deserialize_with = "items")]
    stops: Vec<Point>,
    #[serde(default = "default_speed")]
    speed: f64,
    #[serde(default = "default_wait")]
    wait: f64,
}

impl From<LiftTable> for Lift {
    fn from(LiftTable { object, stops, speed, wait }: LiftTable) -> Self {
        let mut named = NamedPoints::default();
        let stops = stops
            .into_iter()
            .enumerate()
            .map(|(index, stop)| named.note(&format!("stops.{index}"), stop));
        Self { object, stops: stops.collect(), speed, wait, named }
    }
}

impl Lift {
    /// One that moves at 2 m a second, and waits for 2 seconds.
    pub fn new(object: &str, stops: Vec<DVec3>) -> Self {
        Self {
            object: object.to_owned(),
            stops,
            speed: default_speed(),
            wait: default_wait(),
            named: NamedPoints::default(),
        }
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
