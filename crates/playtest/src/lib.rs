//! A simulated character that tries a baked navbake file in its level.

mod character;
mod course;
mod crowd;
mod error;
mod faces;
mod flat;
mod follow;
pub mod learning;
mod pad;
mod scenery;
pub mod steering;
mod trip;

pub use glam::{DVec2, DVec3};

pub use crate::character::{Character, Input, Physique, Stance};
pub use crate::course::Course;
pub use crate::crowd::{CrowdReport, Overlap, Queue};
pub use crate::error::PlaytestError;
pub use crate::follow::{Follower, Mishap, Miss, Status};
pub use crate::pad::{Pad, Throw};
pub use crate::scenery::Scenery;
pub use crate::trip::{TRACK_INTERVAL_S, Trial, Trip};

/// The fixed time step, in seconds.
pub const TICK_S: f64 = 1.0 / 60.0;
