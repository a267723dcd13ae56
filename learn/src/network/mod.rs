//! The networks: an embedding of what is sensed, an actor and twin critics.

mod convolution;
mod embedding;
mod heads;
mod layers;
mod lstm;

use burn::module::Param;
use burn::prelude::*;

pub use self::embedding::{Embedding, Inputs};
pub use self::heads::{Actor, Critics};
use self::layers::Builder;
pub use self::layers::matrix;
pub use self::lstm::Memory;
use crate::features::{CONTROLS, Controls, Features};
use crate::settings::Settings;

/// All that it takes to navigate.
#[derive(Module, Debug)]
pub struct Policy {
    pub embedding: Embedding,
    pub actor: Actor,
}

/// All that gradients train.
#[derive(Module, Debug)]
pub struct Model {
    pub policy: Policy,
    pub critics: Critics,
    pub log_entropy_coefficient: Param<Tensor<2>>,
}

impl Model {
    /// Untrained, and the same for the same settings.
    pub fn new(settings: &Settings, device: &Device) -> Self {
        let mut builder = Builder::new(settings.seed, device);
        let embedding = Embedding::new(settings, &mut builder);
        let actor = Actor::new(embedding.width(), settings.head_width, &mut builder);
        let critics = Critics::new(embedding.width(), settings.head_width, &mut builder);
        let first = vec![settings.entropy_coefficient.ln() as f32];
        let log_entropy_coefficient = builder.parameter(first, [1, 1]);
        Self { policy: Policy { embedding, actor }, critics, log_entropy_coefficient }
    }
}

impl Policy {
    /// An action for each of some characters, whose `memory` it moves on. With no `random`, it is the
    /// likeliest one.
    pub fn act(
        &self,
        seen: &[&Features],
        memory: &mut Memory,
        random: Option<&mut fastrand::Rng>,
    ) -> Vec<Controls> {
        let embedded = self.embedding.forward(self.embedding.inputs(seen), memory);
        let actions = match random {
            Some(random) => self.actor.sample(embedded, random).0,
            None => self.actor.likeliest(embedded),
        };
        numbers(actions).as_chunks::<CONTROLS>().0.to_vec()
    }
}

pub fn numbers<const D: usize>(tensor: Tensor<D>) -> Vec<f32> {
    tensor.into_data().iter().collect()
}
