//! Solves and validates in turn, until a move over a gap holds.
//!
//! The solver sees only the plane of the track, so the side of the body may hit a face that it never
//! saw. Each such face joins the section, and the gap is solved again. A face that lies wholly to one
//! side also bounds how far the track may move that way, and if no flight is left, the track moves to
//! where those bounds leave room.

use glam::{DVec2, DVec3};
use navbake_collision::internal::SweepParts;
use navbake_collision::{Face, Sweep};
use navbake_geometry::Interval;
use navbake_model::Link;

use super::validator::{Refusal, Validator};
use crate::footing::Spot;
use crate::kinds::Movement;
use crate::sample::gap::Gap;
use crate::scene::{Envelope, Scene};
use crate::solve::course::Course;
use crate::solve::flight::Flight;
use crate::solve::solver::solve;
use crate::validate::runway;

/// So many flights are validated on one track. With 2, sixteen links and one more flight are lost. With
/// 8, nothing is gained.
const FLIGHTS: usize = 4;

/// A track that bends passes close by a corner, where a flight that has failed twice seldom holds. With
/// 1, two links are lost. With 4, one is gained.
const BENT_FLIGHTS: usize = 2;

/// A gap has so many tracks: its own, one clear of a face on one side, and one between two faces. With
/// 1, 3% of the links and three more flights are lost. With 6, nothing changes.
const TRACKS: usize = 3;

/// A track moves at most this many radii aside. Further off, the next sample's track is nearer. At
/// 0.75, 1% of the links are lost. At 3, nothing changes.
const ASIDE_RADII: f64 = 1.5;

/// It keeps this many radii more from a face than the body needs, if it can.
const CLEARANCE_RADII: f64 = 0.05;

pub(crate) enum Outcome<T> {
    Holds(T),
    /// The move can perhaps be made, but it was not wanted.
    Unwanted,
    /// The solver has flights, but none with the room asked for, or none that the validator passes.
    Refused,
    /// The solver has no flight even at the agent's limits.
    Impossible,
}

/// A link over a gap. `is_wanted` is asked first, with where the link would end and what it would cost.
pub(crate) fn prove(
    scene: &Scene,
    gap: &Gap,
    movement: &Movement,
    envelope: Envelope,
    mut is_wanted: impl FnMut(Spot, f64) -> bool,
) -> Outcome<Link> {
    // Most gaps have no flight, or none that is wanted, and one solution at the limits shows either.
    let Some(mut course) = Course::over(scene, gap, scene.limit) else {
        return Outcome::Impossible;
    };
    let Some(flight) = solve(&course, movement) else { return Outcome::Impossible };
    let (end, cost) = flight.outcome(&course);
    if !is_wanted(end, cost) {
        return Outcome::Unwanted;
    }
    course.keep_within(envelope);
    let (validator, mut first) = (Validator::within(scene, envelope), Some(course));
    let mut judge = |course: &Course, flight: &Flight| {
        let (end, cost) = flight.outcome(course);
        if !is_wanted(end, cost) {
            return Ok(None);
        }
        let (end, landing) = flight.landing(course).ok_or(Refusal::at(end.at))?;
        let take_off = course.track.point(flight.start.feet);
        let link =
            flight.build(course, movement.kind, landing).ok_or(Refusal::at(take_off))?.finish(end);
        if !scene.leaves_ground(&link) {
            return Err(Refusal::at(take_off));
        } else if !scene.allows(&link) {
            return Err(Refusal::at(landing));
        } else if let Some(end) = runway::lack(scene, &link, DVec3::ZERO) {
            return Err(Refusal::at(end));
        }
        validator.try_out(&link).map(|()| Some(link))
    };
    let (mut faces, mut aside_m) = (Vec::new(), 0.0);
    for _ in 0..TRACKS {
        let course =
            first.take().or_else(|| Course::over(scene, &gap.shifted(scene, aside_m)?, envelope));
        match course.and_then(|course| first_that_holds(course, movement, &mut faces, &mut judge)) {
            Some(link) => return link.map_or(Outcome::Unwanted, Outcome::Holds),
            None => match clear_of(scene, gap, &faces, envelope).filter(|&it| it != aside_m) {
                Some(next_m) => aside_m = next_m,
                None => break,
            },
        }
    }
    Outcome::Refused
}

/// What `judge` makes of the first flight that it does not refuse. `faces` holds those that have been
/// hit so far.
pub(crate) fn first_that_holds<T>(
    mut course: Course,
    movement: &Movement,
    faces: &mut Vec<Face>,
    mut judge: impl FnMut(&Course, &Flight) -> Result<T, Refusal>,
) -> Option<T> {
    faces.iter().for_each(|face| course.learn(face));
    let mut refused: Option<(Flight, Refusal)> = None;
    for _ in 0..if course.track.bend_m.is_some() { BENT_FLIGHTS } else { FLIGHTS } {
        let mut flight = solve(&course, movement).filter(|_| !course.scene.cancel.is_set())?;
        if let Some((_, refusal)) = refused.filter(|(last, _)| last.is_like(&flight)) {
            // The fault is none that a section shows, so the nearer end of the flight takes the blame.
            let distance = |end: DVec2| course.track.point(end).distance(refusal.near);
            let is_early = distance(flight.start.feet) < distance(flight.end().feet);
            // A drop has one take-off. If it hits something there, another speed may yet clear that.
            let is_at_fault = is_early && (movement.jumps != Some(0) || refusal.sweep.is_none());
            course.give_up(is_at_fault.then_some(flight.take_off), flight.landing);
            flight = solve(&course, movement)?;
        }
        let refusal = match judge(&course, &flight) {
            Ok(answer) => return Some(answer),
            Err(refusal) => refusal,
        };
        let known = faces.len();
        refusal.sweep.iter().for_each(|sweep| add_touched(course.scene, sweep, faces));
        faces[known..].iter().for_each(|face| course.learn(face));
        refused = Some((flight, refusal));
    }
    None
}

/// Adds every face that a sweep touches. Which of them the validator met first depends on the whole
/// level, and no link may.
fn add_touched(scene: &Scene, sweep: &Sweep, faces: &mut Vec<Face>) {
    let volume = sweep.volume();
    scene.collider.for_each(&sweep.region(), |face| {
        if volume.touches(&face) && !faces.contains(&face) {
            faces.push(face);
        }
    });
}

/// How far a gap's track must move aside to clear some faces, in metres. None if no place does.
fn clear_of(scene: &Scene, gap: &Gap, faces: &[Face], envelope: Envelope) -> Option<f64> {
    let (line, radius_m) = (gap.track()?.leaving, scene.agent.radius);
    let mut free = Interval::new(-ASIDE_RADII * radius_m, ASIDE_RADII * radius_m);
    for face in faces {
        let [a, b, c] = face.0.map(|corner| line.coordinates(corner).z);
        let (least_m, most_m, girth_m) =
            (a.min(b).min(c), a.max(b).max(c), radius_m + envelope.room_m);
        if least_m > 0.0 {
            free.high = free.high.min(least_m - girth_m);
        } else if most_m < 0.0 {
            free.low = free.low.max(most_m + girth_m);
        }
    }
    let spare_m = (CLEARANCE_RADII * radius_m).min(free.width() / 2.0);
    (spare_m >= 0.0).then(|| 0.0_f64.max(free.low + spare_m).min(free.high - spare_m))
}
