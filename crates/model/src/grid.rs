//! How finely a level is sampled.

use serde::{Deserialize, Serialize};

/// The size of a voxel, and of a chunk.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Grid {
    /// Distance between sampled columns, in metres.
    pub cell_size: f64,
    /// How closely the mesh follows the height of the ground, in metres.
    pub cell_height: f64,
    /// The width of the squares that a game can load one by one, in metres; `None` for a plain file.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub chunk_size: Option<f64>,
}

impl Default for Grid {
    fn default() -> Self {
        Self { cell_size: 0.2, cell_height: 0.1, chunk_size: None }
    }
}

impl Grid {
    /// What [`Self::chunk_size`] may be. Within this, a chunk's coordinates stay in range.
    pub const CHUNK_SIZES_M: std::ops::RangeInclusive<f64> = 1.0..=1e6;
}
