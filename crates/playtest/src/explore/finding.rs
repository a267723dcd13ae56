//! Groups the places that the file does not lead to, and tells how the explorer got to each.

use glam::DVec3;
use navbake_model::Removal;
use rayon::prelude::*;

use super::Hold;
use super::archive::Cell;
use super::survey::Survey;
use crate::trip::TICKS_PER_SAMPLE;
use crate::{Character, Stance, TICK_S};

/// Ground that the explorer stood on, and that the file has no route to from any probe.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Finding {
    /// Where the inputs end.
    pub at: DVec3,
    /// How much of it is broad enough for a mesh. A ledge has none.
    pub area_m2: f64,
    /// Whether the file has mesh there, which it then calls unreachable.
    pub has_mesh: bool,
    /// Why pruning removed it, if the file lists it.
    pub pruned: Option<Removal>,
    /// Where the character last stood on ground that the file leads to.
    pub left_at: DVec3,
    /// How long after the start that was.
    pub left_s: f64,
    /// How it went on from there.
    pub way: Way,
    /// Where [a character](crate::Course::character) must be put for the inputs.
    pub start: DVec3,
    /// All that the player did.
    pub inputs: Vec<Hold>,
    /// Where the feet were every [`TRACK_INTERVAL_S`](crate::TRACK_INTERVAL_S), and at the end.
    pub track: Vec<DVec3>,
}

/// How a character got from the reachable mesh to a [`Finding`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Way {
    /// On foot.
    Walk,
    /// By one flight that touched nothing.
    Flight,
    /// By one flight, in which it hit the level, slid along it or rested on an edge.
    Scrape,
    /// By several flights, with ground between that the file does not lead to either.
    Footholds,
}

impl Finding {
    /// How long the inputs last.
    pub fn taken_s(&self) -> f64 {
        self.inputs.iter().map(|hold| f64::from(hold.ticks) * TICK_S).sum()
    }
}

/// A place that the file does not lead to.
#[derive(Clone, Copy)]
struct Stray {
    place: usize,
    cell: Cell,
    floor_m2: f64,
}

pub(super) fn all(survey: &Survey) -> Vec<Finding> {
    let stray = |(place, feet): (usize, DVec3)| {
        let cell = survey.archive.cell(feet);
        (!survey.is_accounted_for(feet)).then(|| Stray {
            place,
            cell,
            floor_m2: survey.floor_m2(cell),
        })
    };
    let feet = survey.archive.places().par_iter().map(|place| place.character.feet());
    let groups = groups(survey, feet.enumerate().map(stray).collect());
    let mut findings: Vec<_> = groups.par_iter().map(|group| finding(survey, group)).collect();
    findings.sort_by(|a, b| b.area_m2.total_cmp(&a.area_m2));
    findings
}

/// Those whose cells adjoin. `strays` has an entry for each place.
fn groups(survey: &Survey, mut strays: Vec<Option<Stray>>) -> Vec<Vec<Stray>> {
    let group_from = |first: usize| {
        let (mut group, mut next) = (vec![strays[first].take()?], 0);
        while let Some(&Stray { cell, .. }) = group.get(next) {
            group.extend(survey.archive.around(cell).filter_map(|place| strays[place].take()));
            next += 1;
        }
        Some(group)
    };
    (0..survey.archive.places().len()).filter_map(group_from).collect()
}

/// It is shown by the quickest way onto its floor, or else onto any of it.
fn finding(survey: &Survey, group: &[Stray]) -> Finding {
    let trail = |stray: &Stray| survey.archive.places()[stray.place].trail;
    let shown = group.iter().min_by_key(|it| (it.floor_m2 == 0.0, trail(it).all_ticks));
    let (start, inputs) = survey.archive.retrace(trail(shown.unwrap_or(&group[0])));
    let states = play(survey.course.character(start), &inputs);
    let is_at_home = |it: &State| it.stance == Stance::Standing && survey.is_accounted_for(it.feet);
    let left = states.iter().rposition(is_at_home).unwrap_or(0);
    let (last, at) = (states.len() - 1, states[states.len() - 1].feet);
    let samples = states[..last].iter().step_by(TICKS_PER_SAMPLE as usize);
    Finding {
        at,
        area_m2: group.iter().map(|it| it.floor_m2).sum(),
        has_mesh: survey.has_mesh(at),
        pruned: removal(survey, group),
        left_at: states[left].feet,
        left_s: left as f64 * TICK_S,
        way: way(&states[left..]),
        start,
        inputs,
        track: samples.map(|it| it.feet).chain([at]).collect(),
    }
}

/// That of the largest island which pruning lists there.
fn removal(survey: &Survey, group: &[Stray]) -> Option<Removal> {
    let layer = survey.course.layer();
    let island = layer.pruned.as_ref()?.removed.iter().find(|island| {
        let cell = survey.archive.cell(layer.mesh.lattice().to_metres(island.position));
        group.iter().any(|it| it.cell.with_y(cell.y) == cell && it.cell.y.abs_diff(cell.y) <= 1)
    });
    island.map(|it| it.reason)
}

struct State {
    feet: DVec3,
    stance: Stance,
    bumps: usize,
}

/// Before the first tick, and after each.
fn play(mut character: Character, inputs: &[Hold]) -> Vec<State> {
    let state = |it: &Character| State { feet: it.feet(), stance: it.stance(), bumps: it.bumps() };
    let mut states = vec![state(&character)];
    for input in inputs.iter().flat_map(|hold| hold.inputs()) {
        character.step(input);
        states.push(state(&character));
    }
    states
}

fn way(states: &[State]) -> Way {
    let is_standing = |it: &State| it.stance == Stance::Standing;
    let flights = states.windows(2).filter(|it| is_standing(&it[0]) && !is_standing(&it[1]));
    let has_touched =
        states.iter().any(|it| it.bumps > states[0].bumps || it.stance == Stance::Perched);
    match flights.count() {
        0 => Way::Walk,
        1 if has_touched => Way::Scrape,
        1 => Way::Flight,
        _ => Way::Footholds,
    }
}
