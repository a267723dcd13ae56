//! Single arcs over a course: from its stands, to places in the air, and down onto its landings.

use glam::DVec2;
use navbake_geometry::Interval;
use navbake_model::Shape;

use super::course::{Course, Stand};
use super::flight::{Flight, LEAST_STAGE_S, Onset, Stage};
use super::section::End;
use crate::ballistics::Ballistics;
use crate::footing::{OVERHANG_RADII, ledge_distance_m};
use crate::kinds::Movement;

/// An impulse has at least this fraction of its full speed, and a jump comes down as fast. With less,
/// a character would be back on its own floor before the ledge, or skim over its landing.
const LEAST_IMPULSE_FRACTION: f64 = 0.25;

/// An arc bulges this many radii more than it must, if it has twice that to spare. That lifts its
/// middle by an eighth of a radius, which costs a few hundredths of a second. The second
/// figure is for a body with no room of its own: it clears an edge just before the landing by a tenth
/// of a radius or so.
const SPARE_BULGE_RADII: [f64; 2] = [0.5, 4.0];

/// A move with room to spare uses the lips only if it needs over this fraction of its reach. A
/// character that is a tick late misses a lip, but not the mesh.
const LIP_REACH_FRACTION: f64 = 0.85;

pub(crate) struct Arcs<'a> {
    pub course: &'a Course<'a>,
    pub limits: &'a Ballistics,
    /// Whether a jump may take off from the very ledge, and any flight land on one.
    uses_lips: bool,
}

impl<'a> Arcs<'a> {
    pub fn new(course: &'a Course<'a>, movement: &Movement) -> Self {
        let (limits, radius_m) = (&course.envelope.ballistics, course.scene.agent.radius);
        let gap = course.landings[0].on_mesh - course.take_offs[0].on_mesh;
        let reach_m = limits.reach_of(movement, gap.y + radius_m / 4.0);
        let is_long = reach_m.is_none_or(|reach_m| gap.x > LIP_REACH_FRACTION * reach_m);
        Self { course, limits, uses_lips: is_long || course.envelope.room_m == 0.0 }
    }

    pub fn may_use(&self, stand: &Stand) -> bool {
        self.uses_lips || stand.lip.is_none()
    }

    /// Where a flight that leaves with this upward speed may begin. With none, that is the ledge.
    pub fn take_offs(&self, speed: f64) -> impl Iterator<Item = Flight> {
        self.take_offs_among(speed, |_, _| true)
    }

    fn take_offs_among(
        &self,
        speed: f64,
        counts: impl Fn(usize, &Stand) -> bool,
    ) -> impl Iterator<Item = Flight> {
        let stands = self
            .course
            .take_offs
            .iter()
            .enumerate()
            .filter(move |&(index, stand)| counts(index, stand));
        let last = self.course.take_offs.len() - 1;
        let fitting = stands.filter(move |&(index, stand)| match speed > 0.0 {
            true => self.may_use(stand),
            false => index == last && stand.lip.is_some(),
        });
        fitting.filter_map(|(index, stand)| Some(Flight::from(index, self.course.end(stand)?)))
    }

    /// Every other one of those, and the very ledge. It is enough for a flight that has more freedom
    /// than a plain jump.
    pub fn few_take_offs(&self, speed: f64) -> impl Iterator<Item = Flight> {
        let last = self.course.take_offs.len() - 1;
        let is_few = move |index: usize, stand: &Stand| {
            index == last || (index.is_multiple_of(2) && stand.lip.is_none())
        };
        self.take_offs_among(speed, is_few)
    }

    pub fn jump(&self) -> Option<Flight> {
        let speed = self.limits.jump_speed;
        self.take_offs(speed).find_map(|flight| self.land(flight, speed, 0.0))
    }

    /// A capsule that is slow rolls over its ledge, and falls from no certain place. So the drops that
    /// are fast enough to fall clear come first.
    pub fn drop(&self) -> Option<Flight> {
        let (agent, flight) = (self.course.scene.agent, self.take_offs(0.0).next()?);
        let clear = 1.1 * (agent.gravity * agent.radius).sqrt();
        let is_round = agent.body_shape() == Shape::Capsule;
        let brisk = if is_round { clear } else { clear / 2.0 }.min(0.75 * self.limits.run_speed);
        self.land(flight, 0.0, brisk).or_else(|| self.land(flight, 0.0, 0.0))
    }

    /// The nearest landing that one more arc gets to, at a level speed of `least_speed` or more.
    pub fn land(&self, flight: Flight, upward_speed: f64, least_speed: f64) -> Option<Flight> {
        self.landings_near(&flight, upward_speed).find_map(|(index, to)| {
            let offset = to.feet - self.leaving(&flight, to, upward_speed).feet;
            let [least_s, most_s] = self.limits.arc_times(upward_speed, offset.x, offset.y)?;
            let hop_s =
                self.limits.landing_time(LEAST_IMPULSE_FRACTION * upward_speed, -offset.y.abs())?;
            let times = [least_s.max(hop_s).min(most_s), most_s];
            (offset.x >= least_speed * most_s).then_some(())?;
            Some(flight.then(self.arc(&flight, to, upward_speed, times)?).onto(index))
        })
    }

    /// The landings that the agent's figures do not rule out, with their indices. Their heights on the
    /// mesh rule out most, and cost nothing to know.
    pub fn landings_near(
        &self,
        flight: &Flight,
        upward_speed: f64,
    ) -> impl Iterator<Item = (usize, End)> {
        let (course, from) = (self.course, flight.end().feet);
        let lowest_m = course.take_offs[flight.take_off].on_mesh.y - self.limits.max_drop;
        let error_m = course.scene.footing.mesh_error_m();
        let overhang_m = OVERHANG_RADII * course.scene.agent.radius;
        let (start_m, margin_m) = (flight.start.feet.x, ledge_distance_m(course.scene.agent));
        let is_near = move |stand: &Stand| {
            let offset = stand.on_mesh - from;
            stand.lip.is_some()
                || (offset.x > 0.0
                    && self.limits.highest_at(upward_speed, offset.x - overhang_m)
                        > offset.y - error_m)
        };
        let stands = course.landings.iter().enumerate();
        let near = stands.filter(move |(_, stand)| self.may_use(stand) && is_near(stand));
        near.filter_map(move |(index, stand)| {
            let end = course.end(stand)?;
            let is_high_enough =
                end.feet.y.max(stand.on_mesh.y) >= lowest_m - course.scene.agent.radius / 8.0;
            // A hop and a long run would be a walk over ground that the mesh has left out for a reason.
            let is_flown = stand.on_mesh.x - end.feet.x <= (end.feet.x - start_m).max(margin_m);
            (is_high_enough && is_flown).then_some((index, end))
        })
    }

    /// One more arc, to a place in the air.
    pub fn fly_to(&self, flight: &Flight, upward_speed: f64, place: DVec2) -> Option<Flight> {
        let offset = place - flight.end().feet;
        let [least_s, most_s] = self.limits.air_times(upward_speed, offset.x, offset.y)?;
        let hop_s =
            self.limits.landing_time(LEAST_IMPULSE_FRACTION * upward_speed, offset.y.min(0.0))?;
        let times = [least_s.max(hop_s).min(most_s), most_s];
        Some(flight.then(self.arc(flight, End::aloft(place), upward_speed, times)?))
    }

    /// The lowest clear arc within a range of times.
    fn arc(
        &self,
        flight: &Flight,
        to: End,
        upward_speed: f64,
        [least_s, most_s]: [f64; 2],
    ) -> Option<Stage> {
        let (from, radius_m) =
            (self.leaving(flight, to, upward_speed), self.course.scene.agent.radius);
        if most_s < LEAST_STAGE_S || to.feet.x - from.feet.x < radius_m / 8.0 {
            return None;
        }
        let bulge = |seconds: f64| self.limits.gravity * seconds * seconds / 2.0;
        let bulges = Interval::new(bulge(least_s.max(LEAST_STAGE_S)), bulge(most_s));
        let clear = self.course.section.clear_bulges(from, to, bulges)?;
        let spare_radii = SPARE_BULGE_RADII[usize::from(self.course.envelope.room_m == 0.0)];
        let chosen = clear.low + (clear.width() / 2.0).min(spare_radii * radius_m);
        Some(Stage::new(onset(upward_speed), to, self.limits.fall_time(chosen)))
    }

    /// Where the next arc begins. A body that walks off does so beyond its ledge, and may brush that.
    pub fn leaving(&self, flight: &Flight, to: End, upward_speed: f64) -> End {
        let (scene, from) = (self.course.scene, flight.end());
        if upward_speed > 0.0 || from.rest_m.is_none() {
            return from;
        }
        let offset = to.feet - from.feet;
        let beyond_m = scene.footing.overhang_m([offset.x, self.limits.fall_time(offset.y)]);
        End { feet: from.feet + DVec2::X * beyond_m, brush_m: scene.agent.step_height, ..from }
    }
}

pub(crate) fn onset(upward_speed: f64) -> Onset {
    if upward_speed > 0.0 { Onset::Impulse(upward_speed) } else { Onset::Fall }
}
