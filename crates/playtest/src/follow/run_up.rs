//! Where a run-up begins.

use glam::{DVec3, Vec3Swizzles};
use navbake_geometry::flat::{self, lift};
use navbake_geometry::tolerance::PAD_MARGIN_RADII;
use navbake_model::Motion;

use super::flight::IMPULSE_SPEED;
use super::pace;
use crate::Course;

/// A long run-up may begin this many radii beyond the mesh, which is still short of any pad.
const OVERSTEP_RADII: f64 = 0.9 * PAD_MARGIN_RADII;

/// A drop begins less than this many radii beyond its ledge.
const OVERHANG_RADII: f64 = 0.5;

/// A run-up of at most this many radii begins wherever the ground allows.
const SHORT_RADII: f64 = 1.25;

/// The fractions of a short run-up that are tried, where a step or a wall is in the way of the whole.
const SHORT_FRACTIONS: [f64; 4] = [1.0, 0.75, 0.5, 0.25];

/// Where to stand so as to have the flight's velocity at its take-off, as far as there is room.
pub(super) fn mark(course: &Course, start: DVec3, flight: &Motion) -> DVec3 {
    let physique = &course.physique;
    let velocity = flight.velocity.xz().clamp_length_max(physique.run_speed);
    let back = -lift(velocity.normalize_or_zero());
    // A take-off may be the very lip of a ledge, so it is better made a hair early.
    let is_jump = flight.velocity.y > IMPULSE_SPEED;
    let early_m = if is_jump { physique.skin_m() } else { OVERHANG_RADII * physique.radius_m };
    let length_m = pace::run_up_m(physique, velocity.length()) + early_m;
    let has_room = |&mark: &DVec3| {
        let character = course.character(mark);
        let slope_m = physique.slope_rise_m(flat::distance(mark, flight.start)) + physique.skin_m();
        character.is_at_ease() && (character.feet().y - mark.y).abs() <= slope_m
    };
    if length_m > SHORT_RADII * physique.radius_m {
        return on_mesh(course, start, flight.start + back * length_m, back);
    }
    let marks = SHORT_FRACTIONS.map(|fraction| flight.start + back * (length_m * fraction));
    marks.into_iter().find(has_room).unwrap_or(if is_jump { flight.start } else { marks[0] })
}

/// A mark, or the last place on the way to it that is on the mesh or just beside it.
fn on_mesh(course: &Course, start: DVec3, mark: DVec3, back: DVec3) -> DVec3 {
    let is_behind = (mark - start).dot(back) > 0.0;
    let Some(ray) =
        course.world.raycast(start, mark).filter(|ray| is_behind && ray.wall_normal.is_some())
    else {
        return mark;
    };
    let (border, overstep_m) = (ray.end.position, OVERSTEP_RADII * course.physique.radius_m);
    let beyond = border + back * flat::distance(border, mark).min(overstep_m);
    if course.scenery.pads.touching(beyond, &course.physique).is_empty() { beyond } else { border }
}
