//! Narrow phase: sweeps a rigid body along a link.
//!
//! A trajectory is that of the feet, which are on the ground under the body's axis. On a slope or
//! beside a step the body rests higher than that, by its *rest offset*, and it keeps the rest offset of its
//! take-off all through a flight. The sweeps hold for that body, and away from the ground also for
//! one with no rest offset, as a controller that hovers has.

use glam::{DVec3, Vec3Swizzles};
use navbake_collision::internal::SweepParts;
use navbake_collision::{Capsule, Collider, Face, Sweep};
use navbake_geometry::flat::to_3d;
use navbake_geometry::parabola;
use navbake_geometry::tolerance::{SPEED_TOLERANCE, rigid_slack_m};
use navbake_model::{Agent, LegMode, Link, Motion, Shape};

use super::rest::{RESTING_M, Rest};
use crate::footing::Footing;

/// The feet may scrape this fraction of the radius, as they do going over a ledge.
const SOLE_FRACTION: f64 = 0.075;

/// How far a body that walks off a ledge may go on before it falls, in radii.
const LAG_RADII: [f64; 5] = [0.25, 0.5, 0.75, 1.0, 1.4];

/// A capsule slides off an edge that is further than this fraction of its radius from its axis.
const CORE_FRACTION: f64 = 0.72;

/// A face whose unit normal rises less than this is an upright wall.
const WALL_UPNESS: f64 = 0.05;

/// A sweep that goes wrong.
pub(crate) struct Hit {
    /// None if it fails for lack of ground.
    pub sweep: Option<Box<Sweep>>,
    /// Where the feet are then, if the body was asked to say, and otherwise about where.
    pub feet: DVec3,
}

impl Hit {
    fn at(feet: DVec3) -> Self {
        Self { sweep: None, feet }
    }
}

/// One agent's body in a level.
#[derive(Clone, Copy)]
pub(crate) struct RigidBody<'a> {
    collider: &'a Collider<'a>,
    agent: &'a Agent,
    footing: Footing<'a>,
    shape: Shape,
    /// The rest offset on the steepest ground.
    slope_rest_offset_m: f64,
    /// How much fatter it is away from the ground.
    room_m: f64,
    /// Whether hits say where they are, which takes a bisection.
    locates: bool,
}

/// The legs between two contacts with the ground or with triggers.
#[derive(Clone, Copy)]
struct Airborne<'l> {
    legs: &'l [Motion],
    half_width: DVec3,
    /// Whether it begins with a walk off a ledge.
    walks_off: bool,
}

impl Airborne<'_> {
    fn sweep(&self, leg: &Motion, body: Capsule, times: [f64; 2]) -> Sweep {
        Sweep::new(body, *leg).during(times).widened(self.half_width)
    }

    fn ends(&self) -> [DVec3; 2] {
        [self.legs[0].start, self.legs[self.legs.len() - 1].end()]
    }
}

/// A link's legs in groups: each flight, and each other leg by itself.
pub(super) fn stretches<'l>(
    link: &'l Link,
    legs: &'l [Motion],
) -> impl Iterator<Item = (bool, &'l [Motion])> {
    let is_thrown = move |leg: usize| link.via.iter().any(|via| via.leg as usize == leg);
    let mut next = 0;
    std::iter::from_fn(move || {
        let first = next;
        let flies = legs.get(first)?.mode.is_flight();
        let goes_on = |&k: &usize| flies && legs[k].mode.is_flight() && !is_thrown(k);
        next = first + 1 + (first + 1..legs.len()).take_while(goes_on).count();
        let is_from_ground = first == 0 || legs[first - 1].mode == LegMode::Run;
        Some((is_from_ground && !is_thrown(first), &legs[first..next]))
    })
}

impl<'a> RigidBody<'a> {
    pub fn new(collider: &'a Collider<'a>, agent: &'a Agent, footing: Footing<'a>) -> Self {
        let (shape, slope_rest_offset_m) = (agent.body_shape(), footing.slope_rest_m());
        Self { collider, agent, footing, shape, slope_rest_offset_m, room_m: 0.0, locates: false }
    }

    /// The same body, so many metres fatter away from the ground.
    pub fn with_room(self, room_m: f64) -> Self {
        Self { room_m, ..self }
    }

    /// `legs` are the link's, and `half_width` is in metres.
    pub fn check(&self, link: &Link, legs: &[Motion], half_width: DVec3) -> Result<(), Hit> {
        stretches(link, legs).try_for_each(|(is_own, legs)| {
            let leg = &legs[0];
            let walks_off = is_own && leg.mode == LegMode::Air && leg.velocity.y <= SPEED_TOLERANCE;
            match leg.mode {
                LegMode::Teleport => Ok(()),
                mode if mode.is_flight() => self.fly(Airborne { legs, half_width, walks_off }),
                _ => self.walk(self.agent.step_height, |body| {
                    Sweep::new(body, *leg).widened(half_width)
                }),
            }
        })
    }

    /// The same body, whose hits say where they begin.
    pub fn locating(self) -> Self {
        Self { locates: true, ..self }
    }

    fn hit(&self, sweep: &Sweep) -> Hit {
        let time = self.locates.then(|| sweep.first_hit(self.collider)).flatten();
        Hit {
            sweep: Some(Box::new(*sweep)),
            ..Hit::at(sweep.motion().position_at(time.unwrap_or(sweep.middle_s())))
        }
    }

    /// From `bottom` above the feet to `rest_offset_m` above the head.
    fn body(&self, bottom: f64, rest_offset_m: f64) -> Capsule {
        let Agent { radius, height, .. } = *self.agent;
        Capsule::shaped(self.shape, bottom + RESTING_M, height + rest_offset_m, radius)
    }

    fn clear(&self, sweep: Sweep) -> Result<(), Hit> {
        self.clear_of(sweep, |_| true)
    }

    fn clear_of(&self, sweep: Sweep, counts: impl Fn(&Face) -> bool) -> Result<(), Hit> {
        let blocker = sweep.volume().blocker(self.collider, counts);
        blocker.map_or(Ok(()), |_| Err(self.hit(&sweep)))
    }

    /// On the ground, neither what is lower than a step nor the slope underfoot is an obstacle.
    fn walk(&self, step_height: f64, sweep: impl Fn(Capsule) -> Sweep) -> Result<(), Hit> {
        let height = self.agent.height;
        // What is a hair higher than a step is an obstacle.
        let stepping = sweep(self.body(step_height - 0.9 * RESTING_M, 0.0));
        if self.slope_rest_offset_m <= step_height {
            return self.clear(stepping);
        }
        self.clear_of(stepping, |face| !self.footing.is_walkable(face))?;
        let above = self.slope_rest_offset_m + 2.0 * RESTING_M < height;
        if above { self.clear(sweep(self.body(self.slope_rest_offset_m, 0.0))) } else { Ok(()) }
    }

    fn fly(&self, flight: Airborne) -> Result<(), Hit> {
        let last = flight.legs.len() - 1;
        let first = self.zones(&flight, 0);
        let zones = |index| if index == 0 { first } else { self.zones(&flight, index) };
        let (leaving, nearing) = (first[0], zones(last)[2]);
        let aloft = |rest_offset_m: f64| {
            let (room, Agent { radius, height, .. }) = (self.room_m, self.agent);
            let body = Capsule::shaped(
                self.shape,
                RESTING_M - room,
                height + rest_offset_m + room,
                radius + room,
            );
            let parts =
                flight.legs.iter().enumerate().map(move |(index, leg)| (leg, zones(index)[1]));
            parts
                .filter(|(_, times)| times[0] < times[1])
                .map(move |(leg, times)| flight.sweep(leg, body, times))
        };
        let (Self { collider, agent, footing, .. }, ends) = (*self, flight.ends());
        let rest_offsets = [0, 1].map(|end| {
            Rest { collider, agent, footing, lands: end == 1 }
                .lift_along(ends[end], flight.half_width)
        });
        let landing = [rest_offsets[1], rest_offsets[0].max(rest_offsets[1])];
        // The ends come first: their sweeps are short, and most flights fail there.
        self.near_ground(&flight, &flight.legs[last], nearing, landing)?;
        let is_rolling = self.leave(&flight, leaving, rest_offsets[0])?;
        aloft(rest_offsets[0]).try_for_each(|sweep| self.clear(sweep))?;
        self.touch_down(&flight, nearing, rest_offsets)?;
        // A second jump is aimed afresh, at the landing itself, and so gives up the take-off's rest offset.
        let touches = flight.legs.iter().any(|leg| leg.is_contact);
        if last > 0 && rest_offsets[0] > 0.0 && !touches {
            self.touch_down(&flight, nearing, [0.0, rest_offsets[1]])?;
        }
        self.overshoot(&flight, nearing, rest_offsets)?;
        // A late start would slide in another way, which only the search can follow.
        if is_rolling && !touches { self.roll_off(&flight, rest_offsets[0]) } else { Ok(()) }
    }

    /// The times of a leg that are near the take-off, away from both ends, and near the landing.
    fn zones(&self, flight: &Airborne, index: usize) -> [[f64; 2]; 3] {
        let (leg, is_last) = (&flight.legs[index], index + 1 == flight.legs.len());
        let end = leg.duration;
        let [after, before] = [(index == 0, leg.velocity), (is_last, -leg.velocity_at(end))].map(
            |(meets_ground, velocity)| {
                if meets_ground { self.time_near(velocity, leg) } else { 0.0 }
            },
        );
        // On a short flight the two ends share what is near both, unless a ledge still carries the body.
        let middle = if flight.walks_off { after } else { (after + end - before) / 2.0 };
        let (left, nearing) = (after.min(middle), (end - before).max(middle));
        [[0.0, left], [left, nearing], [nearing, end]]
    }

    /// How long a body that leaves a point at `velocity` surely stays within its radius and step
    /// height of it. Each round advances by a time in which it cannot cover what is left.
    fn time_near(&self, velocity: DVec3, motion: &Motion) -> f64 {
        let pull = motion.acceleration.length().max(RESTING_M);
        let reach = self.agent.radius + self.agent.step_height - RESTING_M;
        let advance = |time: f64, _| {
            let left = reach - ((velocity + motion.acceleration * (time / 2.0)) * time).length();
            let speed = (velocity + motion.acceleration * time).length();
            time + parabola::landing_time(-speed, pull, -left.max(0.0)).unwrap_or(0.0)
        };
        (0..3).fold(0.0, advance).min(motion.duration)
    }

    /// The body between two rest offsets. Under it, the feet pass through nothing.
    fn near_ground(
        &self,
        flight: &Airborne,
        leg: &Motion,
        times: [f64; 2],
        [least, most]: [f64; 2],
    ) -> Result<(), Hit> {
        let Agent { radius, height, step_height, .. } = *self.agent;
        self.clear(flight.sweep(leg, self.body(least, most), times))?;
        // A flat bottom may rest higher than a step, but only on a slope.
        let is_rolling = flight.walks_off && least == step_height;
        if least > (step_height - RESTING_M).max(0.0) && !is_rolling {
            self.walk((step_height - RESTING_M).max(0.0), |body| flight.sweep(leg, body, times))?;
        }
        let shins =
            Capsule::new(radius.min(height / 2.0) * SOLE_FRACTION, height, RESTING_M / 10.0);
        if least > 0.0 { self.clear(flight.sweep(leg, shins, times)) } else { Ok(()) }
    }

    /// Returns whether the body rests on its ledge for a while.
    fn leave(&self, flight: &Airborne, times: [f64; 2], rest_offset_m: f64) -> Result<bool, Hit> {
        let leg = &flight.legs[0];
        match self.near_ground(flight, leg, times, [rest_offset_m; 2]) {
            Err(_) if flight.walks_off => {
                // Nothing that is higher than the ledge may be in its way.
                let is_higher = |face: &Face| {
                    rest_offset_m == 0.0 && face.bounds()[1].y > leg.start.y + RESTING_M
                };
                self.clear_of(flight.sweep(leg, self.body(0.0, 0.0), times), is_higher)?;
                self.near_ground(
                    flight,
                    leg,
                    times,
                    [rest_offset_m.max(self.agent.step_height), rest_offset_m],
                )?;
                Ok(true)
            }
            other => other.map(|()| false),
        }
    }

    /// A flat bottom, or a round one that is slow, rests on a ledge until its axis is well past.
    /// It then makes the same flight from there, which must also lead to the landing.
    fn roll_off(&self, flight: &Airborne, rest_offset_m: f64) -> Result<(), Hit> {
        let first = &flight.legs[0];
        let heading = to_3d(first.velocity.xz().normalize_or_zero());
        let mut outcome = Ok(());
        for lag in LAG_RADII.map(|radii| heading * (radii * self.agent.radius)) {
            let level = Motion::new(LegMode::Run, first.start, lag, DVec3::ZERO, 1.0);
            self.clear(flight.sweep(&level, self.body(rest_offset_m, rest_offset_m), [0.0, 1.0]))?;
            outcome = (0..flight.legs.len())
                .try_for_each(|index| self.lag_behind(flight, index, lag, rest_offset_m));
            if outcome.is_ok() {
                break;
            }
        }
        outcome
    }

    /// No other ground may catch the body. It may slide down a wall only over its landing.
    fn lag_behind(
        &self,
        flight: &Airborne,
        index: usize,
        lag: DVec3,
        rest_offset_m: f64,
    ) -> Result<(), Hit> {
        let Agent { radius, height, .. } = *self.agent;
        let (leg, times) =
            (flight.legs[index].shifted(lag), [0.0, self.zones(flight, index)[2][0]]);
        let whole = flight.sweep(&leg, self.body(rest_offset_m, rest_offset_m), times);
        let Err(hit) = self.clear(whole) else { return Ok(()) };
        // A face that leans would send it off sideways.
        self.clear_of(whole, |face| {
            !self.footing.is_walkable(face) && face.normal().normalize_or_zero().y > WALL_UPNESS
        })?;
        let rim = if self.shape == Shape::Capsule { radius * (1.0 - CORE_FRACTION) } else { 0.0 };
        let core = Capsule::shaped(
            self.shape,
            rest_offset_m + rim + RESTING_M,
            height - rim,
            radius - rim,
        );
        self.clear_of(flight.sweep(&leg, core, times), |face| self.footing.is_walkable(face))?;
        if self.stops_over_landing(flight, &whole, times[0]) { Ok(()) } else { Err(hit) }
    }

    /// Whether a sweep that begins at `from_s` is over the landing's ground when it first touches.
    fn stops_over_landing(&self, flight: &Airborne, sweep: &Sweep, from_s: f64) -> bool {
        let feet = sweep.motion().position_at(sweep.first_hit(self.collider).unwrap_or(from_s));
        self.is_over_ground(feet.with_y(flight.ends()[1].y), flight.half_width)
    }

    /// A body with a lower rest offset than its landing gives it touches down early. It must be over the
    /// ground by then, and not on the ground's edge.
    fn touch_down(
        &self,
        flight: &Airborne,
        times: [f64; 2],
        [own, landed]: [f64; 2],
    ) -> Result<(), Hit> {
        if landed <= own + rigid_slack_m(self.agent.radius) {
            return Ok(());
        }
        let leg = &flight.legs[flight.legs.len() - 1];
        let sweep = flight.sweep(leg, self.body(own, own), times);
        let Err(hit) = self.clear(sweep) else { return Ok(()) };
        if self.stops_over_landing(flight, &sweep, times[0]) { Ok(()) } else { Err(hit) }
    }

    /// A body with a higher rest offset than its landing gives it flies on a little, and needs ground there too.
    /// With room to spare it may be that much higher still, or that much short of its course.
    fn overshoot(
        &self,
        flight: &Airborne,
        times: [f64; 2],
        [own, landed]: [f64; 2],
    ) -> Result<(), Hit> {
        let leg = &flight.legs[flight.legs.len() - 1];
        let (end, velocity) = (leg.end(), leg.velocity_at(leg.duration));
        if self.room_m > 0.0 && landed == 0.0 {
            let short = leg.shifted(to_3d(velocity.xz().normalize_or_zero()) * -self.room_m);
            self.clear(flight.sweep(&short, self.body(0.0, 0.0), times))?;
        }
        let come_down = |excess_m: f64| {
            let late_s = parabola::landing_time(velocity.y, self.agent.gravity, -excess_m);
            let beyond = end + to_3d(velocity.xz()) * late_s.unwrap_or(0.0);
            // What ends in the air ends at a trigger.
            let is_caught = excess_m <= rigid_slack_m(self.agent.radius)
                || self.is_over_ground(beyond, flight.half_width)
                || !self.footing.has_foothold(end, self.agent.radius / 8.0);
            if is_caught { Ok(()) } else { Err(Hit::at(beyond)) }
        };
        come_down(own - landed)?;
        if self.room_m > 0.0 { come_down(own - landed + self.room_m) } else { Ok(()) }
    }

    fn is_over_ground(&self, feet: DVec3, half_width: DVec3) -> bool {
        let reach = self.agent.step_height + self.agent.radius / 2.0;
        let widest = i32::from(half_width != DVec3::ZERO);
        let places = (-widest..=widest).map(|k| feet + half_width * f64::from(k));
        places.into_iter().all(|at| self.footing.height_over_cracks(at, reach).is_some())
    }
}
