//! A simulated character that tries a baked navbake file in its level.
//!
//! ```
//! use navbake_playtest::{Course, Scenery, Trial};
//! # use navbake_model::{Agent, IVec3, Lattice, Layer, Nav, NavMesh, Rings};
//! # let corners = [[0, 0, 0], [0, 0, 20], [20, 0, 20], [20, 0, 0]].map(IVec3::from);
//! # let (mut rings, mut nav) = (Rings::default(), Nav::default());
//! # rings.push(0..4, 0);
//! # let mesh = NavMesh::new(Lattice::new(1.0, 1.0), &corners, rings)?;
//! # nav.layers.push(Layer::new(Agent::default(), mesh, Vec::new()));
//! # let [a, b, c, d] = corners.map(|corner| corner.as_dvec3());
//! # let (triangles, pads) = ([[a, b, c], [a, c, d]], []);
//!
//! let (scenery, map) = (Scenery::new(triangles, pads), navbake_query::Map::new(nav, None)?);
//! let trips = Course::new(&scenery, &map)?.trips(Trial::new(20, 1))?;
//! assert!(trips.iter().all(|trip| trip.arrived));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! - A [`Character`] collides with the [`Scenery`], and moves by a player's [`Input`]s alone.
//! - A [`Pilot`] plays one to a goal.
//! - A [`Course`] makes [trips](Course::trips), [tries links](Course::try_links), runs
//!   [crowds](Course::crowd) and [explores](Course::explore).
//! - [`learning`] has an environment for training a navigator.
//!
//! Everything is in bake space: metres and seconds, with Y up.

mod character;
mod clearance;
mod course;
mod crowd;
mod error;
mod explore;
mod faces;
mod follow;
pub mod learning;
mod moment;
mod pad;
mod released;
mod scenery;
mod trip;

pub use glam::{DVec2, DVec3};

/// The behaviours of [`navbake_crowd::steering`], under their earlier path.
pub mod steering {
    pub use navbake_crowd::steering::{Avoidance, Mover, PathFollowing, Side, Vehicle, Wander};
}

pub use crate::character::{Character, Input, Physique, Stance};
pub use crate::clearance::Impact;
pub use crate::course::Course;
pub use crate::crowd::{CrowdReport, Overlap, Queue};
pub use crate::error::PlaytestError;
pub use crate::explore::{Expedition, Exploration, Finding, Hold, Way};
pub use crate::follow::{Failure, Miss, Move, Pilot, Status};
pub use crate::pad::{Pad, Throw};
pub use crate::released::in_root::*;
pub use crate::scenery::Scenery;
pub use crate::trip::{TRACK_INTERVAL_S, Trial, Trip};

/// The fixed time step, in seconds.
pub const TICK_S: f64 = 1.0 / 60.0;
