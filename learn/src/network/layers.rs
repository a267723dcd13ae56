//! Linear layers with seeded weights.

use burn::module::{Param, ParamId};
use burn::nn::Linear;
use burn::prelude::*;
use burn::tensor::activation::relu;
use fastrand::Rng;

/// Makes parameters from a seed of its own, and numbers them in order. So an optimizer's saved state,
/// which goes by those numbers, fits the same model in a later run.
pub struct Builder<'a> {
    random: Rng,
    device: &'a Device,
    count: u64,
}

impl<'a> Builder<'a> {
    pub fn new(seed: u64, device: &'a Device) -> Self {
        Self { random: Rng::with_seed(seed), device, count: 0 }
    }

    pub fn parameter<const D: usize>(
        &mut self,
        values: Vec<f32>,
        shape: [usize; D],
    ) -> Param<Tensor<D>> {
        self.count += 1;
        let tensor = Tensor::from_data(TensorData::new(values, shape), self.device);
        let tensor = if self.device.is_autodiff() { tensor.require_grad() } else { tensor };
        Param::initialized(ParamId::from(self.count), tensor)
    }

    /// He's uniform weights, times `gain`.
    pub fn linear(&mut self, [inputs, outputs]: [usize; 2], gain: f32) -> Linear {
        let limit = gain * (6.0 / inputs as f32).sqrt();
        let weights =
            (0..inputs * outputs).map(|_| limit * (2.0 * self.random.f32() - 1.0)).collect();
        let weight = self.parameter(weights, [inputs, outputs]);
        Linear { weight, bias: Some(self.parameter(vec![0.0; outputs], [outputs])) }
    }

    pub fn stack(&mut self, widths: &[usize]) -> Stack {
        Stack {
            layers: widths.windows(2).map(|pair| self.linear([pair[0], pair[1]], 1.0)).collect(),
        }
    }
}

/// Linear layers, each with a rectifier.
#[derive(Module, Debug)]
pub struct Stack {
    layers: Vec<Linear>,
}

impl Stack {
    pub fn forward(&self, input: Tensor<2>) -> Tensor<2> {
        self.layers.iter().fold(input, |values, layer| relu(layer.forward(values)))
    }

    pub fn width(&self) -> usize {
        self.layers.last().map_or(0, |layer| layer.weight.dims()[1])
    }
}

/// Values that are given row by row, on the CPU and with no gradient.
pub fn matrix(values: Vec<f32>, rows: usize) -> Tensor<2> {
    let shape = [rows, values.len() / rows];
    Tensor::from_data(TensorData::new(values, shape), &Device::flex())
}
