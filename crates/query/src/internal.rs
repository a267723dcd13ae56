//! What this crate shares only with navbake's other crates. Any release may change it.

pub use navbake_model::internal::LEG_MODES;

pub use crate::follow::{FollowerTrials, Gait};
pub use crate::map::choose_map;
pub use crate::map::chunks::map_of_baked_layer;
pub use crate::profile::choices;
pub use crate::world::ids::LinkWords;
