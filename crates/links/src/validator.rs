//! The validator: flies a link as it is stored, against the agent's limits and the level's faces.
//!
//! Every link passes here before it is kept, and again when a file is verified.

use glam::{DVec3, Vec3Swizzles};
use navbake_collision::{Capsule, Collider, Face, Sweep};
use navbake_geometry::parabola;
use navbake_geometry::tolerance::ROUNDING_M;
use navbake_model::{Agent, LegMode, Link, LinkKind, Motion, NavMesh, TakeOff};

use crate::Ballistics;
use crate::footing::Footing;
use crate::moves::movement;

/// Rounding to the lattice changes a velocity by less than this, in metres a second.
const SPEED_TOLERANCE: f64 = 0.015;

/// Rounding changes a height by less than this, in metres.
const PLACE_TOLERANCE_M: f64 = 0.02;

/// How far the feet may be from the ground where they meet it. Metres.
const CONTACT_TOLERANCE_M: f64 = 0.06;

/// A body that rests exactly on the ground does not touch it. Metres.
const RESTING_M: f64 = 1e-4;

/// The feet may scrape this fraction of the radius, as they do going over a ledge.
const SOLE_FRACTION: f64 = 0.075;

/// Under a run, ground is looked for this many radii apart: a hole that the body fits is not missed.
const RUN_STRIDE_RADII: f64 = 1.5;

/// The first rule that a link breaks. Positions are the feet's, in bake space.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Fault {
    /// An end is not on the polygon that the link names.
    #[error("it starts or ends off its polygon")]
    OffPolygon(DVec3),
    /// There is no walkable face where the feet should be on one.
    #[error("there is no ground under it")]
    NoGround(DVec3),
    /// The body touches the level.
    #[error("the body hits the level")]
    Blocked(DVec3),
    /// It ends lower than `max_drop` allows.
    #[error("it falls further than the agent may")]
    FallsTooFar,
    /// It needs more than `climb_height`, `jump_height` or `double_jump_height`.
    #[error("it rises more than the agent can")]
    RisesTooHigh,
    /// It needs more than `run_speed` or `air_acceleration`.
    #[error("it is faster, or steers harder, than the agent can")]
    TooFast,
    /// It has a leg or an impulse that its kind does not.
    #[error("it makes a move that its kind does not have")]
    WrongMove,
    /// It meets its landing from below.
    #[error("it is still rising when it lands")]
    LandsRising,
}

impl Fault {
    /// Where it happens, if at one place.
    pub fn position(&self) -> Option<DVec3> {
        match *self {
            Self::OffPolygon(at) | Self::NoGround(at) | Self::Blocked(at) => Some(at),
            _ => None,
        }
    }
}

/// Checks the links of one layer.
#[derive(Clone, Copy)]
pub struct Validator<'a> {
    mesh: &'a NavMesh,
    collider: &'a Collider<'a>,
    agent: &'a Agent,
    footing: Footing<'a>,
    ballistics: Ballistics,
    /// The body on the ground, near a take-off or a landing, and in the rest of a flight.
    walking: Capsule,
    leaving: Capsule,
    flying: Capsule,
    /// The body may graze what is lower than a step, but its feet cannot pass through that.
    shins: Capsule,
}

impl<'a> Validator<'a> {
    /// A validator of links on `mesh`, in the level that `collider` indexes.
    pub fn new(mesh: &'a NavMesh, collider: &'a Collider<'a>, agent: &'a Agent) -> Self {
        let body = |bottom: f64| {
            Capsule::shaped(agent.body_shape(), bottom + RESTING_M, agent.height, agent.radius)
        };
        Self {
            mesh,
            collider,
            agent,
            footing: Footing::new(mesh, collider, agent),
            ballistics: Ballistics::new(agent),
            walking: body(agent.step_height),
            leaving: body(agent.step_height),
            flying: body(0.0),
            shins: Capsule::new(
                agent.radius.min(agent.height / 2.0) * SOLE_FRACTION,
                agent.height,
                RESTING_M,
            ),
        }
    }

    /// A stricter validator: slower speeds, a fatter body in flight, and feet that hardly graze.
    pub(crate) fn with_room_to_spare(self, speed_fraction: f64) -> Self {
        let Agent { radius, height, step_height, .. } = *self.agent;
        let (room, shape) = (radius.min(height / 2.0) / 10.0, self.agent.body_shape());
        let leaving =
            Capsule::shaped(shape, step_height.min(radius / 4.0) + RESTING_M, height, radius);
        let flying = Capsule::shaped(shape, -room, height + room, radius + room);
        Self { ballistics: self.ballistics.scaled(speed_fraction), leaving, flying, ..self }
    }

    /// Checks a link along its whole width. Of an authored link, only the ends are checked.
    pub fn check(&self, link: &Link) -> Result<(), Fault> {
        self.check_above_ground(link)?;
        if matches!(link.kind, LinkKind::Authored(_)) { Ok(()) } else { self.check_ground(link) }
    }

    /// The same without looking for ground under the feet, for levels that carry them otherwise.
    pub fn check_above_ground(&self, link: &Link) -> Result<(), Fault> {
        self.check_ends(link)?;
        if matches!(link.kind, LinkKind::Authored(_)) {
            return Ok(());
        }
        self.check_limits(link)?;
        self.first_hit(link).map_or(Ok(()), |feet| Err(Fault::Blocked(feet)))
    }

    /// Whether [`Self::check`] would pass, faster. `blocker` is a face to try first, and is left
    /// as the one that was hit.
    pub(crate) fn passes(&self, link: &Link, blocker: &mut Option<Face>) -> bool {
        self.check_limits(link).is_ok()
            && self.is_clear(link, blocker)
            && self.check_ends(link).is_ok()
            && self.check_ground(link).is_ok()
    }

    /// Whether the flight alone passes, for a link whose ends are known to be on the ground.
    pub(crate) fn flies(&self, link: &Link, blocker: &mut Option<Face>) -> bool {
        self.check_limits(link).is_ok() && self.is_clear(link, blocker)
    }

    /// Where the feet are when the body first touches the level.
    pub(crate) fn first_hit(&self, link: &Link) -> Option<DVec3> {
        self.find_in_sweeps(link, |sweep, motion| {
            Some(motion.position_at(sweep.first_hit(self.collider)?))
        })
    }

    fn is_clear(&self, link: &Link, blocker: &mut Option<Face>) -> bool {
        let hits_again = |face| {
            self.find_in_sweeps(link, |sweep, _| sweep.touches(&face).then_some(())).is_some()
        };
        if blocker.is_some_and(hits_again) {
            return false;
        }
        let hit = self.find_in_sweeps(link, |sweep, _| sweep.blocker(self.collider));
        *blocker = hit.or(*blocker);
        hit.is_none()
    }

    fn motions<'l>(&self, link: &'l Link) -> impl Iterator<Item = Motion> + 'l {
        link.trajectory(self.mesh.lattice(), self.agent.gravity)
    }

    /// Visits the body's sweeps, a leg at a time.
    fn find_in_sweeps<T>(
        &self,
        link: &Link,
        mut visit: impl FnMut(Sweep, &Motion) -> Option<T>,
    ) -> Option<T> {
        let half_width = self.mesh.lattice().to_metres(link.half_width);
        let is_air = |index: Option<usize>| {
            index.and_then(|k| link.legs.get(k)).is_some_and(|leg| leg.mode == LegMode::Air)
        };
        self.motions(link).enumerate().find_map(|(index, motion)| {
            let mut sweep = |body, times| {
                visit(Sweep::new(body, motion).during(times).widened(half_width), &motion)
            };
            let end = motion.duration;
            if motion.mode != LegMode::Air {
                return sweep(self.walking, [0.0, end]);
            }
            let near_ground = |other_leg, velocity| {
                if is_air(other_leg) { 0.0 } else { self.time_near(velocity, &motion) }
            };
            let left = near_ground(index.checked_sub(1), motion.velocity);
            let nearing = (end - near_ground(Some(index + 1), -motion.velocity_at(end))).max(left);
            let parts = [
                (self.leaving, [0.0, left]),
                (self.flying, [left, nearing]),
                (self.leaving, [nearing, end]),
                (self.shins, [0.0, left]),
                (self.shins, [nearing, end]),
            ];
            parts.into_iter().filter(|it| it.1[0] < it.1[1]).find_map(|it| sweep(it.0, it.1))
        })
    }

    /// How long a body that leaves a point at `velocity` surely stays within its radius and step
    /// height of it. Each round advances by a time in which it cannot cover what is left.
    fn time_near(&self, velocity: DVec3, motion: &Motion) -> f64 {
        let (pull, allowance) =
            (motion.acceleration.length(), self.agent.radius + self.agent.step_height - 1e-3);
        let advance = |time: f64, _| {
            let left =
                allowance - ((velocity + motion.acceleration * (time / 2.0)) * time).length();
            let speed = (velocity + motion.acceleration * time).length();
            time + parabola::landing_time(-speed, pull, -left.max(0.0)).unwrap_or(0.0)
        };
        (0..2).fold(0.0, advance).min(motion.duration)
    }

    fn check_ends(&self, link: &Link) -> Result<(), Fault> {
        // Authored ends are snapped to the nearest point of the mesh, which may be on its border.
        let (lattice, is_authored) =
            (self.mesh.lattice(), matches!(link.kind, LinkKind::Authored(_)));
        let leeway = if is_authored { lattice.horizontal_m } else { -ROUNDING_M };
        for (polygon, middle) in [(link.from, link.start), (link.to, link.end())] {
            let widest = i32::from(link.half_width != glam::IVec3::ZERO);
            for shift in -widest..=widest {
                let end = lattice.to_metres(middle + link.half_width * shift);
                // In a room, any height up to its top will do.
                let floor = self.mesh.height_at(polygon, end);
                let top = self.mesh.cell(polygon).map_or(floor, |cell| cell.bounds(lattice)[1].y);
                let height_error = (floor - end.y).max(end.y - top);
                let is_over = self.footing.distance_outside(polygon, end) < leeway;
                if !is_over || height_error > self.footing.mesh_error_m() + PLACE_TOLERANCE_M {
                    return Err(Fault::OffPolygon(end));
                }
                require(is_authored || !self.mesh.needs_crouch(polygon), Fault::Blocked(end))?;
            }
        }
        Ok(())
    }

    fn check_limits(&self, link: &Link) -> Result<(), Fault> {
        let movement = movement(link.kind).ok_or(Fault::WrongMove)?;
        let rise = self.mesh.lattice().to_metres(link.end() - link.start).y;
        let (lowest, highest) = movement.allowed_rise(self.agent).into_inner();
        require(rise >= lowest - PLACE_TOLERANCE_M, Fault::FallsTooFar)?;
        require(rise <= highest + PLACE_TOLERANCE_M, Fault::RisesTooHigh)?;
        let (mut impulses, mut carried): (usize, Option<DVec3>) = (0, None);
        for motion in self.motions(link) {
            if motion.mode == LegMode::Air {
                let is_impulse = carried
                    .is_none_or(|velocity| velocity.distance(motion.velocity) > SPEED_TOLERANCE);
                impulses += usize::from(is_impulse);
                let limit =
                    movement.impulse_limit(&self.ballistics, impulses).ok_or(Fault::WrongMove)?;
                let is_too_strong = is_impulse && motion.velocity.y > limit + SPEED_TOLERANCE;
                require(!is_too_strong, Fault::RisesTooHigh)?;
                self.check_speed(&motion, impulses == 1 && link.kind.take_off() == TakeOff::Pad)?;
                carried = Some(motion.velocity_at(motion.duration));
            } else {
                require(carried.take().is_none_or(comes_down), Fault::LandsRising)?;
                let is_own = motion.mode == LegMode::Run || Some(motion.mode) == movement.own_leg();
                require(is_own, Fault::WrongMove)?;
                let speed = motion.velocity.xz().length();
                require(speed <= self.agent.run_speed + SPEED_TOLERANCE, Fault::TooFast)?;
            }
        }
        require(carried.is_none_or(comes_down), Fault::LandsRising)
    }

    /// A pad may throw the agent faster than it runs, but steering cannot add to that.
    fn check_speed(&self, flight: &Motion, is_thrown: bool) -> Result<(), Fault> {
        let [first, last] =
            [0.0, flight.duration].map(|time| flight.velocity_at(time).xz().length());
        let limit = self.ballistics.run_speed.max(if is_thrown { first } else { 0.0 });
        let steers_gently = flight.acceleration.xz().length() <= self.agent.air_acceleration + 1e-9;
        require(first.max(last) <= limit + SPEED_TOLERANCE && steers_gently, Fault::TooFast)
    }

    /// Ground is looked for a body's width apart along the link's width. A narrower gap between
    /// two such places would have pushed the mesh back.
    fn check_ground(&self, link: &Link) -> Result<(), Fault> {
        let half_width = self.mesh.lattice().to_metres(link.half_width);
        let count = (half_width.length() / (2.0 * self.agent.radius)).ceil() as i32;
        (-count..=count).try_for_each(|k| {
            self.check_ground_at(link, half_width * (f64::from(k) / f64::from(count.max(1))))
        })
    }

    /// Checks the ground under the link moved by `shift` metres.
    pub(crate) fn check_ground_at(&self, link: &Link, shift: DVec3) -> Result<(), Fault> {
        let stands = |feet: DVec3| {
            require(
                self.footing.has_foothold(feet + shift, CONTACT_TOLERANCE_M),
                Fault::NoGround(feet + shift),
            )
        };
        let mut before = LegMode::Run;
        for motion in self.motions(link) {
            if before == LegMode::Run || motion.mode == LegMode::Run {
                stands(motion.start)?;
            }
            if motion.mode == LegMode::Run {
                let length_m = motion.velocity.length() * motion.duration;
                let strides = (length_m / (RUN_STRIDE_RADII * self.agent.radius)).ceil() as u32;
                for k in 1..strides {
                    let time = motion.duration * f64::from(k) / f64::from(strides);
                    let feet = motion.position_at(time) + shift;
                    let ground = self.footing.height_over_cracks(feet, self.footing.mesh_error_m());
                    require(ground.is_some(), Fault::NoGround(feet))?;
                }
            }
            before = motion.mode;
        }
        stands(self.mesh.lattice().to_metres(link.end()))
    }
}

fn comes_down(velocity: DVec3) -> bool {
    velocity.y <= SPEED_TOLERANCE
}

fn require(holds: bool, fault: Fault) -> Result<(), Fault> {
    if holds { Ok(()) } else { Err(fault) }
}
