//! Stage 2: how to fly over a gap.
//!
//! All is solved in the upright plane of the gap's track. The level is a *section* of segments
//! there, and each floor is a row of *stands* to take off from or land on, from the very ledge
//! inward. Between two places, all arcs differ in one number, their bulge. Each segment forbids an
//! interval of it, so the arcs that stay clear are known exactly, and none is tried.
//!
//! A second jump or a dash sets the velocity afresh, so the rest of the flight depends only on where
//! that happens. Such a flight is a chain of arcs through places in the air.

mod arcs;
pub(crate) mod course;
pub(crate) mod flight;
pub(crate) mod section;
pub(crate) mod solver;
mod stages;
mod steering;
