//! Finds the off-mesh links between the parts of a walk mesh, proves each one, and keeps few.
//!
//! The work is ordered by cost. *Edge samples* mark where the mesh's border is open. *Pairs* of
//! them, or of one and a *landing sample* in front of it, are discarded in closed form if they are
//! out of reach, and by a short search of the *routes* so far if they would shorten nothing. For
//! the rest, a *cross-section* of the level rules out most *flights* cheaply, and the [`Validator`]
//! sweeps the capsule along what is left, as it will be stored. A link that is kept is then made as
//! wide as it can be. All that differs from one kind of move to another is in `moves`.
//!
//! Everything is in bake space: metres and seconds, Y up.

mod ballistics;
mod blocks;
mod builder;
mod cache;
mod cross_section;
mod explain;
mod flights;
mod footing;
mod moves;
mod pad;
mod pads;
mod pairs;
mod routes;
mod rules;
mod samples;
mod scene;
mod search;
mod select;
mod solver;
mod stones;
mod validator;
mod widen;

pub use ballistics::Ballistics;
pub use blocks::influence_m;
pub use builder::LinkBuilder;
pub use cache::{CachedLinks, LinkCache};
pub use explain::{Explanation, Verdict, explain};
pub use moves::may_stand_in;
pub use pad::{Launch, Pad, PadTrouble};
pub use rules::{LinkRules, Permit, TraverseType};
pub use scene::Scene;
pub use search::{Found, Observer, Tally, cache_stripe, generate};
pub use stones::keep_stepping_stones;
pub use validator::{Fault, Validator};
#[doc(hidden)]
pub use {
    CachedLinks as Remembered, LinkCache as Memory, Observer as Supervisor, Validator as Judge,
    cache_stripe as remember_stripe,
};
