//! Bakes levels into compact navmeshes with proven jump links.
//!
//! [`Settings`] say what to bake, [`read_level`] and [`bake`] do it, and [`NavFile`] takes the
//! result to disk and back. Work runs on the current rayon pool, whose size never changes the
//! result. Nothing is printed: warnings and progress go to a [`Progress`].
//!
//! ```
//! use navbake::{NavFile, Output, Progress, Settings};
//!
//! # let folder = tempfile::tempdir()?;
//! # let (obj, nav) = (folder.path().join("yard.obj"), folder.path().join("yard.nav"));
//! # std::fs::write(&obj, "v 0 0 0\nv 0 0 9\nv 9 0 9\nv 9 0 0\nf 1 2 3 4\n")?;
//! let mut settings = Settings::default();
//! settings.level.files.push(obj);
//! settings.agents[0].radius = 0.3;
//!
//! let progress = Progress::silent();
//! let level = navbake::read_level(&settings, progress)?;
//! let baked = navbake::bake(&level, &settings, progress)?;
//! NavFile::save(baked, &Output::new(&nav, &[])?, progress)?;
//!
//! assert_eq!(NavFile::open(&nav)?.nav.layers[0].mesh.island_count(), 1);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! An editor needs no files:
//!
//! ```
//! use std::sync::atomic::AtomicBool;
//!
//! use navbake::model::DVec3;
//! use navbake::{AuthoredLink, DMat4, LevelMesh, Progress, Settings};
//!
//! let mut settings = Settings::default();
//! let rope = AuthoredLink::new("rope", DVec3::new(8.0, 0.0, 4.0), DVec3::new(31.0, 0.0, 4.0));
//! settings.authored_links.push(rope);
//!
//! let corners = [[0.0, 0.0, 0.0], [0.0, 0.0, 9.0], [9.0, 0.0, 9.0], [9.0, 0.0, 0.0]];
//! let deck = LevelMesh::new(corners, [[0, 1, 2], [0, 2, 3]]).named("deck").with_material("wood");
//! let mut builder = navbake::level_builder(&settings)?;
//! builder.add(&deck)?.add(&deck.transformed(DMat4::from_translation(DVec3::X * 30.0)))?;
//!
//! let cancel = AtomicBool::new(false);
//! let baked = navbake::bake(&builder.build()?, &settings, Progress::silent().cancellable(&cancel))?;
//! let bytes = navbake::encode(&baked)?;
//!
//! assert_eq!(navbake::query::Map::from_bytes(&bytes, None)?.layer().links.len(), 1);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod areas;
mod authored;
mod cache;
mod census;
mod check;
mod diff;
mod empty_layers;
mod error;
mod excerpt;
mod explain;
mod framing;
mod ground;
mod idle_areas;
#[doc(hidden)]
pub mod internal;
mod islands;
mod linking;
mod movers;
mod nav_file;
mod output;
mod patcher;
mod pipeline;
mod position;
mod probes;
mod progress;
mod recorded;
mod scenery;
mod sectors;
mod settings;
mod shard;
mod slowness;
mod spaces;
mod starter;
mod strays;
mod triggers;
mod verify;
mod walk_mesh;
mod window;

pub use navbake_format::{DecodeError, FileError as FormatFileError, Section, decode, encode};
pub use navbake_level::{
    self as level, DMat4, Level, LevelBuilder, LevelEdit, LevelError, LevelMesh,
};
pub use navbake_links::{Launch, LinkRules, Tally as LinkTally, TraverseType};
pub use navbake_model as model;
pub use navbake_prune::PruneError;
pub use navbake_query as query;
pub use navbake_regions::RegionError;
pub use navbake_spaces::SpaceError;
pub use navbake_voxel::VoxelError;

pub use crate::cache::{Cache, CacheError, CacheSize, CacheUse};
pub use crate::check::{CheckError, CheckReport, Finding, check};
pub use crate::diff::{Connection, ConnectionChange, LayerDiff, LinkEnds, Patch, Pocket, diff};
pub use crate::error::{BakeError, FileError};
pub use crate::excerpt::Excerpt;
pub use crate::explain::{Closure, Explanation, PrunedIsland, explain};
pub use crate::framing::level_builder;
pub use crate::nav_file::{NavFile, StoredChunk};
pub use crate::output::Output;
pub use crate::patcher::Patcher;
pub use crate::pipeline::{bake, bake_cached, prune, read_level, read_level_bytes};
pub use crate::position::Position;
pub use crate::progress::{Event, Progress, Stage};
pub use crate::scenery::scenery;
pub use crate::sectors::OpenWorld;
pub use crate::settings::{
    Area, AreaPrism, AuthoredLink, Budgets, Door, Ladder, LevelSettings, Lift, Location, Pad,
    PadLaunch, PadPlace, ProbeSettings, Settings, SettingsError, Teleporter, VolumePlace, Water,
};
pub use crate::shard::{BadShard, Shard, bake_shard};
pub use crate::starter::starter_settings;
pub use crate::triggers::{PadShape, pad_shapes};
pub use crate::verify::{LinkFailure, Obstruction, VerifyReport, level_differences, verify};
