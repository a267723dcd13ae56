//! All that the search for one agent's links reads.

use glam::{DVec3, Vec3Swizzles};
use navbake_areas::{AreaMap, Mark};
use navbake_collision::Collider;
use navbake_geometry::tolerance::SPEED_TOLERANCE;
use navbake_geometry::workers::Cancel;
use navbake_model::{Agent, AreaType, LegMode, Link, LinkKind, Locator, Motion, NavMesh, TakeOff};

use crate::ballistics::Ballistics;
use crate::builder::LinkBuilder;
use crate::footing::{Footing, Spot};
use crate::kinds::{MOVEMENTS, Movement};
use crate::ladder::Ladder;
use crate::prices::Prices;
use crate::rules::{LinkRules, Permit, TraverseType};
use crate::trigger::Trigger;

/// Flights are planned this far inside the agent's speeds, so that they hold after rounding.
const ROUNDING_FRACTION: f64 = 0.997;

/// A flight with room to spare uses at most this fraction of them.
const EASY_FRACTION: f64 = 0.96;

/// Its body is fatter by this fraction of the radius, which is about how far a character is off its
/// course when it jumps a tick late.
const ROOM_FRACTION: f64 = 0.1;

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
    pub(crate) prices: Prices<'a>,
    pub(crate) cancel: Cancel<'a>,
    /// The most that any flight or climb can end above its start, in metres.
    pub(crate) highest_rise: f64,
    /// The flight that carries furthest, if the agent has any.
    pub(crate) ablest: Option<&'static Movement>,
    /// All that the agent can do.
    pub(crate) limit: Envelope,
    /// What it can do with room to spare, which is preferred.
    pub(crate) easy: Envelope,
}

/// What flights are planned with, and what they must pass.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Envelope {
    pub ballistics: Ballistics,
    /// How much fatter the body is away from the ground, in metres.
    pub room_m: f64,
}

impl<'a> Scene<'a> {
    /// A scene with no triggers, ladders or traverse types.
    pub fn new(
        mesh: &'a NavMesh,
        collider: &'a Collider<'a>,
        agent: &'a Agent,
        rules: LinkRules,
    ) -> Self {
        let ballistics = Ballistics::new(agent);
        let limits = ballistics.scaled(ROUNDING_FRACTION);
        let flights = || MOVEMENTS.iter().filter_map(|it| Some((it, limits.highest_rise_of(it)?)));
        let room_m = ROOM_FRACTION * agent.radius.min(agent.height / 2.0);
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
            prices: Prices { mesh, types: &[] },
            highest_rise: flights().map(|it| it.1).fold(agent.climb_height, f64::max),
            ablest: flights().next_back().map(|it| it.0),
            limit: Envelope { ballistics: limits, room_m: 0.0 },
            easy: Envelope { ballistics: ballistics.scaled(EASY_FRACTION), room_m },
        }
    }

    /// Adds the level's pads and teleporters, which the mesh must keep off.
    #[must_use]
    pub fn with_pads(self, triggers: &'a [Trigger]) -> Self {
        Self { triggers, ..self }
    }

    /// Adds the level's ladders.
    #[must_use]
    pub fn with_ladders(self, ladders: &'a [Ladder]) -> Self {
        Self { ladders, ..self }
    }

    /// Adds the level's areas, so that no link sets foot on an unwalkable one.
    #[must_use]
    pub fn with_areas(self, areas: Option<&'a AreaMap<'a>>) -> Self {
        Self { areas, ..self }
    }

    /// Adds the costs of the mesh's area types, so that dear ground is flown over.
    #[must_use]
    pub fn with_area_types(self, types: &'a [AreaType]) -> Self {
        Self { prices: Prices { types, ..self.prices }, ..self }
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

    /// Whether the agent has a move that the search finds from the mesh's border.
    pub(crate) fn can_make(&self, movement: &Movement) -> bool {
        let climbs = movement.kind == LinkKind::Climb && self.agent.climb_height > 0.0;
        climbs || self.limit.ballistics.highest_rise_of(movement).is_some()
    }

    /// Whether one would walk on from a polygon into its neighbour, and gain nothing by flying over it.
    #[inline]
    pub(crate) fn walks_on(&self, from: u32, to: u32) -> bool {
        !self.mesh.needs_crouch(to) && !self.prices.is_dearer(from, to)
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
        let walks_off =
            |leg: &Motion| leg.mode == LegMode::Dash || leg.velocity.y <= SPEED_TOLERANCE;
        let is_own = link.take_off() != TakeOff::Pad;
        let first = legs.find(|leg| leg.mode.is_flight()).filter(|leg| is_own && walks_off(leg));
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
}
