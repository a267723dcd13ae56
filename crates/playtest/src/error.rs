//! Why a playtest cannot be run.

/// Why a playtest cannot be run.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum PlaytestError {
    /// A setting is out of range.
    #[error("{what} must be a number above 0, not {value}")]
    #[non_exhaustive]
    NotPositive {
        /// Which setting it is.
        what: &'static str,
        /// The value that was given.
        value: f64,
    },
    /// The layer is a grid, a flight volume or a side view.
    #[error(
        "agent {0:?} has no walk mesh: a playtest needs one with space = \"mesh\", in a 3D level"
    )]
    NotAMesh(String),
    /// The mesh is empty, or infinite costs close it.
    #[error("no two places on the mesh have a route between them")]
    NoTrips,
    /// The mesh is too small for the crowd.
    #[error("the mesh has no room for a crowd of {wanted}: it was full after {placed}")]
    #[non_exhaustive]
    NoRoom {
        /// How many were asked for.
        wanted: usize,
        /// How many found a place of their own.
        placed: usize,
    },
    /// An explorer has nowhere to start.
    #[error("the explorer starts from the probes, and there are none")]
    NoProbes,
    /// The probe with this index has no mesh to stand on.
    #[error("probe {} is off the mesh", .0 + 1)]
    ProbeOffMesh(usize),
    /// A pad launches in a way that the character does not know.
    #[error("a pad that throws by {0} cannot be simulated")]
    UnknownThrow(String),
    /// An occupancy grid would not fit in memory.
    #[error("a grid of {cells:.1e} cells is more than the limit of {limit:.1e}; use larger cells")]
    #[non_exhaustive]
    TooManyCells {
        /// How many it would have.
        cells: f64,
        /// How many it may have.
        limit: f64,
    },
}

impl PlaytestError {
    pub(crate) fn positive(what: &'static str, value: f64) -> Result<f64, Self> {
        if value > 0.0 && value.is_finite() {
            Ok(value)
        } else {
            Err(Self::NotPositive { what, value })
        }
    }
}
