//! The `[[expect]]` table.

use navbake_model::DVec3;
use serde::{Deserialize, Serialize};

use super::vector::{NamedPoints, Point};

/// A route that must, or must not, exist.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(from = "ExpectTable")]
pub(crate) struct Expectation {
    /// What reports call it.
    pub name: Option<String>,
    pub from: DVec3,
    pub to: DVec3,
    pub reachable: bool,
    /// Every agent if `None`.
    pub agent: Option<String>,
    /// The kinds of link that the route may take; all of them if `None`.
    pub abilities: Option<Vec<String>>,
    /// Metres, with a link counted as what the agent would run in its time.
    pub max_cost: Option<f64>,
    /// The names of the doors that are closed.
    pub closed: Vec<String>,
    #[serde(skip)]
    pub named: NamedPoints,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a table")]
struct ExpectTable {
    name: Option<String>,
    from: Point,
    to: Point,
    reachable: Option<bool>,
    agent: Option<String>,
    abilities: Option<Vec<String>>,
    max_cost: Option<f64>,
    #[serde(default)]
    closed: Vec<String>,
}

impl From<ExpectTable> for Expectation {
    fn from(table: ExpectTable) -> Self {
        let ExpectTable { name, from, to, reachable, agent, abilities, max_cost, closed } = table;
        let mut named = NamedPoints::default();
        let (from, to) = (named.note("from", from), named.note("to", to));
        Self {
            name,
            from,
            to,
            reachable: reachable.unwrap_or(true),
            agent,
            abilities,
            max_cost,
            closed,
            named,
        }
    }
}
