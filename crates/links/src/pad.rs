//! Jump pads: their shapes, their throws, and what can be wrong with one.

use std::cmp::Ordering;

use glam::{DVec2, DVec3, Vec3Swizzles};
use navbake_collision::Face;
use navbake_geometry::tolerance::{COINCIDENT_M, PAD_MARGIN_RADII};
use navbake_geometry::triangle;
use navbake_model::Agent;

use crate::{Ballistics, Fault, Permit};

/// How a pad throws. Bake space.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Launch {
    /// Always at this velocity.
    Velocity(DVec3),
    /// From wherever it is touched to a point, this many metres above the higher end at the top.
    Target(DVec3, f64),
}

/// A jump pad in bake space.
#[derive(Clone, Debug, PartialEq)]
pub struct Pad {
    /// The pad is what lies within `radius_m` of these, seen from above.
    faces: Vec<Face>,
    pub(crate) radius_m: f64,
    pub(crate) bounds: [DVec3; 2],
    launch: Launch,
}

/// Why a pad gives no link, or a doubtful one. Positions are in bake space.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum PadTrouble {
    /// The agent cannot walk onto it.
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
}

impl PadTrouble {
    /// What the traverse types and the validator make of a pad's own flight to `landing`.
    #[doc(hidden)]
    pub fn check(permit: Permit, validity: Result<(), Fault>, landing: DVec3) -> Result<(), Self> {
        match (permit, validity) {
            (Permit::Forbidden(row), _) => Err(Self::Forbidden(row)),
            (_, Err(Fault::Blocked(feet))) => Err(Self::Blocked(feet)),
            (_, validity) => validity.or(Err(Self::LandsOffMesh(landing))),
        }
    }
}

impl Pad {
    /// A pad that throws slower than this over the ground, in metres a second, is meant to be steered
    /// off, so it is no fault that its own flight leads nowhere.
    pub const UPRIGHT_SPEED: f64 = 1.0;

    /// A round pad.
    pub fn disc(centre: DVec3, radius_m: f64, launch: Launch) -> Self {
        Self { faces: vec![Face([centre; 3])], radius_m, bounds: [centre; 2], launch }
    }

    /// Pads in the shape of an object or a material: one for each part whose box touches no other's.
    pub fn from_triangles(
        triangles: impl IntoIterator<Item = [DVec3; 3]>,
        launch: Launch,
    ) -> Vec<Self> {
        let mut pads: Vec<Self> = Vec::new();
        for face in triangles.into_iter().map(Face) {
            let mut pad = Self { faces: vec![face], radius_m: 0.0, bounds: face.bounds(), launch };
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

    /// The middle of its top.
    pub fn centre(&self) -> DVec3 {
        self.bounds[0].midpoint(self.bounds[1]).with_y(self.bounds[1].y)
    }

    /// Whether it lies within `margin_m` of a box seen from above.
    pub fn is_near(&self, [low, high]: [DVec2; 2], margin_m: f64) -> bool {
        (low - self.bounds[1].xz()).max(self.bounds[0].xz() - high).max_element()
            <= self.radius_m + margin_m
    }

    /// Triangles, each with the metres that an agent's mesh must keep from it.
    pub fn keep_outs(&self, agent: &Agent) -> impl Iterator<Item = ([DVec3; 3], f64)> {
        let margin_m = self.radius_m + agent.radius * PAD_MARGIN_RADII;
        self.faces.iter().map(move |face| (face.0, margin_m))
    }

    /// Whether feet are on the pad's storey, and within `margin_m` of it seen from above.
    pub fn is_within(&self, feet: DVec3, margin_m: f64, agent: &Agent) -> bool {
        let reach = self.radius_m + margin_m;
        let grown = DVec3::new(reach, agent.height / 2.0, reach);
        feet.cmpge(self.bounds[0] - grown).all()
            && feet.cmple(self.bounds[1] + grown).all()
            && self.faces.iter().any(|face| triangle::is_within(face.0, feet, reach))
    }

    /// The velocity that it gives to feet at this place.
    pub fn velocity_from(&self, feet: DVec3, ballistics: &Ballistics) -> DVec3 {
        match self.launch {
            Launch::Velocity(velocity) => velocity,
            Launch::Target(target, apex) => {
                let top = feet.y.max(target.y) + apex;
                let [rising, falling] = [feet, target].map(|end| ballistics.fall_time(top - end.y));
                ((target - feet) / (rising + falling)).with_y(ballistics.gravity * rising)
            }
        }
    }
}
