//! The places that the explorer has stood on, how often, and the quickest way known to each.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap};

use glam::{DVec3, I64Vec3};

use super::play::{Hold, first_ticks};
use super::sortie::Sortie;
use crate::{Character, Physique};

/// A cell's width and height, in radii.
const CELL_RADII: [f64; 2] = [2.5, 1.25];

/// The cells are shifted by this fraction, so that no floor at a round height lies between two.
const CELL_SHIFT: f64 = 0.382;

pub(super) type Cell = I64Vec3;

/// A character that stands in a cell, and its way there.
pub(super) struct Place<'a> {
    pub character: Character<'a>,
    pub trail: Trail,
    visits: u32,
}

/// The first `ticks` of a leg, after all that led to that.
#[derive(Clone, Copy)]
pub(super) struct Trail {
    leg: usize,
    ticks: u32,
    /// Since the probe.
    pub all_ticks: u64,
}

enum Leg {
    Probe(DVec3),
    Sortie(Trail, Vec<Hold>),
}

pub(super) struct Archive<'a> {
    cell_m: DVec3,
    places: Vec<Place<'a>>,
    by_cell: HashMap<Cell, usize>,
    legs: Vec<Leg>,
    /// Each place once, by its visits when it was last looked at. The newest goes first.
    queue: BinaryHeap<(Reverse<u32>, usize)>,
}

impl<'a> Archive<'a> {
    /// From each probe's place, and the character that is put there.
    pub fn new(physique: &Physique, starts: Vec<(DVec3, Character<'a>)>) -> Self {
        let [width_m, height_m] = CELL_RADII.map(|it| it * physique.radius_m);
        let (places, by_cell, legs, queue) = Default::default();
        let cell_m = DVec3::new(width_m, height_m, width_m);
        let mut archive = Self { cell_m, places, by_cell, legs, queue };
        for (start, character) in starts {
            archive.keep(character, Trail { leg: archive.legs.len(), ticks: 0, all_ticks: 0 });
            archive.legs.push(Leg::Probe(start));
        }
        archive
    }

    pub fn places(&self) -> &[Place<'a>] {
        &self.places
    }

    pub fn cell_m(&self) -> DVec3 {
        self.cell_m
    }

    pub fn cell(&self, feet: DVec3) -> Cell {
        (feet / self.cell_m + CELL_SHIFT).floor().as_i64vec3()
    }

    /// The point at some fractions of a cell's sides.
    pub fn point(&self, cell: Cell, fractions: DVec3) -> DVec3 {
        (cell.as_dvec3() + fractions - CELL_SHIFT) * self.cell_m
    }

    pub fn place_in(&self, cell: Cell) -> Option<usize> {
        self.by_cell.get(&cell).copied()
    }

    /// The places in a cell and around it, as far up and down as a slope goes.
    pub fn around(&self, cell: Cell) -> impl Iterator<Item = usize> {
        let offsets = (0..45).map(|it| I64Vec3::new(it % 3 - 1, it / 9 - 2, it / 3 % 3 - 1));
        offsets.filter_map(move |offset| self.place_in(cell.saturating_add(offset)))
    }

    /// Whether to get to a cell so many ticks after the probe is news.
    pub fn is_record(&self, cell: Cell, all_ticks: u64) -> bool {
        self.place_in(cell).is_none_or(|place| all_ticks < self.places[place].trail.all_ticks)
    }

    /// Places to start from, which counts as a visit. One may come several times.
    pub fn least_visited(&mut self, count: usize) -> Vec<usize> {
        let mut chosen = Vec::new();
        while chosen.len() < count
            && let Some((Reverse(listed), place)) = self.queue.pop()
        {
            let visits = &mut self.places[place].visits;
            if *visits == listed {
                *visits = visits.saturating_add(1);
                chosen.push(place);
            }
            self.queue.push((Reverse(*visits), place));
        }
        chosen
    }

    pub fn record(&mut self, sortie: Sortie<'a>) {
        let (leg, mut is_needed) = (self.legs.len(), false);
        for (character, ticks) in sortie.records {
            let all_ticks = sortie.from.all_ticks + u64::from(ticks);
            is_needed |= self.keep(character, Trail { leg, ticks, all_ticks });
        }
        if is_needed {
            self.legs.push(Leg::Sortie(sortie.from, sortie.holds));
        }
        for cell in sortie.cells {
            let visits = &mut self.places[self.by_cell[&cell]].visits;
            *visits = visits.saturating_add(1);
        }
    }

    /// Returns whether it was the first way there, or a quicker one.
    fn keep(&mut self, character: Character<'a>, trail: Trail) -> bool {
        let cell = self.cell(character.feet());
        let is_record = self.is_record(cell, trail.all_ticks);
        match self.place_in(cell).map(|place| &mut self.places[place]) {
            Some(place) if is_record => (place.character, place.trail) = (character, trail),
            Some(_) => {}
            None => {
                self.by_cell.insert(cell, self.places.len());
                self.queue.push((Reverse(0), self.places.len()));
                self.places.push(Place { character, trail, visits: 0 });
            }
        }
        is_record
    }

    /// The probe's place that a trail begins at, and its inputs from there.
    pub fn retrace(&self, mut trail: Trail) -> (DVec3, Vec<Hold>) {
        let mut legs = Vec::new();
        loop {
            match &self.legs[trail.leg] {
                Leg::Probe(start) => return (*start, legs.into_iter().rev().flatten().collect()),
                Leg::Sortie(from, holds) => {
                    legs.push(first_ticks(holds, trail.ticks));
                    trail = *from;
                }
            }
        }
    }
}
