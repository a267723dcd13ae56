//! Observations and actions as the numbers that a network takes and gives.

use std::f64::consts::TAU;

use navbake_playtest::DVec3;
use navbake_playtest::learning::{Action, Observation};

use crate::settings::{Part, Settings};

/// Forward, strafe, turn and jump, each from -1 to 1. A jump above 0 presses the button.
pub type Controls = [f32; CONTROLS];
pub const CONTROLS: usize = 4;

/// A position is given as waves of so many lengths, each half the one before.
const OCTAVES: usize = 8;

/// A sine and a cosine for each wave and axis, of the position and of the goal.
pub const POSITION_NUMBERS: usize = 2 * OCTAVES * 3 * 2;
pub const MOTION_NUMBERS: usize = 26;

/// A squashed action never gets to 1, so the teacher's stop short of it.
const FULL_STICK: f32 = 0.95;
const FULL_BUTTON: f32 = 0.8;

/// Speeds are given in these metres a second.
const SPEED_UNIT: f64 = 5.0;

/// One observation. A sense that is switched off is empty.
#[derive(Clone, Debug)]
pub struct Features {
    /// Eight cells a byte, since the replay buffer holds millions.
    pub occupancy: Box<[u8]>,
    pub nearness: Box<[f32]>,
    pub positions: Box<[f32]>,
    pub motion: [f32; MOTION_NUMBERS],
    /// Whether it begins an episode, and so clears the memory.
    pub is_first: bool,
}

impl Features {
    /// `before` is the velocity a step ago and the action since, unless the episode is new.
    pub fn new(settings: &Settings, seen: &Observation, before: Option<(DVec3, Controls)>) -> Self {
        let byte = |cells: &[bool]| cells.iter().rfold(0, |bits, &it| bits << 1 | u8::from(it));
        let places =
            [seen.position, seen.goal].into_iter().filter(|_| settings.has(Part::Positions));
        let coordinates = places.flat_map(|place| place.to_array());
        Self {
            occupancy: seen.occupancy.chunks(8).map(byte).collect(),
            nearness: seen.depths.iter().map(|depth_m| 2.0 / (2.0 + depth_m)).collect(),
            positions: coordinates
                .flat_map(|it| waves(it / settings.longest_wavelength_m))
                .collect(),
            motion: motion(seen, before.unwrap_or((seen.velocity, [0.0; CONTROLS]))),
            is_first: before.is_none(),
        }
    }

    pub fn cell(&self, index: usize) -> f32 {
        f32::from(self.occupancy[index / 8] >> (index % 8) & 1)
    }
}

/// Fourier features. From a bare coordinate, a small network cannot learn where a door is.
fn waves(turns: f64) -> impl Iterator<Item = f32> {
    let double =
        |&(sine, cosine): &(f64, f64)| Some((2.0 * sine * cosine, 1.0 - 2.0 * sine * sine));
    let octaves = std::iter::successors(Some((TAU * turns).sin_cos()), double).take(OCTAVES);
    octaves.flat_map(|(sine, cosine)| [sine as f32, cosine as f32])
}

fn motion(seen: &Observation, (velocity, action): (DVec3, Controls)) -> [f32; MOTION_NUMBERS] {
    let (goal, own) = (seen.relative_goal, |vector: DVec3| vector.rotate_y(-seen.yaw) / SPEED_UNIT);
    let vectors = [
        goal.with_y(0.0).normalize_or_zero().with_y(goal.y.tanh()),
        (goal / 4.0).map(f64::tanh),
        (goal / 16.0).map(f64::tanh),
        (goal / 64.0).map(f64::tanh),
        own(seen.velocity).map(f64::asinh),
        own(seen.velocity - velocity).map(f64::asinh),
    ];
    let rest =
        [seen.yaw.sin(), seen.yaw.cos(), seen.is_supported.into(), goal.length().ln_1p() / 4.0];
    let numbers = vectors.iter().flat_map(DVec3::to_array).chain(rest).map(|it| it as f32);
    let mut all = [0.0; MOTION_NUMBERS];
    all.iter_mut().zip(numbers.chain(action)).for_each(|(slot, number)| *slot = number);
    all
}

pub fn action_of([forward, strafe, turn, jump]: Controls) -> Action {
    Action::new(forward.into(), strafe.into(), turn.into(), jump > 0.0)
}

pub fn controls_of(action: Action) -> Controls {
    let [forward, strafe, turn] = [action.forward, action.strafe, action.turn]
        .map(|it| (it as f32).clamp(-FULL_STICK, FULL_STICK));
    [forward, strafe, turn, if action.jump { FULL_BUTTON } else { -FULL_BUTTON }]
}
