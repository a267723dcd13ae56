//! From the senses to the embedding that the actor and the critics share.

use burn::prelude::*;

use super::convolution::Convolutions;
use super::layers::{Builder, Stack, matrix};
use super::lstm::{Lstm, Memory};
use crate::features::{Features, MOTION_NUMBERS, POSITION_NUMBERS};
use crate::settings::{Part, Settings};

#[derive(Module, Debug)]
pub struct Embedding {
    occupancy: Option<Convolutions>,
    depth: Option<Convolutions>,
    positions: Option<Stack>,
    trunk: Stack,
    lstm: Option<Lstm>,
}

/// A row for each observation.
#[derive(Clone)]
pub struct Inputs {
    occupancy: Option<Tensor<2>>,
    depth: Option<Tensor<2>>,
    positions: Option<Tensor<2>>,
    motion: Tensor<2>,
    goes_on: Tensor<2>,
}

impl Inputs {
    /// For a network that is being trained.
    pub fn tracked(self) -> Self {
        let [occupancy, depth, positions] =
            [self.occupancy, self.depth, self.positions].map(|it| it.map(Tensor::from_inner));
        let [motion, goes_on] = [self.motion, self.goes_on].map(Tensor::from_inner);
        Self { occupancy, depth, positions, motion, goes_on }
    }
}

impl Embedding {
    pub fn new(settings: &Settings, builder: &mut Builder) -> Self {
        let (senses, width) = (settings.rules().senses, settings.width);
        let mut convolutions = |part, shape: &[usize]| {
            settings.has(part).then(|| Convolutions::new(shape, settings.channels, builder))
        };
        let occupancy = convolutions(Part::Occupancy, &senses.cells);
        let depth = convolutions(Part::Depth, &senses.rays);
        let half = width.div_ceil(2);
        let positions =
            settings.has(Part::Positions).then(|| builder.stack(&[POSITION_NUMBERS, half, half]));
        let sensed = occupancy.iter().chain(&depth).map(Convolutions::width);
        let joined =
            MOTION_NUMBERS + sensed.chain(positions.iter().map(Stack::width)).sum::<usize>();
        let trunk = builder.stack(&[joined, width, width]);
        let lstm = settings.has(Part::Lstm).then(|| Lstm::new(width, settings.lstm_width, builder));
        Self { occupancy, depth, positions, trunk, lstm }
    }

    pub fn width(&self) -> usize {
        self.trunk.width() + self.lstm.as_ref().map_or(0, Lstm::width)
    }

    pub fn empty_memory(&self, characters: usize) -> Memory {
        Memory(
            self.lstm.as_ref().map(|it| matrix(vec![0.0; characters * 2 * it.width()], characters)),
        )
    }

    pub fn inputs(&self, seen: &[&Features]) -> Inputs {
        let rows = |of: fn(&Features) -> &[f32]| {
            matrix(seen.iter().map(|it| of(it)).collect::<Vec<_>>().concat(), seen.len())
        };
        Inputs {
            occupancy: self.occupancy.as_ref().map(|it| it.input(seen, |it, cell| it.cell(cell))),
            depth: self.depth.as_ref().map(|it| it.input(seen, |it, ray| it.nearness[ray])),
            positions: self.positions.as_ref().map(|_| rows(|it| &it.positions)),
            motion: rows(|it| &it.motion),
            goes_on: matrix(seen.iter().map(|it| f32::from(!it.is_first)).collect(), seen.len()),
        }
    }

    /// The rows may be those of several steps, one after the other. The LSTM's input goes on beside
    /// its output, so that a small one is no bottleneck.
    pub fn forward(&self, inputs: Inputs, memory: &mut Memory) -> Tensor<2> {
        let parts = [
            self.occupancy.as_ref().zip(inputs.occupancy).map(|(it, input)| it.forward(input)),
            self.depth.as_ref().zip(inputs.depth).map(|(it, input)| it.forward(input)),
            self.positions.as_ref().zip(inputs.positions).map(|(it, input)| it.forward(input)),
            Some(inputs.motion),
        ];
        let present = self.trunk.forward(Tensor::cat(parts.into_iter().flatten().collect(), 1));
        let Some((lstm, memory)) = self.lstm.as_ref().zip(memory.0.as_mut()) else {
            return present;
        };
        let past = lstm.forward(present.clone(), inputs.goes_on, memory);
        Tensor::cat(vec![present, past], 1)
    }
}
