//! The validator: flies a link as it is stored, against the agent's limits, the level's faces and
//! its triggers. Every link passes here before it is kept.

use std::ops::Range;

use easy_ext::ext;
use glam::{DVec3, Vec3Swizzles};
use navbake_collision::internal::ColliderFaces;
use navbake_collision::{Collider, Sweep};
use navbake_geometry::flat::to_3d;
use navbake_geometry::tolerance::{ROUNDING_M, SPEED_TOLERANCE};
use navbake_model::internal::{MeshStances, Stance};
use navbake_model::{Agent, IVec3, LegMode, Link, LinkKind, Motion, NavMesh, turn};

use super::clearance::{RigidBody, stretches};
use super::contacts::Contacts;
use super::limits::{self, PLACE_TOLERANCE_M};
use super::rest::take_off_rest_m;
use super::{touches, wet};
use crate::ballistics::Ballistics;
use crate::fault::{Fault, require};
use crate::footing::{CONTACT_TOLERANCE_M, Footing, OVERHANG_RADII, Spot};
use crate::furniture::ladder::Ladder;
use crate::furniture::lift::Platform;
use crate::furniture::trigger::{Trigger, Triggers};
use crate::furniture::water::Water;
use crate::scene::{Envelope, Scene};

/// Under a run, ground is looked for this many radii apart: a hole that the body fits is not missed.
const RUN_STRIDE_RADII: f64 = 1.5;

/// A new link keeps the body this many radii from a volume that it is not to set off, since a character
/// is never quite on its course. A body on the mesh keeps a little further still.
const BERTH_RADII: f64 = 0.18;

/// What a solver can learn from a link that fails.
#[derive(Clone, Debug)]
pub(crate) struct Refusal {
    /// The part of the flight in which the body hits the level, if that is the fault.
    pub sweep: Option<Box<Sweep>>,
    /// About where the fault is.
    pub near: DVec3,
}

impl Refusal {
    pub fn at(near: DVec3) -> Self {
        Self { sweep: None, near }
    }
}

/// A check of one part of a link, which is given with its legs.
type PartCheck = dyn Fn(&Validator, &Link, &[Motion]) -> Result<(), Fault>;

/// Checks the links of one layer.
#[derive(Clone, Copy)]
pub struct Validator<'a> {
    mesh: &'a NavMesh,
    agent: &'a Agent,
    collider: &'a Collider<'a>,
    footing: Footing<'a>,
    ballistics: Ballistics,
    body: RigidBody<'a>,
    markings: Markings<'a>,
}

/// What the settings lay over a level. What is not known is not checked.
#[derive(Clone, Copy, Default)]
struct Markings<'a> {
    triggers: Option<Triggers<'a>>,
    ladders: Option<&'a [Ladder]>,
    water: Option<&'a Water>,
    platforms: &'a [Platform],
    /// How far a link must keep from the volumes that it does not set off, in metres.
    berth_m: f64,
}

impl<'a> Validator<'a> {
    /// A validator of links on `mesh`, in the level that `collider` indexes.
    pub fn new(mesh: &'a NavMesh, collider: &'a Collider<'a>, agent: &'a Agent) -> Self {
        let (footing, ballistics) = (Footing::new(mesh, collider, agent), Ballistics::new(agent));
        let body = RigidBody::new(collider, agent, footing);
        Self { mesh, agent, collider, footing, ballistics, body, markings: Markings::default() }
    }

    /// Also checks that a link sets off just those of the level's triggers that it names.
    #[must_use]
    pub fn with_triggers(self, triggers: &'a [Trigger]) -> Self {
        let triggers = Some(Triggers { all: triggers, index: None, ignored: None });
        Self { markings: Markings { triggers, ..self.markings }, ..self }
    }

    /// Also checks that a ladder's link keeps to one of the level's ladders.
    #[must_use]
    pub fn with_ladders(self, ladders: &'a [Ladder]) -> Self {
        Self { markings: Markings { ladders: Some(ladders), ..self.markings }, ..self }
    }

    /// Also checks that a link swims only in water, and otherwise keeps out of it where it is deep.
    #[must_use]
    pub fn with_water(self, water: &'a Water) -> Self {
        Self { markings: Markings { water: Some(water), ..self.markings }, ..self }
    }

    /// The validator that every one of a scene's links must pass.
    pub(crate) fn strict(scene: &'a Scene<'a>) -> Self {
        let Scene { mesh, agent, collider, footing, ladders, water, platforms, .. } = *scene;
        let (ballistics, body) = (scene.ballistics, RigidBody::new(collider, agent, footing));
        let triggers = Some(scene.trigger_set());
        let markings = Markings {
            triggers,
            ladders: Some(ladders),
            water: Some(water),
            platforms,
            berth_m: BERTH_RADII * agent.radius,
        };
        Self { mesh, agent, collider, footing, ballistics, body, markings }
    }

    /// The same, which also asks for an envelope's room around the body. Its speeds are the solver's
    /// to keep, so that rounding them does not fail a link.
    pub(crate) fn within(scene: &'a Scene<'a>, envelope: Envelope) -> Self {
        let strict = Self::strict(scene);
        Self { body: strict.body.with_room(envelope.room_m), ..strict }
    }

    /// Checks a link along its whole width. Of an authored link, only the ends are checked.
    pub fn check(&self, link: &Link) -> Result<(), Fault> {
        self.check_parts(link, &|validator, part, legs| {
            validator.check_clearance(part)?;
            validator.check_markings(part, legs)?;
            validator.check_ground(part)
        })
    }

    /// The same without looking for ground under the feet, for levels that carry them otherwise.
    pub fn check_above_ground(&self, link: &Link) -> Result<(), Fault> {
        self.check_parts(link, &|validator, part, legs| {
            validator.check_clearance(part)?;
            validator.check_markings(part, legs)
        })
    }

    /// All of [`Self::check`] but whether the body hits the level, for those who test that themselves.
    pub fn check_rules(&self, link: &Link) -> Result<(), Fault> {
        self.check_parts(link, &|validator, part, legs| {
            validator.check_markings(part, legs)?;
            validator.check_ground(part)
        })
    }

    /// Checks the ends and, unless the link is authored, the agent's limits. `rest` then gets each part
    /// of the link, with a validator that has the body and the level of that part.
    fn check_parts(&self, link: &Link, rest: &PartCheck) -> Result<(), Fault> {
        self.check_ends(link)?;
        if matches!(link.kind, LinkKind::Authored(_)) {
            return Ok(());
        }
        let legs = self.motions(link);
        limits::check(link, &legs, self.agent, &self.ballistics)?;
        if link.ride.is_some() {
            return self.check_ride(link, &legs, rest);
        }
        let is_low = [link.from, link.to].into_iter().any(|end| self.mesh.needs_crouch(end));
        match self.agent.crouched().filter(|_| is_low) {
            Some(low) => rest(&self.among(self.collider, &low, None), link, &legs),
            None => rest(self, link, &legs),
        }
    }

    /// The same validator for other faces or another body. `open_way` is that of a lift among the faces.
    fn among<'b>(
        &self,
        collider: &'b Collider<'b>,
        agent: &'b Agent,
        open_way: Option<usize>,
    ) -> Validator<'b>
    where
        'a: 'b,
    {
        let triggers = self.markings.triggers.map(|it| Triggers { ignored: open_way, ..it });
        let markings = Markings { triggers, ..self.markings };
        Validator { markings, ..Validator::new(self.mesh, collider, agent) }
    }

    /// The agent gets on while the lift stands at one stop, and off while it stands at another.
    fn check_ride(&self, link: &Link, legs: &[Motion], rest: &PartCheck) -> Result<(), Fault> {
        let rides = |leg: &Motion| leg.mode == LegMode::Ride;
        let first = legs.iter().position(rides).ok_or(Fault::WrongMove)?;
        let after = first + legs[first..].iter().take_while(|leg| rides(leg)).count();
        let (ride, fault) = (link.ride.ok_or(Fault::WrongMove)?, Fault::NoLift(legs[first].start));
        let platform = self.markings.platforms.get(ride.lift as usize).ok_or(fault)?;
        let stops = ride.stops.map(usize::from);
        let [Some(from), Some(to)] = stops.map(|it| platform.lift.stops.get(it)) else {
            return Err(fault);
        };
        let carried = legs[after - 1].end() - legs[first].start;
        require(
            carried.distance(to - from) <= PLACE_TOLERANCE_M && first > 0 && after < legs.len(),
            fault,
        )?;
        let part = |range: Range<usize>| {
            let mut part = link.clone();
            part.start = self.mesh.lattice().nearest(legs[range.start].start);
            (part.legs, part.ride) = (link.legs[range].to_vec(), None);
            part
        };
        self.check_clearance(&part(first..after))?;
        for (range, stop) in [(0..first, stops[0]), (after..legs.len(), stops[1])] {
            let collider = self.collider.with_faces(platform.faces_at(stop));
            let validator = self.among(&collider, self.agent, Some(platform.way));
            rest(&validator, &part(range.clone()), &legs[range])?;
        }
        Ok(())
    }

    fn check_clearance(&self, link: &Link) -> Result<(), Fault> {
        self.first_hit(link).map_or(Ok(()), |feet| Err(Fault::Blocked(feet)))
    }

    /// Whether [`Self::check`] would pass, without finding where it would not. The link must be one
    /// for this validator's own body, and ride no lift.
    pub(crate) fn passes(&self, link: &Link) -> bool {
        self.try_out(link).is_ok()
    }

    /// The same, with what can be learned if it does not.
    pub(crate) fn try_out(&self, link: &Link) -> Result<(), Refusal> {
        self.check_ends(link).map_err(|fault| self.refusal(link, fault))?;
        self.try_flight(link)?;
        self.check_ground(link).map_err(|fault| self.refusal(link, fault))
    }

    /// Whether the flight alone passes: for a link whose ends are known to be on the ground, or for
    /// the beginning of one, as far as a trigger.
    pub(crate) fn flies(&self, link: &Link) -> bool {
        self.try_flight(link).is_ok()
    }

    /// The same, with what can be learned if it does not.
    pub(crate) fn try_flight(&self, link: &Link) -> Result<(), Refusal> {
        let (legs, refusal) = (self.motions(link), |fault| self.refusal(link, fault));
        limits::check(link, &legs, self.agent, &self.ballistics).map_err(refusal)?;
        let swept = self.body.check(link, &legs, self.half_width(link));
        swept.map_err(|hit| Refusal { sweep: hit.sweep, near: hit.feet })?;
        self.check_markings(link, &legs).map_err(refusal)
    }

    fn refusal(&self, link: &Link, fault: Fault) -> Refusal {
        Refusal::at(fault.position().unwrap_or(self.mesh.lattice().to_metres(link.end())))
    }

    /// Where the feet are when the body touches the level.
    pub(crate) fn first_hit(&self, link: &Link) -> Option<DVec3> {
        let (body, legs) = (self.body.locating(), self.motions(link));
        Some(body.check(link, &legs, self.half_width(link)).err()?.feet)
    }

    fn motions(&self, link: &Link) -> Vec<Motion> {
        link.trajectory(self.mesh.lattice(), self.agent.gravity).collect()
    }

    fn half_width(&self, link: &Link) -> DVec3 {
        self.mesh.lattice().to_metres(link.half_width)
    }

    fn check_markings(&self, link: &Link, legs: &[Motion]) -> Result<(), Fault> {
        let (Markings { triggers, ladders, water, .. }, lattice) =
            (self.markings, self.mesh.lattice());
        let rest_m = |feet| take_off_rest_m(self.collider, self.agent, self.footing, feet);
        if let Some(triggers) = triggers {
            let mut contacts = Contacts::new(triggers, self.agent, lattice);
            contacts.berth_m = self.markings.berth_m;
            contacts.check(link, legs, rest_m)?;
        }
        if link.legs.iter().any(|leg| leg.is_contact) {
            stretches(link, legs).try_for_each(|(_, flight)| {
                touches::check(self.collider, self.agent, lattice, flight, rest_m(flight[0].start))
            })?;
        }
        if let Some(water) = water {
            wet::check(water, self.agent, link, legs, self.half_width(link))?;
        }
        match ladders.filter(|_| link.kind == LinkKind::Ladder) {
            Some(ladders) => Ladder::check(ladders, legs, self.agent),
            None => Ok(()),
        }
    }

    fn check_ends(&self, link: &Link) -> Result<(), Fault> {
        // Authored ends are snapped to the nearest point of the mesh, which may be on its border.
        let (lattice, is_authored) =
            (self.mesh.lattice(), matches!(link.kind, LinkKind::Authored(_)));
        let leeway = if is_authored { lattice.horizontal_m } else { -ROUNDING_M };
        for (polygon, middle) in [(link.from, link.start), (link.to, link.end())] {
            if polygon >= Spot::ALOFT {
                continue;
            }
            let widest = i32::from(link.half_width != glam::IVec3::ZERO);
            for shift in -widest..=widest {
                let in_steps = middle + link.half_width * shift;
                let end = lattice.to_metres(in_steps);
                // In a room, any height up to its top will do.
                let floor = self.mesh.height_at(polygon, end);
                let top = self.mesh.cell(polygon).map_or(floor, |cell| cell.bounds(lattice)[1].y);
                let height_error = (floor - end.y).max(end.y - top);
                let is_over = self.footing.distance_outside(polygon, end) < leeway
                    && (is_authored || !is_beside_detail(self.mesh, polygon, in_steps));
                if !is_over || height_error > self.footing.mesh_error_m() + PLACE_TOLERANCE_M {
                    return Err(Fault::OffPolygon(end));
                }
                let may_crouch =
                    matches!(link.kind, LinkKind::Drop | LinkKind::Climb | LinkKind::Ladder);
                let Stance { crouches, swims } = self.mesh.stance(polygon);
                require(is_authored || !crouches || may_crouch, Fault::Blocked(end))?;
                require(
                    is_authored || !swims || link.kind == LinkKind::Swim,
                    Fault::InDeepWater(end),
                )?;
            }
        }
        Ok(())
    }

    /// Ground is looked for a body's width apart along the link's width. A narrower gap between
    /// two such places would have pushed the mesh back.
    fn check_ground(&self, link: &Link) -> Result<(), Fault> {
        let half_width = self.half_width(link);
        let count = (half_width.length() / (2.0 * self.agent.radius)).ceil() as i32;
        (-count..=count).try_for_each(|k| {
            self.check_ground_at(link, half_width * (f64::from(k) / f64::from(count.max(1))))
        })
    }

    /// Checks the ground under the link moved by `shift` metres.
    pub(crate) fn check_ground_at(&self, link: &Link, shift: DVec3) -> Result<(), Fault> {
        let mut before = if link.from == Spot::ALOFT { LegMode::Air } else { LegMode::Run };
        for motion in link.trajectory(self.mesh.lattice(), self.agent.gravity) {
            let motion = motion.shifted(shift);
            if before == LegMode::Run || motion.mode == LegMode::Run {
                let is_carried = self.stands(motion.start) || self.overhangs(&motion);
                require(is_carried, Fault::NoGround(motion.start))?;
            }
            if motion.mode == LegMode::Run {
                self.check_run(&motion)?;
            }
            before = motion.mode;
        }
        let end = self.mesh.lattice().to_metres(link.end()) + shift;
        require(link.to == Spot::ALOFT || self.stands(end), Fault::NoGround(end))
    }

    fn stands(&self, feet: DVec3) -> bool {
        self.footing.has_foothold(feet, CONTACT_TOLERANCE_M)
    }

    /// Whether a leg walks off a ledge that is just behind it.
    fn overhangs(&self, leg: &Motion) -> bool {
        let heading = leg.velocity.xz().normalize_or_zero();
        leg.mode == LegMode::Air
            && leg.velocity.y <= SPEED_TOLERANCE
            && self.footing.has_ledge_behind(leg.start, heading)
            && self.stands(leg.start - to_3d(heading) * (1.1 * OVERHANG_RADII * self.agent.radius))
    }

    fn check_run(&self, run: &Motion) -> Result<(), Fault> {
        let length_m = run.velocity.length() * run.duration;
        let strides = (length_m / (RUN_STRIDE_RADII * self.agent.radius)).ceil() as u32;
        (1..strides).try_for_each(|k| {
            let feet = run.position_at(run.duration * f64::from(k) / f64::from(strides));
            let ground = self.footing.height_over_cracks(feet, self.footing.mesh_error_m());
            require(ground.is_some(), Fault::NoGround(feet))
        })
    }
}

/// The part of a validator that only a whole bake supplies.
#[ext(ValidatorSetup)]
pub impl<'a> Validator<'a> {
    /// Adds the level's lifts, without which no link that rides one holds.
    fn with_platforms(self, platforms: &'a [Platform]) -> Self {
        Self { markings: Markings { platforms, ..self.markings }, ..self }
    }
}

/// Whether a lattice point of a polygon is one that its detail mesh leaves bare. Rounding can put
/// the rim a step inside the polygon's edges.
fn is_beside_detail(mesh: &NavMesh, polygon: u32, point: IVec3) -> bool {
    mesh.detail(polygon).is_some_and(|detail| {
        !detail.triangles().iter().any(|triangle| {
            let [a, b, c] = triangle.map(|it| detail.points()[it as usize]);
            [[a, b], [b, c], [c, a]].iter().all(|&[from, to]| turn(from, to, point) >= 0)
        })
    })
}
