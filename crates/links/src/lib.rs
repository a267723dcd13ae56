//! Finds the moves between the parts of a walk mesh, proves each one, and keeps few.
//!
//! The work is ordered by cost. *Sites* mark where the mesh's border is open. *Pairs* of sites, or
//! of a site and the ground in front of it, are discarded in closed form if they are out of reach,
//! and by a short search of the *routes* so far if they would shorten nothing. For the rest, a
//! *section* of the level rules out most *flights* cheaply, and the [`Judge`] sweeps the capsule
//! along what is left, as it will be stored. A link that is kept is then made as wide as it can be.
//!
//! Everything is in bake space: metres and seconds, Y up.

mod ballistics;
mod blocks;
mod draft;
mod explain;
mod flights;
mod footing;
mod judge;
mod memory;
mod pads;
mod pairs;
mod prover;
mod routes;
mod rules;
mod scene;
mod search;
mod section;
mod select;
mod sites;
mod widen;

pub use ballistics::Ballistics;
pub use blocks::influence_m;
pub use explain::{Explanation, Verdict, explain};
pub use judge::{Fault, Judge};
pub use memory::{Memory, Remembered};
pub use pads::{Launch, Pad, PadTrouble};
pub use rules::{LinkRules, Permit, TraverseType};
pub use scene::Scene;
pub use search::{Found, Supervisor, Tally, generate, remember_stripe};
