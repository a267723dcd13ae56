//! Broad phase: which of an attempt's flights get through the level's cross-section.

use glam::{DVec2, DVec3, Vec3Swizzles};
use navbake_model::{Agent, TakeOff};

use super::{Attempt, Solver};
use crate::cross_section::Among;
use crate::flights::{Flight, Gap};
use crate::pairs::ledge_reach;
use crate::plan::FlightPlan;

/// Keeps what the body only just touches out of the broad phase.
const AXIS_MARGIN_M: f64 = 0.01;

impl Solver<'_> {
    /// False if the level's vertical cross-section blocks every arc, even from the
    /// very ledge.
    pub(super) fn might_fly(&mut self, attempt: &Attempt, gap: Gap, heading: DVec2) -> bool {
        let before = ledge_reach(self.scene, &attempt.from, heading);
        let after = ledge_reach(self.scene, &attempt.to.sample, -heading);
        let lips_m = attempt.lips_m(self.scene, gap);
        let mut passes = |before: DVec2, after: DVec2| {
            let distance = (gap.distance - before.x - after.x).max(0.0);
            let gap = Gap { distance, rise: gap.rise - before.y + after.y, ..gap };
            self.find_passing(attempt, (before, gap), false, |_, _| Some(())).is_some()
        };
        let run_off = if attempt.kind.take_off() == TakeOff::WalkOff { before } else { 0.0 };
        passes(DVec2::X * run_off, DVec2::ZERO)
            || ([before, after] != [0.0; 2]
                && passes(DVec2::new(before, lips_m[0]), DVec2::new(after, lips_m[1])))
    }

    /// Like [`Self::find_open_flight`], for a take-off in the section's coordinates.
    fn find_passing<T>(
        &mut self,
        attempt: &Attempt,
        (take_off, gap): (DVec2, Gap),
        is_exact: bool,
        mut visit: impl FnMut(&mut Self, Flight) -> Option<T>,
    ) -> Option<T> {
        let (agent, axis) = (self.scene.agent, self.axis(is_exact));
        let top =
            take_off.y + attempt.movement.highest_rise(&attempt.envelope.ballistics)? + axis[0];
        let course = [take_off, take_off + DVec2::new(gap.distance, gap.rise)];
        (!self.section.is_walled(course, top, (axis[1] - axis[0]) / 2.0)).then_some(())?;
        attempt.find_flight(gap, |flight| {
            let is_open = self.section.lets_through(take_off, &flight, agent.gravity, axis);
            if is_open { visit(self, flight) } else { None }
        })
    }

    /// The first flight that passes the broad phase, and for which `visit` has an answer.
    pub fn find_open_flight<T>(
        &mut self,
        attempt: &Attempt,
        plan: &FlightPlan,
        visit: impl FnMut(&mut Self, Flight) -> Option<T>,
    ) -> Option<T> {
        let (origin, heading) = self.section_line;
        let offset = plan.take_off - origin;
        let is_in_section = |point: DVec3| {
            heading.perp_dot((point - origin).xz()).abs() <= self.scene.footing.inset_m()
        };
        let is_exact = is_in_section(plan.take_off) && is_in_section(plan.landing);
        let take_off = DVec2::new(heading.dot(offset.xz()), offset.y);
        self.find_passing(attempt, (take_off, plan.gap()), is_exact, visit)
    }

    /// The heights above the feet between which nothing may touch the body's axis. A flight that is
    /// only near the section, or whose ends are only the mesh's, gets a step of doubt.
    fn axis(&self, is_exact: bool) -> [f64; 2] {
        let Agent { step_height, radius, height, .. } = *self.scene.agent;
        let bottom = if is_exact { step_height.min(radius / 4.0) } else { step_height };
        [bottom + AXIS_MARGIN_M, height - AXIS_MARGIN_M]
    }

    /// Cuts the level along a course. None unless the section `is_open`, which a few faces often decide.
    pub fn cut_section(
        &mut self,
        attempt: &Attempt,
        points: &[DVec3],
        is_open: impl Fn(&mut Self) -> bool,
    ) -> Option<()> {
        let collider = self.scene.collider;
        [Among::Suspects(collider), Among::Level(collider)].into_iter().try_for_each(|among| {
            self.cut_among(among, attempt, points);
            is_open(self).then_some(())
        })
    }

    pub fn cut_among(&mut self, among: Among, attempt: &Attempt, points: &[DVec3]) {
        let (origin, [bottom, top]) = (points[0], self.axis(true));
        let rise = points[points.len() - 1].y - origin.y;
        let highest = attempt.movement.highest_rise(&self.scene.limit.ballistics).unwrap_or(0.0);
        let heights = [rise.min(0.0) + bottom, highest + top];
        self.section.clear();
        self.section_line = (origin, (points[1] - origin).xz().normalize_or_zero());
        points.windows(2).fold(0.0, |start, ends| {
            self.section.add(among, [ends[0], ends[1]], heights, start);
            start + ends[0].xz().distance(ends[1].xz())
        });
    }
}
