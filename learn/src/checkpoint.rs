//! Policies and whole runs as safetensors files. Each holds its settings, and is written atomically.

use std::collections::HashMap;
use std::path::Path;

use anyhow::{Context, Result, anyhow, ensure};
use burn::prelude::*;
use burn::tensor::Bytes;
use navbake::Output;
use safetensors::tensor::TensorView;
use safetensors::{Dtype, SafeTensors};

use crate::curve::Point;
use crate::network::{Model, Policy};
use crate::sac::Learner;
use crate::settings::Settings;
use crate::weights::{self, Weights};

/// Adam's moments are stored as the bytes that burn makes of them.
const OPTIMIZER: &str = "optimizer";

/// All that it takes to go on training, but for the replay buffer.
pub struct Checkpoint {
    pub settings: Settings,
    pub learner: Learner,
    pub curve: Vec<Point>,
}

impl Checkpoint {
    pub fn new(settings: Settings) -> Self {
        Self { learner: Learner::new(&settings), settings, curve: Vec::new() }
    }

    pub fn open(path: &Path) -> Result<Self> {
        let open = || {
            let file = Contents::read(path)?;
            let mut run = Self::new(file.settings()?);
            run.curve = serde_json::from_str(file.text("curve")?)?;
            let Learner { model, target, optimizer } = run.learner;
            run.learner = Learner {
                model: weights::load(model, "model", &file.weights)?,
                target: weights::load(target, "target", &file.weights)?,
                optimizer: optimizer.from_bytes(Bytes::from_bytes_vec(file.optimizer))?,
            };
            anyhow::Ok(run)
        };
        open().with_context(|| format!("cannot resume from {}", path.display()))
    }
}

pub fn save_run(
    output: &Output,
    settings: &Settings,
    learner: &Learner,
    curve: &[Point],
) -> Result<()> {
    let mut file = Contents::new(settings, weights::of(&learner.model, "model"))?;
    file.weights.extend(weights::of(&learner.target, "target"));
    file.optimizer = learner.optimizer.into_bytes()?.to_vec();
    file.texts.insert("curve".to_owned(), serde_json::to_string(curve)?);
    file.write(output)
}

pub fn save_policy(output: &Output, settings: &Settings, policy: &Policy) -> Result<()> {
    Contents::new(settings, weights::of(policy, "model.policy"))?.write(output)
}

/// From a policy's own file, or a checkpoint.
pub fn open_policy(path: &Path) -> Result<(Settings, Policy)> {
    let open = || {
        let file = Contents::read(path)?;
        let settings = file.settings()?;
        let untrained = Model::new(&settings, &Device::flex()).policy;
        anyhow::Ok((settings, weights::load(untrained, "model.policy", &file.weights)?))
    };
    open().with_context(|| format!("cannot use the policy {}", path.display()))
}

struct Contents {
    weights: Weights,
    optimizer: Vec<u8>,
    texts: HashMap<String, String>,
}

impl Contents {
    fn new(settings: &Settings, weights: Weights) -> Result<Self> {
        let texts = HashMap::from([("settings".to_owned(), toml::to_string(settings)?)]);
        Ok(Self { weights, optimizer: Vec::new(), texts })
    }

    fn text(&self, key: &str) -> Result<&str> {
        Ok(self.texts.get(key).ok_or_else(|| anyhow!("its metadata has no `{key}`"))?)
    }

    fn settings(&self) -> Result<Settings> {
        Settings::parse(self.text("settings")?)
    }

    fn write(self, output: &Output) -> Result<()> {
        let stored = self.weights.into_iter().map(|(name, (shape, values))| {
            (name, Dtype::F32, shape, values.into_iter().flat_map(f32::to_le_bytes).collect())
        });
        let optimizer = Some(self.optimizer).filter(|bytes| !bytes.is_empty());
        let optimizer = optimizer.map(|it| (OPTIMIZER.to_owned(), Dtype::U8, vec![it.len()], it));
        let tensors: Vec<_> = stored.chain(optimizer).collect();
        let views = tensors.iter().map(|(name, kind, shape, bytes)| {
            Ok((name, TensorView::new(*kind, shape.clone(), bytes)?))
        });
        let views = views.collect::<Result<Vec<_>>>()?;
        Ok(output.write(&safetensors::serialize(views, Some(self.texts))?)?)
    }

    fn read(path: &Path) -> Result<Self> {
        let bytes = std::fs::read(path)?;
        let (_, header) =
            SafeTensors::read_metadata(&bytes).context("it is no safetensors file")?;
        let (weights, optimizer) = Default::default();
        let mut file =
            Self { weights, optimizer, texts: header.metadata().clone().unwrap_or_default() };
        for (name, tensor) in SafeTensors::deserialize(&bytes)?.iter() {
            if name == OPTIMIZER {
                file.optimizer = tensor.data().to_vec();
                continue;
            }
            let words = tensor.data().as_chunks().0.iter();
            let values: Vec<f32> = words.copied().map(f32::from_le_bytes).collect();
            let is_sound = tensor.dtype() == Dtype::F32 && values.iter().all(|it| it.is_finite());
            ensure!(is_sound, "its tensor {name:?} does not hold finite 32-bit floats");
            file.weights.insert(name.to_owned(), (tensor.shape().to_vec(), values));
        }
        Ok(file)
    }
}
