//! What the settings place in a level: ladders, lifts, triggers and water. These modules hold only the
//! shapes and their effects. The searches for their links are in `ladders`, `rides` and `triggers`.

pub(crate) mod ladder;
pub(crate) mod lift;
pub(crate) mod trigger;
pub(crate) mod water;
