//! Convolutions in any number of dimensions, as matrix products of patches (im2col). On grids as small
//! as the senses', that is ten times as fast as burn's own in three.

use burn::nn::Linear;
use burn::prelude::*;
use burn::tensor::activation::relu;

use super::layers::{Builder, matrix};

/// The side of the kernel and the stride, in cells, of the first layer and the second.
const KERNELS: [[usize; 2]; 2] = [[3, 2], [2, 2]];

/// Two layers over a grid of one channel.
#[derive(Module, Debug)]
pub struct Convolutions {
    layers: [Linear; 2],
    /// The cells under each kernel of the first layer, in the order that the second takes those.
    #[module(skip)]
    cells: std::sync::Arc<[usize]>,
}

impl Convolutions {
    /// The grid's last axis runs fastest.
    pub fn new(shape: &[usize], channels: usize, builder: &mut Builder) -> Self {
        let (first, middle) = patches(shape, KERNELS[0]);
        let (second, _) = patches(&middle, KERNELS[1]);
        let cells = second.concat().into_iter().flat_map(|patch| first[patch].clone()).collect();
        let widths = [[first[0].len(), channels], [second[0].len() * channels, 2 * channels]];
        Self { layers: widths.map(|widths| builder.linear(widths, 1.0)), cells }
    }

    /// The input for some grids, from the value of each of their cells.
    pub fn input<T>(&self, grids: &[T], cell: impl Fn(&T, usize) -> f32) -> Tensor<2> {
        let mut values = Vec::with_capacity(grids.len() * self.cells.len());
        grids.iter().for_each(|grid| values.extend(self.cells.iter().map(|&it| cell(grid, it))));
        matrix(values, grids.len())
    }

    pub fn forward(&self, input: Tensor<2>) -> Tensor<2> {
        let grids = input.dims()[0];
        let convolve = |values: Tensor<2>, layer: &Linear| {
            relu(layer.forward(values.reshape([-1, layer.weight.dims()[0] as i32])))
        };
        self.layers.iter().fold(input, convolve).reshape([grids, self.width()])
    }

    pub fn width(&self) -> usize {
        let through = |count: usize, it: &Linear| count / it.weight.dims()[0] * it.weight.dims()[1];
        self.layers.iter().fold(self.cells.len(), through)
    }
}

/// The cells under each place of a kernel, and the shape of the grid of those places.
fn patches(shape: &[usize], [side, stride]: [usize; 2]) -> (Vec<Vec<usize>>, Vec<usize>) {
    let places: Vec<usize> = shape.iter().map(|cells| (cells - side) / stride + 1).collect();
    let extend = |patches: Vec<Vec<usize>>, (&cells, &places): (&usize, &usize)| {
        let widen = |patch: &[usize], place: usize| {
            let rows = patch.iter().map(|cell| cell * cells + place * stride);
            rows.flat_map(|first| first..first + side).collect()
        };
        patches.iter().flat_map(|patch| (0..places).map(move |it| widen(patch, it))).collect()
    };
    (shape.iter().zip(&places).fold(vec![vec![0]], extend), places)
}

#[cfg(test)]
mod tests {
    use burn::tensor::module::conv3d;
    use burn::tensor::ops::ConvOptions;

    use super::*;
    use crate::network::numbers;

    #[test]
    fn it_agrees_with_the_frameworks_own_convolution() {
        let (device, mut random) = (Device::flex(), fastrand::Rng::with_seed(1));
        let ours = Convolutions::new(&[9, 5, 13], 4, &mut Builder::new(2, &device));
        let grid: Vec<f32> = (0..9 * 5 * 13).map(|_| random.f32()).collect();
        let found = numbers(ours.forward(ours.input(&[&grid], |grid, cell| grid[cell])));

        let convolve = |values: Tensor<5>, (layer, [side, stride]): (&Linear, [usize; 2])| {
            let shape = [side, side, side, values.dims()[1], layer.weight.dims()[1]];
            let kernel = layer.weight.val().reshape(shape).permute([4, 3, 0, 1, 2]);
            relu(conv3d(values, kernel, None, ConvOptions::new([stride; 3], [0; 3], [1; 3], 1)))
        };
        let input = matrix(grid, 1).reshape([1, 1, 9, 5, 13]);
        let wanted = ours.layers.iter().zip(KERNELS).fold(input, convolve);
        let wanted = numbers(wanted.permute([0, 2, 3, 4, 1]));

        assert_eq!((found.len(), wanted.len()), (48, 48));
        assert!(wanted.iter().any(|&it| it > 0.1));
        assert!(found.iter().zip(wanted).all(|(found, wanted)| (found - wanted).abs() < 1e-4));
    }
}
