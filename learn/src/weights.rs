//! A module's parameters as a whole: by name, and blended with another's.

use std::collections::BTreeMap;

use anyhow::{Result, bail};
use burn::module::{ModuleMapper, Param};
use burn::prelude::*;

use crate::network::numbers;

/// Shapes and values, by dotted paths.
pub type Weights = BTreeMap<String, (Vec<usize>, Vec<f32>)>;

/// Goes through every parameter with its path, and may give it other values.
struct Walker<F> {
    path: Vec<String>,
    visit: F,
}

impl<F: FnMut(String, Vec<usize>, Tensor<1>) -> Option<Tensor<1>>> ModuleMapper for Walker<F> {
    fn enter_module(&mut self, name: &str, _: &str) {
        self.path.push(name.to_owned());
    }

    fn exit_module(&mut self, _: &str, _: &str) {
        self.path.pop();
    }

    fn map_float<const D: usize>(&mut self, parameter: Param<Tensor<D>>) -> Param<Tensor<D>> {
        let (shape, is_trained) = (parameter.dims(), parameter.device().is_autodiff());
        let values = if is_trained { parameter.val().inner() } else { parameter.val() };
        let Some(values) = (self.visit)(self.path.join("."), shape.into(), values.reshape([-1]))
        else {
            return parameter;
        };
        let values = values.reshape(shape);
        let values = if is_trained { Tensor::from_inner(values).require_grad() } else { values };
        Param::initialized(parameter.id, values)
    }
}

fn walk<M: Module>(
    module: M,
    root: &str,
    visit: impl FnMut(String, Vec<usize>, Tensor<1>) -> Option<Tensor<1>>,
) -> M {
    module.map(&mut Walker { path: vec![root.to_owned()], visit })
}

/// Every path begins with `root`.
pub fn of(module: &impl Module, root: &str) -> Weights {
    let mut weights = Weights::new();
    walk(module.clone(), root, |path, shape, values| {
        weights.insert(path, (shape, numbers(values)));
        None
    });
    weights
}

pub fn load<M: Module>(module: M, root: &str, weights: &Weights) -> Result<M> {
    let mut missing = None;
    let module = walk(module, root, |path, shape, _| {
        let found = weights.get(&path).filter(|it| it.0 == shape);
        missing = missing.take().or(found.is_none().then_some((path, shape)));
        Some(Tensor::from_data(found?.1.as_slice(), &Device::flex()))
    });
    let Some((path, shape)) = missing else { return Ok(module) };
    bail!("it has no tensor {path} of the shape {shape:?}")
}

/// Polyak averaging: moves each parameter a `fraction` of the way to the other's.
pub fn blend<M: Module>(module: M, other: &M, fraction: f32) -> M {
    let mut others = Vec::new();
    walk(other.clone(), "", |_, _, values| {
        others.push(values);
        None
    });
    let mut others = others.into_iter();
    walk(module, "", |_, _, own| Some(own * (1.0 - fraction) + others.next()? * fraction))
}
