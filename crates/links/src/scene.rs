//! All that the search for one agent's links reads.

use glam::{DVec3, Vec3Swizzles};
use navbake_areas::{AreaMap, Mark};
use navbake_collision::Collider;
use navbake_geometry::workers::Cancel;
use navbake_model::{Agent, Link, LinkKind, Locator, NavMesh, TakeOff};

use crate::footing::{Footing, Spot};
use crate::moves::MOVEMENTS;
use crate::triggers::Contacts;
use crate::{Ballistics, Ladder, LinkBuilder, LinkRules, Permit, TraverseType, Trigger, Validator};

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
    pub(crate) triggers: &'a [Trigger],
    pub(crate) ladders: &'a [Ladder],
    pub(crate) areas: Option<&'a AreaMap<'a>>,
    pub(crate) cancel: Cancel<'a>,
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
    /// A scene with no triggers, ladders or traverse types.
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
            triggers: &[],
            ladders: &[],
            areas: None,
            cancel: Cancel::NEVER,
            highest_rise: rises.fold(0.0, f64::max),
            limit: Envelope { ballistics: limits, validator },
            easy: Envelope { ballistics: ballistics.scaled(EASY_FRACTION), validator: easy },
        }
    }

    /// Adds the level's pads and teleporters, which the mesh must keep off.
    #[must_use]
    pub fn with_pads(mut self, triggers: &'a [Trigger]) -> Self {
        for envelope in [&mut self.limit, &mut self.easy] {
            envelope.validator = envelope.validator.with_triggers(triggers);
        }
        Self { triggers, ..self }
    }

    /// Adds the level's ladders.
    #[must_use]
    pub fn with_ladders(mut self, ladders: &'a [Ladder]) -> Self {
        self.limit.validator = self.limit.validator.with_ladders(ladders);
        Self { ladders, ..self }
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

    /// Lets a search be called off.
    #[doc(hidden)]
    #[must_use]
    pub fn with_cancel(self, cancel: Cancel<'a>) -> Self {
        Self { cancel, ..self }
    }

    pub(crate) fn permit(&self, link: &Link) -> Permit {
        Permit::of_link(self.traverse_types, self.agent, self.mesh.lattice(), link)
    }

    pub(crate) fn allows(&self, link: &Link) -> bool {
        !matches!(self.permit(link), Permit::Forbidden(_))
    }

    /// False for a link that walks off where the ground goes on.
    pub(crate) fn leaves_ground(&self, link: &Link) -> bool {
        let mut legs = link.trajectory(self.mesh.lattice(), self.agent.gravity);
        let first =
            legs.find(|leg| leg.mode.is_flight()).filter(|_| link.take_off() == TakeOff::WalkOff);
        first.is_none_or(|leg| {
            self.footing.is_brink(leg.start, leg.velocity.xz().normalize_or_zero(), leg.end().y)
        })
    }

    pub(crate) fn link_from(&self, kind: LinkKind, start: Spot) -> LinkBuilder {
        let lattice = self.mesh.lattice();
        LinkBuilder::new(kind, (start.polygon, lattice.nearest(start.at)), lattice, self.agent)
    }

    pub(crate) fn detour_limit(&self, cost: f64) -> f64 {
        self.rules.detour_limit(cost, self.agent)
    }

    /// Whether feet here are on unwalkable ground, or in or very near a trigger.
    pub(crate) fn is_off_limits(&self, feet: DVec3) -> bool {
        let is_near = |it: &Trigger| it.is_within(feet, it.margin_m(self.agent) / 2.0, self.agent);
        self.triggers.iter().any(is_near) || self.is_unwalkable(feet)
    }

    pub(crate) fn is_unwalkable(&self, feet: DVec3) -> bool {
        let mark = |areas: &AreaMap| areas.mark_at(feet, self.footing.mesh_error_m());
        self.areas.map(mark) == Some(Mark::Unwalkable)
    }

    pub(crate) fn contacts(&self) -> Contacts<'a> {
        Contacts::new(self.triggers, self.agent, self.mesh.lattice())
    }
}
