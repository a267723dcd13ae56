//! The level's own units and axes.

use glam::DVec3;
use serde::{Deserialize, Serialize};

/// The axis that points up in the level's editor.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum UpAxis {
    /// As in bake space.
    #[default]
    Y,
    /// Right-handed with Z up: the level's (x, y, z) is bake space's (x, z, -y).
    Z,
}

/// Converts positions, velocities and accelerations between a level's coordinates and bake space.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Frame {
    /// The level's up axis.
    pub up: UpAxis,
    /// Metres in one of the level's units.
    pub scale: f64,
}

impl Default for Frame {
    fn default() -> Self {
        Self::new(UpAxis::Y, 1.0)
    }
}

impl Frame {
    /// A frame with `scale` metres in a unit.
    pub fn new(up: UpAxis, scale: f64) -> Self {
        Self { up, scale }
    }

    /// From the level's coordinates to bake space.
    pub fn to_bake(&self, v: DVec3) -> DVec3 {
        match self.up {
            UpAxis::Y => v * self.scale,
            UpAxis::Z => DVec3::new(v.x, v.z, 0.0 - v.y) * self.scale,
        }
    }

    /// From bake space to the level's coordinates.
    pub fn to_level(&self, v: DVec3) -> DVec3 {
        match self.up {
            UpAxis::Y => v / self.scale,
            UpAxis::Z => DVec3::new(v.x, 0.0 - v.z, v.y) / self.scale,
        }
    }
}
