//! Jump pads, and the links that they give.
//!
//! A pad launches whoever's feet come onto it, so the mesh keeps off it, and its links begin with
//! a run from the mesh to its rim.

mod launch;
mod steering;

use std::cmp::Ordering;

use glam::{DVec2, DVec3, Vec3Swizzles};
use navbake_collision::Face;
use navbake_model::{Agent, Link, LinkKind};

use self::launch::{Throw, entries};
use crate::footing::Spot;
use crate::routes::{Network, Routes};
use crate::{Ballistics, Fault, Found, Permit, Scene};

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
    radius_m: f64,
    bounds: [DVec3; 2],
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
        gap.max_element() < 1e-3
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
        let margin_m = self.radius_m + agent.radius / 2.0;
        self.faces.iter().map(move |face| (face.0, margin_m))
    }

    /// Whether feet are on the pad's storey, and within `margin_m` of it seen from above.
    pub fn is_within(&self, feet: DVec3, margin_m: f64, agent: &Agent) -> bool {
        let reach = self.radius_m + margin_m;
        let grown = DVec3::new(reach, agent.height / 2.0, reach);
        feet.cmpge(self.bounds[0] - grown).all()
            && feet.cmple(self.bounds[1] + grown).all()
            && self.faces.iter().any(|face| flat_distance(face, feet.xz()) <= reach)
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

fn flat_distance(face: &Face, point: DVec2) -> f64 {
    if face.height_at(point).is_some() {
        return 0.0;
    }
    let side = |k: usize| {
        let [a, b] = [face.0[k], face.0[(k + 1) % 3]].map(|corner| corner.xz() - point);
        let share = a.dot(a - b) / a.distance_squared(b);
        if share > 0.0 { a.lerp(b, share.min(1.0)).length() } else { a.length() }
    };
    side(0).min(side(1)).min(side(2))
}

/// The links of the scene's pad with this index.
pub(crate) fn search(scene: &Scene, index: usize) -> Found {
    let pad = &scene.pads[index];
    let mut search = PadSearch {
        scene,
        routes: Routes::new(scene.mesh, Network::default()),
        found: Found::default(),
    };
    let starts = entries(scene, pad);
    let throws = |to_middle| {
        starts.iter().filter_map(move |&start| Throw::new(scene, pad, start, to_middle))
    };
    let mut trouble = search.coast_from_all(throws(false));
    if trouble.is_some() {
        // Designers aim from the middle, so that is also the flight to complain about.
        trouble = search.coast_from_all(throws(true)).or(Some(PadTrouble::OnlyFromMiddle));
    }
    let coasting = search.found.links.len();
    for kind in [LinkKind::JumpPad, LinkKind::JumpPadDoubleJump] {
        throws(false).for_each(|throw| search.steer(&throw, kind));
    }
    let is_upright =
        pad.velocity_from(pad.centre(), &scene.limit.ballistics).xz().length() < Pad::UPRIGHT_SPEED;
    if is_upright && coasting == 0 && !search.found.links.is_empty() {
        trouble = None;
    }
    search.found.pad_troubles.extend(trouble.map(|trouble| (index, trouble)));
    search.found
}

struct PadSearch<'a> {
    scene: &'a Scene<'a>,
    routes: Routes<'a>,
    found: Found,
}

impl PadSearch<'_> {
    /// What went wrong, if no throw lands.
    fn coast_from_all(&mut self, throws: impl Iterator<Item = Throw>) -> Option<PadTrouble> {
        let troubles: Vec<_> = throws.filter_map(|throw| self.coast(&throw).err()).collect();
        self.found
            .links
            .is_empty()
            .then(|| troubles.first().copied().unwrap_or(PadTrouble::NoWayOn))
    }

    /// The flight that the pad gives with no help from the agent.
    fn coast(&mut self, throw: &Throw) -> Result<(), PadTrouble> {
        self.found.tally.candidates += 1;
        let (link, end) = throw.coast(self.scene)?;
        if let Permit::Forbidden(index) = self.scene.permit(&link) {
            return Err(PadTrouble::Forbidden(index));
        }
        match self.scene.limit.judge.check(&link) {
            Ok(()) => {}
            Err(Fault::Blocked(feet)) => return Err(PadTrouble::Blocked(feet)),
            Err(_) => return Err(PadTrouble::LandsOffMesh(end.at)),
        }
        // The first is kept even if walking is as fast: it is what the designer built.
        self.routes.start(throw.start, LinkKind::JumpPad);
        self.offer(link, end, self.found.links.is_empty());
        Ok(())
    }

    fn steer(&mut self, throw: &Throw, kind: LinkKind) {
        self.routes.start(throw.start, kind);
        for (end, least_cost) in steering::targets(self.scene, throw, kind) {
            self.found.tally.candidates += 1;
            if !self.routes.reaches(end, self.scene.detour_limit(least_cost))
                && let Some(link) = steering::prove(self.scene, throw, kind, end)
            {
                self.offer(link, end, false);
            }
        }
    }

    fn offer(&mut self, link: Link, end: Spot, is_wanted: bool) {
        self.found.tally.proven += 1;
        let limit = self.scene.detour_limit(link.cost(self.scene.agent.run_speed));
        if is_wanted || !self.routes.reaches(end, limit) {
            self.routes.add(self.scene, &link);
            self.found.links.push(link);
        }
    }
}
