//! Random play: what to do next with the stick and the buttons, and for how long.

use std::f64::consts::TAU;

use fastrand::Rng;
use glam::DVec2;

use crate::{Character, Input, Physique, TICK_S};

/// A run is up to so many radii long.
const RUN_RADII: f64 = 10.0;

/// A flight is left alone for up to this many times as long as a level jump takes, or these seconds.
const WAIT_JUMPS: f64 = 1.3;
const LEAST_WAIT_S: f64 = 0.6;

/// How often it jumps after a run: at a brink, and elsewhere.
const JUMP_CHANCES: [f64; 2] = [0.7, 0.35];

/// Sticks and strengths go in so many steps, which keeps a report short and still exact.
const STICK_STEPS: f64 = 100.0;

/// An input that lasts for some ticks. A jump or a dash is pressed in the first alone.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Hold {
    /// That of the first tick.
    pub input: Input,
    /// How many ticks of [`TICK_S`].
    pub ticks: u32,
}

impl Hold {
    /// The input of each tick.
    pub fn inputs(self) -> impl Iterator<Item = Input> {
        let held = Input { jump: None, dash: None, ..self.input };
        (0..self.ticks).map(move |tick| if tick == 0 { self.input } else { held })
    }
}

/// The holds that fill so many ticks, the last of them cut short.
pub(super) fn first_ticks(holds: &[Hold], mut left: u32) -> impl Iterator<Item = Hold> {
    holds.iter().map_while(move |&hold| {
        let ticks = hold.ticks.min(left);
        left -= ticks;
        (ticks > 0).then_some(Hold { ticks, ..hold })
    })
}

/// Why a hold came to an end.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Cue {
    /// The sortie has just begun, the character has landed, or a wall has stopped it.
    Stopped,
    /// Its ticks were up.
    Done,
    /// One more tick would take the character off the ground.
    Brink,
}

pub(super) struct Player {
    random: Rng,
    physique: Physique,
    stick: DVec2,
    crouch: bool,
}

impl Player {
    pub fn new(physique: Physique, mut random: Rng) -> Self {
        let crouch = physique.crouched().is_some() && random.f64() < 0.3;
        let stick = DVec2::from_angle(TAU * random.f64());
        Self { random, physique, stick, crouch }
    }

    pub fn decide(&mut self, character: &Character, cue: Cue) -> Hold {
        if !character.is_supported() {
            return self.in_flight(character);
        }
        let chance = JUMP_CHANCES[usize::from(cue != Cue::Brink)];
        if cue != Cue::Stopped && self.physique.jump_speed > 0.0 && self.chance(chance) {
            return Hold { input: self.held().jumping(self.amount()), ticks: self.wait_ticks() };
        }
        if cue != Cue::Brink {
            self.turn();
        }
        let longest_s = RUN_RADII * self.physique.radius_m / self.physique.run_speed;
        Hold { input: self.held(), ticks: self.ticks_up_to(longest_s) }
    }

    fn in_flight(&mut self, character: &Character) -> Hold {
        let [jumps, dashes] =
            [character.can_jump_again(), character.can_dash()].map(|can| can && self.chance(0.6));
        if jumps || dashes || self.physique.air_acceleration > 0.0 {
            self.turn();
        }
        let input = match (jumps, dashes) {
            (true, _) => self.held().jumping(self.amount()),
            (_, true) => {
                self.held().dashing(rounded(self.stick.normalize_or_zero() * self.amount()))
            }
            _ => self.held(),
        };
        Hold { input, ticks: self.wait_ticks() }
    }

    /// Onward as often as anywhere else, since most moves are straight.
    fn turn(&mut self) {
        let widest = if self.chance(0.5) { TAU } else { TAU / 16.0 };
        let angle = self.stick.to_angle() + widest * (self.random.f64() - 0.5);
        self.stick = rounded(DVec2::from_angle(angle) * self.amount());
    }

    fn held(&self) -> Input {
        Input::moving(self.stick).crouching(self.crouch)
    }

    /// Mostly all the way: the moves that are missed are at the limits.
    fn amount(&mut self) -> f64 {
        if self.chance(0.7) { 1.0 } else { (self.random.f64() * STICK_STEPS).ceil() / STICK_STEPS }
    }

    fn wait_ticks(&mut self) -> u32 {
        let Physique { jump_speed, gravity, .. } = self.physique;
        self.ticks_up_to((WAIT_JUMPS * 2.0 * jump_speed / gravity).max(LEAST_WAIT_S))
    }

    fn ticks_up_to(&mut self, seconds: f64) -> u32 {
        ((self.random.f64() * seconds / TICK_S) as u32).max(1)
    }

    fn chance(&mut self, probability: f64) -> bool {
        self.random.f64() < probability
    }
}

fn rounded(stick: DVec2) -> DVec2 {
    (stick * STICK_STEPS).round() / STICK_STEPS + 0.0
}
