//! How finely a level is sampled.

use serde::{Deserialize, Serialize};

/// The size of a voxel.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Grid {
    /// Distance between sampled columns, in metres.
    pub cell_size: f64,
    /// How closely the mesh follows the height of the ground, in metres.
    pub cell_height: f64,
}

impl Default for Grid {
    fn default() -> Self {
        Self { cell_size: 0.2, cell_height: 0.1 }
    }
}
