//! Paths, costs and blockers on baked navbake files, for games and servers.
//!
//! ```
//! use navbake_query::{Blocker, DVec3, Map, Navigator, Profile, World};
//! # use navbake_model::{Agent, IVec3, Lattice, Layer, Nav, NavMesh, Rings};
//! # let corners = [[0, 0, 0], [0, 0, 20], [20, 0, 20], [20, 0, 0]].map(IVec3::from);
//! # let (mut rings, mut nav) = (Rings::default(), Nav::default());
//! # rings.push(0..4, 0);
//! # let mesh = NavMesh::new(Lattice::new(1.0, 1.0), &corners, rings)?;
//! # nav.layers.push(Layer::new(Agent::default(), mesh, Vec::new()));
//! # let yard_nav = navbake_format::encode(&nav)?;
//!
//! let map = Map::from_bytes(&yard_nav, None)?; // or Map::load("yard.nav", None)
//! let mut world = World::new(&map);
//! let mut navigator = Navigator::new(&world, Profile::default())?;
//!
//! let (gate, well) = (DVec3::new(2.0, 0.0, 10.0), DVec3::new(18.0, 0.0, 10.0));
//! assert_eq!(navigator.path(&world, gate, well)?.points(), [gate, well]);
//!
//! // A crate in the middle of the yard is walked around.
//! world.add_blocker(Blocker::cuboid(DVec3::new(9.0, 0.0, 9.0), DVec3::new(11.0, 1.0, 11.0)))?;
//! assert!(navigator.path(&world, gate, well)?.length() > 16.2);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! - A [`Map`] is one agent's layer of a file.
//! - A [`World`] holds placed maps and [`Blocker`]s, and answers what needs no search: the nearest
//!   point, the ground's height, the island, a ray cast, a random point. Threads share it.
//! - A [`Navigator`] finds [`Path`]s with the abilities and costs of its [`Profile`]. It also slides
//!   along the ground, lists walls, fills a [`CostField`], and works on a [`PathSearch`] within a budget. Each
//!   thread has its own.
//! - A large map is [opened](Map::open) without its [`Chunk`]s, which a world loads and drops. A
//!   [`Plan`] says which of them a route needs.
//! - A [`Follower`] tells one body, step by step, how to run and when to jump along a path.
//!
//! Positions and velocities are in the level's own units and axes, unless the world was made
//! [with another frame](World::with_frame). Lengths are in metres.
//!
//! # The life of a path query
//!
//! This is for readers of the source. `docs/queries.md` is the manual.
//!
//! 1. `rules` resolves the navigator's `profile`, and `priced` shows the `world` with those costs.
//! 2. `navigator::ends` locates both ends, and asks `reach` whether anything joins them.
//! 3. `route::explore` chooses the cells. It runs the A* of `search`, led by `route::guide`.
//! 4. The rest of `route` pulls that corridor taut, and lays it on the ground as a `path`.
//!
//! `navigator::sliced` spreads these steps over frames. In a world of chunks, `coarse` first chooses the
//! chunks. `follow` turns a path into a body's inputs.

mod blocker;
mod coarse;
mod follow;
#[doc(hidden)]
pub mod internal;
mod map;
mod navigator;
mod path;
mod plan;
mod prefetch;
mod priced;
mod profile;
mod reach;
mod route;
mod rules;
mod search;
mod serial;
mod world;

pub use blocker::{Blocker, BlockerError};
pub use follow::{Action, Body, Follower, Setback, Step, Support, Surroundings};
pub use map::{Chunk, Map, MapError};
pub use navbake_format::{DecodeError, FileError};
pub use navbake_model::{Agent, DVec3, Frame, LegMode, Motion, NavError, Space, UpAxis};
pub use navigator::{Navigator, PathSearch, Wall};
pub use path::{NoPath, Path, PathLink};
pub use plan::Plan;
pub use profile::{Profile, ProfileError};
pub use route::CostField;
pub use world::{
    BlockerId, GroundTriangle, Island, LinkId, Location, NewLink, PartId, Placement, Ray, World,
    WorldError, WorldLink,
};
