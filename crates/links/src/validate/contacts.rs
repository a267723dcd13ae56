//! Continuous collision of a moving body with triggers: which one it sets off first, and when.

use glam::{DVec3, Vec3Swizzles};
use navbake_collision::internal::SweepParts;
use navbake_collision::{Capsule, Sweep};
use navbake_geometry::Bounds;
use navbake_geometry::tolerance::SPEED_TOLERANCE;
use navbake_model::internal::{KindTable, TakeOff};
use navbake_model::{Agent, Lattice, LegMode, Link, Motion, Via};

use super::touches::is_deflection;
use crate::ballistics::Ballistics;
use crate::fault::{Fault, require};
use crate::furniture::trigger::{Launch, Trigger, Triggers, body};
use crate::scene::Scene;

/// A trigger takes effect within this many radii of the very touch, and a millisecond of travel.
const TOUCH_RADII: f64 = 0.08;

/// A teleporter's exit may overlap a wall by so many radii. A game then pushes the body out.
pub(crate) const PUSHED_RADII: f64 = 0.5;

/// The triggers of a level, as one agent meets them.
#[derive(Clone, Copy)]
pub(crate) struct Contacts<'a> {
    triggers: Triggers<'a>,
    agent: &'a Agent,
    lattice: Lattice,
    /// How far a link must keep from the volumes that it does not set off, in metres.
    pub berth_m: f64,
}

impl<'a> Contacts<'a> {
    pub fn new(triggers: Triggers<'a>, agent: &'a Agent, lattice: Lattice) -> Self {
        Self { triggers, agent, lattice, berth_m: 0.0 }
    }

    pub fn of(scene: &'a Scene<'a>) -> Self {
        Self::new(scene.trigger_set(), scene.agent, scene.mesh.lattice())
    }

    /// The first volume that a motion touches, and when. One that has just `acted` must be left first.
    pub fn first_volume(&self, motion: &Motion, acted: &[Via]) -> Option<(usize, f64)> {
        let touch = |index| Some((index, self.entry_s(index, motion, DVec3::ZERO, acted, 0.0)?));
        self.near(motion, DVec3::ZERO).filter_map(touch).min_by(|a, b| a.1.total_cmp(&b.1))
    }

    /// The pad on the floor that feet on the ground are on.
    pub fn pad_under(&self, feet: DVec3) -> Option<usize> {
        let is_pad = |it: &Trigger| it.volume.is_none() && it.is_within(feet, 0.0, self.agent);
        let near = self.triggers.near(Bounds::of([feet]), self.agent);
        near.into_iter().find(|&index| is_pad(&self.triggers.all[index]))
    }

    /// The indices of the triggers that a motion might set off.
    fn near(&self, motion: &Motion, half_width: DVec3) -> impl Iterator<Item = usize> + use<> {
        let feet = Sweep::new(Capsule::new(0.0, 0.0, 0.0), *motion).widened(half_width);
        self.triggers.near(feet.extent(), self.agent).into_iter()
    }

    /// Those of a link's triggers before a leg that the body may still be in: none from before a teleport.
    pub fn acted(link: &Link, leg: usize) -> &[Via] {
        let teleport = link.legs[..leg].iter().rposition(|it| it.mode == LegMode::Teleport);
        let first =
            link.via.partition_point(|via| teleport.is_some_and(|it| via.leg as usize <= it));
        &link.via[first..link.via.partition_point(|via| via.leg as usize <= leg)]
    }

    /// Checks that a link sets off just the triggers that it names, and does what they make it do.
    /// `rest_m` says how high above its feet the body rests at a place.
    pub fn check(
        &self,
        link: &Link,
        legs: &[Motion],
        rest_m: impl Fn(DVec3) -> f64,
    ) -> Result<(), Fault> {
        let is_unnamed = link.via.is_empty() && link.kind.take_off() == TakeOff::Pad;
        if is_unnamed || (self.triggers.all.is_empty() && link.via.is_empty()) {
            return Ok(());
        }
        let half_width = self.lattice.to_metres(link.half_width);
        for (index, leg) in legs.iter().enumerate().filter(|(_, leg)| leg.mode != LegMode::Teleport)
        {
            let acted = Self::acted(link, index);
            for number in self.near(leg, half_width) {
                let trigger = &self.triggers.all[number];
                let next = link.via.iter().filter(|via| via.leg as usize > index);
                let is_due = next.take(2).any(|via| via.trigger as usize == number);
                let touch = match trigger.volume {
                    None if leg.mode != LegMode::Run || is_due => None,
                    None => self.step_onto(trigger, leg, half_width),
                    // One that it is heading for may be met by a hair too soon; any other not at all.
                    Some(_) => {
                        let slack_m = if is_due {
                            -self.tolerance_m(leg)
                        } else if link.via.iter().any(|via| via.trigger as usize == number) {
                            0.0
                        } else {
                            self.berth_m
                        };
                        self.entry_s(number, leg, half_width, acted, slack_m)
                    }
                };
                touch.map_or(Ok(()), |time| Err(Fault::IgnoresTrigger(leg.position_at(time))))?;
            }
        }
        (0..link.via.len()).try_for_each(|index| self.check_effect(link, legs, index, &rest_m))
    }

    fn check_effect(
        &self,
        link: &Link,
        legs: &[Motion],
        index: usize,
        rest_m: impl Fn(DVec3) -> f64,
    ) -> Result<(), Fault> {
        let (trigger, leg) = (link.via[index].trigger as usize, link.via[index].leg as usize);
        let before = leg.checked_sub(1).map(|leg| &legs[leg]);
        let mut feet = before.map_or(self.lattice.to_metres(link.start), Motion::end);
        let fault = Fault::NoTrigger(feet);
        let trigger = self.triggers.all.get(trigger).ok_or(fault)?;
        let near_m =
            before.map_or(0.0, |leg| self.tolerance_m(leg)).max(TOUCH_RADII * self.agent.radius);
        let is_touched = match trigger.volume {
            Some(_) => trigger.holds(feet, body(self.agent, near_m, near_m), self.agent),
            None => trigger.is_within(feet, near_m, self.agent),
        };
        require(is_touched, fault)?;
        let mut thrown = leg;
        if let Launch::Teleport(to, _) = trigger.launch {
            feet = legs.get(leg).filter(|it| it.mode == LegMode::Teleport).ok_or(fault)?.end();
            let is_there = feet.xz().distance(to.xz()) <= near_m + PUSHED_RADII * self.agent.radius
                && (feet.y - to.y).abs() <= self.agent.step_height + near_m;
            require(is_there, fault)?;
            thrown += 1;
        }
        let is_overruled = link.via.get(index + 1).is_some_and(|next| next.leg as usize == thrown);
        let Some(flight) = legs.get(thrown).filter(|it| !is_overruled && it.mode == LegMode::Air)
        else {
            return Ok(());
        };
        // The shorter a leg, the more its velocity suffers from the rounding of its end.
        let rounding =
            2.0 * self.lattice.horizontal_m.max(self.lattice.vertical_m) / flight.duration;
        let body = feet + DVec3::Y * rest_m(feet);
        let velocity = trigger.velocity_from(body, &Ballistics::new(self.agent));
        let is_thrown_so = match flight.is_contact {
            true => is_deflection(velocity, flight.velocity, SPEED_TOLERANCE + rounding),
            false => flight.velocity.distance(velocity) <= SPEED_TOLERANCE + rounding,
        };
        require(is_thrown_so, fault)
    }

    fn tolerance_m(&self, leg: &Motion) -> f64 {
        let speed = leg.velocity.length().max(leg.velocity_at(leg.duration).length());
        (TOUCH_RADII * self.agent.radius + 0.002 * speed)
            .min(self.agent.radius.min(self.agent.height / 2.0) / 2.0)
    }

    /// When a body that is larger by `slack_m` comes to touch a volume.
    fn entry_s(
        &self,
        index: usize,
        motion: &Motion,
        half_width: DVec3,
        acted: &[Via],
        slack_m: f64,
    ) -> Option<f64> {
        let (trigger, own) = (&self.triggers.all[index], body(self.agent, slack_m, slack_m));
        let sweep = Sweep::new(own, *motion).widened(half_width);
        trigger.volume.as_ref().filter(|it| it.bounds().touches(sweep.extent()))?;
        let mut begin = 0.0;
        if acted.iter().any(|via| via.trigger as usize == index) {
            begin = self.exit_s(trigger, motion)?;
        } else if trigger.holds(motion.start, own, self.agent) {
            return Some(0.0);
        }
        sweep.during([begin, motion.duration]).first_moment(|part| trigger.is_touched(part))
    }

    /// When the body is first out of a volume, if it ever is. One that leaves by a hair and comes back is
    /// thrown again.
    fn exit_s(&self, trigger: &Trigger, motion: &Motion) -> Option<f64> {
        let is_out = |&time: &f64| {
            !trigger.holds(motion.position_at(time), body(self.agent, 0.0, 0.0), self.agent)
        };
        self.strides(motion).skip(1).find(is_out)
    }

    /// When a run first has its feet on a pad, anywhere along its width.
    fn step_onto(&self, pad: &Trigger, run: &Motion, half_width: DVec3) -> Option<f64> {
        let reach = [run.start.xz().min(run.end().xz()), run.start.xz().max(run.end().xz())];
        pad.is_near(reach, half_width.length()).then_some(())?;
        let count = (half_width.length() / self.agent.radius).ceil() as i32;
        let shifts =
            (-count..=count).map(|k| half_width * (f64::from(k) / f64::from(count.max(1))));
        let is_on = |time| {
            shifts
                .clone()
                .any(|shift| pad.is_within(run.position_at(time) + shift, 0.0, self.agent))
        };
        self.strides(run).find(|&time| is_on(time))
    }

    /// Times from a motion's start to its end, at most a quarter of a radius apart.
    fn strides(&self, motion: &Motion) -> impl Iterator<Item = f64> + use<> {
        let (duration, speed) = (
            motion.duration,
            motion.velocity.length().max(motion.velocity_at(motion.duration).length()),
        );
        let count = (4.0 * speed * duration / self.agent.radius).ceil().max(1.0);
        (0..=count as u32).map(move |k| duration * f64::from(k) / count)
    }
}
