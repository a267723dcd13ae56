//! The `[[area]]` tables.

use navbake_model::DVec3;
use serde::{Deserialize, Serialize};

use super::vector;

/// An area type, and one place where it is. Several tables may share a name; one with no place
/// only sets costs.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a table")]
#[non_exhaustive]
pub struct Area {
    /// That of its area type.
    pub name: String,
    /// A name pattern.
    pub material: Option<String>,
    /// A name pattern.
    pub object: Option<String>,
    /// A name pattern of objects that are no obstacle.
    pub volume: Option<String>,
    /// Two opposite corners, in the level's coordinates.
    #[serde(default, rename = "box", deserialize_with = "vector::corners")]
    pub corners: Option<[DVec3; 2]>,
    /// An upright shape.
    pub prism: Option<AreaPrism>,
    /// It is, unless this is `Some(false)`.
    pub walkable: Option<bool>,
    /// Paid on entering. If no namesake gives one either, it is 0.
    pub fixed_cost: Option<f64>,
    /// Likewise, 1.
    pub cost_per_meter: Option<f64>,
    /// The agents that this place is marked for; all of them if `None`.
    pub agents: Option<Vec<String>>,
}

/// An outline in the level's coordinates, from its lowest point to `height` metres above its highest.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a table of `points` and `height`")]
#[non_exhaustive]
pub struct AreaPrism {
    /// At least three.
    #[serde(deserialize_with = "vector::list")]
    pub points: Vec<DVec3>,
    /// Metres.
    pub height: f64,
}

impl AreaPrism {
    /// One from its parts.
    pub fn new(points: Vec<DVec3>, height: f64) -> Self {
        Self { points, height }
    }
}

impl Area {
    /// One with no place yet. Set at most one of the fields that give it one.
    pub fn new(name: &str) -> Self {
        let (material, object, volume, corners, prism, walkable, fixed_cost, cost_per_meter) =
            Default::default();
        Self {
            name: name.to_owned(),
            material,
            object,
            volume,
            corners,
            prism,
            walkable,
            fixed_cost,
            cost_per_meter,
            agents: None,
        }
    }

    pub(crate) fn is_for(&self, agent: &str) -> bool {
        self.agents.as_ref().is_none_or(|names| names.iter().any(|name| name == agent))
    }

    pub(crate) fn place_count(&self) -> usize {
        let patterns = [&self.material, &self.object, &self.volume].into_iter().flatten();
        patterns.count() + usize::from(self.corners.is_some()) + usize::from(self.prism.is_some())
    }

    pub(crate) fn is_walkable(&self) -> bool {
        self.walkable != Some(false)
    }
}
