//! Link traversal, as a state machine: line up, run up, fly, and walk to the end.

use glam::{DVec2, DVec3, Vec3Swizzles};
use navbake_geometry::flat;
use navbake_geometry::flat::lift;

use navbake_model::{LegMode, Motion, TakeOff};

use super::flight::{FlightControl, IMPULSE_SPEED};
use super::pace::{self, Headway};
use super::{Command, Failure, run_up};
use crate::{Character, Course, Input, Physique, Stance, TICK_S};

/// Lined up is within this many metres of the mark, and slower than this many a second.
const ON_THE_MARK: f64 = 1e-3;

/// How long it pushes toward a mark that it cannot reach, before it starts from where it is.
const LINE_UP_PATIENCE_S: f64 = 0.05;

/// How long any other part of a link may make no headway.
const PATIENCE_S: f64 = 0.5;

const _: () = assert!(LegMode::ALL.len() == 5, "teach the character the new mode of leg");

#[derive(Clone, Copy, Debug)]
enum Phase {
    /// To the mark where the run-up begins, and a stop there.
    LineUp(DVec3),
    /// Up to the speed of the take-off, and then the jump.
    RunUp,
    /// On at that speed until the ground ends.
    RunOff,
    /// Toward the place where a trigger should act.
    OntoPad,
    FlightControl(FlightControl),
    /// Along a climb or an authored link, for so many seconds by now.
    Carried(f64),
    /// From the landing to the link's end.
    Finish,
}

/// A link in progress.
#[derive(Clone, Debug)]
pub(crate) struct LinkTraversal {
    /// Which of the layer's links it is.
    pub link: u32,
    pub start: DVec3,
    pub end: DVec3,
    take_off: TakeOff,
    /// Every leg. Never empty.
    legs: Vec<Motion>,
    /// The first that is no run.
    first: usize,
    /// For each trigger, the number of legs before it.
    triggers: Vec<usize>,
    /// How often triggers had acted on the character when the link began, and how often since.
    launches: Option<[usize; 2]>,
    phase: Phase,
    headway: Headway,
}

/// `None` once the link is done.
type Outcome = Result<Option<Command>, Failure>;

impl LinkTraversal {
    /// `trajectory` is the link's, moved to wherever along its width it is taken.
    pub fn new(course: &Course, link: u32, trajectory: &[Motion]) -> Self {
        let (stored, legs) = (&course.layer().links[link as usize], trajectory.to_vec());
        let (start, end) = (legs[0].start, legs[legs.len() - 1].end());
        let first = legs.iter().position(|leg| leg.mode != LegMode::Run).unwrap_or(0);
        let take_off = match stored.take_off() {
            TakeOff::Jump if legs[first].velocity.y <= IMPULSE_SPEED => TakeOff::WalkOff,
            other => other,
        };
        let mut triggers: Vec<usize> = stored.via.iter().map(|via| via.leg as usize).collect();
        // A pad's link need not name its pad.
        triggers.extend((triggers.is_empty() && take_off == TakeOff::Pad).then_some(first));
        let phase = match take_off {
            TakeOff::Carried => Phase::LineUp(start),
            _ if legs[first].mode == LegMode::Run => Phase::Finish,
            TakeOff::WalkOff | TakeOff::Jump => {
                Phase::LineUp(run_up::mark(course, start, &legs[first]))
            }
            TakeOff::Pad => Phase::LineUp(start),
        };
        Self {
            link,
            start,
            end,
            take_off,
            legs,
            first,
            triggers,
            launches: None,
            phase,
            headway: Headway::FRESH,
        }
    }

    /// Whether the feet have yet to get `clear_m` beyond the take-off, seen from above.
    pub fn is_leaving(&self, feet: DVec3, clear_m: f64) -> bool {
        match self.phase {
            Phase::LineUp(_) | Phase::RunUp | Phase::RunOff | Phase::OntoPad => true,
            Phase::FlightControl(_) | Phase::Carried(_) => {
                flat::distance(feet, self.legs[self.first].start) < clear_m
            }
            Phase::Finish => false,
        }
    }

    /// Whether only the walk to the link's end is left.
    pub fn has_landed(&self) -> bool {
        matches!(self.phase, Phase::Finish)
    }

    pub fn perform(&mut self, physique: &Physique, character: &Character) -> Outcome {
        let [before, seen] = self.launches.get_or_insert([character.launches(), 0]);
        if character.launches() > *before + *seen {
            *seen = character.launches() - *before;
            if *seen > self.triggers.len() {
                return Err(Failure::Launched);
            }
            // It was thrown at some moment of the last tick.
            self.phase = Phase::FlightControl(FlightControl::after(TICK_S / 2.0));
        }
        match self.phase {
            Phase::Carried(seconds) => Ok(Some(self.carry(seconds + TICK_S))),
            _ if character.is_lost() => Err(Failure::Lost),
            Phase::LineUp(mark) => self.line_up(physique, character, mark),
            Phase::RunUp => self.run_up(physique, character),
            Phase::RunOff => self.run_off(physique, character),
            Phase::OntoPad => self.onto_pad(physique, character),
            Phase::FlightControl(flight) => self.fly(physique, character, flight),
            Phase::Finish => self.finish(physique, character),
        }
    }

    fn enter(&mut self, phase: Phase, physique: &Physique, character: &Character) -> Outcome {
        (self.phase, self.headway) = (phase, Headway::FRESH);
        self.perform(physique, character)
    }

    fn line_up(&mut self, physique: &Physique, character: &Character, mark: DVec3) -> Outcome {
        let distance_m = flat::distance(character.feet(), mark);
        let is_ready = distance_m.max(character.velocity().length()) < ON_THE_MARK;
        if !is_ready && !self.headway.has_stalled(physique, distance_m, LINE_UP_PATIENCE_S) {
            return play(pace::toward(physique, character.feet(), mark, 0.0));
        }
        // The mark is level with the take-off, whatever the slope between them.
        let reach_m = physique.radius_m + self.run_up_m(physique);
        let is_on_floor = |end| is_near(physique, character.feet(), end, f64::INFINITY);
        if distance_m > reach_m
            || !(is_on_floor(self.start) || is_on_floor(self.legs[self.first].start))
        {
            return Err(Failure::NoTakeOff);
        }
        let phase = match self.take_off {
            TakeOff::WalkOff => Phase::RunOff,
            TakeOff::Jump => Phase::RunUp,
            TakeOff::Pad => Phase::OntoPad,
            TakeOff::Carried => Phase::Carried(0.0),
        };
        self.enter(phase, physique, character)
    }

    /// Jumps at the take-off, or as soon after it as the speed is reached.
    fn run_up(&mut self, physique: &Physique, character: &Character) -> Outcome {
        let (leg, wanted) = (self.legs[self.first], self.take_off_velocity(physique));
        let input = pace::at_velocity(physique, wanted);
        let lacking = character.velocity().xz().distance(wanted) - physique.speed_per_tick();
        let ahead_m = flat::offset(character.feet(), leg.start).dot(wanted.normalize_or_zero());
        let is_due =
            lacking < ON_THE_MARK && ahead_m <= wanted.length() * TICK_S + physique.skin_m();
        let is_late = ahead_m < -physique.radius_m / 2.0;
        if is_due || is_late || self.headway.has_stalled(physique, ahead_m, PATIENCE_S) {
            self.phase = Phase::FlightControl(FlightControl::after(TICK_S));
            return play(input.jumping(leg.velocity.y / physique.jump_speed));
        }
        play(input)
    }

    fn run_off(&mut self, physique: &Physique, character: &Character) -> Outcome {
        let wanted = self.take_off_velocity(physique);
        let (leg, is_dash) = (self.legs[self.first], self.legs[self.first].mode == LegMode::Dash);
        let beyond =
            leg.start + lift(wanted * leg.duration).clamp_length_min(2.0 * physique.radius_m);
        let ahead_m = flat::offset(character.feet(), beyond).dot(wanted.normalize_or_zero());
        let has_left = if is_dash {
            character.stance() != Stance::Standing
        } else {
            !character.is_supported()
        };
        // A low drop may turn out to be a walk down.
        let is_down = character.stance() == Stance::Standing
            && is_near(physique, character.feet(), leg.end(), physique.radius_m / 2.0);
        if has_left || is_down || (ahead_m <= 0.0 && character.stance() == Stance::Standing) {
            self.phase = Phase::FlightControl(FlightControl::default());
            return self.perform(physique, character);
        }
        if self.headway.has_stalled(physique, ahead_m, PATIENCE_S) {
            return Err(Failure::NoTakeOff);
        }
        play(pace::at_velocity(physique, wanted))
    }

    fn onto_pad(&mut self, physique: &Physique, character: &Character) -> Outcome {
        let (feet, touch) = (character.feet(), self.legs[self.first].start);
        // A hair beyond, or it could stop just short of a volume.
        let launch = touch
            + lift(flat::offset(self.start, touch).normalize_or_zero()) * (2.0 * physique.skin_m());
        if self.headway.has_stalled(physique, flat::distance(feet, launch), PATIENCE_S) {
            return Err(Failure::NoTakeOff);
        }
        play(pace::toward(physique, feet, launch, 0.0))
    }

    fn fly(
        &mut self,
        physique: &Physique,
        character: &Character,
        mut flight: FlightControl,
    ) -> Outcome {
        let legs = self.flight_legs();
        let is_dash_due = character.stance() == Stance::Perched && flight.has_yet_to_dash(legs);
        if !character.is_supported() || is_dash_due {
            let input = flight.steer(physique, legs, character);
            let is_overdue = flight.is_overdue(legs);
            self.phase = Phase::FlightControl(flight);
            return if is_overdue { Err(Failure::MissedLanding) } else { play(input) };
        }
        let is_at_ledge =
            character.feet().distance(self.legs[self.first].start) < 2.0 * physique.radius_m;
        let is_nearer = character.feet().distance(self.legs[self.first].start)
            < character.feet().distance(self.landing());
        if self.take_off != TakeOff::Pad
            && character.stance() == Stance::Perched
            && is_at_ledge
            && is_nearer
        {
            // Its round bottom has come to rest on the ledge that it left.
            self.phase = Phase::RunOff;
            return play(pace::at_velocity(physique, self.take_off_velocity(physique)));
        }
        let reach_m = 2.0 * physique.radius_m + physique.step_m;
        if !is_near(physique, character.feet(), self.landing(), reach_m) {
            return Err(Failure::MissedLanding);
        }
        self.enter(Phase::Finish, physique, character)
    }

    fn carry(&mut self, seconds: f64) -> Command {
        let mut left_s = seconds;
        for leg in &self.legs {
            if left_s < leg.duration {
                self.phase = Phase::Carried(seconds);
                return Command::Carry(leg.position_at(left_s));
            }
            left_s -= leg.duration;
        }
        (self.phase, self.headway) = (Phase::Finish, Headway::FRESH);
        Command::Carry(self.end)
    }

    fn finish(&mut self, physique: &Physique, character: &Character) -> Outcome {
        let feet = character.feet();
        let is_there = is_near(physique, feet, self.end, physique.radius_m / 2.0);
        if is_there && character.stance() == Stance::Standing {
            return Ok(None);
        }
        if self.headway.has_stalled(physique, flat::distance(feet, self.end), PATIENCE_S) {
            return Err(Failure::MissedLanding);
        }
        play(pace::toward(physique, feet, self.end, 0.0))
    }

    fn take_off_velocity(&self, physique: &Physique) -> DVec2 {
        self.legs[self.first].velocity.xz().clamp_length_max(physique.run_speed)
    }

    /// The legs from the take-off, or from the last trigger that acted, to the next one or the landing.
    fn flight_legs(&self) -> &[Motion] {
        let acted = self.launches.map_or(0, |launches| launches[1]);
        let begin = acted.checked_sub(1).map_or(self.first, |last| self.triggers[last]);
        let legs = &self.legs[begin..self.triggers.get(acted).copied().unwrap_or(self.legs.len())];
        let legs = &legs[legs.iter().take_while(|leg| leg.mode == LegMode::Teleport).count()..];
        &legs[..legs.iter().take_while(|leg| leg.mode.is_flight()).count()]
    }

    fn run_up_m(&self, physique: &Physique) -> f64 {
        pace::run_up_m(physique, self.take_off_velocity(physique).length())
    }

    fn landing(&self) -> DVec3 {
        self.legs.iter().rfind(|leg| leg.mode != LegMode::Run).map_or(self.end, Motion::end)
    }
}

fn play(input: Input) -> Outcome {
    Ok(Some(Command::Play(input)))
}

/// Whether the feet are within `reach_m` of a point seen from above, and on its ground.
pub(super) fn is_near(physique: &Physique, feet: DVec3, point: DVec3, reach_m: f64) -> bool {
    let distance_m = flat::distance(feet, point);
    let slope_m = physique.slope_rise_m(distance_m).min(physique.height_m / 2.0);
    distance_m <= reach_m && (feet.y - point.y).abs() <= physique.mesh_error_m() + slope_m
}
