//! Finds the off-mesh links between the parts of a walk mesh, proves each one, and keeps few.
//!
//! To read the code, start at [`generate`]. `docs/links.md` has the rules that a link must keep.
//!
//! The agent's own moves go through four stages, and no stage uses a later one:
//!
//! 1. `sample` marches out from the mesh's border, and gives the *gaps* that a flight might cross.
//! 2. `solve` finds a flight over a gap, from the exact set of arcs that the level leaves open.
//! 3. `validate` sweeps the body along a link as it is stored. What it hits is solved again.
//! 4. `select` asks for a link only where the routes so far take too long, and then widens it.
//!
//! The stages are lazy: `select::spanner` takes the gaps in turn, and has only those solved and
//! validated that it needs. `search` runs that on each *block*, a square of the level, in parallel and
//! through the cache. It adds `scrambles`, which are hops over footholds and slides, between the
//! islands that are still apart. `variants` searches again where the body must crouch, and where doors
//! are closed.
//!
//! All other links use the level's `furniture`, and are put together from `parts`: those of
//! `triggers`, `ladders` and `rides`.
//!
//! Everything is in bake space: metres and seconds, Y up.

mod ballistics;
mod blocks;
mod builder;
mod cache;
mod explain;
mod fault;
mod footing;
mod found;
mod furniture;
mod generate;
#[doc(hidden)]
pub mod internal;
mod kinds;
mod ladders;
mod parts;
mod prices;
mod released;
mod rest_height;
mod rides;
mod rules;
mod sample;
mod scene;
mod scrambles;
mod search;
mod select;
mod solve;
mod track;
mod triggers;
mod validate;
mod variants;

pub use ballistics::Ballistics;
pub use blocks::influence_m;
pub use cache::{CachedLinks, LinkCache};
pub use explain::{Explanation, Verdict, explain};
pub use fault::Fault;
pub use found::{Found, Tally};
pub use furniture::ladder::Ladder;
pub use furniture::trigger::{Launch, PadTrouble, Trigger};
pub use furniture::water::Water;
pub use generate::generate;
pub use released::*;
pub use rules::{LinkRules, Permit, TraverseType};
pub use scene::Scene;
pub use search::{Observer, cache_stripe};
pub use validate::validator::Validator;
