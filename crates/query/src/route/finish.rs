//! From the cells of a route to its path.

use super::clearance::keep_from_walls;
use super::corridor::Corridor;
use super::funnel::Bends;
use super::ground_profile::GroundProfile;
use super::pivot::pivot;
use super::polyline::Reshaper;
use super::relief::bend;
use super::straighten::Straightener;
use super::tighten::tighten;
use super::trace::Tracer;
use crate::priced::PricedWorld;
use crate::world::{Portal, Vicinity};
use crate::{Path, World};

/// Straightening can free a crossing to slide further, and that can free a turn, for ever less gain.
const POLISHING_ROUNDS: usize = 16;

/// The memory that those steps need.
#[derive(Clone, Debug, Default)]
pub(super) struct Finisher {
    bends: Bends,
    straightener: Straightener,
    detour: Vec<Portal>,
    reshaper: Reshaper,
    profile: GroundProfile,
    vicinity: Vicinity,
    pub tracer: Tracer,
}

impl Finisher {
    /// Finds the best place to cross each gate, and the turns between them. If it `may_reroute`, it takes out
    /// the turns that no wall forces.
    pub fn pull_taut(&mut self, world: &World, corridor: &mut Corridor, may_reroute: bool) {
        let Self { bends, straightener, detour, .. } = self;
        for _ in 0..POLISHING_ROUNDS {
            tighten(corridor, bends);
            let has_slid_on = pivot(world, corridor, detour) && tighten(corridor, bends);
            let has_new_cells = straightener.straighten(world, corridor, bends, may_reroute);
            if corridor.stretches.len() == 1 || !(has_slid_on || has_new_cells) {
                break;
            }
        }
    }

    /// Leads a taut corridor round hills.
    pub fn bend(&mut self, ground: PricedWorld, corridor: &mut Corridor) {
        self.reshaper
            .reshape(ground.world, corridor, |points| bend(ground, &mut self.profile, points));
    }

    /// Makes the path that has been traced along a corridor what a game is given.
    pub fn hand_over(&mut self, ground: PricedWorld, corridor: &mut Corridor, path: &mut Path) {
        if ground.rules.wall_distance_m > 0.0 {
            let shape = |points: &mut _| keep_from_walls(ground, &mut self.vicinity, points);
            self.reshaper.reshape(ground.world, corridor, shape);
            self.tracer.trace(ground, corridor, path);
        }
        path.leave_bake_space(ground.world);
    }
}
