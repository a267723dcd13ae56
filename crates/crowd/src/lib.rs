//! Crowds that live on a baked navbake file, with no physics engine and no threads.
//!
//! ```
//! use navbake_crowd::{AgentSettings, Crowd, DVec3, State};
//! use navbake_query::{Map, Profile, World};
//! # use navbake::{Level, Progress, Settings};
//! # let floor = Level::from_triangles([[DVec3::ZERO, DVec3::Z * 30.0, DVec3::X * 30.0]]);
//! # let map = Map::new(navbake::bake(&floor, &Settings::default(), Progress::silent())?, None)?;
//!
//! let world = World::new(&map);
//! let mut crowd = Crowd::new();
//! let guards = crowd.add_squad(0, &world, Profile::default())?;
//! let guard = crowd.add(&[&world], guards, DVec3::new(2.0, 0.0, 2.0), AgentSettings::new(&world))?;
//! crowd.set_goal(guard, DVec3::new(12.0, 0.0, 9.0))?;
//!
//! for _ in 0..300 {
//!     crowd.step(&[&world], 1.0 / 60.0)?;
//! }
//! assert_eq!(crowd.agent(guard).map(|it| it.state()), Some(State::Arrived));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! A step has three stages. `planner` spends a budget on the paths that agents need. `traffic` notes who is where,
//! and who makes way for whom. Then each `agent` picks a velocity along its `route`, and slides over the mesh or
//! goes on with the `crossing` of a link. All of it uses only the public queries of `navbake-query`.
//!
//! Positions and velocities are in the worlds' coordinates, and sizes and speeds in metres and seconds. The behaviours
//! of [`steering`] are for a game that moves agents of its own.

mod agent;
mod crossing;
mod crowd;
mod error;
mod motion;
mod planner;
mod route;
mod settings;
pub mod steering;
mod traffic;

pub use glam::DVec3;

pub use crate::agent::{Agent, State};
pub use crate::crowd::{AgentId, Crowd, SquadId};
pub use crate::error::CrowdError;
pub use crate::settings::AgentSettings;
