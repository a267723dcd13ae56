//! Steered flights: one arc, bent by one steady acceleration.
//!
//! The arc passes a given point seen from above: the track's bend, or the middle of a straight one.
//! When it does so decides the acceleration. Early means a fast start and a slow end, as down a
//! shaft; late means the reverse, as up a wall and then over it.

use glam::{DVec2, Vec3Swizzles};

use super::arcs::{Arcs, onset};
use super::flight::{Flight, LEAST_STAGE_S, Stage};
use super::section::End;

/// The fractions of the flight's time at which it may pass that point, the gentlest first. Beyond
/// 0.3 and 0.7, a straight flight would have to go backward at one end.
const MOMENTS: [f64; 5] = [0.5, 0.4, 0.6, 0.3, 0.7];

/// Where the flight's time lies between the shortest and the longest. A longer flight steers further.
const TIME_FRACTIONS: [f64; 3] = [1.0, 0.6, 0.2];

/// Every so many of the landings are tried, since the acceleration is a further freedom. An agent that
/// steers gains 0.1% of its links at 1, and loses 0.3% at 6.
const LANDING_STRIDE: usize = 3;

/// The flight is held to the section at so many moments. The validator sees to those between. An agent
/// that steers loses 0.3% of its links at 6, and gains under 0.1% at 24.
const CHECKS: u32 = 12;

pub(super) fn solve(arcs: &Arcs, upward_speed: f64) -> Option<Flight> {
    if arcs.limits.air_acceleration == 0.0 {
        return None;
    }
    arcs.few_take_offs(upward_speed).find_map(|flight| {
        let mut landings = arcs.landings_near(&flight, upward_speed).step_by(LANDING_STRIDE);
        landings.find_map(|(index, to)| {
            let from = arcs.leaving(&flight, to, upward_speed);
            let offset = to.feet - from.feet;
            let [least_s, most_s] = arcs.limits.arc_times(upward_speed, offset.x, offset.y)?;
            let track = &arcs.course.track;
            let point_m = track.bend_m.unwrap_or(from.feet.x.midpoint(to.feet.x));
            let points =
                [from.feet.x, point_m, to.feet.x].map(|x_m| track.point(DVec2::X * x_m).xz());
            let count = if upward_speed > 0.0 { TIME_FRACTIONS.len() } else { 1 };
            let times = TIME_FRACTIONS[..count].iter().map(|it| least_s + (most_s - least_s) * it);
            let stage =
                times.filter(|&it| it > LEAST_STAGE_S && offset.x > 0.0).find_map(|seconds| {
                    let steering = MOMENTS
                        .into_iter()
                        .find_map(|it| steer(arcs, [from, to], points, seconds, it))?;
                    Some(Stage { steering, ..Stage::new(onset(upward_speed), to, seconds) })
                })?;
            Some(flight.then(stage).onto(index))
        })
    })
}

/// The acceleration of the flight that passes the point at a fraction of its time, if that is within
/// the agent's limits and the flight seems clear.
fn steer(
    arcs: &Arcs,
    [from, to]: [End; 2],
    [start, point, end]: [DVec2; 3],
    seconds: f64,
    moment: f64,
) -> Option<DVec2> {
    let (course, limits, track) = (arcs.course, arcs.limits, &arcs.course.track);
    // At a fraction `u` of the time, the feet are `swerve * u * (1 - u)` off the chord.
    let swerve = (point - start.lerp(end, moment)) / (moment * (1.0 - moment));
    let steering = swerve * (-2.0 / (seconds * seconds));
    let strides_m2 =
        (end - start + swerve).length_squared().max((end - start - swerve).length_squared());
    let is_too_fast = strides_m2 > (limits.run_speed * seconds).powi(2);
    if is_too_fast || !(1e-6..limits.air_acceleration.powi(2)).contains(&steering.length_squared())
    {
        return None;
    }
    let bulge = limits.gravity * seconds * seconds / 2.0;
    let is_clear = |u: f64| {
        let at = start.lerp(end, u) + swerve * (u * (1.0 - u));
        let line = if u <= moment { &track.leaving } else { &track.arriving };
        let height_m = from.feet.y + (to.feet.y - from.feet.y + bulge * (1.0 - u)) * u;
        let feet = DVec2::new(line.heading.dot(at - line.origin), height_m);
        let agent = course.scene.agent;
        let is_near = |end: &End| end.feet.distance(feet) < agent.radius + agent.step_height;
        let rest_m = [from, to]
            .iter()
            .filter(|it| is_near(it))
            .filter_map(|it| Some(it.rest_m?.max(it.brush_m)))
            .reduce(f64::max);
        course
            .section
            .is_free(feet + DVec2::Y * rest_m.map_or(0.0, |it| it + 2.0 * course.envelope.room_m))
    };
    (1..CHECKS).all(|k| is_clear(f64::from(k) / f64::from(CHECKS))).then_some(steering)
}
