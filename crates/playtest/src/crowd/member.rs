//! One character of a crowd.

use std::cell::Cell;

use glam::DVec3;
use navbake_geometry::flat::lift;
use navbake_query::Navigator;

use super::traffic::Traffic;
use crate::follow::Command;
use crate::trip::Log;
use crate::{Character, Course, Failure, Follower, Input, Physique, Status, TICK_S, Trip};

/// One that has been pushed off its line plans again once in so many ticks.
const REROUTE_TICKS: u64 = 20;

/// Pushed about for this many seconds, and no nearer to its goal, it is in a jam.
const JAM_S: f64 = 0.9;

/// First in a jam for this many seconds, and no nearer to its goal, it is deadlocked.
const DEADLOCK_S: f64 = 20.0;

/// A swerve of less than this fraction of the running speed does not count as being pushed.
const SWERVE_FRACTION: f64 = 0.02;

/// Whether it is a member's turn to plan again. Turns are spread over the ticks.
pub(super) fn is_due(index: usize, ticks: u64) -> bool {
    (index as u64 + ticks).is_multiple_of(REROUTE_TICKS)
}

pub(super) struct Member<'a> {
    pub character: Character<'a>,
    pub follower: Follower<'a>,
    physique: Physique,
    log: Log,
    /// Whether it has had to swerve since it last planned.
    is_pushed: bool,
    /// Whether it stood at a link in the last tick, waiting for its turn.
    pub is_waiting: bool,
    /// The least that the rest of its way has cost, and how long it has been pushed about since.
    least_cost: f64,
    jammed_s: f64,
    /// For how much of that time it has been first in a jam.
    first_s: f64,
}

impl<'a> Member<'a> {
    pub fn new(
        course: &'a Course<'a>,
        navigator: &mut Navigator,
        ends: [DVec3; 2],
        keeps_track: bool,
    ) -> Self {
        Self {
            character: course.character(ends[0]),
            follower: Follower::new(course, ends[1]),
            physique: course.physique,
            log: Log::new(course, navigator, ends, keeps_track),
            is_pushed: false,
            is_waiting: false,
            least_cost: f64::INFINITY,
            jammed_s: 0.0,
            first_s: 0.0,
        }
    }

    pub fn feet(&self) -> DVec3 {
        self.character.feet()
    }

    pub fn is_underway(&self) -> bool {
        self.follower.status() == Status::Underway
    }

    pub fn is_jammed(&self) -> bool {
        self.jammed_s > JAM_S && self.follower.has_landed().is_none()
    }

    pub fn planned_s(&self) -> f64 {
        self.log.planned_s
    }

    /// Ends its trip as deadlocked.
    pub fn give_up(&mut self) {
        self.follower.miss(Failure::Deadlocked, &self.character);
    }

    pub fn into_trip(self) -> Trip {
        self.log.close(&self.follower, self.character.feet())
    }

    /// Plays one tick. Returns the fraction of it that was lost to others.
    pub fn tick(
        &mut self,
        index: usize,
        traffic: &mut Traffic,
        navigator: &mut Navigator,
        is_due: bool,
    ) -> f64 {
        if is_due && std::mem::take(&mut self.is_pushed) {
            self.reroute(navigator, traffic.is_first(index));
        } else if is_due {
            self.jammed_s = 0.0;
        }
        let (misses, is_waiting) = (self.follower.misses().len(), Cell::new(false));
        let may_start = |ends| {
            is_waiting.set(traffic.is_taken(index, self.character.feet(), ends));
            !is_waiting.get()
        };
        let Some(command) = self.follower.decide(&self.character, navigator, may_start) else {
            return 0.0;
        };
        if self.follower.misses().len() > misses {
            self.least_cost = f64::INFINITY;
        }
        traffic.note_take_off(index, &self.follower, self.feet());
        self.log.tick(self.feet());
        let (command, lost_fraction) = match command {
            Command::Play(input) if self.gives_way() => self.give_way(input, index, traffic),
            _ => (command, 0.0),
        };
        command.apply(&mut self.character);
        self.is_waiting = is_waiting.get();
        if self.is_waiting { 1.0 } else { lost_fraction }
    }

    pub fn gives_way(&self) -> bool {
        self.character.is_supported() && self.follower.has_landed() != Some(false)
    }

    fn give_way(&mut self, input: Input, index: usize, traffic: &mut Traffic) -> (Command, f64) {
        let run_speed = self.physique.run_speed;
        let wanted = lift(input.movement * run_speed);
        let mut allowed = traffic.steer(index, wanted);
        if allowed.distance(wanted) > SWERVE_FRACTION * run_speed {
            self.is_pushed = true;
            self.follower.excuse_delay();
        }
        if self.is_pushed {
            allowed = traffic.contain(self.feet(), allowed);
        }
        let lost = (wanted - allowed).dot(wanted.normalize_or_zero()) / run_speed;
        (Command::Play(self.physique.stick(allowed)), lost.clamp(0.0, 1.0))
    }

    fn reroute(&mut self, navigator: &mut Navigator, is_first: bool) {
        let Some(cost) = self.follower.reroute(&self.character, navigator) else { return };
        let seconds = REROUTE_TICKS as f64 * TICK_S;
        self.jammed_s += seconds;
        self.first_s += if is_first && !self.is_waiting { seconds } else { 0.0 };
        if cost < self.least_cost - self.physique.radius_m {
            (self.least_cost, self.jammed_s, self.first_s) = (cost, 0.0, 0.0);
        } else if self.first_s > DEADLOCK_S {
            self.give_up();
        }
    }
}
