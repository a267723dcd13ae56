//! The actor, a Gaussian squashed by tanh, and the twin critics.

use std::f32::consts::TAU;

use burn::nn::Linear;
use burn::prelude::*;
use fastrand::Rng;

use super::layers::{Builder, Stack, matrix};
use crate::features::CONTROLS;

/// The middle of the range of the logarithm of the standard deviation, and half its width.
const LOG_DEVIATION: [f32; 2] = [-1.5, 2.5];

/// Keeps the logarithm of a saturated tanh's slope finite.
const LEAST_SLOPE: f32 = 1e-6;

/// Two hidden layers, and an output that starts near 0.
#[derive(Module, Debug)]
struct Head {
    hidden: Stack,
    output: Linear,
}

impl Head {
    fn new([inputs, width, outputs]: [usize; 3], builder: &mut Builder) -> Self {
        let hidden = builder.stack(&[inputs, width, width]);
        Self { hidden, output: builder.linear([width, outputs], 0.05) }
    }

    fn forward(&self, input: Tensor<2>) -> Tensor<2> {
        self.output.forward(self.hidden.forward(input))
    }
}

#[derive(Module, Debug)]
pub struct Actor {
    head: Head,
}

impl Actor {
    pub fn new(inputs: usize, width: usize, builder: &mut Builder) -> Self {
        Self { head: Head::new([inputs, width, 2 * CONTROLS], builder) }
    }

    pub fn likeliest(&self, embedded: Tensor<2>) -> Tensor<2> {
        self.head.forward(embedded).narrow(1, 0, CONTROLS).tanh()
    }

    /// An action for each row, by the reparameterization trick, and the logarithm of its density.
    pub fn sample(&self, embedded: Tensor<2>, random: &mut Rng) -> (Tensor<2>, Tensor<2>) {
        let (rows, is_tracked) = (embedded.dims()[0], embedded.device().is_autodiff());
        let noise = matrix((0..rows * CONTROLS).map(|_| normal(random)).collect(), rows);
        let noise = if is_tracked { Tensor::from_inner(noise) } else { noise };
        let output = self.head.forward(embedded);
        let [mean, spread] = [0, CONTROLS].map(|first| output.clone().narrow(1, first, CONTROLS));
        let log_deviation = spread.tanh() * LOG_DEVIATION[1] + LOG_DEVIATION[0];
        let action = (mean + log_deviation.clone().exp() * noise.clone()).tanh();
        let slope = action.clone().square().neg() + (1.0 + LEAST_SLOPE);
        let log_density = (noise.square() + TAU.ln()) * -0.5 - log_deviation - slope.log();
        (action, log_density.sum_dim(1))
    }
}

/// The Box-Muller transform.
fn normal(random: &mut Rng) -> f32 {
    (-2.0 * (1.0 - random.f32()).ln()).sqrt() * (TAU * random.f32()).cos()
}

#[derive(Module, Debug)]
pub struct Critics {
    twins: [Head; 2],
}

impl Critics {
    pub fn new(inputs: usize, width: usize, builder: &mut Builder) -> Self {
        Self { twins: [(); 2].map(|()| Head::new([inputs + CONTROLS, width, 1], builder)) }
    }

    pub fn values(&self, embedded: Tensor<2>, action: Tensor<2>) -> [Tensor<2>; 2] {
        let input = Tensor::cat(vec![embedded, action], 1);
        self.twins.each_ref().map(|twin| twin.forward(input.clone()))
    }

    pub fn least_value(&self, embedded: Tensor<2>, action: Tensor<2>) -> Tensor<2> {
        let [one, other] = self.values(embedded, action);
        one.min_pair(other)
    }
}
