//! Finds the off-mesh links between the parts of a walk mesh, proves each one, and keeps few.
//!
//! The work is ordered by cost. *Edge samples* mark where the mesh's border is open. *Pairs* of
//! them, or of one and a *landing sample* in front of it, are discarded in closed form if they are
//! out of reach, and by a short search of the *routes* so far if they would shorten nothing. For
//! the rest, a *cross-section* of the level rules out most *flights* cheaply, and the [`Validator`]
//! sweeps the body along what is left, as it will be stored. A link that is kept is then made as
//! wide as it can be. All that differs from one kind of move to another is in `moves`. Pads and
//! teleporters are searched apart, in `triggers`, and so are `ladders`.
//!
//! Everything is in bake space: metres and seconds, Y up.

mod ballistics;
mod blocks;
mod builder;
mod cache;
mod clearance;
mod cross_section;
mod explain;
mod fall_short;
mod fault;
mod flights;
mod footing;
mod graph;
mod hints;
mod ladders;
mod limits;
mod moves;
mod overshoot;
mod pairs;
mod places;
mod plan;
mod routes;
mod rules;
mod sample_index;
mod samples;
mod scene;
mod search;
mod select;
mod solver;
mod steering;
mod stones;
mod swing;
mod trigger;
mod triggers;
mod twins;
mod validator;
mod widen;

pub use ballistics::Ballistics;
pub use blocks::influence_m;
pub use builder::LinkBuilder;
pub use cache::{CachedLinks, LinkCache};
pub use explain::{Explanation, Verdict, explain, trigger_troubles};
pub use fault::Fault;
pub use ladders::Ladder;
pub use moves::may_stand_in;
pub use rules::{LinkRules, Permit, TraverseType};
pub use scene::Scene;
pub use search::{Found, Observer, Tally, cache_stripe, generate};
pub use stones::keep_stepping_stones;
pub use trigger::{Launch, PadTrouble, Trigger};
pub use validator::Validator;
#[doc(hidden)]
pub use {
    CachedLinks as Remembered, LinkCache as Memory, Observer as Supervisor, Trigger as Pad,
    Validator as Judge, cache_stripe as remember_stripe,
};
