//! The validator: flies a link as it is stored, against the agent's limits, the level's faces and
//! its triggers. Every link passes here before it is kept.

use glam::{DVec3, Vec3Swizzles};
use navbake_collision::{Collider, Sweep};
use navbake_geometry::flat::lift;
use navbake_geometry::tolerance::{ROUNDING_M, SPEED_TOLERANCE};
use navbake_model::{Agent, LegMode, Link, LinkKind, Motion, NavMesh};

use super::clearance::RigidBody;
use super::contacts::Contacts;
use super::limits::{self, PLACE_TOLERANCE_M};
use crate::ballistics::Ballistics;
use crate::fault::{Fault, require};
use crate::footing::{CONTACT_TOLERANCE_M, Footing, OVERHANG_RADII};
use crate::ladder::Ladder;
use crate::scene::{Envelope, Scene};
use crate::trigger::Trigger;

/// Under a run, ground is looked for this many radii apart: a hole that the body fits is not missed.
const RUN_STRIDE_RADII: f64 = 1.5;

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

/// Checks the links of one layer.
#[derive(Clone, Copy)]
pub struct Validator<'a> {
    mesh: &'a NavMesh,
    agent: &'a Agent,
    footing: Footing<'a>,
    ballistics: Ballistics,
    body: RigidBody<'a>,
    /// None if they are not known, and so not checked.
    triggers: Option<&'a [Trigger]>,
    ladders: Option<&'a [Ladder]>,
}

impl<'a> Validator<'a> {
    /// A validator of links on `mesh`, in the level that `collider` indexes.
    pub fn new(mesh: &'a NavMesh, collider: &'a Collider<'a>, agent: &'a Agent) -> Self {
        let (footing, ballistics) = (Footing::new(mesh, collider, agent), Ballistics::new(agent));
        let body = RigidBody::new(collider, agent, footing);
        Self { mesh, agent, footing, ballistics, body, triggers: None, ladders: None }
    }

    /// Also checks that a link sets off just those of the level's triggers that it names.
    #[must_use]
    pub fn with_triggers(self, triggers: &'a [Trigger]) -> Self {
        Self { triggers: Some(triggers), ..self }
    }

    /// Also checks that a ladder's link keeps to one of the level's ladders.
    #[must_use]
    pub fn with_ladders(self, ladders: &'a [Ladder]) -> Self {
        Self { ladders: Some(ladders), ..self }
    }

    /// The validator that every one of a scene's links must pass.
    pub(crate) fn strict(scene: &Scene<'a>) -> Self {
        let Scene { mesh, agent, footing, .. } = *scene;
        let (ballistics, body) =
            (Ballistics::new(agent), RigidBody::new(scene.collider, agent, footing));
        let (triggers, ladders) = (Some(scene.triggers), Some(scene.ladders));
        Self { mesh, agent, footing, ballistics, body, triggers, ladders }
    }

    /// The same, which also asks for an envelope's room around the body. Its speeds are the solver's
    /// to keep, so that rounding them does not fail a link.
    pub(crate) fn within(scene: &Scene<'a>, envelope: Envelope) -> Self {
        let strict = Self::strict(scene);
        Self { body: strict.body.with_room(envelope.room_m), ..strict }
    }

    /// Checks a link along its whole width. Of an authored link, only the ends are checked.
    pub fn check(&self, link: &Link) -> Result<(), Fault> {
        self.check_above_ground(link)?;
        if matches!(link.kind, LinkKind::Authored(_)) { Ok(()) } else { self.check_ground(link) }
    }

    /// The same without looking for ground under the feet, for levels that carry them otherwise.
    pub fn check_above_ground(&self, link: &Link) -> Result<(), Fault> {
        self.check_limits_then(link, |legs| {
            self.first_hit(link).map_or(Ok(()), |feet| Err(Fault::Blocked(feet)))?;
            self.check_markings(link, legs)
        })
    }

    /// All of [`Self::check`] but whether the body hits the level, for those who test that themselves.
    pub fn check_rules(&self, link: &Link) -> Result<(), Fault> {
        self.check_limits_then(link, |legs| {
            self.check_markings(link, legs)?;
            self.check_ground(link)
        })
    }

    /// Checks the ends and, unless the link is authored, the agent's limits and then `rest`.
    fn check_limits_then(
        &self,
        link: &Link,
        rest: impl FnOnce(&[Motion]) -> Result<(), Fault>,
    ) -> Result<(), Fault> {
        self.check_ends(link)?;
        if matches!(link.kind, LinkKind::Authored(_)) {
            return Ok(());
        }
        let legs = self.motions(link);
        limits::check(link, &legs, self.agent, &self.ballistics)?;
        rest(&legs)
    }

    /// Whether [`Self::check`] would pass, without finding where it would not.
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
        if let Some(triggers) = self.triggers {
            Contacts::new(triggers, self.agent, self.mesh.lattice()).check(link, legs)?;
        }
        match self.ladders.filter(|_| link.kind == LinkKind::Ladder) {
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
            let widest = i32::from(link.half_width != glam::IVec3::ZERO);
            for shift in -widest..=widest {
                let in_steps = middle + link.half_width * shift;
                let end = lattice.to_metres(in_steps);
                // In a room, any height up to its top will do.
                let floor = self.mesh.height_at(polygon, end);
                let top = self.mesh.cell(polygon).map_or(floor, |cell| cell.bounds(lattice)[1].y);
                let height_error = (floor - end.y).max(end.y - top);
                let is_over = self.footing.distance_outside(polygon, end) < leeway
                    && (is_authored || !self.mesh.is_beside_detail(polygon, in_steps));
                if !is_over || height_error > self.footing.mesh_error_m() + PLACE_TOLERANCE_M {
                    return Err(Fault::OffPolygon(end));
                }
                require(is_authored || !self.mesh.needs_crouch(polygon), Fault::Blocked(end))?;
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
        let mut before = LegMode::Run;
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
        require(self.stands(end), Fault::NoGround(end))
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
            && self.stands(leg.start - lift(heading) * (1.1 * OVERHANG_RADII * self.agent.radius))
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
