//! Where a run-up begins.

use glam::{DVec3, Vec3Swizzles};
use navbake_geometry::flat::{self, to_3d};
use navbake_geometry::tolerance::PAD_MARGIN_RADII;
use navbake_model::Motion;

use super::flight::IMPULSE_SPEED;
use super::{Gait, pace};
use crate::World;

/// A long run-up may begin this many radii beyond the mesh, which is still short of any pad.
const OVERSTEP_RADII: f64 = 0.9 * PAD_MARGIN_RADII;

/// A drop begins less than this many radii beyond its ledge.
const OVERHANG_RADII: f64 = 0.5;

/// A run-up of at most this many radii begins wherever the ground allows.
const SHORT_RADII: f64 = 1.25;

/// The fractions of a short run-up that are tried, where a step or a wall is in the way of the whole.
const SHORT_FRACTIONS: [f64; 4] = [1.0, 0.75, 0.5, 0.25];

/// What a game knows of its level beyond the mesh. Positions are in the world's coordinates.
///
/// A run-up often begins in the margin between the mesh and a wall or a ledge. A [`World`] answers
/// for that from the mesh alone, and so keeps further from the edge than need be.
pub trait Surroundings {
    /// Where the feet come to rest near a place, if the body can stand there, clear of all else.
    fn standing_place(&self, near: DVec3) -> Option<DVec3>;

    /// Whether a body here would set off a pad or a teleporter.
    fn is_in_trigger(&self, _feet: DVec3) -> bool {
        false
    }

    /// Whether the link between these ends may be begun. Until then, the body waits at its start.
    fn may_start(&self, _ends: [DVec3; 2]) -> bool {
        true
    }
}

impl Surroundings for World {
    fn standing_place(&self, near: DVec3) -> Option<DVec3> {
        let on_mesh = self.locate(near)?.position;
        let [near, ground] = [near, on_mesh].map(|it| self.frame().to_bake(it));
        let is_in_margin =
            flat::distance(near, ground) <= OVERSTEP_RADII * self.agent().ledge_margin_m();
        is_in_margin.then(|| self.frame().to_level(near.with_y(ground.y)))
    }
}

/// Where to stand so as to have the flight's velocity at its take-off, as far as there is room.
pub(super) fn mark(
    world: &World,
    around: &dyn Surroundings,
    gait: &Gait,
    start: DVec3,
    flight: &Motion,
) -> DVec3 {
    let frame = world.frame();
    let ((back, length_m), is_jump) = (run_up(gait, flight), flight.velocity.y > IMPULSE_SPEED);
    let ground_m = |at: DVec3| Some(frame.to_bake(around.standing_place(frame.to_level(at))?).y);
    let has_room = |&mark: &DVec3| {
        let slope_m = gait.slope_rise_m(flat::distance(mark, flight.start)) + gait.skin_m;
        // Ground that is more than a step lower must be down a slope, and not behind a narrow ledge.
        let is_sloping = |feet_m: f64| {
            let half_way_m = ground_m(mark.midpoint(flight.start));
            half_way_m.is_some_and(|it| (it - feet_m.midpoint(mark.y)).abs() <= gait.step_m / 2.0)
        };
        ground_m(mark).is_some_and(|feet_m| {
            (feet_m - mark.y).abs() <= slope_m
                && (mark.y - feet_m <= gait.step_m || is_sloping(feet_m))
        })
    };
    if length_m > SHORT_RADII * gait.radius_m {
        let mark = flight.start + back * length_m;
        let Some(border) = border_before(world, start, mark, back) else { return mark };
        let beyond =
            border + back * flat::distance(border, mark).min(OVERSTEP_RADII * gait.leeway_m);
        return if around.is_in_trigger(frame.to_level(beyond)) { border } else { beyond };
    }
    let marks = SHORT_FRACTIONS.map(|fraction| flight.start + back * (length_m * fraction));
    marks.into_iter().find(has_room).unwrap_or(if is_jump { flight.start } else { marks[0] })
}

/// The same where there is room for all of it.
pub(super) fn in_the_open(gait: &Gait, flight: &Motion) -> DVec3 {
    let (back, length_m) = run_up(gait, flight);
    flight.start + back * length_m
}

/// The unit vector back from a take-off, and the metres of the run-up.
fn run_up(gait: &Gait, flight: &Motion) -> (DVec3, f64) {
    let velocity = flight.velocity.xz().clamp_length_max(gait.run_speed);
    // A take-off may be the very lip of a ledge, so it is better made a hair early.
    let is_jump = flight.velocity.y > IMPULSE_SPEED;
    let early_m = if is_jump { gait.skin_m } else { OVERHANG_RADII * gait.radius_m };
    (-to_3d(velocity.normalize_or_zero()), pace::run_up_m(gait, velocity.length()) + early_m)
}

/// Where the mesh ends on the way back from a link's start to a mark, if it does.
fn border_before(world: &World, start: DVec3, mark: DVec3, back: DVec3) -> Option<DVec3> {
    let (frame, is_behind) = (world.frame(), (mark - start).dot(back) > 0.0);
    let ray = world.raycast(frame.to_level(start), frame.to_level(mark))?;
    (is_behind && ray.wall_normal.is_some()).then(|| frame.to_bake(ray.end.position))
}
