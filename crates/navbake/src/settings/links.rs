//! The `[[pad]]` and `[[link]]` tables.

use navbake_model::DVec3;
use serde::{Deserialize, Serialize};

use super::VolumePlace;
use super::vector::{self, NamedPoints, Point};

/// A jump pad, or one for each object or material that matches a pattern.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "PadTable")]
#[non_exhaustive]
pub struct Pad {
    /// What links and warnings call it.
    pub name: Option<String>,
    /// Where it is.
    #[serde(flatten)]
    pub place: PadPlace,
    /// What it does.
    #[serde(flatten)]
    pub launch: PadLaunch,
    #[serde(skip)]
    pub(crate) named: NamedPoints,
}

impl Pad {
    /// One with no name.
    pub fn new(place: PadPlace, launch: PadLaunch) -> Self {
        Self { name: None, place, launch, named: NamedPoints::default() }
    }
}

/// Where a pad is.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum PadPlace {
    /// A disc on the floor.
    Disc {
        /// Its middle, in the level's coordinates.
        position: DVec3,
        /// Metres.
        radius: f64,
    },
    /// The floor of each object that matches.
    Object {
        /// A name pattern.
        object: String,
    },
    /// The floor of each material that matches.
    Material {
        /// A name pattern.
        material: String,
    },
    /// A volume, which acts when the body first touches it.
    Volume(VolumePlace),
}

/// How a pad throws.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum PadLaunch {
    /// Always alike.
    Velocity {
        /// In the level's units a second.
        velocity: DVec3,
    },
    /// Onto one place, from wherever the body is.
    Target {
        /// In the level's coordinates. If the settings file names an object, the bake looks that up instead.
        target: DVec3,
        /// Metres above the higher end.
        apex: f64,
    },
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
    target: Option<Point>,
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
        let mut named = NamedPoints::default();
        let launch = match (table.velocity, table.target, table.apex) {
            (Some(velocity), None, None) => PadLaunch::Velocity { velocity },
            (None, Some(target), Some(apex)) => {
                PadLaunch::Target { target: named.note("target", target), apex }
            }
            _ => return Err("needs exactly one of: `velocity`, `target` with `apex`"),
        };
        Ok(Self { name: table.name, place, launch, named })
    }
}

/// A link that the user placed. Its ends are in the level's coordinates.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a table")]
#[non_exhaustive]
pub struct AuthoredLink {
    /// Any name, which is also the ability that it needs.
    pub kind: String,
    /// Where it starts.
    #[serde(deserialize_with = "vector::one")]
    pub from: DVec3,
    /// Where it ends.
    #[serde(deserialize_with = "vector::one")]
    pub to: DVec3,
    /// Whether there is another, the other way.
    #[serde(default)]
    pub two_way: bool,
    /// Seconds. If `None`, a `teleport` takes no time, and any other kind as long as running.
    pub duration: Option<f64>,
    /// The names of the agents that may use it; every agent if `None`.
    pub agents: Option<Vec<String>>,
}

impl AuthoredLink {
    /// A one-way link for every agent.
    pub fn new(kind: &str, from: DVec3, to: DVec3) -> Self {
        Self { kind: kind.to_owned(), from, to, two_way: false, duration: None, agents: None }
    }
}
