//! The character controller as an environment for reinforcement learning.
//!
//! ```
//! use navbake_playtest::learning::{Action, Environment, Occupancy, Rules};
//! # use navbake_model::{Agent, IVec3, Lattice, Layer, Nav, NavMesh, Rings};
//! # use navbake_playtest::{Course, Scenery};
//! # let corners = [[0, 0, 0], [0, 0, 20], [20, 0, 20], [20, 0, 0]].map(IVec3::from);
//! # let (mut rings, mut nav) = (Rings::default(), Nav::default());
//! # rings.push(0..4, 0);
//! # let mesh = NavMesh::new(Lattice::new(1.0, 1.0), &corners, rings)?;
//! # nav.layers.push(Layer::new(Agent::default(), mesh, Vec::new()));
//! # let map = navbake_query::Map::new(nav, None)?;
//! # let [a, b, c, d] = corners.map(|corner| corner.as_dvec3());
//! # let scenery = Scenery::new([[a, b, c], [a, c, d]], []);
//!
//! let (course, occupancy) = (Course::new(&scenery, &map)?, Occupancy::bake(&scenery, 0.5)?);
//! let mut environment = Environment::new(&course, &occupancy, Rules::default());
//! let mut seen = environment.reset(7)?;
//! loop {
//!     // Turn toward the goal, and run.
//!     let [right, _, ahead] = seen.relative_goal.to_array();
//!     let step = environment.step(Action::new(1.0, 0.0, -right.atan2(ahead), false));
//!     if step.terminated || step.truncated {
//!         break assert!(step.arrived);
//!     }
//!     seen = step.observation;
//! }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod environment;
mod leap;
mod occupancy;
mod senses;
mod teacher;

pub use self::environment::{Action, Environment, Feedback, Rules};
pub use self::occupancy::Occupancy;
pub use self::senses::{Observation, Senses};
pub use self::teacher::Teacher;
pub use crate::released::in_learning::*;
