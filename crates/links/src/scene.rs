//! All that the search for one agent's links reads.

use std::sync::Arc;

use easy_ext::ext;
use glam::{DVec2, DVec3, Vec3Swizzles};
use navbake_areas::{AreaMap, Mark};
use navbake_collision::Collider;
use navbake_geometry::Bounds;
use navbake_geometry::bvh::Bvh;
use navbake_geometry::internal::is_in_square;
use navbake_geometry::internal::workers::Cancel;
use navbake_geometry::tolerance::SPEED_TOLERANCE;
use navbake_model::internal::{MeshStances, TakeOff};
use navbake_model::{Agent, AreaType, Door, LegMode, Link, LinkKind, Locator, Motion, NavMesh};

use crate::ballistics::Ballistics;
use crate::builder::LinkBuilder;
use crate::footing::{Footing, Spot};
use crate::furniture::ladder::Ladder;
use crate::furniture::lift::Platform;
use crate::furniture::trigger::{Trigger, Triggers};
use crate::furniture::water::Water;
use crate::internal::{TriggerReach, detour_limit, permit_of_link};
use crate::kinds::{LEAST_INPUT_S, MOVEMENTS, Movement};
use crate::prices::Prices;
use crate::rules::{LinkRules, Permit, TraverseType};

/// Flights are planned this far inside the agent's speeds, so that they hold after rounding.
const ROUNDING_FRACTION: f64 = 0.997;

/// A flight with room to spare uses at most this fraction of them.
const EASY_FRACTION: f64 = 0.96;

/// Its body is fatter by this fraction of the radius, which is about how far a character is off its
/// course when it jumps a tick late.
const ROOM_FRACTION: f64 = 0.1;

/// One agent's mesh, the level around it, and the settings.
#[derive(Clone)]
pub struct Scene<'a> {
    pub(crate) agent: &'a Agent,
    pub(crate) mesh: &'a NavMesh,
    pub(crate) locator: Arc<Locator<&'a NavMesh>>,
    pub(crate) collider: &'a Collider<'a>,
    pub(crate) footing: Footing<'a>,
    pub(crate) rules: LinkRules,
    pub(crate) traverse_types: &'a [TraverseType],
    pub(crate) triggers: &'a [Trigger],
    trigger_index: Arc<Bvh>,
    /// The way of the lift that stands in the collider, which is then no obstacle.
    pub(crate) open_way: Option<usize>,
    pub(crate) ladders: &'a [Ladder],
    pub(crate) water: &'a Water,
    pub(crate) platforms: &'a [Platform],
    pub(crate) doors: &'a [Door],
    /// For each polygon, what the search wants of it. If this is empty, it wants every link.
    pub(crate) focus: &'a [Focus],
    /// Only the blocks, triggers, ladders, lifts and doors whose middles lie in this box seen from above are searched.
    pub(crate) square: [DVec2; 2],
    /// For each island, whether it is a *speck*: so small that it stays only as a stepping stone. It may be empty.
    specks: Arc<[bool]>,
    pub(crate) areas: Option<&'a AreaMap<'a>>,
    pub(crate) prices: Prices<'a>,
    pub(crate) cancel: Cancel<'a>,
    /// The most that any flight or climb can end above its start, in metres.
    pub(crate) highest_rise: f64,
    /// The flight that carries furthest, if the agent has any.
    pub(crate) ablest: Option<&'static Movement>,
    /// The agent's very limits.
    pub(crate) ballistics: Ballistics,
    /// All that the agent can do, after rounding.
    pub(crate) limit: Envelope,
    /// What it can do with room to spare, which is preferred.
    pub(crate) easy: Envelope,
}

/// What a search of only a part of the mesh wants of a polygon.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Focus {
    /// Routes may cross it, and links end on it.
    Beyond,
    /// Its border is sampled too.
    Around,
    /// Every link that is looked for has an end on such a polygon.
    Within,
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
            locator: Arc::new(Locator::new(mesh)),
            collider,
            footing: Footing::new(mesh, collider, agent),
            rules,
            traverse_types: &[],
            triggers: &[],
            trigger_index: Arc::new(Triggers::index(&[])),
            open_way: None,
            ladders: &[],
            water: Water::NONE,
            platforms: &[],
            doors: &[],
            focus: &[],
            square: [DVec2::NEG_INFINITY, DVec2::INFINITY],
            specks: Arc::default(),
            areas: None,
            cancel: Cancel::NEVER,
            prices: Prices { mesh, types: &[] },
            highest_rise: flights().map(|it| it.1).fold(agent.climb_height, f64::max),
            ablest: flights().next_back().map(|it| it.0),
            ballistics,
            limit: Envelope { ballistics: limits, room_m: 0.0 },
            easy: Envelope { ballistics: ballistics.scaled(EASY_FRACTION), room_m },
        }
    }

    /// Adds the level's pads and teleporters, which the mesh must keep off.
    #[must_use]
    pub fn with_pads(self, triggers: &'a [Trigger]) -> Self {
        Self { triggers, trigger_index: Arc::new(Triggers::index(triggers)), ..self }
    }

    /// Adds the level's ladders.
    #[must_use]
    pub fn with_ladders(self, ladders: &'a [Ladder]) -> Self {
        Self { ladders, ..self }
    }

    /// Adds the level's water. The mesh must say which ground it is too deep on.
    #[must_use]
    pub fn with_water(self, water: &'a Water) -> Self {
        Self { water, ..self }
    }

    pub(crate) fn owns(&self, middle: DVec3) -> bool {
        is_in_square(middle, self.square)
    }

    pub(crate) fn is_speck(&self, island: u32) -> bool {
        self.specks.get(island as usize) == Some(&true)
    }

    /// The same scene with other faces, such as a lift at one of its stops.
    pub(crate) fn with_collider(&self, collider: &'a Collider<'a>) -> Self {
        Self { collider, footing: Footing::new(self.mesh, collider, self.agent), ..self.clone() }
    }

    /// The same level and settings for another mesh and body, with no doors.
    pub(crate) fn with_mesh(&self, mesh: &'a NavMesh, agent: &'a Agent) -> Self {
        let Self { triggers, ladders, water, areas, traverse_types, cancel, .. } = *self;
        let (trigger_index, prices) = (self.trigger_index.clone(), Prices { mesh, ..self.prices });
        let plain = Self::new(mesh, self.collider, agent, self.rules);
        Self {
            triggers,
            trigger_index,
            ladders,
            water,
            areas,
            traverse_types,
            cancel,
            prices,
            ..plain
        }
    }

    pub(crate) fn trigger_set(&self) -> Triggers<'_> {
        Triggers { all: self.triggers, index: Some(&self.trigger_index), ignored: self.open_way }
    }

    pub(crate) fn focus_on(&self, polygon: u32) -> Focus {
        self.focus.get(polygon as usize).copied().unwrap_or(Focus::Within)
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

    /// Whether the agent has a move that the search finds from the mesh's border.
    pub(crate) fn can_make(&self, movement: &Movement) -> bool {
        let climbs = movement.kind == LinkKind::Climb && self.agent.climb_height > 0.0;
        climbs || self.limit.ballistics.highest_rise_of(movement).is_some()
    }

    /// Whether one would walk on from a polygon into its neighbour, and gain nothing by flying over it.
    #[inline]
    pub(crate) fn walks_on(&self, from: u32, to: u32) -> bool {
        self.mesh.is_upright(to) && !self.prices.is_dearer(from, to)
    }

    pub(crate) fn permit(&self, link: &Link) -> Permit {
        permit_of_link(self.traverse_types, self.agent, self.mesh.lattice(), link)
    }

    pub(crate) fn allows(&self, link: &Link) -> bool {
        !matches!(self.permit(link), Permit::Forbidden(_)) && self.can_input(link)
    }

    /// Whether each leg that needs a button or the stick lasts long enough for a game to make it.
    pub(crate) fn can_input(&self, link: &Link) -> bool {
        let (mut carried, mut legs) = (
            None,
            link.trajectory(self.mesh.lattice(), self.agent.gravity).zip(&link.legs).enumerate(),
        );
        legs.all(|(index, (motion, leg))| {
            let is_given = leg.is_contact || link.via.iter().any(|via| via.leg as usize == index);
            let jumps = motion.velocity.y > carried.unwrap_or(0.0) + SPEED_TOLERANCE && !is_given;
            carried = match leg.mode {
                LegMode::Air => Some(motion.velocity_at(motion.duration).y),
                LegMode::Teleport => Some(f64::INFINITY),
                _ => None,
            };
            let is_pressed = leg.mode == LegMode::Dash
                || (leg.mode == LegMode::Air && jumps)
                || leg.steering_mm_s2 != [0; 2];
            !is_pressed || motion.duration >= LEAST_INPUT_S
        })
    }

    /// False for a link that walks off where the ground goes on.
    pub(crate) fn leaves_ground(&self, link: &Link) -> bool {
        let mut legs = link.trajectory(self.mesh.lattice(), self.agent.gravity);
        let walks_off =
            |leg: &Motion| leg.mode == LegMode::Dash || leg.velocity.y <= SPEED_TOLERANCE;
        let is_own = link.take_off() != TakeOff::Pad;
        let first = legs.find(|leg| leg.mode.is_flight()).filter(|leg| is_own && walks_off(leg));
        first.is_none_or(|leg| {
            let last = legs.take_while(|it| it.mode.is_flight()).last().unwrap_or(leg);
            let lowest_m = leg.end().y.min(last.end().y);
            self.footing.is_brink(leg.start, leg.velocity.xz().normalize_or_zero(), lowest_m)
        })
    }

    pub(crate) fn link_from(&self, kind: LinkKind, start: Spot) -> LinkBuilder {
        let lattice = self.mesh.lattice();
        LinkBuilder::new(kind, (start.polygon, lattice.nearest(start.at)), lattice, self.agent)
    }

    /// A link that begins with the legs of another.
    pub(crate) fn link_after(&self, kind: LinkKind, first: &Link) -> LinkBuilder {
        self.link_from(kind, self.ends_of(first)[0]).then(first)
    }

    pub(crate) fn ends_of(&self, link: &Link) -> [Spot; 2] {
        let ends = [(link.from, link.start), (link.to, link.end())];
        ends.map(|(polygon, steps)| Spot { polygon, at: self.mesh.lattice().to_metres(steps) })
    }

    pub(crate) fn detour_limit(&self, cost: f64) -> f64 {
        detour_limit(&self.rules, cost, self.agent)
    }

    /// Whether feet here are on unwalkable ground, or in or very near a trigger.
    pub(crate) fn is_off_limits(&self, feet: DVec3) -> bool {
        let is_near = |it: &Trigger| it.is_within(feet, it.margin_m(self.agent) / 2.0, self.agent);
        let near = self.trigger_set().near(Bounds::of([feet]), self.agent);
        near.into_iter().any(|index| is_near(&self.triggers[index])) || self.is_unwalkable(feet)
    }

    pub(crate) fn is_unwalkable(&self, feet: DVec3) -> bool {
        let mark = |areas: &AreaMap| areas.mark_at(feet, self.footing.mesh_error_m());
        self.areas.map(mark) == Some(Mark::Unwalkable)
    }
}

/// The parts of a scene that only a whole bake supplies.
#[ext(SceneSetup)]
pub impl<'a> Scene<'a> {
    /// Adds the level's lifts, whose ways must be among the triggers.
    fn with_platforms(self, platforms: &'a [Platform]) -> Self {
        Self { platforms, ..self }
    }

    /// Adds the level's doors. The mesh must be cut along the borders of their zones.
    fn with_doors(self, doors: &'a [Door]) -> Self {
        Self { doors, ..self }
    }

    /// Says which polygons are of islands that are too small to stay, unless one of the `anchors` or of the
    /// scene's triggers and ladders is near. The costlier moves are looked for there only if a route could gain.
    fn with_small_polygons(self, is_small: &[bool], anchors: &[DVec3]) -> Self {
        let (mesh, mut specks) = (self.mesh, vec![false; self.mesh.island_count()]);
        mesh.polygons().for_each(|it| specks[mesh.island(it) as usize] = is_small[it as usize]);
        let boxes = anchors.iter().map(|&it| Bounds::of([it]));
        let boxes = boxes
            .chain(self.triggers.iter().map(Trigger::extent))
            .chain(self.ladders.iter().map(|it| it.0.bounds()));
        for Bounds { min, max } in
            boxes.map(|it| it.grown(DVec3::splat(self.agent.height.max(2.0))))
        {
            self.locator.in_box(min, max).for_each(|it| specks[mesh.island(it) as usize] = false);
        }
        Self { specks: specks.into(), ..self }
    }

    /// Leaves all whose middle lies outside a box seen from above to other searches. The box holds its
    /// lower sides, and not its upper ones. The mesh must reach [far enough](crate::influence_m) beyond it.
    fn with_square(self, square: [DVec2; 2]) -> Self {
        Self { square, ..self }
    }

    /// Lets a search be called off.
    fn with_cancel(self, cancel: Cancel<'a>) -> Self {
        Self { cancel, ..self }
    }
}
