//! Why a layer makes no tile set that works.

use std::fmt;

/// Why a layer makes no tile set that works. Positions are in the level's own units and axes.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum DetourError {
    /// The layer is of another kind of space.
    #[error(transparent)]
    NotAMesh(#[from] crate::NotAMesh),
    /// The tile size is not a length that the level can be cut into.
    #[error("the tile size must be at least {least_m} m for this level, not {size_m}")]
    #[non_exhaustive]
    BadTileSize {
        /// What was asked for.
        size_m: f64,
        /// The smallest that would do.
        least_m: f64,
    },
    /// The area type with this name has no number in Detour.
    #[error("Detour has numbers for 63 area types, and area {0:?} is beyond them")]
    TooManyAreas(String),
    /// A tile has more polygons or vertices than 16 bits count.
    #[error("a tile holds more than Detour's 32767 polygons or 65535 vertices\ntry smaller tiles")]
    CrowdedTile,
    /// The tiles and their polygons need more than 22 bits.
    #[error(
        "{tiles} tiles of up to {most_polygons} polygons need more than Detour's 22 bits\n\
         try another tile size, or bake the level in parts"
    )]
    #[non_exhaustive]
    TooManyReferences {
        /// How many tiles there are.
        tiles: usize,
        /// The polygons of the fullest.
        most_polygons: usize,
    },
    /// A tile border crosses the only way to this position where that is too narrow for a portal.
    #[error(
        "Detour would not reach the ground at {}: a tile border crosses the way there where it \
         is under 0.02 units wide\ntry another tile size",
        Point(.0)
    )]
    Severed([f64; 3]),
    /// These links would load, and lead nowhere.
    #[error("Detour would drop these links:{}", .0.iter().map(|link| format!("\n{link}")).collect::<String>())]
    DeadLinks(Vec<DeadLink>),
}

/// A link that Detour would drop.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct DeadLink {
    /// Its index in the layer.
    pub index: usize,
    /// The name of its kind.
    pub kind: String,
    /// Where it starts and where it ends.
    pub ends: [[f64; 3]; 2],
    /// Why Detour would drop it.
    pub reason: &'static str,
}

impl fmt::Display for DeadLink {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let Self { index, kind, ends: [start, end], reason } = self;
        write!(out, "link {index}, {kind:?} from {} to {}: {reason}", Point(start), Point(end))
    }
}

struct Point<'a>(&'a [f64; 3]);

impl fmt::Display for Point<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let [x, y, z] = self.0;
        write!(out, "{x:.2},{y:.2},{z:.2}")
    }
}
