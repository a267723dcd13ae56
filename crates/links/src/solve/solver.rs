//! Finds one move of a kind over a course.

use glam::DVec2;
use navbake_model::LinkKind;

use super::arcs::Arcs;
use super::course::{Course, Stand};
use super::flight::{Flight, Onset, Stage};
use super::section::End;
use super::{stages, steering};
use crate::footing::climbing_reach_m;
use crate::kinds::Movement;

/// A climb with room to spare begins at most this many radii from its ledge: the body's own, and an
/// arm's length. At the limit, the body leans over as far as it is tall.
const GRIP_RADII: f64 = 2.75;

/// The quick moves come first, and those from and onto the mesh before those that need a lip.
pub(crate) fn solve(course: &Course, movement: &Movement) -> Option<Flight> {
    let (arcs, is_bent) = (Arcs::new(course, movement), course.track.bend_m.is_some());
    match (movement.kind, movement.jumps) {
        (LinkKind::Climb, _) => climb(course),
        (LinkKind::Drop, _) if is_bent => steering::solve(&arcs, 0.0),
        (LinkKind::Jump, _) if is_bent => steering::solve(&arcs, arcs.limits.jump_speed),
        (LinkKind::Drop, _) => arcs.drop().or_else(|| steering::solve(&arcs, 0.0)),
        // Where there is no room to leap, a jump may leave with no upward speed.
        (LinkKind::Jump, _) => {
            let steered = || steering::solve(&arcs, arcs.limits.jump_speed);
            arcs.jump().or_else(|| arcs.drop()).or_else(steered)
        }
        (_, jumps) => stages::solve(&arcs, jumps?, movement.dashes()),
    }
}

/// Straight up beside a ledge, and then level onto it.
fn climb(course: &Course) -> Option<Flight> {
    let (agent, rules) = (course.scene.agent, course.scene.rules);
    let stands = |stands: &[Stand]| -> Vec<(usize, End)> {
        let on_mesh = stands.iter().enumerate().filter(|(_, it)| it.lip.is_none());
        on_mesh.filter_map(|(index, stand)| Some((index, course.end(stand)?))).take(8).collect()
    };
    let ledge_m = course
        .end(course.landings.last()?)
        .map_or(f64::INFINITY, |lip| lip.feet.x)
        .min(course.landings[0].on_mesh.x);
    let grip_m = if course.envelope.room_m > 0.0 {
        GRIP_RADII * agent.radius
    } else {
        climbing_reach_m(agent)
    };
    let landings = stands(&course.landings);
    stands(&course.take_offs).into_iter().find_map(|(take_off, start)| {
        let fits = |(_, top): &&(usize, End)| {
            let rise_m = top.feet.y - start.feet.y;
            // The validator lets a climb brush what is lower than a step, as it does a walk.
            let halfway = start.feet + DVec2::Y * (rise_m + agent.step_height) / 2.0;
            ledge_m - start.feet.x <= grip_m
                && rise_m > agent.step_height
                && rise_m <= agent.climb_height
                && course.section.is_free(halfway)
        };
        let &(landing, top) = landings.iter().find(fits)?;
        let seconds = (top.feet - start.feet).abs().element_sum() / rules.climb_speed;
        Some(
            Flight::from(take_off, start)
                .then(Stage::new(Onset::Climb, top, seconds))
                .onto(landing),
        )
    })
}
