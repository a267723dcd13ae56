//! One machine's share of a bake.
//!
//! A share is a stripe of the level, with about as many faces as the others. Links need the mesh
//! around them, so a share also meshes a margin. It cannot know all that the whole mesh decides,
//! such as whether two islands join far away; but what it stores is named by what it saw, so at
//! worst the last bake does not find it and does that part itself.

use std::ops::Range;
use std::str::FromStr;

use navbake_level::Level;
use navbake_model::{Agent, Layer, Space};

use crate::ground::{Ground, Index};
use crate::window;
use crate::{BakeError, Cache, Progress, Settings, Stage, framing, linking, walk_mesh};

/// About this many faces are looked at to place the stripes.
const SAMPLES: usize = 10_000;

/// One of several equal shares, written `I/N` and counted from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shard {
    number: u32,
    count: u32,
}

/// Text that names no shard.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("must be I/N with I from 1 to N, such as 2/4")]
#[non_exhaustive]
pub struct BadShard;

/// Puts one share of a bake into a cache, for [`bake_cached`](crate::bake_cached) to assemble.
/// Flight volumes and side-view maps are not cached, and are left to that.
pub fn bake_shard(
    level: &Level,
    settings: &Settings,
    cache: &Cache,
    shard: Shard,
    progress: Progress,
) -> Result<(), BakeError> {
    let (level, settings) = framing::agreed(level, settings)?;
    let (level, settings) = (&*level, &*settings);
    let index = Index::new();
    let ground = Ground::new(level, settings, &index, progress).with_cache(Some(cache));
    let walks = |agent: &&Agent| {
        level.tiles().is_none() && matches!(agent.space, Space::Mesh | Space::Grid)
    };
    let has_links = |agent: &Agent| settings.with_links && agent.space == Space::Mesh;
    let mut agents: Vec<Agent> = settings.agents.iter().filter(walks).cloned().collect();
    agents
        .iter_mut()
        .filter(|agent| agent.space == Space::Grid)
        .for_each(|it| it.crouch_height = 0.0);
    let linked = agents.iter().filter(|agent| has_links(agent));
    let margin_m = linked.map(navbake_links::influence_m).fold(0.0, f64::max);
    let own = shard.stripe(level);
    let [low, high] = window::EVERYWHERE;
    let is_near =
        window::within([low.with_y(own.start - margin_m), high.with_y(own.end + margin_m)]);
    let meshes = progress
        .stage(Stage::WalkMesh, || walk_mesh::build(&ground, &agents, &is_near, progress))?;
    progress.stage(Stage::Links, || {
        for (agent, walk) in agents.into_iter().zip(meshes).filter(|(agent, _)| has_links(agent)) {
            let layer = Layer::new(agent, walk.mesh, Vec::new());
            linking::cache_stripe(&ground, &layer, own.clone(), progress);
        }
        let (used, failure) = cache.finish();
        progress.cached(used);
        failure.map_or(Ok(()), Err)
    })?;
    progress.go_on()
}

impl Shard {
    /// Share `number` of `count`, counted from 1.
    pub fn new(number: u32, count: u32) -> Result<Self, BadShard> {
        (1..=count).contains(&number).then_some(Self { number, count }).ok_or(BadShard)
    }

    /// Its share of so many things.
    pub(crate) fn among(self, count: usize) -> Range<usize> {
        let edge =
            |number: u32| (count as u64 * u64::from(number) / u64::from(self.count)) as usize;
        edge(self.number - 1)..edge(self.number)
    }

    /// The share's stretch of bake space's Z axis, in metres. The outer ones have no end.
    fn stripe(self, level: &Level) -> Range<f64> {
        let sampled = level.triangles().step_by(level.triangle_count() / SAMPLES + 1);
        let mut places: Vec<f64> = sampled.map(|[a, b, c]| (a.z + b.z + c.z) / 3.0).collect();
        places.sort_by(f64::total_cmp);
        let edge = |number: u32| match number {
            0 => f64::NEG_INFINITY,
            _ => *places
                .get((places.len() as u64 * u64::from(number) / u64::from(self.count)) as usize)
                .unwrap_or(&f64::INFINITY),
        };
        edge(self.number - 1)..edge(self.number)
    }
}

impl FromStr for Shard {
    type Err = BadShard;

    fn from_str(text: &str) -> Result<Self, BadShard> {
        let (number, count) = text.split_once('/').ok_or(BadShard)?;
        Self::new(number.parse().map_err(|_| BadShard)?, count.parse().map_err(|_| BadShard)?)
    }
}
