//! A solved move, and how it becomes a link.

use glam::{DVec2, DVec3, Vec3Swizzles};
use navbake_geometry::flat;
use navbake_model::{LegMode, LinkKind};

use super::course::{Course, Stand};
use super::section::End;
use crate::builder::{LinkBuilder, in_millimetres};
use crate::footing::Spot;

/// A game cannot hold a button, or steer, for much less than this. Seconds.
pub(crate) const LEAST_STAGE_S: f64 = 0.06;

/// How a stage of a move begins.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Onset {
    /// With an upward speed of at most so many metres a second.
    Impulse(f64),
    /// With none.
    #[default]
    Fall,
    /// Level, and it stays so.
    Dash,
    /// Straight up, and then level.
    Climb,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Stage {
    pub onset: Onset,
    pub to: End,
    pub seconds: f64,
    /// Along the level's X and Z, in metres a second squared.
    pub steering: DVec2,
}

impl Stage {
    pub fn new(onset: Onset, to: End, seconds: f64) -> Self {
        Self { onset, to, seconds, steering: DVec2::ZERO }
    }
}

/// A move, or the beginning of one: at most two jumps, a dash and a fall.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Flight {
    /// The indices of its stands on the course.
    pub take_off: usize,
    pub landing: usize,
    pub start: End,
    stages: [Stage; 4],
    count: usize,
}

impl Flight {
    pub fn from(take_off: usize, start: End) -> Self {
        Self { take_off, landing: 0, start, stages: Default::default(), count: 0 }
    }

    pub fn then(mut self, stage: Stage) -> Self {
        self.stages[self.count] = stage;
        self.count += 1;
        self
    }

    pub fn onto(self, landing: usize) -> Self {
        Self { landing, ..self }
    }

    pub fn stages(&self) -> &[Stage] {
        &self.stages[..self.count]
    }

    /// Where it has got to.
    pub fn end(&self) -> End {
        self.stages().last().map_or(self.start, |stage| stage.to)
    }

    /// Whether two flights join the same stands in the same time, to a hundredth of a second.
    pub fn is_like(&self, other: &Self) -> bool {
        (self.take_off, self.landing) == (other.take_off, other.landing)
            && (self.seconds() - other.seconds()).abs() < 0.01
    }

    pub fn seconds(&self) -> f64 {
        self.stages().iter().map(|stage| stage.seconds).sum()
    }

    /// About where its link would end, and what that would cost in metres at running speed.
    pub fn outcome(&self, course: &Course) -> (Spot, f64) {
        let (first, last) = (&course.take_offs[self.take_off], &course.landings[self.landing]);
        let runs_m = (self.start.feet.x - first.on_mesh.x).abs()
            + (self.end().feet.x - last.on_mesh.x).abs();
        let end = Spot { polygon: last.polygon, at: course.track.arriving.point(last.on_mesh) };
        (end, runs_m + self.seconds() * course.scene.agent.run_speed)
    }

    /// The spot that its link ends on, and where the feet come down.
    pub fn landing(&self, course: &Course) -> Option<(Spot, DVec3)> {
        place(course, &course.landings[self.landing], self.end(), course.track.arriving)
    }

    /// Its link as far as `landing`, on the lattice.
    pub fn build(&self, course: &Course, kind: LinkKind, landing: DVec3) -> Option<LinkBuilder> {
        let (scene, line, first) = (course.scene, course.track.leaving, self.stages[0]);
        let (start, mut take_off) =
            place(course, &course.take_offs[self.take_off], self.start, line)?;
        // Steering across the track turns the way over the ledge.
        if first.onset == Onset::Fall && first.steering.perp_dot(line.heading).abs() < 1e-9 {
            let flight = [first.to.feet.x - self.start.feet.x, first.seconds];
            take_off = scene.footing.overhang(take_off, line.heading, flight);
        }
        let mut builder = scene.link_from(kind, start).run_to(take_off);
        for (index, stage) in self.stages().iter().enumerate() {
            let is_last = index + 1 == self.count;
            let end = if is_last { landing } else { course.track.point(stage.to.feet) };
            builder = add(course, builder, stage, end);
        }
        Some(builder)
    }
}

/// A stand's spot on the mesh, and where the feet leave or meet the ground.
fn place(
    course: &Course,
    stand: &Stand,
    end: End,
    line: crate::track::Line,
) -> Option<(Spot, DVec3)> {
    let footing = course.scene.footing;
    let (polygon, near) = (stand.polygon, line.point(stand.on_mesh));
    let lattice = course.scene.mesh.lattice();
    let own = Spot { polygon, at: lattice.to_metres(lattice.nearest(near)) };
    let spot = if own.is_on_mesh() { footing.spot_inside(polygon, near)? } else { own };
    if stand.lip.is_none() {
        return Some((spot, spot.at));
    }
    let lip = footing.snapped(line.point(end.feet), end.feet.y);
    (!course.scene.is_off_limits(lip)).then_some((spot, lip))
}

/// The ends have moved a little on their way onto the lattice, so each time is fitted to them again.
fn add(course: &Course, builder: LinkBuilder, stage: &Stage, end: DVec3) -> LinkBuilder {
    let (limits, from) = (&course.envelope.ballistics, builder.position());
    let end = course.scene.mesh.lattice().to_metres(course.scene.mesh.lattice().nearest(end));
    let (distance_m, rise_m) = (flat::distance(from, end), end.y - from.y);
    let steering = in_millimetres(stage.steering);
    match stage.onset {
        Onset::Impulse(speed) => {
            let times = limits.air_times(speed, (end - from).xz().length(), rise_m);
            let fitted = times.map(|[least, most]| stage.seconds.max(least + 1e-3).min(most));
            builder.fly_to(end, fitted.unwrap_or(stage.seconds)).steered(steering)
        }
        Onset::Fall => builder.fly_to(end, limits.fall_time(rise_m.min(0.0))).steered(steering),
        Onset::Dash => {
            let milliseconds =
                (1000.0 * (distance_m / limits.dash_speed).max(LEAST_STAGE_S)).ceil();
            builder.leg(LegMode::Dash, end.with_y(from.y), milliseconds)
        }
        Onset::Climb => builder.climb_to(end, course.scene.rules.climb_speed),
    }
}
