//! What to bake and how: the tables of a settings file.
//!
//! Positions and velocities are in the level's own units and axes. Sizes and abilities are in
//! metres and seconds.

mod area;
mod document;
mod error;
mod expect;
mod links;
mod markers;
mod movers;
mod path;
mod placing;
mod stack;
mod validate;
mod vector;
mod volumes;

use std::path::{Path, PathBuf};

use navbake_links::{LinkRules, TraverseType};
use navbake_model::{Agent, DVec3, Frame, Grid, Keep, Nav, PruneSettings, UpAxis, Winding};
use serde::{Deserialize, Serialize};

pub use self::area::{Area, AreaPrism};
use self::document::Document;
pub use self::error::{Location, SettingsError};
pub(crate) use self::expect::Expectation;
pub use self::links::{AuthoredLink, Pad, PadLaunch, PadPlace};
pub use self::movers::{Door, Lift};
use self::placing::Placing;
use self::stack::Stack;
pub use self::volumes::{Ladder, Teleporter, VolumePlace, Water};

/// Everything that decides what a bake writes, and what `check` asks of it.
#[derive(Clone, Debug, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Settings {
    /// Which files make the level, and how to read them.
    pub level: LevelSettings,
    /// How finely the level is sampled.
    pub grid: Grid,
    /// One layer is baked for each.
    #[serde(rename = "agent")]
    pub agents: Vec<Agent>,
    /// What to leave out of the file.
    pub prune: ProbeSettings,
    /// Limits for [`check`](crate::check).
    #[serde(rename = "check")]
    pub budgets: Budgets,
    /// Whether to bake links, authored ones too, or the walk mesh alone.
    #[serde(skip)]
    pub with_links: bool,
    /// How generated links are thinned and timed.
    pub linking: LinkRules,
    /// Names for links, by their shape. The first that fits counts.
    #[serde(rename = "traverse")]
    pub traverse_types: Vec<TraverseType>,
    /// Jump pads.
    #[serde(rename = "pad", deserialize_with = "document::items")]
    pub pads: Vec<Pad>,
    /// Volumes that move a body elsewhere.
    #[serde(rename = "teleporter", deserialize_with = "document::items")]
    pub teleporters: Vec<Teleporter>,
    /// Volumes that can be climbed.
    #[serde(rename = "ladder", deserialize_with = "document::items")]
    pub ladders: Vec<Ladder>,
    /// Volumes that are waded or swum.
    #[serde(rename = "water", deserialize_with = "document::items")]
    pub waters: Vec<Water>,
    /// Platforms that move.
    #[serde(rename = "lift")]
    pub lifts: Vec<Lift>,
    /// Objects that a game may close.
    #[serde(rename = "door")]
    pub doors: Vec<Door>,
    /// Ground with a cost of its own, or that is not walkable. Where they overlap, the later counts.
    #[serde(rename = "area", deserialize_with = "document::items")]
    pub areas: Vec<Area>,
    /// Links that are placed by hand.
    #[serde(rename = "link")]
    pub authored_links: Vec<AuthoredLink>,
    #[serde(rename = "expect")]
    pub(crate) expectations: Vec<Expectation>,
    #[serde(rename = "path")]
    path_table: path::PathTable,
    #[serde(skip)]
    stack: Stack,
    /// What a level has added, once these settings are [placed](Settings::placed_in) in one that has anything to add.
    #[serde(skip)]
    placing: Option<Placing>,
}

/// The `[level]` table.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(default, deny_unknown_fields, expecting = "a table")]
#[non_exhaustive]
pub struct LevelSettings {
    /// Together they make one level.
    pub files: Vec<PathBuf>,
    /// The axis that points up.
    pub up: UpAxis,
    /// Metres in one unit.
    pub scale: f64,
    /// Which side of a face is outside.
    pub winding: Winding,
    /// Name patterns of the only objects to read; all of them if empty.
    pub include: Vec<String>,
    /// Name patterns of objects to leave out.
    pub exclude: Vec<String>,
    /// Patterns of the layers, classes and properties that make a Tiled map's tiles solid.
    pub solid: Vec<String>,
    /// The same for one-way platforms.
    pub one_way: Vec<String>,
    /// Two opposite corners of the only box to bake.
    #[serde(deserialize_with = "vector::corners")]
    pub bounds: Option<[DVec3; 2]>,
}

/// The `[prune]` table.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(default, deny_unknown_fields, expecting = "a table")]
#[non_exhaustive]
pub struct ProbeSettings {
    /// Places where agents start.
    #[serde(deserialize_with = "vector::list")]
    pub probes: Vec<DVec3>,
    /// Name patterns of objects, such as spawn points, that each add a probe.
    pub probe_objects: Vec<String>,
    /// What to keep, given probes.
    pub keep: Keep,
    /// Islands smaller than this go unless something needs them, in square metres.
    pub min_island_area: f64,
    /// Whether floor that seems to lie inside a solid stays, even if nothing leads into it.
    pub keep_buried: bool,
    /// Whether an agent that can stand nowhere is left out with a warning, and is no error.
    pub skip_empty_agents: bool,
}

/// The `[check]` table.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(default, deny_unknown_fields, expecting = "a table")]
#[non_exhaustive]
pub struct Budgets {
    /// For the whole file.
    pub max_bytes: Option<u64>,
    /// For each layer.
    pub max_polygons: Option<u64>,
    /// For each layer.
    pub max_links: Option<u64>,
}

impl Settings {
    /// Reads a settings file. Values are judged later, by [`Settings::validate`], so that the
    /// caller can override some first.
    pub fn load(path: &Path) -> Result<Self, SettingsError> {
        Self::load_all(&[path])
    }

    /// Like [`Settings::load`], for files that merge, each over those before it. With none, it
    /// gives the defaults.
    pub fn load_all(paths: &[impl AsRef<Path>]) -> Result<Self, SettingsError> {
        let documents = paths.iter().map(|path| Document::read(path.as_ref()));
        Self::from_documents(documents.collect::<Result<_, _>>()?)
    }

    /// Like [`Settings::load`], for text that stands at `path`.
    pub fn parse(text: &str, path: &Path) -> Result<Self, SettingsError> {
        Self::from_documents(vec![Document::new(path, text)])
    }

    /// The settings that a file was baked with, so that its level can be read the same way again.
    /// The file does not know where that level is: `files` says.
    pub fn as_baked(nav: &Nav, files: &[PathBuf]) -> Result<Self, SettingsError> {
        // The markers are found again in the level.
        let (text, _) = placing::split_record(&nav.other_settings);
        let mut settings = Self::parse(&text, Path::new("the settings in the file"))?;
        // Agents are in the text only if they were skipped for having no ground.
        let has_skipped = settings.stated().contains_key("agent");
        let skipped = if has_skipped { std::mem::take(&mut settings.agents) } else { Vec::new() };
        settings.stack = Stack::default();
        settings.level.files = files.to_vec();
        (settings.level.up, settings.level.scale) = (nav.frame.up, nav.frame.scale);
        settings.level.winding = nav.winding;
        settings.grid = nav.grid;
        settings.agents =
            nav.layers.iter().map(|layer| layer.agent.clone()).chain(skipped).collect();
        settings.prune =
            ProbeSettings { keep_buried: settings.prune.keep_buried, ..nav.prune.clone().into() };
        Ok(settings)
    }

    fn from_documents(documents: Vec<Document>) -> Result<Self, SettingsError> {
        let stack = Stack::new(documents)?;
        let settings = stack.settings()?;
        Ok(Self { stack, ..settings })
    }

    /// Refuses impossible values, with the line of the file if that is where they came from.
    pub fn validate(&self) -> Result<(), SettingsError> {
        self.validate_keys("")
    }

    /// The same, for only the keys that begin with `prefix`.
    pub(crate) fn validate_keys(&self, prefix: &str) -> Result<(), SettingsError> {
        let fault = validate::faults(self).into_iter().find(|fault| fault.key.starts_with(prefix));
        let Some(fault) = fault else { return Ok(()) };
        if self.marker_of(&fault.key).is_some() {
            return Err(self.refusal(&fault.key, fault.problem));
        }
        let is_in_file =
            self.stack.settings().is_ok_and(|file| validate::faults(&file).contains(&fault));
        let location = self.locate(&fault.key).filter(|_| is_in_file);
        Err(SettingsError::invalid(&fault.key, fault.problem, location))
    }

    /// The settings file, or the last of several, if these settings began as one.
    pub fn path(&self) -> Option<&Path> {
        self.stack.paths().next_back()
    }

    /// Every settings file that these settings began as.
    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        self.stack.paths()
    }

    /// Only the keys that the files give.
    pub(crate) fn stated(&self) -> &toml::Table {
        self.stack.stated()
    }

    /// The level's units and axes.
    pub fn frame(&self) -> Frame {
        Frame::new(self.level.up, self.level.scale)
    }

    /// The place of each table that is a volume, with the table's key, such as `pad.2`.
    pub(crate) fn volume_places(&self) -> impl Iterator<Item = (String, &VolumePlace)> {
        let pads = self.pads.iter().enumerate().filter_map(|(index, pad)| match &pad.place {
            PadPlace::Volume(place) => Some((format!("pad.{index}"), place)),
            _ => None,
        });
        let gates = self
            .teleporters
            .iter()
            .enumerate()
            .map(|(index, it)| (format!("teleporter.{index}"), &it.place));
        let ladders = self
            .ladders
            .iter()
            .enumerate()
            .map(|(index, it)| (format!("ladder.{index}"), &it.place));
        let waters =
            self.waters.iter().enumerate().map(|(index, it)| (format!("water.{index}"), &it.place));
        pads.chain(gates).chain(ladders).chain(waters)
    }

    /// The pattern of each lift and each door, with the table's key.
    pub(crate) fn mover_patterns(&self) -> impl Iterator<Item = (String, &String)> {
        let lifts =
            self.lifts.iter().enumerate().map(|(index, it)| (format!("lift.{index}"), &it.object));
        let doors =
            self.doors.iter().enumerate().map(|(index, it)| (format!("door.{index}"), &it.object));
        lifts.chain(doors)
    }

    /// Where a key such as `link.2.from` stands in the file; entries count from 0.
    pub(crate) fn locate(&self, key: &str) -> Option<Location> {
        self.stack.locate(key).filter(|_| self.marker_of(key).is_none())
    }

    /// An error about a key, with its line or with the marker that gave it.
    pub(crate) fn refusal(&self, key: &str, problem: String) -> SettingsError {
        match self.marker_of(key) {
            Some((object, key)) => markers::refusal(object, key, &problem),
            None => SettingsError::invalid(key, problem, self.locate(key)),
        }
    }

    /// What shaped the bake but has no field in a [`Nav`](navbake_model::Nav), as TOML.
    pub(crate) fn others_as_text(&self) -> String {
        let mut level = toml::Table::new();
        put(&mut level, "include", &self.level.include);
        put(&mut level, "exclude", &self.level.exclude);
        put(&mut level, "solid", &self.level.solid);
        put(&mut level, "one_way", &self.level.one_way);
        put(&mut level, "bounds", self.level.bounds.as_ref().map_or(&[], |corners| corners));
        let mut root = toml::Table::new();
        if !level.is_empty() {
            root.insert("level".to_owned(), level.into());
        }
        if self.prune.keep_buried {
            root.insert("prune".to_owned(), toml::toml! { keep_buried = true }.into());
        }
        put(&mut root, "area", &self.areas);
        put(&mut root, "pad", &self.pads);
        put(&mut root, "teleporter", &self.teleporters);
        put(&mut root, "ladder", &self.ladders);
        put(&mut root, "water", &self.waters);
        put(&mut root, "lift", &self.lifts);
        put(&mut root, "door", &self.doors);
        self.unplace(&mut root);
        if self.with_links {
            if self.linking != LinkRules::default() {
                root.insert("linking".to_owned(), as_toml(self.linking));
            }
            put(&mut root, "traverse", &self.traverse_types);
            put(&mut root, "link", &self.authored_links);
        }
        root.to_string()
    }
}

impl ProbeSettings {
    /// What pruning needs, with no probes from objects.
    pub fn without_objects(&self) -> PruneSettings {
        let mut pruning = PruneSettings::default();
        pruning.probes.clone_from(&self.probes);
        pruning.keep = self.keep;
        pruning.min_island_area = self.min_island_area;
        pruning
    }
}

fn put<T: Serialize>(table: &mut toml::Table, key: &str, list: &[T]) {
    if !list.is_empty() {
        table.insert(key.to_owned(), as_toml(list));
    }
}

pub(crate) fn as_toml(value: impl Serialize) -> toml::Value {
    toml::Value::try_from(value).expect("settings hold only what TOML can")
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            level: LevelSettings::default(),
            grid: Grid::default(),
            agents: vec![Agent::default()],
            prune: ProbeSettings::default(),
            budgets: Budgets::default(),
            with_links: true,
            linking: LinkRules::default(),
            traverse_types: Vec::new(),
            pads: Vec::new(),
            teleporters: Vec::new(),
            ladders: Vec::new(),
            waters: Vec::new(),
            lifts: Vec::new(),
            doors: Vec::new(),
            areas: Vec::new(),
            authored_links: Vec::new(),
            expectations: Vec::new(),
            path_table: path::PathTable::default(),
            stack: Stack::default(),
            placing: None,
        }
    }
}

impl Default for LevelSettings {
    fn default() -> Self {
        let Frame { up, scale, .. } = Frame::default();
        let (files, include, exclude, solid, one_way, winding) = Default::default();
        Self { files, up, scale, winding, include, exclude, solid, one_way, bounds: None }
    }
}

impl Default for ProbeSettings {
    fn default() -> Self {
        PruneSettings::default().into()
    }
}

impl From<PruneSettings> for ProbeSettings {
    fn from(PruneSettings { probes, keep, min_island_area, .. }: PruneSettings) -> Self {
        Self {
            probes,
            probe_objects: Vec::new(),
            keep,
            min_island_area,
            keep_buried: false,
            skip_empty_agents: false,
        }
    }
}
