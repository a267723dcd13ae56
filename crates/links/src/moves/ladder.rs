//! The rules of a ladder's link. The search for them is by ladder, in `ladders`.

use super::*;

pub(super) struct Ladder;

impl Movement for Ladder {
    fn own_leg(&self) -> Option<LegMode> {
        Some(LegMode::Climb)
    }

    fn allowed_rise(&self, _agent: &Agent) -> RangeInclusive<f64> {
        f64::NEG_INFINITY..=f64::INFINITY
    }
}
