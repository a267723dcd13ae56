//! A few seconds of random play from a place in the archive.

use fastrand::Rng;

use super::archive::{Archive, Cell, Trail};
use super::play::{Cue, Hold, Player};
use crate::{Character, Stance};

/// A sortie ends on the ground after 2 s, and in the air after a minute, as over an upright pad.
const LEAST_TICKS: u32 = 120;
const MOST_TICKS: u32 = 3600;

/// A run has met a wall once it is this much slower than a tick before, and still slower than its stick.
const STOPPED_FRACTION: f64 = 0.2;

pub(super) struct Sortie<'a> {
    pub from: Trail,
    pub holds: Vec<Hold>,
    pub ticks: u32,
    /// Those that it stood in, each once, but for its start.
    pub cells: Vec<Cell>,
    /// The character wherever it was the first or the quickest, and after how many ticks.
    pub records: Vec<(Character<'a>, u32)>,
}

struct Underway<'a, 'b> {
    archive: &'b Archive<'a>,
    sortie: Sortie<'a>,
    character: Character<'a>,
    first_cell: Cell,
    max_drop_m: f64,
    /// To come down lower than this is fatal.
    lowest_m: f64,
    is_dead: bool,
}

impl<'a> Sortie<'a> {
    pub fn play(archive: &Archive<'a>, place: usize, max_drop_m: f64, random: Rng) -> Self {
        let (place, (holds, cells, records)) = (&archive.places()[place], Default::default());
        let feet = place.character.feet();
        let mut underway = Underway {
            archive,
            sortie: Self { from: place.trail, holds, ticks: 0, cells, records },
            character: place.character.clone(),
            first_cell: archive.cell(feet),
            max_drop_m,
            lowest_m: feet.y - max_drop_m,
            is_dead: false,
        };
        let (mut player, mut cue) = (Player::new(place.character.upright(), random), Cue::Stopped);
        while !underway.is_over() {
            cue = underway.hold(player.decide(&underway.character, cue), cue != Cue::Brink);
        }
        underway.sortie
    }
}

impl Underway<'_, '_> {
    fn is_over(&self) -> bool {
        let limit = if self.character.is_supported() { LEAST_TICKS } else { MOST_TICKS };
        self.is_dead || self.sortie.ticks >= limit
    }

    /// Holds an input until its ticks are up, or there is something to decide.
    fn hold(&mut self, hold: Hold, heeds_brinks: bool) -> Cue {
        let (first_tick, mut cue) = (self.sortie.ticks, Cue::Done);
        for input in hold.inputs() {
            let before = self.character.clone();
            self.character.step(input);
            let walks_off = before.is_supported() && self.character.stance() == Stance::Flying;
            if heeds_brinks && walks_off && input.jump.is_none() {
                (self.character, cue) = (before, Cue::Brink);
                break;
            }
            self.sortie.ticks += 1;
            self.note_footing();
            let is_stopped =
                self.character.velocity().length() < STOPPED_FRACTION * before.velocity().length();
            if self.is_over()
                || (self.character.is_supported() && (is_stopped || !before.is_supported()))
            {
                cue = Cue::Stopped;
                break;
            }
        }
        let ticks = self.sortie.ticks - first_tick;
        self.sortie.holds.extend((ticks > 0).then_some(Hold { ticks, ..hold }));
        cue
    }

    fn note_footing(&mut self) {
        let (feet, stance) = (self.character.feet(), self.character.stance());
        let is_supported = self.character.is_supported();
        // Left to it, random play finds the controller's own flaws, such as a ridge to sink into.
        self.is_dead = self.character.is_lost()
            || self.character.is_pierced()
            || (is_supported && feet.y < self.lowest_m);
        if stance == Stance::Thrown {
            self.lowest_m = f64::NEG_INFINITY;
        } else if is_supported {
            self.lowest_m = feet.y - self.max_drop_m;
        }
        let (cell, sortie) = (self.archive.cell(feet), &mut self.sortie);
        let is_known =
            || cell == self.first_cell || sortie.cells.iter().rev().any(|&it| it == cell);
        if self.is_dead || stance != Stance::Standing || is_known() {
            return;
        }
        sortie.cells.push(cell);
        if self.archive.is_record(cell, sortie.from.all_ticks + u64::from(sortie.ticks)) {
            sortie.records.push((self.character.clone(), sortie.ticks));
        }
    }
}
