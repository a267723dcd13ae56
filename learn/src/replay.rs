//! The replay buffer: sequences of steps, each with the memory that it began with.

use std::collections::VecDeque;
use std::sync::Arc;

use fastrand::Rng;

use crate::features::{Controls, Features, action_of};
use crate::settings::Settings;

/// One observation, and what came of it.
#[derive(Debug)]
pub struct Transition {
    pub seen: Features,
    /// `None` for the last observation of an episode.
    pub outcome: Option<Outcome>,
    /// What the teacher would have done.
    pub advice: Option<Controls>,
}

#[derive(Clone, Copy, Debug)]
pub struct Outcome {
    pub action: Controls,
    pub reward: f32,
    /// Whether no more reward can follow, which running out of steps does not mean.
    pub is_terminal: bool,
}

/// The burn-in, the steps to learn from, and the one after those. It may run from one episode into the
/// next, so that all have the same length.
#[derive(Debug)]
pub struct Sequence {
    pub memory: Box<[f32]>,
    pub steps: Vec<Arc<Transition>>,
}

/// Cuts one environment's steps into sequences, so that each step is learned from in exactly one.
pub struct Recorder {
    burn_in: usize,
    learned: usize,
    pending: VecDeque<(Arc<Transition>, Box<[f32]>)>,
}

impl Recorder {
    pub fn new(settings: &Settings) -> Self {
        let [burn_in, learned] = settings.burn_in_and_learned();
        Self { burn_in, learned, pending: VecDeque::new() }
    }

    /// `memory` is that from before the step.
    pub fn record(&mut self, step: Transition, memory: Box<[f32]>) -> Option<Sequence> {
        self.pending.push_back((Arc::new(step), memory));
        (self.pending.len() > self.burn_in + self.learned).then(|| {
            let steps = self.pending.iter().map(|it| Arc::clone(&it.0)).collect();
            let memory = std::mem::take(&mut self.pending[0].1);
            self.pending.drain(..self.learned);
            Sequence { memory, steps }
        })
    }
}

pub struct Replay {
    all: VecDeque<Arc<Sequence>>,
    /// Those in which the teacher would jump. Drawn like the rest, they are too few to learn from.
    jumps: VecDeque<Arc<Sequence>>,
    capacity: usize,
    jump_share: f64,
}

impl Replay {
    pub fn new(settings: &Settings) -> Self {
        let (all, jumps) = Default::default();
        let capacity = settings.buffer_steps / settings.burn_in_and_learned()[1];
        Self { all, jumps, capacity, jump_share: settings.jump_share }
    }

    pub fn is_empty(&self) -> bool {
        self.all.is_empty()
    }

    pub fn push(&mut self, sequence: Sequence) {
        let sequence = Arc::new(sequence);
        let mut advice = sequence.steps.iter().filter_map(|step| step.advice);
        if advice.any(|it| action_of(it).jump) {
            let capacity = (self.capacity as f64 * self.jump_share) as usize;
            push_within(&mut self.jumps, Arc::clone(&sequence), capacity);
        }
        push_within(&mut self.all, sequence, self.capacity);
    }

    pub fn draw(&self, count: usize, random: &mut Rng) -> Vec<&Sequence> {
        let draw = |_| {
            let takes_jump = random.f64() < self.jump_share && !self.jumps.is_empty();
            let among = if takes_jump { &self.jumps } else { &self.all };
            &*among[random.usize(..among.len())]
        };
        (0..count).map(draw).collect()
    }
}

fn push_within<T>(queue: &mut VecDeque<T>, item: T, capacity: usize) {
    queue.push_back(item);
    queue.drain(..queue.len().saturating_sub(capacity));
}
