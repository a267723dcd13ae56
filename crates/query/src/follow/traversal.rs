//! A link in progress, as a row of stretches, with the wait for a lift and the ride on it between them.

use std::collections::VecDeque;

use glam::{DVec2, DVec3};
use navbake_model::internal::TakeOff;
use navbake_model::{Layer, LegMode, Link, LinkKind, Motion};

use super::lift::LiftWatch;
use super::stretch::{Outcome, Stretch, landing_reach_m};
use super::{Gait, Sensed, Setback, Step, pace, run_up};

/// A link has failed once it has taken this many times as long as its legs and the way to and from
/// them should, and `SPARE_S` more. That is far beyond every other limit: it only ends the attempts
/// that go round in a circle of phases, each of which makes headway.
const OVERTIME_FACTOR: f64 = 4.0;
const SPARE_S: f64 = 20.0;

#[derive(Clone, Debug)]
enum Part {
    Stretch(Stretch),
    /// At a place, until the lift stands long enough to get on, which takes so many seconds.
    Wait(DVec3, f64),
    /// On the lift, from a place until it is at the other stop.
    Ride(DVec3),
}

#[derive(Clone, Debug)]
pub(super) struct LinkTraversal {
    pub end: DVec3,
    /// The present part comes first.
    parts: VecDeque<Part>,
    pub lift: Option<LiftWatch>,
    /// Whether the body is crouched all through it.
    pub crouches: bool,
    /// The seconds of its legs and of a round of its lift, and those since it was begun.
    planned_s: f64,
    elapsed_s: f64,
}

impl LinkTraversal {
    /// `ends_low` is whether the ground that the link ends on needs crouching.
    /// `legs` are the link's, moved to wherever along its width it is taken. `mark` says where to begin
    /// a run-up on the mesh, given the start and the first flight.
    pub fn new(
        layer: &Layer,
        link: &Link,
        ends_low: bool,
        legs: &[Motion],
        gait: &Gait,
        mark: impl Fn(DVec3, &Motion) -> DVec3,
    ) -> Self {
        let is_climb = legs.iter().all(|leg| matches!(leg.mode, LegMode::Run | LegMode::Climb));
        let mut parts = match link.take_off() {
            take_off if !link.via.is_empty() || take_off == TakeOff::Pad || is_climb => {
                let triggers = link.via.iter().map(|via| via.leg as usize).collect();
                VecDeque::from([Part::Stretch(Stretch::new(take_off, legs, triggers, mark))])
            }
            _ => parts(legs, gait, mark),
        };
        let lift = LiftWatch::new(layer, link);
        if lift.is_some() {
            let boarding_s = legs
                .iter()
                .take_while(|leg| leg.mode != LegMode::Ride)
                .map(|leg| leg.duration)
                .sum();
            parts.push_front(Part::Wait(legs[0].start, boarding_s));
        }
        let is_low = layer.mesh.needs_crouch(link.from) || ends_low;
        Self {
            end: legs[legs.len() - 1].end(),
            parts,
            lift,
            crouches: is_low && !matches!(link.kind, LinkKind::Authored(_)),
            planned_s: link.duration() + layer.lift_of(link).map_or(0.0, |lift| lift.period_s()),
            elapsed_s: 0.0,
        }
    }

    /// Whether only the walk to the link's end is left.
    pub fn has_landed(&self) -> bool {
        self.parts.len() <= 1 && self.stretch().is_none_or(Stretch::has_landed)
    }

    /// The leg that the next trigger begins, if one is still to act.
    pub fn next_throw(&self) -> Option<&Motion> {
        self.stretch()?.next_throw()
    }

    /// Plays one step.
    pub fn perform(&mut self, gait: &Gait, body: &Sensed) -> Outcome {
        self.elapsed_s += gait.tick_s;
        // The body goes back to its mark, runs up, and walks from its landing to the link's end.
        let walk_s = gait.sprint_s() + landing_reach_m(gait) / gait.run_speed;
        if self.elapsed_s > OVERTIME_FACTOR * (self.planned_s + 3.0 * walk_s) + SPARE_S {
            let is_waiting = matches!(self.parts.front(), Some(Part::Wait(..) | Part::Ride(_)));
            return Err(if is_waiting { Setback::NoLift } else { Setback::MissedLanding });
        }
        self.lift.iter_mut().try_for_each(|lift| lift.tick(gait.tick_s))?;
        while let Some(part) = self.parts.front_mut() {
            let step = match (&mut *part, &self.lift) {
                (Part::Stretch(stretch), _) => stretch.perform(gait, body)?,
                (Part::Wait(place, boarding_s), Some(lift)) if !lift.may_board(*boarding_s) => {
                    Some(pace::toward(gait, body.feet, *place, 0.0))
                }
                (Part::Ride(place), Some(lift)) if !lift.has_arrived() => {
                    if place.y + lift.travelled().y - body.feet.y > gait.height_m {
                        return Err(Setback::Fell);
                    }
                    Some(Step::walk(DVec2::ZERO))
                }
                (Part::Wait(..) | Part::Ride(_), _) => None,
            };
            if step.is_some() {
                return Ok(step);
            }
            self.parts.pop_front();
        }
        Ok(None)
    }

    fn stretch(&self) -> Option<&Stretch> {
        if let Part::Stretch(stretch) = self.parts.front()? { Some(stretch) } else { None }
    }
}

/// Cuts a link wherever the way of moving changes. A flight keeps the run that leads to it, and the
/// link's last one.
fn parts(legs: &[Motion], gait: &Gait, mark: impl Fn(DVec3, &Motion) -> DVec3) -> VecDeque<Part> {
    let (mut parts, mut first) = (VecDeque::new(), 0);
    let runs = |index: usize| legs.get(index).is_none_or(|leg| leg.mode == LegMode::Run);
    let is_aloft = |index: usize| {
        index > 0
            && !runs(index)
            && !runs(index - 1)
            && [index - 1, index].iter().all(|&it| legs[it].mode != LegMode::Ride)
    };
    while first < legs.len() {
        let lead =
            usize::from(runs(first) && legs.get(first + 1).is_some_and(|leg| leg.mode.is_flight()));
        let mode = legs[first + lead].mode;
        let is_alike = |leg: &&Motion| {
            mode != LegMode::Run && (leg.mode == mode || (leg.mode.is_flight() && mode.is_flight()))
        };
        let mut end =
            first + lead + legs[first + lead..].iter().take_while(is_alike).count().max(1);
        end += usize::from(mode.is_flight() && end + 1 == legs.len() && runs(end));
        // Off the mesh, the bake has left room for the run-up.
        let mark = |start, leg: &Motion| {
            if first == 0 { mark(start, leg) } else { run_up::in_the_open(gait, leg) }
        };
        let take_off =
            if mode.is_flight() || mode == LegMode::Run { TakeOff::Jump } else { TakeOff::Carried };
        parts.push_back(match mode {
            LegMode::Ride => Part::Ride(legs[first].start),
            _ => Part::Stretch(
                Stretch::new(take_off, &legs[first..end], Vec::new(), mark)
                    .aloft([first, end].map(is_aloft)),
            ),
        });
        first = end;
    }
    parts
}
