//! What a baked file means, as plain data with no I/O.
//!
//! Everything here is in *bake space*: metres and seconds, right-handed, Y up. A [`Frame`] converts
//! to and from the coordinates of the level's files.
//!
//! Stored positions are whole steps of a [`Lattice`], so geometric tests on them are exact, and
//! what the baker proved is, bit for bit, what a game loads.

mod abilities;
mod agent;
mod can_reach;
mod cell_mesh;
mod cells;
mod check;
mod chunks;
mod detail;
mod frame;
mod grid;
#[doc(hidden)]
pub mod internal;
mod kind;
mod kind_summary;
mod lattice;
mod layer;
mod link;
mod locator;
mod mesh;
mod mesh_stances;
mod movers;
mod nav;
mod needs;
mod pruning;
mod reach;
mod released;
mod stance;
mod surface;
mod tiles;

pub use abilities::{Abilities, UnknownAbility};
pub use agent::{Agent, Shape, Space};
pub use cells::{Cell, Join};
pub use check::NavError;
pub use detail::Detail;
pub use frame::{Frame, UpAxis};
pub use glam::{DVec3, IVec3};
pub use grid::Grid;
pub use kind::LinkKind;
pub use lattice::{Lattice, turn};
pub use layer::Layer;
pub use link::{Leg, LegMode, Link, Motion, Ride, Via};
pub use locator::{Locator, MeshPoint};
pub use mesh::{MeshError, NavMesh, Rings};
pub use movers::{Door, Lift};
pub use nav::{AreaType, Nav, Source, Winding};
pub use needs::Needs;
pub use pruning::{Keep, PruneReport, PruneSettings, Removal, RemovedIsland, Tally};
pub use reach::{HubLabel, HubLists, Reachability};
pub use released::*;
pub use tiles::{Tile, TileMap};
