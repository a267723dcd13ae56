//! What this crate shares only with navbake's other crates. Any release may change it.

pub use crate::ballistics::flight_reaches;
pub use crate::builder::LinkBuilder;
pub use crate::explain::trigger_troubles;
pub use crate::furniture::ladder::ladder_bounds;
pub use crate::furniture::lift::Platform;
pub use crate::furniture::trigger::{TriggerReach, check_pad_flight};
pub use crate::furniture::water::WaterVolumes;
pub use crate::kinds::may_stand_in;
pub use crate::rules::{detour_limit, permit_of_link};
pub use crate::scene::SceneSetup;
pub use crate::select::stones::keep_stepping_stones;
pub use crate::validate::validator::ValidatorSetup;
