//! The `[[teleporter]]` and `[[ladder]]` tables, and the place of any volume.

use navbake_model::DVec3;
use serde::{Deserialize, Serialize};

use super::vector;

/// Where a volume is.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(untagged)]
pub(crate) enum VolumePlace {
    /// A name pattern. Each object that matches is one volume, and no obstacle.
    Objects { volume: String },
    /// Two opposite corners, in the level's coordinates.
    Box {
        #[serde(rename = "box")]
        corners: [DVec3; 2],
    },
}

impl VolumePlace {
    pub fn new(volume: Option<String>, corners: Option<[DVec3; 2]>) -> Result<Self, &'static str> {
        match (volume, corners) {
            (Some(volume), None) => Ok(Self::Objects { volume }),
            (None, Some(corners)) => Ok(Self::Box { corners }),
            _ => Err("needs exactly one of: `volume`, `box`"),
        }
    }

    pub fn pattern(&self) -> Option<&String> {
        match self {
            Self::Objects { volume } => Some(volume),
            Self::Box { .. } => None,
        }
    }
}

/// A teleporter, or one for each object that matches a pattern. All is in the level's coordinates.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "TeleporterTable")]
pub(crate) struct Teleporter {
    pub name: Option<String>,
    #[serde(flatten)]
    pub place: VolumePlace,
    /// Where the feet appear.
    pub to: DVec3,
    pub velocity: DVec3,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a table")]
struct TeleporterTable {
    name: Option<String>,
    volume: Option<String>,
    #[serde(default, rename = "box", deserialize_with = "vector::corners")]
    corners: Option<[DVec3; 2]>,
    #[serde(deserialize_with = "vector::one")]
    to: DVec3,
    #[serde(default, deserialize_with = "vector::one")]
    velocity: DVec3,
}

impl TryFrom<TeleporterTable> for Teleporter {
    type Error = &'static str;

    fn try_from(table: TeleporterTable) -> Result<Self, Self::Error> {
        let TeleporterTable { name, volume, corners, to, velocity } = table;
        Ok(Self { name, place: VolumePlace::new(volume, corners)?, to, velocity })
    }
}

/// A ladder, or one for each object that matches a pattern.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "LadderTable")]
pub(crate) struct Ladder {
    pub name: Option<String>,
    #[serde(flatten)]
    pub place: VolumePlace,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a table")]
struct LadderTable {
    name: Option<String>,
    volume: Option<String>,
    #[serde(default, rename = "box", deserialize_with = "vector::corners")]
    corners: Option<[DVec3; 2]>,
}

impl TryFrom<LadderTable> for Ladder {
    type Error = &'static str;

    fn try_from(LadderTable { name, volume, corners }: LadderTable) -> Result<Self, Self::Error> {
        Ok(Self { name, place: VolumePlace::new(volume, corners)? })
    }
}
