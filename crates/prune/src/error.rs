//! Why a file could not be pruned.

use navbake_model::{DVec3, NavError};

/// Why a file could not be pruned. Positions are in the level's own units and axes.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum PruneError {
    /// An agent placed at a probe would not stand on its mesh.
    #[error(
        "the probe at {} is off the mesh of agent {agent:?}\n  the nearest place on it is {}, {distance_m:.2} m away",
        coordinates(*probe),
        coordinates(*nearest)
    )]
    #[non_exhaustive]
    ProbeOffMesh {
        /// The name of the agent.
        agent: String,
        /// The probe as it was given.
        probe: DVec3,
        /// The nearest point of the mesh.
        nearest: DVec3,
        /// How far that is from the probe, in metres.
        distance_m: f64,
    },
    /// A layer has nothing for a probe to stand on.
    #[error("agent {0:?} has no mesh for a probe to stand on")]
    EmptyLayer(String),
    /// No longer given: an island with a probe on it stays, whatever its size.
    #[error(
        "the probe at {} is on an island that is too small to keep for agent {agent:?}\n  move the probe, or lower min_island_area",
        coordinates(*probe)
    )]
    #[non_exhaustive]
    ProbeOnSmallIsland {
        /// The name of the agent.
        agent: String,
        /// The probe as it was given.
        probe: DVec3,
    },
    /// The file or the settings hold an impossible value.
    #[error(transparent)]
    Invalid(#[from] NavError),
}

/// As a flag takes them, to a thousandth of a unit.
fn coordinates(point: DVec3) -> String {
    // Adding zero turns -0 into 0.
    let DVec3 { x, y, z } = (point * 1000.0).round() / 1000.0 + 0.0;
    format!("{x},{y},{z}")
}
