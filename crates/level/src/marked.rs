//! Objects that custom properties have made into markers: pads, probes, doors and so on.
//!
//! The reader needs to know only whether such an object is an obstacle. Its other properties stay as text, and the
//! baker reads them as it does a table of the settings.

use std::sync::Arc;

use glam::DVec3;

use crate::names::{Name, Names};

/// What a marker makes of its object.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MarkerKind {
    /// A place where agents start.
    Probe,
    /// A jump pad.
    Pad,
    /// A place for other markers to name.
    Target,
    /// A teleporter's trigger.
    Teleporter,
    /// A volume that can be climbed.
    Ladder,
    /// A volume of water.
    Water,
    /// A platform that moves.
    Lift,
    /// An object that a game may close.
    Door,
    /// Ground of an area type.
    Area,
    /// The start of an expected route.
    Expect,
}

impl MarkerKind {
    /// Each kind, after the value of the property `navbake` that asks for it. That is also its table in the settings.
    pub const NAMED: [(&str, Self); 10] = [
        ("probe", Self::Probe),
        ("pad", Self::Pad),
        ("target", Self::Target),
        ("teleporter", Self::Teleporter),
        ("ladder", Self::Ladder),
        ("water", Self::Water),
        ("lift", Self::Lift),
        ("door", Self::Door),
        ("area", Self::Area),
        ("expect", Self::Expect),
    ];

    /// What the property calls it.
    pub fn name(self) -> &'static str {
        Self::NAMED[self as usize].0
    }
}

/// What a marker takes from its object's geometry.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MarkerShape {
    /// Only a position. Any meshes are there to be seen in the editor, and are no obstacle.
    Point,
    /// The floor of its meshes, which stay solid.
    Floor,
    /// The inside of its meshes, or of an empty's cube.
    Volume,
}

/// A glTF node that is a marker. Its meshes are its own and those of the nodes below it, down to the next marker.
#[derive(Clone, Debug, PartialEq)]
pub struct MarkedObject {
    /// What the node is called.
    pub name: Arc<str>,
    /// What it is.
    pub kind: MarkerKind,
    /// How its geometry counts.
    pub shape: MarkerShape,
    /// The text of a [`Pattern`](crate::Pattern) that matches this object alone, whatever others are called.
    pub pattern: String,
    /// A JSON object of its other `navbake_` properties, without that prefix.
    pub properties: String,
    /// The names of its properties that lack the prefix.
    pub foreign_keys: Vec<String>,
    /// The node's origin, in bake space.
    pub(crate) origin: DVec3,
    pub(crate) has_own_mesh: bool,
    /// The nodes above it, nearest first.
    pub(crate) above: Arc<[Name]>,
}

impl MarkedObject {
    /// No name that a designer can type begins with this.
    pub(crate) const PATTERN_PREFIX: char = '\0';
}

impl Names {
    /// Whether a marker says that these triangles are an obstacle, if any marker covers them.
    pub(crate) fn is_marked_solid(&self) -> Option<bool> {
        self.marker.as_ref().map(|marker| marker.shape == MarkerShape::Floor)
    }
}
