//! Link traversal, as a state machine: line up, run up, fly, and walk to the end.

use glam::{DVec2, DVec3, Vec3Swizzles};
use navbake_geometry::flat;
use navbake_geometry::flat::lift;
use navbake_geometry::tolerance::PAD_MARGIN_RADII;
use navbake_model::{LegMode, Motion, TakeOff};

use super::flight::FlightControl;
use super::pace::{self, Headway};
use super::{Command, Failure};
use crate::{Character, Course, Input, Physique, Stance, TICK_S};

/// Lined up is within this many metres of the mark, and slower than this many a second.
const ON_THE_MARK: f64 = 1e-3;

/// How long it pushes toward a mark that it cannot reach, before it starts from where it is.
const LINE_UP_PATIENCE_S: f64 = 0.05;

/// How long any other part of a link may make no headway.
const PATIENCE_S: f64 = 0.5;

/// A run-up may begin this many radii beyond the mesh, which is still short of any pad.
const OVERSTEP_RADII: f64 = 0.9 * PAD_MARGIN_RADII;

const _: () = assert!(LegMode::ALL.len() == 3, "teach the character the new mode of leg");

#[derive(Clone, Copy, Debug)]
enum Phase {
    /// To the mark where the run-up begins, and a stop there.
    LineUp(DVec3),
    /// Up to the speed of the take-off, and then the jump.
    RunUp,
    /// On at that speed until the ground ends.
    RunOff,
    /// Toward the place where a pad should launch it.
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
    /// The legs through the air; or every leg, if the character is carried. Never empty.
    legs: Vec<Motion>,
    phase: Phase,
    headway: Headway,
}

/// `None` once the link is done.
type Outcome = Result<Option<Command>, Failure>;

impl LinkTraversal {
    /// `trajectory` is the link's, moved to wherever along its width it is taken.
    pub fn new(course: &Course, link: u32, trajectory: &[Motion]) -> Self {
        let take_off = course.layer().links[link as usize].kind.take_off();
        let is_kept = |leg: &Motion| take_off == TakeOff::Carried || leg.mode == LegMode::Air;
        let legs: Vec<Motion> = trajectory.iter().copied().filter(is_kept).collect();
        let (start, end) = (trajectory[0].start, trajectory[trajectory.len() - 1].end());
        let phase = match (take_off, legs.first()) {
            (_, None) => Phase::Finish,
            (TakeOff::WalkOff | TakeOff::Jump, Some(leg)) => {
                Phase::LineUp(run_up_mark(course, start, leg))
            }
            (TakeOff::Pad | TakeOff::Carried, _) => Phase::LineUp(start),
        };
        let legs = if legs.is_empty() { trajectory.to_vec() } else { legs };
        Self { link, start, end, take_off, legs, phase, headway: Headway::FRESH }
    }

    /// Whether the feet have yet to get `clear_m` beyond the take-off, seen from above.
    pub fn is_leaving(&self, feet: DVec3, clear_m: f64) -> bool {
        match self.phase {
            Phase::LineUp(_) | Phase::RunUp | Phase::RunOff | Phase::OntoPad => true,
            Phase::FlightControl(_) | Phase::Carried(_) => {
                flat::distance(feet, self.legs[0].start) < clear_m
            }
            Phase::Finish => false,
        }
    }

    /// Whether only the walk to the link's end is left.
    pub fn has_landed(&self) -> bool {
        matches!(self.phase, Phase::Finish)
    }

    pub fn perform(&mut self, physique: &Physique, character: &Character) -> Outcome {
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
        if distance_m > reach_m || !is_near(physique, character.feet(), self.start, f64::INFINITY) {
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
        let (leg, wanted) = (self.legs[0], self.take_off_velocity(physique));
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
        let ahead_m =
            flat::offset(character.feet(), self.landing()).dot(wanted.normalize_or_zero());
        // A low drop may turn out to be a walk down.
        if !character.is_supported() || ahead_m <= 0.0 {
            return self.enter(Phase::FlightControl(FlightControl::default()), physique, character);
        }
        if self.headway.has_stalled(physique, ahead_m, PATIENCE_S) {
            return Err(Failure::NoTakeOff);
        }
        play(pace::at_velocity(physique, wanted))
    }

    fn onto_pad(&mut self, physique: &Physique, character: &Character) -> Outcome {
        let (feet, launch) = (character.feet(), self.legs[0].start);
        if character.stance() == Stance::Thrown {
            return self.enter(Phase::FlightControl(FlightControl::default()), physique, character);
        }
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
        if !character.is_supported() {
            let input = flight.steer(physique, &self.legs, character);
            self.phase = Phase::FlightControl(flight);
            return if flight.is_overdue(&self.legs) {
                Err(Failure::MissedLanding)
            } else {
                play(input)
            };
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
        self.legs[0].velocity.xz().clamp_length_max(physique.run_speed)
    }

    fn run_up_m(&self, physique: &Physique) -> f64 {
        pace::run_up_m(physique, self.take_off_velocity(physique).length())
    }

    fn landing(&self) -> DVec3 {
        self.legs[self.legs.len() - 1].end()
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

/// Where to stand so as to have the flight's velocity at its take-off, as far as there is room.
fn run_up_mark(course: &Course, start: DVec3, flight: &Motion) -> DVec3 {
    let physique = &course.physique;
    let velocity = flight.velocity.xz().clamp_length_max(physique.run_speed);
    let back = -lift(velocity.normalize_or_zero());
    // A take-off may be the very lip of a ledge, so it is better made a hair early.
    let mark =
        flight.start + back * (pace::run_up_m(physique, velocity.length()) + physique.skin_m());
    let behind_m = (mark - start).dot(back);
    let ray = course.world.raycast(start, mark);
    match ray.filter(|ray| behind_m > 0.0 && ray.wall_normal.is_some()) {
        Some(ray) => {
            let overstep_m = OVERSTEP_RADII * physique.radius_m;
            ray.end.position + back * flat::distance(ray.end.position, mark).min(overstep_m)
        }
        None => mark,
    }
}
