//! What a baked file means, as plain data with no I/O.
//!
//! Everything here is in *bake space*: metres and seconds, right-handed, Y up. A [`Frame`] converts
//! to and from the coordinates that the level's editor shows.
//!
//! Stored positions are whole steps of a [`Lattice`], so geometric tests on them are exact, and
//! what the baker proved is, bit for bit, what a game loads.

mod agent;
mod frame;
mod grid;
mod lattice;
mod link;
mod mesh;
mod nav;

pub use agent::{Agent, Space};
pub use frame::{Frame, UpAxis};
pub use glam::{DVec3, IVec3};
pub use grid::Grid;
pub use lattice::{Lattice, turn};
pub use link::{Leg, LegMode, Link, LinkKind, Motion};
pub use mesh::{MeshError, NavMesh, Rings};
pub use nav::{Layer, Nav, Source};
