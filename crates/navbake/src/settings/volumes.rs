//! The `[[teleporter]]`, `[[ladder]]` and `[[water]]` tables, and the place of any volume.

use navbake_model::DVec3;
use serde::{Deserialize, Serialize};

use super::vector::{self, NamedPoints, Point};

/// Where a volume is.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum VolumePlace {
    /// Each object that matches is one volume, and no obstacle.
    Objects {
        /// A name pattern.
        volume: String,
    },
    /// A box along the axes.
    Box {
        /// Two opposite ones, in the level's coordinates.
        #[serde(rename = "box")]
        corners: [DVec3; 2],
    },
}

impl VolumePlace {
    pub(crate) fn new(
        volume: Option<String>,
        corners: Option<[DVec3; 2]>,
    ) -> Result<Self, &'static str> {
        match (volume, corners) {
            (Some(volume), None) => Ok(Self::Objects { volume }),
            (None, Some(corners)) => Ok(Self::Box { corners }),
            _ => Err("needs exactly one of: `volume`, `box`"),
        }
    }

    pub(crate) fn pattern(&self) -> Option<&String> {
        match self {
            Self::Objects { volume } => Some(volume),
            Self::Box { .. } => None,
        }
    }
}

/// A teleporter, or one for each object that matches a pattern. All is in the level's coordinates.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "TeleporterTable")]
#[non_exhaustive]
pub struct Teleporter {
    /// What links and warnings call it.
    pub name: Option<String>,
    /// Where it is.
    #[serde(flatten)]
    pub place: VolumePlace,
    /// Where the feet appear. If the settings file names an object, the bake looks that up instead.
    /// It may be in the air. If it is up to a step under a floor, the feet stand on that floor.
    pub to: DVec3,
    /// With which the body appears.
    pub velocity: DVec3,
    #[serde(skip)]
    pub(crate) named: NamedPoints,
}

impl Teleporter {
    /// One with no name, which leaves the body at rest.
    pub fn new(place: VolumePlace, to: DVec3) -> Self {
        Self { name: None, place, to, velocity: DVec3::ZERO, named: NamedPoints::default() }
    }
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a table")]
struct TeleporterTable {
    name: Option<String>,
    volume: Option<String>,
    #[serde(default, rename = "box", deserialize_with = "vector::corners")]
    corners: Option<[DVec3; 2]>,
    to: Point,
    #[serde(default, deserialize_with = "vector::one")]
    velocity: DVec3,
}

impl TryFrom<TeleporterTable> for Teleporter {
    type Error = &'static str;

    fn try_from(table: TeleporterTable) -> Result<Self, Self::Error> {
        let TeleporterTable { name, volume, corners, to, velocity } = table;
        let mut named = NamedPoints::default();
        let to = named.note("to", to);
        Ok(Self { name, place: VolumePlace::new(volume, corners)?, to, velocity, named })
    }
}

/// A ladder, or one for each object that matches a pattern.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "VolumeTable")]
#[non_exhaustive]
pub struct Ladder {
    /// What warnings call it.
    pub name: Option<String>,
    /// Where one can climb.
    #[serde(flatten)]
    pub place: VolumePlace,
}

impl Ladder {
    /// One with no name.
    pub fn new(place: VolumePlace) -> Self {
        Self { name: None, place }
    }
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a table")]
struct VolumeTable {
    name: Option<String>,
    volume: Option<String>,
    #[serde(default, rename = "box", deserialize_with = "vector::corners")]
    corners: Option<[DVec3; 2]>,
}

impl TryFrom<VolumeTable> for Ladder {
    type Error = &'static str;

    fn try_from(VolumeTable { name, volume, corners }: VolumeTable) -> Result<Self, Self::Error> {
        Ok(Self { name, place: VolumePlace::new(volume, corners)? })
    }
}

/// A volume of water, or one for each object that matches a pattern. Volumes that touch are one body.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "VolumeTable")]
#[non_exhaustive]
pub struct Water {
    /// What a later settings file replaces it by.
    pub name: Option<String>,
    /// Where it is.
    #[serde(flatten)]
    pub place: VolumePlace,
}

impl Water {
    /// One with no name.
    pub fn new(place: VolumePlace) -> Self {
        Self { name: None, place }
    }
}

impl TryFrom<VolumeTable> for Water {
    type Error = &'static str;

    fn try_from(VolumeTable { name, volume, corners }: VolumeTable) -> Result<Self, Self::Error> {
        Ok(Self { name, place: VolumePlace::new(volume, corners)? })
    }
}
