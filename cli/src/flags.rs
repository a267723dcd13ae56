//! Settings as flags, which beat the settings file.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow};
use clap::builder::{PathBufValueParser, TypedValueParser};
use navbake::model::{Agent, DVec3, Keep, Shape, Space, UpAxis, Winding};
use navbake::{LevelSettings, ProbeSettings, Settings, SettingsError};

use crate::agent_parameters::AgentParameters;

#[derive(clap::Args)]
pub struct SettingsFlags {
    #[command(flatten, next_help_heading = "Level")]
    level: LevelFlags,
    #[command(flatten, next_help_heading = "Grid")]
    grid: GridFlags,
    #[command(flatten, next_help_heading = "Agent (for every agent; metres and seconds)")]
    agent: AgentFlags,
    #[command(flatten, next_help_heading = "Pruning")]
    probes: ProbeFlags,
    /// Add a probe at each object with such a name; * and ? are wildcards
    #[arg(long = "probe-object", alias = "probe-objects", value_name = "PATTERN")]
    probe_objects: Vec<String>,
    /// Keep the floor inside solids, even if nothing leads into it
    #[arg(long)]
    keep_buried: bool,
    /// Leave out an agent that can stand nowhere, with a warning, and bake the others
    #[arg(long)]
    skip_empty_agents: bool,
}

/// Accepts the names that the settings file does, and lists them in help and completions.
macro_rules! one_of {
    ($type:ty: $($name:literal),+) => {
        clap::builder::TypedValueParser::try_map(
            clap::builder::PossibleValuesParser::new([$($name),+]),
            |name| serde_json::from_value::<$type>(name.to_lowercase().into()),
        )
    };
}

#[derive(clap::Args)]
struct LevelFlags {
    /// The axis that points up [default: y]
    #[arg(long, value_name = "AXIS", ignore_case = true, value_parser = one_of!(UpAxis: "y", "z"))]
    up: Option<UpAxis>,
    /// Metres in one of the level's units [default: 1]
    #[arg(long, value_name = "M")]
    scale: Option<f64>,
    /// The order of a face's corners, seen from outside [default: ccw]
    #[arg(long, value_name = "ORDER", value_parser = one_of!(Winding: "ccw", "cw", "both"))]
    winding: Option<Winding>,
    /// Read only the objects with such a name; * and ? are wildcards
    #[arg(long, value_name = "PATTERN")]
    include: Vec<String>,
    /// Leave out the objects with such a name
    #[arg(long, value_name = "PATTERN")]
    exclude: Vec<String>,
    /// In a Tiled map, the layer, class or property that makes tiles solid
    #[arg(long, value_name = "PATTERN")]
    solid: Vec<String>,
    /// The same for one-way platforms
    #[arg(long, value_name = "PATTERN")]
    one_way: Vec<String>,
    /// Bake only the box between two corners
    #[arg(long, value_name = "X,Y,Z,X,Y,Z", allow_hyphen_values = true, value_parser = corners)]
    bounds: Option<[DVec3; 2]>,
}

#[derive(clap::Args)]
struct GridFlags {
    /// Metres between sampled columns [default: 0.2]
    #[arg(long, value_name = "M")]
    cell_size: Option<f64>,
    /// How closely the mesh follows the ground, in metres [default: 0.1]
    #[arg(long, value_name = "M")]
    cell_height: Option<f64>,
    /// Store the mesh in squares of this many metres, which a game loads one by one
    #[arg(long, value_name = "METRES")]
    chunk_size: Option<f64>,
}

#[derive(clap::Args)]
struct AgentFlags {
    /// Names the layer [default: default]
    #[arg(long)]
    name: Option<String>,
    #[command(flatten)]
    parameters: AgentParameters,
    /// The body's outline [default: capsule, if it is high enough]
    #[arg(long, value_parser = one_of!(Shape: "capsule", "cylinder"))]
    shape: Option<Shape>,
    /// What is baked for it [default: mesh]
    #[arg(long, value_parser = one_of!(Space: "mesh", "grid", "volume", "side"))]
    space: Option<Space>,
    /// From one vertex of a grid to the next [default: 1]
    #[arg(long, value_name = "M")]
    spacing: Option<f64>,
    /// The edges at a vertex of a grid [default: 8]
    #[arg(long, value_name = "4|8", alias = "neighbours")]
    neighbors: Option<u32>,
}

#[derive(clap::Args)]
pub struct ProbeFlags {
    /// Keep only what can be reached from here; may be repeated
    #[arg(long = "probe", alias = "probes", value_name = "X,Y,Z")]
    #[arg(allow_hyphen_values = true, value_parser = point)]
    probes: Vec<DVec3>,
    /// With round-trip, keep only what can also be left again [default: reachable]
    #[arg(long, value_parser = one_of!(Keep: "reachable", "round-trip"))]
    keep: Option<Keep>,
    /// Remove islands of fewer square metres than this, unless a route needs them [default: 1]
    #[arg(long, value_name = "M2")]
    min_island_area: Option<f64>,
}

/// Copies the flags that were given into the fields of the same names.
macro_rules! copy_given {
    ($flags:expr => $settings:expr; $($field:ident),+) => {
        $(if let Some(value) = &$flags.$field {
            $settings.$field.clone_from(value);
        })+
    };
}

fn replace_if_given<T: Clone>(setting: &mut Vec<T>, flag: &[T]) {
    if !flag.is_empty() {
        *setting = flag.to_vec();
    }
}

impl SettingsFlags {
    pub fn apply(&self, settings: &mut Settings) {
        self.level.apply(&mut settings.level);
        copy_given!(self.grid => settings.grid; cell_size, cell_height);
        settings.grid.chunk_size = self.grid.chunk_size.or(settings.grid.chunk_size);
        settings.agents.iter_mut().for_each(|agent| self.agent.apply(agent));
        self.probes.apply(&mut settings.prune);
        settings.prune.keep_buried |= self.keep_buried;
        settings.prune.skip_empty_agents |= self.skip_empty_agents;
        replace_if_given(&mut settings.prune.probe_objects, &self.probe_objects);
    }
}

impl LevelFlags {
    fn apply(&self, level: &mut LevelSettings) {
        copy_given!(self => level; up, scale, winding);
        replace_if_given(&mut level.include, &self.include);
        replace_if_given(&mut level.exclude, &self.exclude);
        replace_if_given(&mut level.solid, &self.solid);
        replace_if_given(&mut level.one_way, &self.one_way);
        level.bounds = self.bounds.or(level.bounds);
    }
}

impl AgentFlags {
    fn apply(&self, agent: &mut Agent) {
        copy_given!(self => agent; name, space, spacing, neighbors);
        agent.shape = self.shape.or(agent.shape);
        self.parameters.apply(agent);
    }
}

impl ProbeFlags {
    pub fn apply(&self, prune: &mut ProbeSettings) {
        replace_if_given(&mut prune.probes, &self.probes);
        copy_given!(self => prune; keep, min_island_area);
    }
}

/// Judges settings that flags have changed, and names the flag where the file is not at fault.
pub fn validate(settings: &Settings) -> Result<()> {
    settings.validate().map_err(|error| match &error {
        SettingsError::Invalid { key, location: None, .. } => match key.split_once('.') {
            Some(("level" | "grid" | "agent" | "prune", name)) if name != "files" => {
                anyhow!("{error}\nset it with --{}", name.replace('_', "-"))
            }
            _ => error.into(),
        },
        _ => error.into(),
    })
}

/// Lets one `--probe` take several points. clap cannot, where a value may begin with a minus sign.
pub fn repeat_probe_flag(arguments: impl Iterator<Item = OsString>) -> Vec<OsString> {
    let mut repeated: Vec<OsString> = Vec::new();
    for argument in arguments {
        let follows_probe = matches!(&repeated[..], [.., flag, _] if flag == "--probe")
            || repeated.last().is_some_and(|last| last.as_encoded_bytes().starts_with(b"--probe="));
        if follows_probe && argument.to_str().is_some_and(|text| point(text).is_ok()) {
            repeated.push("--probe".into());
        }
        repeated.push(argument);
    }
    repeated
}

/// A nav file's path. Elsewhere `-` is standard output, so it is not taken for a name.
pub fn nav_output() -> impl TypedValueParser<Value = PathBuf> {
    PathBufValueParser::new().try_map(|path| {
        if path == Path::new("-") { Err("standard output is for the report") } else { Ok(path) }
    })
}

pub fn point(text: &str) -> Result<DVec3, &'static str> {
    numbers(text)
        .map(DVec3::from)
        .ok_or("expected three numbers with commas between, as in -3,0,1.5")
}

pub fn corners(text: &str) -> Result<[DVec3; 2], &'static str> {
    let all: [f64; 6] = numbers(text).ok_or("expected six numbers with commas between")?;
    Ok([DVec3::from_slice(&all), DVec3::from_slice(&all[3..])])
}

fn numbers<const N: usize>(text: &str) -> Option<[f64; N]> {
    let finite = |word: &str| word.trim().parse().ok().filter(|number: &f64| number.is_finite());
    text.split(',').map(finite).collect::<Option<Vec<f64>>>()?.try_into().ok()
}
