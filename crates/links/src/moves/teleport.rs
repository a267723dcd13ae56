//! The rules of a teleporter's link. What comes out of one is steered like a pad's throw.

use super::*;

pub(super) struct Teleport;

impl Movement for Teleport {
    fn allowed_rise(&self, _agent: &Agent) -> RangeInclusive<f64> {
        f64::NEG_INFINITY..=f64::INFINITY
    }
}
