//! What this crate shares only with navbake's other crates. Any release may change it.

pub use crate::abilities::most_table_bits;
pub use crate::agent::{PARAMETERS, Parameter};
pub use crate::detail::{Apex, DetailCoding};
pub use crate::kind::{KindTable, TakeOff};
pub use crate::kind_summary::KindSummary;
pub use crate::layer::{LayerParts, named_kinds};
pub use crate::link::LEG_MODES;
pub use crate::locator::{LocatorIndex, footing_box, footing_miss};
pub use crate::mesh::MeshCopies;
pub use crate::mesh_stances::MeshStances;
pub use crate::movers::{DoorShape, DoorZone};
pub use crate::needs::EVERY_ABILITY;
pub use crate::reach::tables_fit;
pub use crate::stance::Stance;

/// A layer as square chunks, which a game loads one by one.
pub mod chunks {
    pub use crate::chunks::*;
}
