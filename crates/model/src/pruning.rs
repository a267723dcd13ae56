//! What pruning was asked to do, and what it removed.

use glam::{DVec3, IVec3};
use serde::{Deserialize, Serialize};

/// What pruning from probes keeps.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Keep {
    /// All that can be reached from a probe.
    #[default]
    Reachable,
    /// Of that, only what also has a way back to a probe.
    RoundTrip,
}

/// What to prune.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct PruneSettings {
    /// Places where agents start, as the user gave them: in the **level's** units and axes.
    /// With none, only small islands go.
    pub probes: Vec<DVec3>,
    /// What to keep, given probes.
    pub keep: Keep,
    /// Islands smaller than this go, in square metres.
    pub min_island_area: f64,
}

impl Default for PruneSettings {
    fn default() -> Self {
        Self { probes: Vec::new(), keep: Keep::Reachable, min_island_area: 1.0 }
    }
}

/// The size of a layer, or of a part of one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Tally {
    /// How many islands.
    pub islands: u64,
    /// How many polygons.
    pub polygons: u64,
    /// How many links.
    pub links: u64,
    /// Bytes of the file that hold the mesh, the links and the reachability tables.
    pub bytes: u64,
}

impl Tally {
    /// A tally from its parts.
    pub fn new(islands: u64, polygons: u64, links: u64, bytes: u64) -> Self {
        Self { islands, polygons, links, bytes }
    }

    /// Both together.
    #[must_use]
    pub fn plus(self, other: Self) -> Self {
        self.combine(other, u64::saturating_add)
    }

    /// What this has more than `other`.
    #[must_use]
    pub fn minus(self, other: Self) -> Self {
        self.combine(other, u64::saturating_sub)
    }

    fn combine(self, other: Self, operation: fn(u64, u64) -> u64) -> Self {
        Self {
            islands: operation(self.islands, other.islands),
            polygons: operation(self.polygons, other.polygons),
            links: operation(self.links, other.links),
            bytes: operation(self.bytes, other.bytes),
        }
    }
}

/// Why an island was removed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Removal {
    /// It was smaller than [`PruneSettings::min_island_area`].
    Small,
    /// No probe leads to it.
    Unreachable,
    /// A probe leads to it, but it has no way back to any.
    Trap,
    /// It lies inside a solid, and nothing leads into it from outside.
    Buried,
}

/// An island that pruning removed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct RemovedIsland {
    /// Why it went.
    pub reason: Removal,
    /// A point on it, in steps of the layer's lattice.
    pub position: IVec3,
    /// How many polygons it had.
    pub polygons: u32,
    /// Its area, in hundredths of a square metre.
    pub area_dm2: u64,
}

impl RemovedIsland {
    /// A record from its parts.
    pub fn new(reason: Removal, position: IVec3, polygons: u32, area_dm2: u64) -> Self {
        Self { reason, position, polygons, area_dm2 }
    }

    /// Its area, in square metres.
    pub fn area_m2(&self) -> f64 {
        self.area_dm2 as f64 / 100.0
    }
}

/// What pruning has removed from a layer, over every time that it was pruned.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct PruneReport {
    /// How much smaller the layer has become.
    pub lost: Tally,
    /// How many of the removed islands were [`Removal::Small`].
    pub small_islands: u64,
    /// How many were [`Removal::Buried`].
    pub buried_islands: u64,
    /// The area of those, in hundredths of a square metre.
    pub buried_area_dm2: u64,
    /// Largest first: every trap, and the [`PruneReport::LISTED`] largest both of the buried and of
    /// the other islands.
    pub removed: Vec<RemovedIsland>,
}

impl PruneReport {
    /// How many buried islands are listed, and how many others besides the traps.
    pub const LISTED: usize = 8;

    /// The removed islands that could be entered but not left, largest first.
    pub fn traps(&self) -> impl Iterator<Item = &RemovedIsland> {
        self.removed.iter().filter(|island| island.reason == Removal::Trap)
    }
}
