//! The `[[expect]]` table.

use navbake_model::DVec3;
use serde::Deserialize;

use super::vector;

/// A route that must, or must not, exist.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a table")]
pub(crate) struct Expectation {
    /// What reports call it.
    pub name: Option<String>,
    #[serde(deserialize_with = "vector::one")]
    pub from: DVec3,
    #[serde(deserialize_with = "vector::one")]
    pub to: DVec3,
    #[serde(default = "yes")]
    pub reachable: bool,
    /// Every agent if `None`.
    pub agent: Option<String>,
    /// The kinds of link that the route may take; all of them if `None`.
    pub abilities: Option<Vec<String>>,
    /// Metres, with a link counted as what the agent would run in its time.
    pub max_cost: Option<f64>,
    /// The names of the doors that are closed.
    #[serde(default)]
    pub closed: Vec<String>,
}

fn yes() -> bool {
    true
}
