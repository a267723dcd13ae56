//! Flights with a second jump or a dash, as chains of arcs through places in the air.
//!
//! The places lie on upright lines along the track. On each, they are in the open windows between
//! the lowest height from which the rest of the flight can land, and the highest that it can get to.

use glam::DVec2;
use navbake_geometry::Interval;

use super::arcs::Arcs;
use super::flight::{Flight, LEAST_STAGE_S, Onset, Stage};
use super::section::End;

/// A gap has so many lines of places. A double jump whose second impulse is half a spacing from its
/// best place then loses about a hundredth of its reach. With 5, 1% of the links are lost. With 20,
/// none is gained.
const LINES: f64 = 10.0;

/// Where in a window the places lie, from its bottom: the top carries furthest, the middle has the
/// most room, and a low place makes the quickest flight.
const WINDOW_FRACTIONS: [f64; 3] = [0.25, 0.6, 1.0];

/// The fractions of the longest useful dash that are made.
const DASH_FRACTIONS: [f64; 3] = [1.0, 0.66, 0.33];

/// A place keeps this far from its window's ends, for the rounding of its position. A dash that ends
/// less high above its landing needs no fall. Metres.
const ROUNDING_M: f64 = 0.012;

pub(super) fn solve(arcs: &Arcs, jumps: usize, dashes: bool) -> Option<Flight> {
    let limits = arcs.limits;
    let (first, second) = (if jumps > 0 { limits.jump_speed } else { 0.0 }, limits.second_speed);
    let mut flights: Vec<Flight> = arcs.few_take_offs(first).collect();
    if !dashes {
        let lowest = |distance_m| -limits.highest_at(second, distance_m);
        return onward(arcs, &flights, first, true, lowest)
            .find_map(|it| arcs.land(it, second, 0.0));
    }
    let beyond_dash = |distance_m: f64| (distance_m - limits.dash_distance).max(0.0);
    if jumps == 2 {
        let lowest = |distance_m| -limits.highest_at(second, beyond_dash(distance_m) / 2.0);
        flights = onward(arcs, &flights, first, false, lowest).collect();
    }
    let is_straight = arcs.course.track.bend_m.is_none();
    let from_ledge = flights.first().copied().filter(|_| jumps == 0 && is_straight);
    let lowest = |distance_m| -limits.highest_at(0.0, beyond_dash(distance_m));
    let aloft = onward(arcs, &flights, if jumps == 2 { second } else { first }, true, lowest);
    from_ledge.into_iter().chain(aloft).find_map(|flight| dash(arcs, flight))
}

/// The flights that one more arc makes of some, the most promising first. `lowest` says how far above
/// the landing the flight must be at a distance from it. With `turns`, they end at the track's bend.
fn onward<'a>(
    arcs: &'a Arcs,
    flights: &'a [Flight],
    speed: f64,
    turns: bool,
    lowest: impl Fn(f64) -> f64,
) -> impl Iterator<Item = Flight> + 'a {
    let (course, limits) = (arcs.course, arcs.limits);
    let (from, to) = (course.take_offs[0].on_mesh, nearest_landing(arcs));
    let mut places: Vec<(f64, DVec2)> = Vec::new();
    for x_m in lines(arcs, to.x, turns) {
        let behind = flights.iter().map(|flight| flight.end().feet).filter(|feet| feet.x < x_m);
        let tops = behind.map(|feet| feet.y + limits.highest_at(speed, x_m - feet.x));
        let heights =
            Interval::new(to.y + lowest((to.x - x_m).max(0.0)), tops.fold(f64::MIN, f64::max));
        if heights.width() < 2.0 * ROUNDING_M {
            continue;
        }
        for window in course.section.windows(x_m, heights) {
            let inner = Interval::new(window.low + ROUNDING_M, window.high - ROUNDING_M);
            let is_roomy = inner.width() > course.scene.agent.radius / 2.0;
            let fractions = if is_roomy { &WINDOW_FRACTIONS[..] } else { &[0.5] };
            for place in fractions.iter().map(|&it| DVec2::new(x_m, inner.at(it))) {
                let seconds =
                    |way: DVec2| (way.x.abs() / limits.run_speed).max(limits.fall_time(way.y));
                places.push((seconds(place - from) + seconds(to - place), place));
            }
        }
    }
    places.sort_by(|a, b| a.0.total_cmp(&b.0));
    let reach = move |place| flights.iter().find_map(|flight| arcs.fly_to(flight, speed, place));
    places.into_iter().filter_map(move |(_, place)| reach(place))
}

/// The least X and the least Y among the first landing and the lip.
fn nearest_landing(arcs: &Arcs) -> DVec2 {
    let stands = &arcs.course.landings;
    let ends = [&stands[0], &stands[stands.len() - 1]].into_iter();
    let lip =
        ends.filter(|it| it.lip.is_some() && arcs.may_use(it)).filter_map(|it| arcs.course.end(it));
    let first = arcs.course.end(&stands[0]).map_or(stands[0].on_mesh, |end| end.feet);
    lip.fold(first, |nearest, end| nearest.min(end.feet))
}

/// The X of each line of places. They begin over the take-off's floor, for a flight that goes
/// straight up beside a wall.
fn lines(arcs: &Arcs, landing_m: f64, turns: bool) -> impl Iterator<Item = f64> {
    let (course, radius_m) = (arcs.course, arcs.course.scene.agent.radius);
    let last_m = course.track.bend_m.unwrap_or(landing_m + radius_m);
    // A chain of two places in the air has choices enough with half the lines.
    let spacing_m = (landing_m / LINES).max(1.25 * radius_m) * if turns { 1.0 } else { 2.0 };
    let first_m =
        course.take_offs.iter().map(|it| it.on_mesh.x).fold(0.0, f64::min).max(-4.0 * spacing_m);
    let count = if turns && course.track.bend_m.is_some() { 1 } else { usize::MAX };
    let all = (0..).map(move |k| last_m - spacing_m * f64::from(k));
    all.take_while(move |&x_m| x_m > first_m).take(count)
}

/// A dash, and then a fall onto a landing unless it ends on one.
fn dash(arcs: &Arcs, flight: Flight) -> Option<Flight> {
    let (course, limits, from) = (arcs.course, arcs.limits, flight.end());
    let least_m = (LEAST_STAGE_S * limits.dash_speed).min(0.9 * limits.dash_distance);
    let dash_to = |to: End| {
        let length_m = to.feet.x - from.feet.x;
        let level = End { feet: to.feet.with_y(from.feet.y), ..to };
        (least_m..=limits.dash_distance).contains(&length_m).then_some(())?;
        course.section.clear_bulges(from, level, Interval::new(0.0, 0.0))?;
        Some(flight.then(Stage::new(Onset::Dash, to, length_m / limits.dash_speed)))
    };
    let is_level = |end: &End| (-1e-6..2.0 * ROUNDING_M).contains(&(from.feet.y - end.feet.y));
    let stands = course.landings.iter().enumerate();
    let mut level = stands.filter(|(_, it)| {
        arcs.may_use(it) && (it.on_mesh.y - from.feet.y).abs() < course.scene.agent.step_height
    });
    let straight_on =
        level.find_map(|(index, it)| Some(dash_to(course.end(it).filter(is_level)?)?.onto(index)));
    let longest_m = (course.landings[0].on_mesh.x - from.feet.x)
        .max(least_m + ROUNDING_M)
        .min(limits.dash_distance - ROUNDING_M);
    straight_on.or_else(|| {
        DASH_FRACTIONS.into_iter().find_map(|fraction| {
            arcs.land(dash_to(End::aloft(from.feet + DVec2::X * (fraction * longest_m)))?, 0.0, 0.0)
        })
    })
}
