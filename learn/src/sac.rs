//! Soft actor-critic, with twin critics and a learned entropy coefficient.
//!
//! The critics' loss trains the shared embedding, and the actor's does not. With a teacher, a further
//! loss draws the likeliest action toward its advice, and that trains the embedding too.

use burn::optim::{AdamConfig, GradientsParams, ModuleOptimizer};
use burn::prelude::*;
use fastrand::Rng;

use crate::features::{CONTROLS, Features};
use crate::network::{Critics, Embedding, Inputs, Memory, Model, matrix, numbers};
use crate::replay::{Sequence, Transition};
use crate::settings::{Part, Settings};
use crate::weights;

/// The entropy that the coefficient steers toward: the usual -1 for each dimension of an action.
const TARGET_ENTROPY: f32 = -(CONTROLS as f32);

/// The squared distance from the advice within which its loss is rounded off.
const NEAR_ADVICE: f32 = 1e-3;

/// The slowly following copy that gives the critics their targets.
#[derive(Module, Debug)]
pub struct Target {
    embedding: Embedding,
    critics: Critics,
}

impl Target {
    fn of(model: &Model) -> Self {
        Self { embedding: model.policy.embedding.valid(), critics: model.critics.valid() }
    }
}

pub struct Learner {
    pub model: Model,
    pub target: Target,
    pub optimizer: ModuleOptimizer,
}

/// The means over one batch.
#[derive(Clone, Copy, Debug, Default)]
pub struct Losses {
    pub critic: f32,
    pub imitation: f32,
    pub entropy_coefficient: f32,
}

/// A batch as tensors: the rows of one step of all sequences, then those of the next.
struct Batch<'a> {
    /// After the burn-in.
    memory: Memory,
    /// Of the learned steps and the one after.
    inputs: Inputs,
    steps: Vec<&'a Transition>,
    sequences: usize,
}

impl<'a> Batch<'a> {
    fn new(sequences: &[&'a Sequence], embedding: &Embedding, settings: &Settings) -> Self {
        let [burn_in, learned] = settings.burn_in_and_learned();
        let across = |index: usize| sequences.iter().map(move |it| &*it.steps[index]);
        let all: Vec<&Transition> = (0..=burn_in + learned).flat_map(across).collect();
        let seen: Vec<&Features> = all.iter().map(|step| &step.seen).collect();
        let first = burn_in * sequences.len();
        let mut memory = Memory::from_rows(sequences.iter().map(|it| &*it.memory));
        if burn_in > 0 {
            embedding.forward(embedding.inputs(&seen[..first]), &mut memory);
        }
        let steps = all[first..all.len() - sequences.len()].to_vec();
        Self { memory, inputs: embedding.inputs(&seen[first..]), steps, sequences: sequences.len() }
    }

    fn column<const N: usize>(&self, of: impl Fn(&Transition) -> Option<[f32; N]>) -> Tensor<2> {
        let values = self.steps.iter().flat_map(|step| of(step).unwrap_or([0.0; N]));
        Tensor::from_inner(matrix(values.collect(), self.steps.len()))
    }

    /// The rows of the learned steps, and those of the steps that follow them.
    fn now(&self, rows: &Tensor<2>) -> Tensor<2> {
        rows.clone().narrow(0, 0, self.steps.len())
    }

    fn next(&self, rows: &Tensor<2>) -> Tensor<2> {
        rows.clone().narrow(0, self.sequences, self.steps.len())
    }

    /// The mean of a loss, which is 0 at the last observation of an episode.
    fn mean(&self, loss: Tensor<2>) -> Tensor<1> {
        (loss * self.column(|step| step.outcome.map(|_| [1.0]))).mean()
    }
}

impl Learner {
    pub fn new(settings: &Settings) -> Self {
        let model = Model::new(settings, &Device::flex().autodiff());
        Self { target: Target::of(&model), model, optimizer: AdamConfig::new().init() }
    }

    /// One step of gradient descent, the one after so many `updates`.
    pub fn update(
        &mut self,
        sequences: &[&Sequence],
        settings: &Settings,
        updates: u64,
        random: &mut Rng,
    ) -> Losses {
        let batch = Batch::new(sequences, &self.model.policy.embedding.valid(), settings);
        let (loss, losses) = self.loss(&batch, settings, random);
        let gradients = GradientsParams::from_grads(loss.backward(), &self.model);
        let rate =
            settings.learning_rate * (-(updates as f64) / settings.rate_half_life_updates).exp2();
        self.model = self.optimizer.step(rate, self.model.clone(), gradients);
        let smoothing = settings.target_smoothing as f32;
        self.target = weights::blend(self.target.clone(), &Target::of(&self.model), smoothing);
        losses
    }

    fn loss(&self, batch: &Batch, settings: &Settings, random: &mut Rng) -> (Tensor<1>, Losses) {
        let Model { policy, critics, log_entropy_coefficient } = &self.model;
        let entropy_coefficient = numbers(log_entropy_coefficient.val())[0].exp();
        let mut memory = Memory(batch.memory.0.clone().map(Tensor::from_inner));
        let embedded = policy.embedding.forward(batch.inputs.clone().tracked(), &mut memory);
        let (action, log_density) = policy.actor.sample(embedded.clone().detach(), random);
        let (embedded, entropy_cost) =
            (batch.now(&embedded), log_density.clone() * entropy_coefficient);

        let wanted = self.soft_returns(batch, [&action, &entropy_cost], settings);
        let taken = batch.column(|step| Some(step.outcome?.action));
        let [one, other] =
            critics.values(embedded.clone(), taken).map(|it| (it - wanted.clone()).square());
        let critic = batch.mean(one + other);

        let value =
            critics.clone().no_grad().least_value(embedded.clone().detach(), batch.now(&action));
        let actor = batch.mean(batch.now(&entropy_cost) - value);
        let shortfall = batch.now(&log_density).detach() + TARGET_ENTROPY;
        let coefficient = batch.mean(log_entropy_coefficient.val().neg() * shortfall);

        let imitation = settings.has(Part::Teacher).then(|| self.imitation_loss(batch, embedded));
        let report = |loss: Option<&Tensor<1>>| loss.map_or(0.0, |it| numbers(it.clone())[0]);
        let [critic_loss, imitation_loss] = [Some(&critic), imitation.as_ref()].map(report);
        let weighted = imitation.map(|it| it * settings.imitation_weight);
        let total = weighted.into_iter().fold(critic + actor + coefficient, |sum, it| sum + it);
        (total, Losses { critic: critic_loss, imitation: imitation_loss, entropy_coefficient })
    }

    /// What the critics should say: the reward, and the discounted soft value of the next step.
    fn soft_returns(
        &self,
        batch: &Batch,
        drawn: [&Tensor<2>; 2],
        settings: &Settings,
    ) -> Tensor<2> {
        let [action, entropy_cost] = drawn.map(|it| batch.next(it).inner());
        let embedded =
            self.target.embedding.forward(batch.inputs.clone(), &mut batch.memory.clone());
        let value = self.target.critics.least_value(batch.next(&embedded), action) - entropy_cost;
        let goes_on = batch.column(|step| Some([f32::from(!step.outcome?.is_terminal)]));
        let reward = batch.column(|step| Some([step.outcome?.reward]));
        reward * settings.reward_scale + Tensor::from_inner(value) * goes_on * settings.discount
    }

    /// The distance, not its square: of two ways round an obstacle, that takes one and not their mean.
    fn imitation_loss(&self, batch: &Batch, embedded: Tensor<2>) -> Tensor<1> {
        let error = self.model.policy.actor.likeliest(embedded) - batch.column(|step| step.advice);
        let distance = (error.square().sum_dim(1) + NEAR_ADVICE).sqrt();
        (distance * batch.column(|step| step.advice.map(|_| [1.0]))).mean()
    }
}
