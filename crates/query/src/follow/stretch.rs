//! One stretch of a link, as a state machine: line up, run up, fly, and walk to the end. A stretch may
//! also be carried, or swum. Most links are a single stretch.

use glam::{DVec2, DVec3, Vec3Swizzles};
use navbake_geometry::flat;
use navbake_geometry::flat::to_3d;
use navbake_model::internal::{LEG_MODES, TakeOff};
use navbake_model::{LegMode, Motion};

use super::flight::{FlightControl, IMPULSE_SPEED};
use super::pace::{self, Headway};
use super::{Action, Gait, Sensed, Setback, Step, Support};

/// Lined up is within this many metres of the mark, and slower than this many a second.
const ON_THE_MARK: f64 = 1e-3;

/// How long it pushes toward a mark that it cannot reach, before it starts from where it is.
const LINE_UP_PATIENCE_S: f64 = 0.05;

/// How long any other part of a link may make no headway.
const PATIENCE_S: f64 = 0.5;

const _: () = assert!(LEG_MODES.len() == 7, "teach the follower the new mode of leg");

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
    /// Toward the end of the leg with this index.
    Swim(usize),
    /// From the landing to the link's end.
    Finish,
}

/// A stretch in progress.
#[derive(Clone, Debug)]
pub(super) struct Stretch {
    start: DVec3,
    end: DVec3,
    /// Whether it ends in the air or in water, where the next stretch takes over.
    ends_aloft: bool,
    take_off: TakeOff,
    /// Every leg. Never empty.
    legs: Vec<Motion>,
    /// The first that is no run.
    first: usize,
    /// For each trigger, the number of legs before it.
    triggers: Vec<usize>,
    /// How often triggers had acted on the body when the link began, and how often since.
    launches: Option<[usize; 2]>,
    phase: Phase,
    headway: Headway,
}

/// `None` once the stretch is done.
pub(super) type Outcome = Result<Option<Step>, Setback>;

impl Stretch {
    /// `triggers` holds the number of legs before each. `mark` says where to begin the run-up, given
    /// the stretch's start and its first flight.
    pub fn new(
        take_off: TakeOff,
        legs: &[Motion],
        mut triggers: Vec<usize>,
        mark: impl Fn(DVec3, &Motion) -> DVec3,
    ) -> Self {
        let (start, end) = (legs[0].start, legs[legs.len() - 1].end());
        let first = legs.iter().position(|leg| leg.mode != LegMode::Run).unwrap_or(0);
        let take_off = match take_off {
            TakeOff::Jump if legs[first].velocity.y <= IMPULSE_SPEED => TakeOff::WalkOff,
            other => other,
        };
        // A pad's link need not name its pad.
        triggers.extend((triggers.is_empty() && take_off == TakeOff::Pad).then_some(first));
        triggers.retain(|&leg| leg <= legs.len());
        let phase = match take_off {
            TakeOff::Carried => Phase::LineUp(start),
            _ if legs[first].mode == LegMode::Run => Phase::Finish,
            TakeOff::WalkOff | TakeOff::Jump => Phase::LineUp(mark(start, &legs[first])),
            TakeOff::Pad => Phase::LineUp(start),
        };
        let (legs, launches, headway) = (legs.to_vec(), None, Headway::FRESH);
        Self {
            start,
            end,
            ends_aloft: false,
            take_off,
            legs,
            first,
            triggers,
            launches,
            phase,
            headway,
        }
    }

    /// The same stretch where it takes over from another off the ground, and where it hands over so.
    pub fn aloft(self, [starts_aloft, ends_aloft]: [bool; 2]) -> Self {
        let phase = match self.take_off {
            _ if !starts_aloft => self.phase,
            TakeOff::Carried => self.first_carried_phase(),
            _ => Phase::FlightControl(FlightControl::default()),
        };
        Self { phase, ends_aloft, ..self }
    }

    fn first_carried_phase(&self) -> Phase {
        if self.legs[0].mode == LegMode::Swim { Phase::Swim(0) } else { Phase::Carried(0.0) }
    }

    /// Whether only the walk to the link's end is left.
    pub fn has_landed(&self) -> bool {
        matches!(self.phase, Phase::Finish)
    }

    /// The leg that the next trigger begins, if one is still to act.
    pub fn next_throw(&self) -> Option<&Motion> {
        self.legs.get(*self.triggers.get(self.launches.map_or(0, |launches| launches[1]))?)
    }

    /// Plays one step.
    pub fn perform(&mut self, gait: &Gait, body: &Sensed) -> Outcome {
        let [before, seen] = self.launches.get_or_insert([body.launches, 0]);
        if body.launches > *before + *seen {
            *seen = body.launches - *before;
            if *seen > self.triggers.len() {
                return Err(Setback::Launched);
            }
            // It was thrown at some moment of the last tick.
            self.phase = Phase::FlightControl(FlightControl::after(gait.tick_s / 2.0));
        }
        match self.phase {
            Phase::Carried(seconds) => {
                let feet = self.carry(seconds + gait.tick_s);
                play(Step::new(Action::Carry { feet }, DVec3::ZERO))
            }
            Phase::Swim(leg) => self.swim(gait, body, leg),
            Phase::LineUp(mark) => self.line_up(gait, body, mark),
            Phase::RunUp => self.run_up(gait, body),
            Phase::RunOff => self.run_off(gait, body),
            Phase::OntoPad => self.onto_pad(gait, body),
            Phase::FlightControl(flight) => self.fly(gait, body, flight),
            Phase::Finish if self.ends_aloft => Ok(None),
            Phase::Finish => self.finish(gait, body),
        }
    }

    fn enter(&mut self, phase: Phase, gait: &Gait, body: &Sensed) -> Outcome {
        (self.phase, self.headway) = (phase, Headway::FRESH);
        self.perform(gait, body)
    }

    fn line_up(&mut self, gait: &Gait, body: &Sensed, mark: DVec3) -> Outcome {
        let distance_m = flat::distance(body.feet, mark);
        let is_ready = distance_m.max(body.velocity.length()) < ON_THE_MARK;
        if !is_ready && !self.headway.has_stalled(gait, distance_m, LINE_UP_PATIENCE_S) {
            return play(pace::toward(gait, body.feet, mark, 0.0));
        }
        // The mark is level with the take-off, whatever the slope between them.
        let reach_m = gait.radius_m + self.run_up_m(gait);
        let is_on_floor = |end| is_near(gait, body.feet, end, f64::INFINITY);
        if distance_m > reach_m
            || !(is_on_floor(self.start) || is_on_floor(self.legs[self.first].start))
        {
            return Err(Setback::NoTakeOff);
        }
        let phase = match self.take_off {
            TakeOff::WalkOff => Phase::RunOff,
            TakeOff::Jump => Phase::RunUp,
            TakeOff::Pad => Phase::OntoPad,
            TakeOff::Carried => self.first_carried_phase(),
        };
        self.enter(phase, gait, body)
    }

    /// Jumps at the take-off, or as soon after it as the speed is reached.
    fn run_up(&mut self, gait: &Gait, body: &Sensed) -> Outcome {
        let (leg, wanted) = (self.legs[self.first], self.take_off_velocity(gait));
        let lacking = body.velocity.xz().distance(wanted) - gait.speed_per_tick();
        let ahead_m = flat::offset(body.feet, leg.start).dot(wanted.normalize_or_zero());
        let is_due =
            lacking < ON_THE_MARK && ahead_m <= wanted.length() * gait.tick_s + gait.skin_m;
        // A jump that is too slow is better than a fall off the ledge.
        let stride_m = (body.velocity.length() + gait.speed_per_tick()) * gait.tick_s;
        let is_late =
            ahead_m < (stride_m - gait.leeway_m).max(-gait.radius_m / 2.0).min(0.5 * stride_m);
        if is_due || is_late || self.headway.has_stalled(gait, ahead_m, PATIENCE_S) {
            self.phase = Phase::FlightControl(FlightControl::after(gait.tick_s));
            return play(Step::new(Action::Jump, to_3d(wanted).with_y(leg.velocity.y)));
        }
        play(Step::walk(wanted))
    }

    fn run_off(&mut self, gait: &Gait, body: &Sensed) -> Outcome {
        let wanted = self.take_off_velocity(gait);
        let (leg, is_dash) = (self.legs[self.first], self.legs[self.first].mode == LegMode::Dash);
        let beyond = leg.start + to_3d(wanted * leg.duration).clamp_length_min(2.0 * gait.radius_m);
        let ahead_m = flat::offset(body.feet, beyond).dot(wanted.normalize_or_zero());
        let has_left = if is_dash { body.support != Support::Ground } else { !body.is_supported() };
        // A low drop may turn out to be a walk down.
        let is_down = body.support == Support::Ground
            && is_near(gait, body.feet, leg.end(), gait.radius_m / 2.0);
        if has_left || is_down || (ahead_m <= 0.0 && body.support == Support::Ground) {
            // It began to fall at some moment of the last tick, or before its rim had left the ledge.
            let fallen_s = if is_dash { 0.0 } else { (-body.velocity.y / gait.gravity).max(0.0) };
            self.phase = Phase::FlightControl(FlightControl::after(fallen_s));
            return self.perform(gait, body);
        }
        if self.headway.has_stalled(gait, ahead_m, PATIENCE_S) {
            return Err(Setback::NoTakeOff);
        }
        play(Step::walk(wanted))
    }

    fn onto_pad(&mut self, gait: &Gait, body: &Sensed) -> Outcome {
        let (feet, touch) = (body.feet, self.legs[self.first].start);
        // A hair beyond, or it could stop just short of a volume.
        let launch = touch
            + to_3d(flat::offset(self.start, touch).normalize_or_zero()) * (2.0 * gait.skin_m);
        if self.headway.has_stalled(gait, flat::distance(feet, launch), PATIENCE_S) {
            return Err(Setback::NoTakeOff);
        }
        play(pace::toward(gait, feet, launch, 0.0))
    }

    fn fly(&mut self, gait: &Gait, body: &Sensed, mut flight: FlightControl) -> Outcome {
        let legs = self.flight_legs();
        if self.ends_aloft && (body.support == Support::Water || flight.is_over(legs)) {
            let is_there = body.feet.distance(self.end) <= landing_reach_m(gait) + gait.radius_m;
            return if is_there { Ok(None) } else { Err(Setback::MissedLanding) };
        }
        let is_dash_due = body.support == Support::Edge && flight.has_yet_to_dash(legs);
        if !body.is_supported() || is_dash_due {
            let step = flight.steer(gait, legs, body);
            let is_overdue = flight.is_overdue(legs);
            self.phase = Phase::FlightControl(flight);
            return if is_overdue { Err(Setback::MissedLanding) } else { play(step) };
        }
        if body.support == Support::Edge
            && let Some(velocity) = flight.skid(gait, legs)
        {
            self.phase = Phase::FlightControl(flight);
            return play(Step::walk(velocity));
        }
        let is_at_ledge = body.feet.distance(self.legs[self.first].start) < 2.0 * gait.radius_m;
        let is_nearer =
            body.feet.distance(self.legs[self.first].start) < body.feet.distance(self.landing());
        // Between two planks, a body that has walked off one may stand on both.
        let is_still_up = self.take_off == TakeOff::WalkOff
            && (body.feet.y - self.legs[self.first].start.y).abs() <= gait.skin_m
            && body.feet.y - self.landing().y > gait.step_m;
        if self.take_off != TakeOff::Pad
            && (body.support == Support::Edge || is_still_up)
            && is_at_ledge
            && is_nearer
        {
            // Its bottom has come to rest on the ledge that it left.
            if flight.has_dashed() {
                // To take off anew would be to dash again, to the very place where it rests.
                return play(Step::walk(self.velocity_to_fall(gait, body.feet)));
            }
            self.phase = Phase::RunOff;
            return play(Step::walk(self.take_off_velocity(gait)));
        }
        if !is_near(gait, body.feet, self.landing(), landing_reach_m(gait)) {
            return Err(Setback::MissedLanding);
        }
        self.enter(Phase::Finish, gait, body)
    }

    fn carry(&mut self, seconds: f64) -> DVec3 {
        let mut left_s = seconds;
        for leg in &self.legs {
            if left_s < leg.duration {
                self.phase = Phase::Carried(seconds);
                return leg.position_at(left_s);
            }
            left_s -= leg.duration;
        }
        (self.phase, self.headway) = (Phase::Finish, Headway::FRESH);
        self.end
    }

    fn swim(&mut self, gait: &Gait, body: &Sensed, leg: usize) -> Outcome {
        let Some(way) = self.legs.get(leg).map(|it| it.end() - body.feet) else {
            return self.enter(Phase::Finish, gait, body);
        };
        let has_stalled = self.headway.has_stalled(gait, way.length(), PATIENCE_S);
        // Near the end, a slope or the surface may keep the feet from the very place.
        let is_last = leg + 1 == self.legs.len() && !self.ends_aloft;
        let is_near =
            way.xz().length() <= gait.radius_m / 2.0 && way.y.abs() <= gait.mesh_error_m();
        if way.length() <= gait.skin_m || (is_near && (is_last || has_stalled)) {
            return self.enter(Phase::Swim(leg + 1), gait, body);
        } else if has_stalled {
            return Err(Setback::Stuck);
        }
        play(Step::new(Action::Swim, (way / gait.tick_s).clamp_length_max(gait.swim_speed)))
    }

    fn finish(&mut self, gait: &Gait, body: &Sensed) -> Outcome {
        let feet = body.feet;
        let is_there = is_near(gait, feet, self.end, gait.radius_m / 2.0);
        if is_there && body.support == Support::Ground {
            return Ok(None);
        }
        // A swimmer that is over the end has yet to sink.
        let left_m = if body.support == Support::Water {
            feet.distance(self.end)
        } else {
            flat::distance(feet, self.end)
        };
        if self.headway.has_stalled(gait, left_m, PATIENCE_S) {
            return Err(Setback::MissedLanding);
        }
        play(pace::toward(gait, feet, self.end, 0.0))
    }

    fn take_off_velocity(&self, gait: &Gait) -> DVec2 {
        self.legs[self.first].velocity.xz().clamp_length_max(gait.run_speed)
    }

    /// The level velocity with which a fall from rest comes down on the landing.
    fn velocity_to_fall(&self, gait: &Gait, feet: DVec3) -> DVec2 {
        let landing = self.landing();
        let seconds = gait.fall_s(feet.y - landing.y);
        (flat::offset(feet, landing) / seconds).clamp_length_max(gait.run_speed)
    }

    /// The legs from the take-off, or from the last trigger that acted, to the next one or the landing.
    fn flight_legs(&self) -> &[Motion] {
        let acted = self.launches.map_or(0, |launches| launches[1]);
        let begin = acted.checked_sub(1).map_or(self.first, |last| self.triggers[last]);
        let legs = &self.legs[begin..self.triggers.get(acted).copied().unwrap_or(self.legs.len())];
        let legs = &legs[legs.iter().take_while(|leg| leg.mode == LegMode::Teleport).count()..];
        &legs[..legs.iter().take_while(|leg| leg.mode.is_flight()).count()]
    }

    fn run_up_m(&self, gait: &Gait) -> f64 {
        pace::run_up_m(gait, self.take_off_velocity(gait).length())
    }

    fn landing(&self) -> DVec3 {
        self.legs.iter().rfind(|leg| leg.mode != LegMode::Run).map_or(self.end, Motion::end)
    }
}

/// How far from its landing a flight may come down.
pub(super) fn landing_reach_m(gait: &Gait) -> f64 {
    2.0 * gait.radius_m + gait.step_m
}

fn play(step: Step) -> Outcome {
    Ok(Some(step))
}

/// Whether the feet are within `reach_m` of a point seen from above, and on its ground.
pub(super) fn is_near(gait: &Gait, feet: DVec3, point: DVec3, reach_m: f64) -> bool {
    let distance_m = flat::distance(feet, point);
    let slope_m = gait.slope_rise_m(distance_m).min(gait.height_m / 2.0);
    distance_m <= reach_m && (feet.y - point.y).abs() <= gait.mesh_error_m() + slope_m
}
