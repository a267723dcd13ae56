//! Triggers, which are jump pads and teleporters: their shapes, their effects, and what can be
//! wrong with one.

use std::cmp::Ordering;

use easy_ext::ext;
use glam::{DVec2, DVec3, Vec3Swizzles};
use navbake_collision::internal::{SweepParts, touched_boxes};
use navbake_collision::{Capsule, Face, Region, Sweep};
use navbake_geometry::bvh::{Bvh, Item};
use navbake_geometry::tolerance::{COINCIDENT_M, PAD_MARGIN_RADII, VOLUME_MARGIN_RADII};
use navbake_geometry::{Bounds, Polyhedron, angle, flat, triangle};
use navbake_model::{Agent, LegMode, LinkKind, Motion};
use smallvec::SmallVec;

use crate::ballistics::Ballistics;
use crate::fault::Fault;
use crate::rules::Permit;

/// What a trigger does. Bake space.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Launch {
    /// Always at this velocity.
    Velocity(DVec3),
    /// From wherever it is touched to a point, this many metres above the higher end at the top.
    Target(DVec3, f64),
    /// Puts the feet at a point, with a velocity.
    Teleport(DVec3, DVec3),
    /// Nothing: the volume is all that a lift passes through, and everything else keeps out of it.
    #[doc(hidden)]
    LiftWay,
}

/// A jump pad or a teleporter in bake space. One on the floor acts when the feet come onto it, and a
/// volume when the body first touches it.
#[derive(Clone, Debug, PartialEq)]
pub struct Trigger {
    /// On the floor, it is what lies within `radius_m` of these, seen from above.
    faces: Vec<Face>,
    pub(crate) volume: Option<Polyhedron>,
    pub(crate) radius_m: f64,
    pub(crate) bounds: [DVec3; 2],
    pub(crate) launch: Launch,
}

/// Why a trigger gives no link, or a doubtful one. Positions are in bake space.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum PadTrouble {
    /// The agent can neither walk, drop nor jump into it.
    NoWayOn,
    /// The body hits the level with the feet here.
    Blocked(DVec3),
    /// The flight comes down here, where the agent cannot stand.
    LandsOffMesh(DVec3),
    /// The flight leaves the level.
    LandsNowhere,
    /// A traverse type, by its index, forbids the move to this agent.
    Forbidden(usize),
    /// Only a launch from its middle lands, and the link assumes one.
    OnlyFromMiddle,
    /// The flight comes back to a trigger that it has been through, by its index.
    Loop(usize),
    /// The flight touches the level with the feet here, and so ends far from its target. It has its link.
    Deflected(DVec3),
}

/// What the traverse types and the validator make of a pad's own flight to `landing`.
pub fn check_pad_flight(
    permit: Permit,
    validity: Result<(), Fault>,
    landing: DVec3,
) -> Result<(), PadTrouble> {
    match (permit, validity) {
        (Permit::Forbidden(row), _) => Err(PadTrouble::Forbidden(row)),
        (_, Err(Fault::Blocked(feet))) => Err(PadTrouble::Blocked(feet)),
        (_, validity) => validity.or(Err(PadTrouble::LandsOffMesh(landing))),
    }
}

impl Trigger {
    /// A pad that throws slower than this over the ground, in metres a second, is meant to be steered
    /// off, so it is no fault that its own flight leads nowhere.
    pub const UPRIGHT_SPEED: f64 = 1.0;

    /// A round pad.
    pub fn disc(centre: DVec3, radius_m: f64, launch: Launch) -> Self {
        Self { faces: vec![Face([centre; 3])], volume: None, radius_m, bounds: [centre; 2], launch }
    }

    /// A volume, from the triangles around it.
    pub fn volume(triangles: Vec<[DVec3; 3]>, launch: Launch) -> Self {
        let volume = Polyhedron::new(triangles);
        let Bounds { min, max } = volume.bounds();
        Self { faces: Vec::new(), volume: Some(volume), radius_m: 0.0, bounds: [min, max], launch }
    }

    /// Pads in the shape of an object or a material: one for each part whose box touches no other's.
    pub fn from_triangles(
        triangles: impl IntoIterator<Item = [DVec3; 3]>,
        launch: Launch,
    ) -> Vec<Self> {
        let mut pads: Vec<Self> = Vec::new();
        for face in triangles.into_iter().map(Face) {
            let mut pad = Self {
                faces: vec![face],
                volume: None,
                radius_m: 0.0,
                bounds: face.bounds(),
                launch,
            };
            while let Some(index) = pads.iter().position(|other| other.touches(&pad)) {
                let (mut other, [low, high]) = (pads.swap_remove(index), pad.bounds);
                other.bounds = [other.bounds[0].min(low), other.bounds[1].max(high)];
                other.faces.append(&mut pad.faces);
                pad = other;
            }
            pads.push(pad);
        }
        pads.sort_by(|a, b| {
            a.centre().to_array().partial_cmp(&b.centre().to_array()).unwrap_or(Ordering::Equal)
        });
        pads
    }

    fn touches(&self, other: &Self) -> bool {
        let gap = (self.bounds[0] - other.bounds[1]).max(other.bounds[0] - self.bounds[1]);
        gap.max_element() < COINCIDENT_M
    }

    /// The middle of its top, or of a volume.
    pub fn centre(&self) -> DVec3 {
        let middle = self.bounds[0].midpoint(self.bounds[1]);
        if self.volume.is_some() { middle } else { middle.with_y(self.bounds[1].y) }
    }

    /// The kind of link that it gives.
    pub fn kind(&self) -> LinkKind {
        match self.launch {
            Launch::Velocity(_) | Launch::Target(..) => LinkKind::JumpPad,
            Launch::Teleport(..) => LinkKind::Teleport,
            Launch::LiftWay => LinkKind::Lift,
        }
    }

    /// Its point that is nearest to another.
    pub(crate) fn nearest(&self, point: DVec3) -> DVec3 {
        if let Some(volume) = &self.volume {
            return volume.nearest(point);
        }
        if self.radius_m > 0.0 {
            let centre = self.centre();
            return centre
                + flat::to_3d(flat::offset(centre, point).clamp_length_max(self.radius_m));
        }
        let on_faces = self.faces.iter().map(|face| triangle::nearest(face.0, point));
        let by_distance = |a: &DVec3, b: &DVec3| a.distance(point).total_cmp(&b.distance(point));
        on_faces.filter(|it| it.is_finite()).min_by(by_distance).unwrap_or(self.centre())
    }

    /// How far an agent on the mesh keeps from setting it off, in metres.
    pub(crate) fn margin_m(&self, agent: &Agent) -> f64 {
        agent.radius * if self.volume.is_some() { VOLUME_MARGIN_RADII } else { PAD_MARGIN_RADII }
    }

    /// Whether it lies within `margin_m` of a box seen from above.
    pub fn is_near(&self, [low, high]: [DVec2; 2], margin_m: f64) -> bool {
        (low - self.bounds[1].xz()).max(self.bounds[0].xz() - high).max_element()
            <= self.radius_m + margin_m
    }

    /// For a volume: triangles, each with the metres that an agent's mesh must keep from it seen from
    /// above, and the heights between which it must.
    pub fn keep_out_columns(&self, agent: &Agent) -> Vec<([DVec3; 3], f64, [f64; 2])> {
        let Some(volume) = &self.volume else { return Vec::new() };
        let column = |&face: &[DVec3; 3]| {
            let (own, middle) = (Bounds::of(face), face.into_iter().sum::<DVec3>() / 3.0);
            // A lid stands for all of the inside under it.
            let is_lid = volume.holds(middle - DVec3::Y * COINCIDENT_M);
            let bottom = if is_lid { volume.bounds().min.y } else { own.min.y };
            (face, agent.radius + self.margin_m(agent), [bottom - agent.height, own.max.y])
        };
        volume.faces().iter().map(column).collect()
    }

    /// For a pad on the floor: triangles, each with the metres that an agent's mesh must keep from it.
    pub fn keep_outs(&self, agent: &Agent) -> impl Iterator<Item = ([DVec3; 3], f64)> {
        let margin_m = self.radius_m + self.margin_m(agent);
        self.faces.iter().map(move |face| (face.0, margin_m))
    }

    /// Whether an agent with its feet here is within `margin_m` of setting it off, seen from above.
    pub fn is_within(&self, feet: DVec3, margin_m: f64, agent: &Agent) -> bool {
        if self.volume.is_some() {
            return self.holds(feet, body(agent, margin_m, 0.0), agent);
        }
        let reach = self.radius_m + margin_m;
        // A disc lies on the ground, however that slopes.
        let aside = flat::distance(feet, self.bounds[0]).min(self.radius_m);
        let slope =
            if aside > 0.0 { aside * angle::tan(agent.max_slope.to_radians()) } else { 0.0 };
        let grown = DVec3::new(reach, slope.clamp(agent.height / 2.0, agent.height), reach);
        feet.cmpge(self.bounds[0] - grown).all()
            && feet.cmple(self.bounds[1] + grown).all()
            && self.faces.iter().any(|face| triangle::is_within(face.0, feet, reach))
    }

    /// Whether a body at rest touches the volume, or is inside.
    pub(crate) fn holds(&self, feet: DVec3, body: Capsule, agent: &Agent) -> bool {
        let still = Motion::new(LegMode::Run, feet, DVec3::ZERO, DVec3::ZERO, 0.0);
        self.is_touched(&Sweep::new(body, still))
            || self
                .volume
                .as_ref()
                .is_some_and(|it| it.holds(feet + DVec3::Y * (agent.height / 2.0)))
    }

    /// Whether a sweep touches the volume's surface.
    pub(crate) fn is_touched(&self, sweep: &Sweep) -> bool {
        self.volume.as_ref().is_some_and(|volume| {
            volume.bounds().touches(sweep.extent())
                && volume.faces().iter().any(|&face| sweep.touches(&Face(face)))
        })
    }

    /// The velocity that it gives to a body whose underside is at this place.
    pub fn velocity_from(&self, feet: DVec3, ballistics: &Ballistics) -> DVec3 {
        match self.launch {
            Launch::Velocity(velocity) | Launch::Teleport(_, velocity) => velocity,
            Launch::LiftWay => DVec3::ZERO,
            Launch::Target(target, apex) => {
                let top = feet.y.max(target.y) + apex;
                let [rising, falling] = [feet, target].map(|end| ballistics.fall_time(top - end.y));
                ((target - feet) / (rising + falling)).with_y(ballistics.gravity * rising)
            }
        }
    }
}

/// Where a trigger is, and where it sends a body.
#[ext(TriggerReach)]
pub impl Trigger {
    /// A pad's target, or where a teleporter puts the feet.
    fn aim(&self) -> Option<DVec3> {
        match self.launch {
            Launch::Target(point, _) | Launch::Teleport(point, _) => Some(point),
            Launch::Velocity(_) | Launch::LiftWay => None,
        }
    }

    /// The box around it.
    fn extent(&self) -> Bounds {
        Bounds::of(self.bounds).grown(DVec3::splat(self.radius_m).with_y(0.0))
    }

    /// The flight of a body that it throws from its middle and that touches nothing, down to a height.
    fn free_flight(&self, agent: &Agent, lowest_m: f64) -> Option<Motion> {
        let start = match self.launch {
            Launch::Velocity(_) | Launch::Target(..) => self.centre(),
            Launch::Teleport(to, _) => to,
            Launch::LiftWay => return None,
        };
        let ballistics = Ballistics::new(agent);
        let velocity = self.velocity_from(start, &ballistics);
        let seconds = ballistics.landing_time(velocity.y, lowest_m - start.y).unwrap_or(0.0);
        Some(Motion::new(LegMode::Air, start, velocity, DVec3::NEG_Y * agent.gravity, seconds))
    }
}

/// A level's triggers, as far as they count.
#[derive(Clone, Copy)]
pub(crate) struct Triggers<'a> {
    pub all: &'a [Trigger],
    /// Of their extents. Without it, each is looked at in turn.
    pub index: Option<&'a Bvh>,
    /// The way of the lift that is being boarded or left.
    pub ignored: Option<usize>,
}

impl Triggers<'_> {
    pub fn index(all: &[Trigger]) -> Bvh {
        let item = |(number, trigger): (u32, &Trigger)| {
            Item::new(number, [trigger.extent().min, trigger.extent().max])
        };
        Bvh::new((0..).zip(all).map(item).collect(), false)
    }

    /// None lies below this height, in metres.
    pub fn lowest_m(&self) -> f64 {
        let each = || self.all.iter().map(|it| it.bounds[0].y).fold(f64::INFINITY, f64::min);
        self.index.map_or_else(each, |index| index.lowest().into())
    }

    /// In order, the indices of those that a body might set off while its feet are within a box.
    pub fn near(&self, feet: Bounds, agent: &Agent) -> SmallVec<[usize; 4]> {
        if self.all.is_empty() {
            return SmallVec::new();
        }
        let reach =
            feet.grown(DVec3::splat(2.0 * agent.radius).with_y(agent.height + agent.radius));
        let region = Region::new(reach.min, reach.max);
        let mut found: SmallVec<[usize; 4]> = match self.index {
            Some(index) => {
                index.query(|boxes| touched_boxes(&region, boxes)).map(|it| it as usize).collect()
            }
            None => {
                (0..self.all.len()).filter(|&it| self.all[it].extent().touches(reach)).collect()
            }
        };
        found.retain(|index| Some(*index) != self.ignored);
        found.sort_unstable();
        found
    }
}

/// An agent's body as a volume feels it, wider and higher by so many metres each way. A volume whose
/// top is flush with the floor is touched.
pub(crate) fn body(agent: &Agent, wider_m: f64, higher_m: f64) -> Capsule {
    let (bottom, top) = (-higher_m - 6.0 * COINCIDENT_M, agent.height + higher_m);
    Capsule::shaped(agent.body_shape(), bottom, top, agent.radius + wider_m)
}
