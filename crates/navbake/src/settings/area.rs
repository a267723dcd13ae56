//! The `[[area]]` tables.

use navbake_model::DVec3;
use serde::{Deserialize, Serialize};

use super::vector;

/// An area type, and one place where it is. Several tables may share a name; one with no place
/// only sets costs.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a table")]
pub(crate) struct Area {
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
    pub prism: Option<PrismTable>,
    pub walkable: Option<bool>,
    pub fixed_cost: Option<f64>,
    pub cost_per_meter: Option<f64>,
}

/// An outline in the level's coordinates, from its lowest point to `height` metres above its highest.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a table of `points` and `height`")]
pub(crate) struct PrismTable {
    #[serde(deserialize_with = "vector::list")]
    pub points: Vec<DVec3>,
    pub height: f64,
}

impl Area {
    pub fn place_count(&self) -> usize {
        let patterns = [&self.material, &self.object, &self.volume].into_iter().flatten();
        patterns.count() + usize::from(self.corners.is_some()) + usize::from(self.prism.is_some())
    }

    pub fn is_walkable(&self) -> bool {
        self.walkable != Some(false)
    }
}
