//! All that the search for one agent's links reads.

use glam::DVec3;
use navbake_areas::{AreaMap, Mark};
use navbake_collision::Collider;
use navbake_geometry::tolerance::PAD_MARGIN_RADII;
use navbake_model::{Agent, Link, LinkKind, Locator, NavMesh};

use crate::footing::{Footing, Spot};
use crate::moves::MOVEMENTS;
use crate::{Ballistics, LinkBuilder, LinkRules, Pad, Permit, TraverseType, Validator};

/// Flights are planned this far inside the agent's speeds, so that they hold after rounding.
const ROUNDING_FRACTION: f64 = 0.997;

/// A flight with room to spare uses at most this fraction of them.
const EASY_FRACTION: f64 = 0.96;

/// One agent's mesh, the level around it, and the settings.
pub struct Scene<'a> {
    pub(crate) agent: &'a Agent,
    pub(crate) mesh: &'a NavMesh,
    pub(crate) locator: Locator<&'a NavMesh>,
    pub(crate) collider: &'a Collider<'a>,
    pub(crate) footing: Footing<'a>,
    pub(crate) rules: LinkRules,
    pub(crate) traverse_types: &'a [TraverseType],
    pub(crate) pads: &'a [Pad],
    pub(crate) areas: Option<&'a AreaMap<'a>>,
    /// The most that any flight can end above its start, in metres.
    pub(crate) highest_rise: f64,
    /// All that the agent can do.
    pub(crate) limit: Envelope<'a>,
    /// What it can do with room to spare, which is preferred.
    pub(crate) easy: Envelope<'a>,
}

/// What flights are planned with, and what they must pass.
pub(crate) struct Envelope<'a> {
    pub ballistics: Ballistics,
    pub validator: Validator<'a>,
}

impl<'a> Scene<'a> {
    /// A scene with no pads and no traverse types.
    pub fn new(
        mesh: &'a NavMesh,
        collider: &'a Collider<'a>,
        agent: &'a Agent,
        rules: LinkRules,
    ) -> Self {
        let (validator, ballistics) =
            (Validator::new(mesh, collider, agent), Ballistics::new(agent));
        let limits = ballistics.scaled(ROUNDING_FRACTION);
        let easy = validator.with_room_to_spare(EASY_FRACTION);
        let rises = MOVEMENTS.iter().filter_map(|(_, movement)| movement.highest_rise(&limits));
        Self {
            agent,
            mesh,
            locator: Locator::new(mesh),
            collider,
            footing: Footing::new(mesh, collider, agent),
            rules,
            traverse_types: &[],
            pads: &[],
            areas: None,
            highest_rise: rises.fold(0.0, f64::max),
            limit: Envelope { ballistics: limits, validator },
            easy: Envelope { ballistics: ballistics.scaled(EASY_FRACTION), validator: easy },
        }
    }

    /// Adds the level's pads, which the mesh must keep off.
    #[must_use]
    pub fn with_pads(self, pads: &'a [Pad]) -> Self {
        Self { pads, ..self }
    }

    /// Adds the level's areas, so that no link sets foot on an unwalkable one.
    #[must_use]
    pub fn with_areas(self, areas: Option<&'a AreaMap<'a>>) -> Self {
        Self { areas, ..self }
    }

    /// Adds the traverse types, so that moves which they forbid are not made.
    #[must_use]
    pub fn with_traverse_types(self, traverse_types: &'a [TraverseType]) -> Self {
        Self { traverse_types, ..self }
    }

    pub(crate) fn permit(&self, link: &Link) -> Permit {
        Permit::of_link(self.traverse_types, self.agent, self.mesh.lattice(), link)
    }

    pub(crate) fn allows(&self, link: &Link) -> bool {
        !matches!(self.permit(link), Permit::Forbidden(_))
    }

    pub(crate) fn link_from(&self, kind: LinkKind, start: Spot) -> LinkBuilder {
        let lattice = self.mesh.lattice();
        LinkBuilder::new(kind, (start.polygon, lattice.nearest(start.at)), lattice, self.agent)
    }

    pub(crate) fn detour_limit(&self, cost: f64) -> f64 {
        self.rules.detour_limit(cost, self.agent)
    }

    /// Whether feet here are on unwalkable ground, or on or very near a pad.
    pub(crate) fn is_off_limits(&self, feet: DVec3) -> bool {
        let margin_m = self.agent.radius * PAD_MARGIN_RADII / 2.0;
        let mark = |areas: &AreaMap| areas.mark_at(feet, self.footing.mesh_error_m());
        self.pads.iter().any(|pad| pad.is_within(feet, margin_m, self.agent))
            || self.areas.map(mark) == Some(Mark::Unwalkable)
    }
}
