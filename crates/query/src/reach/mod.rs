//! Whether there is a route at all, with no search for it. `tables` answers for the world as it was baked, and
//! `zones` for what blockers, switches and infinite costs leave of that. `nearest` finds where a route that has no
//! way to its goal can end instead.

mod nearest;
mod tables;
mod zones;

pub(crate) use self::nearest::NearestReach;
pub(crate) use self::tables::TableReach;
pub(crate) use self::zones::ZoneReach;
