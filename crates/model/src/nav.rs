//! A whole baked file.

use serde::{Deserialize, Serialize};

use crate::{Frame, Grid, Layer, PruneSettings, TileMap};

/// A level file that went into a bake.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Source {
    /// The file's name without its folder, so that a bake does not depend on where it ran.
    pub name: String,
    /// The first 16 bytes of the BLAKE3 hash of the file.
    pub hash: [u8; 16],
}

impl Source {
    /// A source from its parts.
    pub fn new(name: String, hash: [u8; 16]) -> Self {
        Self { name, hash }
    }
}

/// Which side of a level's faces is the outside.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Winding {
    /// The side from which the corners run counter-clockwise.
    #[default]
    Ccw,
    /// The side from which they run clockwise.
    Cw,
    /// Both sides.
    Both,
}

/// A kind of ground, with the costs that apply unless a game sets its own.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct AreaType {
    /// What the settings call it.
    pub name: String,
    /// Paid once on entering.
    pub fixed_cost: f64,
    /// Paid for each metre walked.
    pub cost_per_meter: f64,
}

impl AreaType {
    /// An area type from its parts.
    pub fn new(name: String, fixed_cost: f64, cost_per_meter: f64) -> Self {
        Self { name, fixed_cost, cost_per_meter }
    }
}

impl Default for AreaType {
    /// Plain ground.
    fn default() -> Self {
        Self::new("ground".to_owned(), 0.0, 1.0)
    }
}

/// Everything in a baked file.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Nav {
    /// The level's own units and axes.
    pub frame: Frame,
    /// Which side of the level's faces was taken as the outside.
    pub winding: Winding,
    /// The voxel size that was asked for.
    pub grid: Grid,
    /// How the layers were pruned. Pruning fills this in.
    pub prune: PruneSettings,
    /// The settings that have no field here, such as pads and authored links, as text in a
    /// canonical form. Empty if there were none.
    pub other_settings: String,
    /// The files that were baked.
    pub sources: Vec<Source>,
    /// What [`NavMesh::area_type`](crate::NavMesh::area_type) indexes; the first is plain ground.
    pub area_types: Vec<AreaType>,
    /// The tiles of a side-view level, for pictures. A tile is one of the level's units.
    pub tiles: Option<TileMap>,
    /// One for each agent.
    pub layers: Vec<Layer>,
}

impl Default for Nav {
    /// No layers, plain ground as the only area type, and nothing pruned.
    fn default() -> Self {
        Self {
            frame: Frame::default(),
            winding: Winding::default(),
            grid: Grid::default(),
            prune: PruneSettings { min_island_area: 0.0, ..PruneSettings::default() },
            other_settings: String::new(),
            sources: Vec::new(),
            area_types: vec![AreaType::default()],
            tiles: None,
            layers: Vec::new(),
        }
    }
}

impl Nav {
    /// The layer of the agent with this name.
    pub fn layer(&self, agent_name: &str) -> Option<&Layer> {
        self.layers.iter().find(|layer| layer.agent.name == agent_name)
    }
}
