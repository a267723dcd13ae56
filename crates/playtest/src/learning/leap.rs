//! Makes a link with a learner's coarse controls, by trying them out on copies of the character.
//!
//! A link's trajectory has jumps of any strength at any moment. A learner has only full jumps, at the
//! start of a step.

use glam::{DVec2, DVec3, Vec3Swizzles};
use navbake_geometry::{flat, parabola};
use navbake_model::Motion;
use navbake_query::PathLink;

use crate::{Character, Input, Physique, Stance, TICK_S};

/// The fractions of the running speed at which a take-off is tried.
const PACES: [f64; 3] = [1.0, 0.6, 0.3];

/// A take-off is looked for so many steps ahead.
const RUN_UP_STEPS: u32 = 4;

/// A jump waits while it would still do so many steps later. A learner may then be early or late.
const SPARE_STEPS: u32 = 2;

/// A flight may take this much longer than its link.
const SPARE_S: f64 = 2.0;

/// A stick along X and Z, and the jump button, for one step.
#[derive(Clone, Copy, Debug)]
pub(super) struct Controls {
    pub stick: DVec2,
    pub jump: bool,
}

impl Controls {
    pub fn running(stick: DVec2) -> Self {
        Self { stick, jump: false }
    }

    fn jumping(stick: DVec2) -> Self {
        Self { stick, jump: true }
    }
}

/// A link that is about to be made.
#[derive(Clone, Copy, Debug)]
pub(super) struct Leap {
    start: DVec3,
    /// What the run-up heads for, and then the way that the flight goes.
    take_off: DVec3,
    heading: DVec2,
    end: DVec3,
    /// A little beyond the end, which is often near a ledge.
    aim: DVec3,
    physique: Physique,
    ticks_per_step: u32,
    most_steps: u32,
}

impl Leap {
    pub fn new(link: &PathLink, legs: &[Motion], physique: Physique, ticks: u32) -> Option<Self> {
        let mut flights = legs.iter().filter(|leg| leg.mode.is_flight());
        let (first, last) = (flights.clone().next().or(legs.last())?, flights.next_back());
        let way = |leg: &Motion| leg.velocity.xz().normalize_or_zero();
        let beyond = flat::to_3d(last.map_or(DVec2::ZERO, way)) * (2.0 * physique.radius_m);
        let is_own = matches!(&*link.kind, "drop" | "jump" | "double_jump");
        Some(Self {
            start: link.start,
            take_off: first.start,
            heading: if is_own { way(first) } else { DVec2::ZERO },
            end: link.end,
            aim: link.end + beyond,
            physique,
            ticks_per_step: ticks,
            most_steps: ((link.duration + SPARE_S) / (TICK_S * f64::from(ticks))) as u32,
        })
    }

    /// `None` if no take-off from here gets there.
    pub fn on_ground(&self, character: &Character) -> Option<Controls> {
        let toward = flat::offset(character.feet(), self.take_off).normalize_or_zero();
        if self.heading == DVec2::ZERO {
            return Some(Controls::running(toward));
        }
        let sticks = PACES.into_iter().flat_map(|pace| [self.heading * pace, toward * pace]);
        sticks.into_iter().find_map(|stick| self.take_off_with(character, stick))
    }

    fn take_off_with(&self, character: &Character, stick: DVec2) -> Option<Controls> {
        let run = |steps| self.after(character, Controls::running(stick), steps);
        let jumps_after = |steps: u32| {
            let there = run(steps);
            there.is_supported()
                && self.can_arrive(&self.after(&there, Controls::jumping(stick), 1))
        };
        let walks_off = || {
            let mut places = (1..=RUN_UP_STEPS).map(run);
            places.find(|it| !it.is_supported()).is_some_and(|it| self.can_arrive(&it))
        };
        if jumps_after(SPARE_STEPS) || walks_off() {
            Some(Controls::running(stick))
        } else if jumps_after(0) {
            Some(Controls::jumping(stick))
        } else {
            let mut others = (1..RUN_UP_STEPS).filter(|&steps| steps != SPARE_STEPS);
            others.any(jumps_after).then_some(Controls::running(stick))
        }
    }

    pub fn in_flight(&self, character: &Character) -> Controls {
        let coast = |steps| self.after(character, Controls::running(DVec2::ZERO), steps);
        let jump = self.arrives_by_second_jump(character)
            && !self.lands_there(character)
            && !self.arrives_by_second_jump(&coast(SPARE_STEPS));
        Controls { stick: self.second_jump_stick(character).clamp_length_max(1.0), jump }
    }

    /// Whether a flight gets there as it is, or with a second jump at some step.
    fn can_arrive(&self, character: &Character) -> bool {
        self.lands_there(character)
            || self.flight(character).any(|it| self.arrives_by_second_jump(&it))
    }

    fn arrives_by_second_jump(&self, character: &Character) -> bool {
        let jump = || Controls::jumping(self.second_jump_stick(character));
        !character.is_supported()
            && self.second_flight_s(character).is_some()
            && self.lands_there(&self.after(character, jump(), 1))
    }

    /// How long a second jump would take to come down to the end's height.
    fn second_flight_s(&self, character: &Character) -> Option<f64> {
        let Physique { second_jump_speed, gravity, .. } = self.physique;
        parabola::landing_time(second_jump_speed, gravity, self.end.y - character.feet().y)
    }

    fn second_jump_stick(&self, character: &Character) -> DVec2 {
        let least_s = self.physique.second_jump_speed / self.physique.gravity;
        let seconds = self.second_flight_s(character).unwrap_or(least_s).max(TICK_S);
        flat::offset(character.feet(), self.aim) / (seconds * self.physique.run_speed)
    }

    fn lands_there(&self, character: &Character) -> bool {
        let last = self.flight(character).last().unwrap_or_else(|| character.clone());
        let landed = self.after(&last, Controls::running(DVec2::ZERO), 1);
        let feet = landed.feet();
        landed.stance() == Stance::Standing
            && (feet.y - self.end.y).abs() < self.physique.height_m / 2.0
            && feet.distance(self.end) < feet.distance(self.start)
    }

    /// The character at each step, for as long as it is in the air and not far below the end.
    fn flight<'c>(&self, character: &Character<'c>) -> impl Iterator<Item = Character<'c>> {
        let lowest_m = self.end.y.min(self.start.y) - self.physique.height_m;
        let coast = |it: &Character<'c>| Some(self.after(it, Controls::running(DVec2::ZERO), 1));
        std::iter::successors(Some(character.clone()), coast)
            .take(self.most_steps as usize)
            .take_while(move |it| !it.is_supported() && it.feet().y > lowest_m)
    }

    fn after<'c>(&self, before: &Character<'c>, held: Controls, steps: u32) -> Character<'c> {
        let (mut character, input) = (before.clone(), Input::moving(held.stick));
        for tick in 0..steps * self.ticks_per_step {
            character.step(if held.jump && tick == 0 { input.jumping(1.0) } else { input });
        }
        character
    }
}
