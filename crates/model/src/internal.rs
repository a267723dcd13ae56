//! What this crate shares only with navbake's other crates. Any release may change it.

pub use crate::agent::Parameter;
pub use crate::detail::Apex;
pub use crate::kind::{KindRow, TakeOff};
pub use crate::kind_summary::KindSummary;
pub use crate::locator::footing_miss;
pub use crate::movers::DoorZone;
pub use crate::stance::Stance;
