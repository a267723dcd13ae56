//! Long short-term memory. Unlike burn's, it is cleared where an episode begins within a sequence.

use burn::nn::Linear;
use burn::prelude::*;
use burn::tensor::activation::sigmoid;

use super::layers::{Builder, matrix};
use super::numbers;

/// A row for each character: the output, and then the cell state. `None` with no LSTM.
#[derive(Clone, Debug)]
pub struct Memory(pub Option<Tensor<2>>);

impl Memory {
    pub fn from_rows<'a>(rows: impl ExactSizeIterator<Item = &'a [f32]>) -> Self {
        let (count, values) = (rows.len(), Vec::from_iter(rows.flatten().copied()));
        Self((!values.is_empty()).then(|| matrix(values, count)))
    }

    pub fn rows(&self, count: usize) -> Vec<Box<[f32]>> {
        let values = self.0.clone().map(numbers).unwrap_or_default();
        let width = values.len() / count;
        (0..count).map(|row| values[row * width..][..width].into()).collect()
    }
}

#[derive(Module, Debug)]
pub struct Lstm {
    /// To the input, forget and output gates, and the new content.
    from_input: Linear,
    from_output: Linear,
}

impl Lstm {
    pub fn new(inputs: usize, width: usize, builder: &mut Builder) -> Self {
        let [from_input, from_output] =
            [inputs, width].map(|it| builder.linear([it, 4 * width], 0.4));
        Self { from_input, from_output }
    }

    pub fn width(&self) -> usize {
        self.from_output.weight.dims()[0]
    }

    /// `input` has the rows of one step after those of the other, and `goes_on` is 0 for each row that
    /// begins an episode.
    pub fn forward(
        &self,
        input: Tensor<2>,
        goes_on: Tensor<2>,
        memory: &mut Tensor<2>,
    ) -> Tensor<2> {
        let (characters, width) = (memory.dims()[0], self.width());
        let steps = self.from_input.forward(input).split(characters, 0);
        let step = |(from_input, goes_on): (Tensor<2>, Tensor<2>)| {
            let kept = memory.clone() * goes_on;
            let part = |of: &Tensor<2>, index: usize| of.clone().narrow(1, index * width, width);
            let sums = from_input + self.from_output.forward(part(&kept, 0));
            let gates = sigmoid(sums.clone().narrow(1, 0, 3 * width));
            let cell = part(&gates, 0) * part(&sums, 3).tanh() + part(&gates, 1) * part(&kept, 1);
            let output = part(&gates, 2) * cell.clone().tanh();
            *memory = Tensor::cat(vec![output.clone(), cell], 1);
            output
        };
        Tensor::cat(steps.into_iter().zip(goes_on.split(characters, 0)).map(step).collect(), 0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_remembers_within_an_episode_and_not_across() {
        let lstm = Lstm::new(1, 3, &mut Builder::new(1, &Device::flex()));
        let last_output = |first_input: f32, goes_on: f32| {
            let (input, goes_on) =
                (matrix(vec![first_input, 0.5], 2), matrix(vec![0.0, goes_on], 2));
            numbers(lstm.forward(input, goes_on, &mut matrix(vec![1.0; 6], 1)))[3..].to_vec()
        };
        assert_ne!(last_output(1.0, 1.0), last_output(-1.0, 1.0));
        assert_eq!(last_output(1.0, 0.0), last_output(-1.0, 0.0));
    }
}
