//! The settings that decide which links are kept, and what they are called.

use glam::{DVec3, Vec3Swizzles};
use navbake_geometry::angle;
use navbake_model::{Agent, Lattice, Link};
use serde::{Deserialize, Serialize};

/// How links are thinned and timed.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, expecting = "a table")]
#[non_exhaustive]
pub struct LinkRules {
    /// A move gets no link if a route that needs no further ability takes at most this many times
    /// as long, plus `detour_seconds`.
    pub max_detour: f64,
    /// Without it, a move of half a second would need a link every metre along a ledge.
    pub detour_seconds: f64,
    /// Metres a second, up a wall and onto its top.
    pub climb_speed: f64,
}

impl Default for LinkRules {
    fn default() -> Self {
        Self { max_detour: 1.25, detour_seconds: 0.75, climb_speed: 1.5 }
    }
}

/// The most that a route may cost and make a move needless. Costs are metres at running speed.
pub fn detour_limit(rules: &LinkRules, move_cost: f64, agent: &Agent) -> f64 {
    rules.max_detour * move_cost + rules.detour_seconds * agent.run_speed
}

/// A name for the links that fit all of its conditions. Ranges include both their ends.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, expecting = "a table")]
#[non_exhaustive]
pub struct TraverseType {
    /// The user's own word for it, such as an animation's name.
    pub name: String,
    /// The name of a kind of link.
    pub kind: Option<String>,
    /// From start to end seen from above, in metres.
    pub distance: Option<[f64; 2]>,
    /// How much higher the end is, in metres; negative if it is lower.
    pub rise: Option<[f64; 2]>,
    /// Of the line from start to end, in degrees; negative if it falls.
    pub slope: Option<[f64; 2]>,
    /// The agents that may make such a move; all of them if `None`.
    pub agents: Option<Vec<String>>,
}

/// What the traverse types say about one move of one agent.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Permit {
    /// No type fits.
    Untyped,
    /// The index of the first type that fits and that the agent may use.
    Typed(usize),
    /// The index of the first type that fits; the agent may use none that does.
    Forbidden(usize),
}

impl Permit {
    /// For a move of the named kind that ends `offset` metres from its start.
    pub fn of(types: &[TraverseType], agent: &str, kind: &str, offset: DVec3) -> Self {
        let fitting = || (0..types.len()).filter(|&index| types[index].fits(kind, offset));
        let allowed = fitting().find(|&index| types[index].allows(agent));
        allowed.map_or_else(|| fitting().next().map_or(Self::Untyped, Self::Forbidden), Self::Typed)
    }
}

/// What the traverse types make of a generated link.
pub fn permit_of_link(
    types: &[TraverseType],
    agent: &Agent,
    lattice: Lattice,
    link: &Link,
) -> Permit {
    let kind = link.kind.generated_name().unwrap_or_default();
    Permit::of(types, &agent.name, kind, lattice.to_metres(link.end() - link.start))
}

impl TraverseType {
    fn fits(&self, kind: &str, offset: DVec3) -> bool {
        let distance = offset.xz().length();
        let holds = |range: Option<[f64; 2]>, value| {
            range.is_none_or(|[low, high]| low <= value && value <= high)
        };
        self.kind.as_deref().is_none_or(|own| own == kind)
            && holds(self.distance, distance)
            && holds(self.rise, offset.y)
            && holds(self.slope, angle::atan2(offset.y, distance).to_degrees())
    }

    fn allows(&self, agent: &str) -> bool {
        self.agents.as_ref().is_none_or(|names| names.iter().any(|name| name == agent))
    }
}
