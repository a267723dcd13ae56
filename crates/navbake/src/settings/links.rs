//! The `[[pad]]` and `[[link]]` tables.

use navbake_model::DVec3;
use serde::{Deserialize, Serialize};

use super::{VolumePlace, vector};

/// A jump pad, or one for each object or material that matches a pattern.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "PadTable")]
pub(crate) struct Pad {
    /// What links and warnings call it.
    pub name: Option<String>,
    #[serde(flatten)]
    pub place: PadPlace,
    #[serde(flatten)]
    pub launch: Launch,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(untagged)]
pub(crate) enum PadPlace {
    /// `position` is in the level's coordinates, and `radius` in metres.
    Disc {
        position: DVec3,
        radius: f64,
    },
    /// A name pattern.
    Object {
        object: String,
    },
    /// A name pattern.
    Material {
        material: String,
    },
    Volume(VolumePlace),
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[serde(untagged)]
pub(crate) enum Launch {
    /// In the level's units a second.
    Velocity { velocity: DVec3 },
    /// `target` is in the level's coordinates, and `apex` in metres above the higher end.
    Target { target: DVec3, apex: f64 },
}

/// A pad as it is written, before its keys are known to go together.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields, expecting = "a table")]
struct PadTable {
    name: Option<String>,
    #[serde(deserialize_with = "vector::optional")]
    position: Option<DVec3>,
    radius: Option<f64>,
    object: Option<String>,
    material: Option<String>,
    volume: Option<String>,
    #[serde(rename = "box", deserialize_with = "vector::corners")]
    corners: Option<[DVec3; 2]>,
    #[serde(deserialize_with = "vector::optional")]
    velocity: Option<DVec3>,
    #[serde(deserialize_with = "vector::optional")]
    target: Option<DVec3>,
    apex: Option<f64>,
}

impl TryFrom<PadTable> for Pad {
    type Error = &'static str;

    fn try_from(table: PadTable) -> Result<Self, Self::Error> {
        const ONE_PLACE: &str =
            "needs exactly one of: `position` with `radius`, `object`, `material`, `volume`, `box`";
        let is_volume = table.volume.is_some() || table.corners.is_some();
        let place = match (table.position, table.radius, table.object, table.material, is_volume) {
            (Some(position), Some(radius), None, None, false) => {
                PadPlace::Disc { position, radius }
            }
            (None, None, Some(object), None, false) => PadPlace::Object { object },
            (None, None, None, Some(material), false) => PadPlace::Material { material },
            (None, None, None, None, true) => {
                PadPlace::Volume(VolumePlace::new(table.volume, table.corners).or(Err(ONE_PLACE))?)
            }
            _ => return Err(ONE_PLACE),
        };
        let launch = match (table.velocity, table.target, table.apex) {
            (Some(velocity), None, None) => Launch::Velocity { velocity },
            (None, Some(target), Some(apex)) => Launch::Target { target, apex },
            _ => return Err("needs exactly one of: `velocity`, `target` with `apex`"),
        };
        Ok(Self { name: table.name, place, launch })
    }
}

/// A link that the user placed. Its ends are in the level's coordinates.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a table")]
pub(crate) struct AuthoredLink {
    pub kind: String,
    #[serde(deserialize_with = "vector::one")]
    pub from: DVec3,
    #[serde(deserialize_with = "vector::one")]
    pub to: DVec3,
    #[serde(default)]
    pub two_way: bool,
    /// Seconds.
    pub duration: Option<f64>,
    /// The names of the agents that may use it; every agent if `None`.
    pub agents: Option<Vec<String>>,
}
