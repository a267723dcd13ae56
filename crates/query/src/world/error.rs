//! Why a world was not changed.

use glam::DVec3;

use crate::blocker::FARTHEST_M;

/// Why a world was not changed.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum WorldError {
    /// The map was baked for a body of another size.
    #[error(
        "the map is for an agent of radius {} m and height {} m, but the world's has {} m and {} m",
        map[0], map[1], world[0], world[1]
    )]
    #[non_exhaustive]
    OtherBody {
        /// The radius and height of the map's agent, in metres.
        map: [f64; 2],
        /// Those of the world's agent.
        world: [f64; 2],
    },
    /// The map or the world is a grid or a flight volume, or they are different kinds of space.
    #[error("only walk meshes, or only side views, can be joined in one world")]
    OtherSpace,
    /// A position or angle is not a number, or is absurdly far away.
    #[error("a placement must be made of numbers, within {FARTHEST_M} m of the origin")]
    Placement,
    /// The part has been removed, or belongs to another world.
    #[error("there is no such part in this world")]
    NoSuchPart,
    /// The map was [opened](crate::Map::open) and has chunks, or is a chunk.
    #[error("a map with chunks to load must be the first of its world, and cannot be moved")]
    InChunks,
    /// The chunk is not one of the first map's.
    #[error("the chunk is of another file, agent or bake than the world's map")]
    OtherMap,
    /// The map is whole, and only one with chunks can take the place of another.
    #[error("only a map with chunks can replace a world's map; make a new world for this one")]
    NotInChunks,
    /// A chunk of the new map cannot be read.
    #[error("{0}")]
    Unreadable(String),
    /// The gap is negative, infinite or not a number.
    #[error("the gap that maps join across must be finite and at least 0, not {0}")]
    JoinGap(f64),
    /// There is no ground at an end of a new link.
    #[error("there is no ground at {0} for a link to start or end on")]
    OffMesh(DVec3),
    /// A new link's duration is negative, not a number, or absurdly long.
    #[error("a link must take from 0 seconds to 49 days, not {0} s")]
    LinkDuration(f64),
    /// The world is a grid or a flight volume.
    #[error("links can be added only to a walk mesh or a side view")]
    NoAddedLinks,
    /// The link has been removed, or belongs to another world.
    #[error("there is no such link in this world")]
    NoSuchLink,
    /// No map in the world has a door of that name.
    #[error("there is no door called {name:?}; {}", crate::profile::choices(known))]
    #[non_exhaustive]
    UnknownDoor {
        /// The name that was given.
        name: String,
        /// The doors that the world has.
        known: Vec<String>,
    },
}
