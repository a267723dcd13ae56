//! Positions as users read and type them.

use std::fmt;

use navbake_model::{Agent, DVec3, Frame, Locator, MeshPoint, NavMesh};
use serde::Serialize;

/// A position in the level's own coordinates. It displays as `x,y,z`, which flags accept.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Position(pub [f64; 3]);

impl Position {
    /// A point of bake space, with only as many decimals as a millimetre needs.
    pub fn from_bake(point: DVec3, frame: Frame) -> Self {
        let steps = 10_f64.powf((frame.scale * 1000.0).log10().ceil().max(0.0));
        Self(frame.to_level(point).to_array().map(|value| (value * steps).round() / steps + 0.0))
    }
}

impl From<DVec3> for Position {
    /// A point that is already in the level's coordinates.
    fn from(point: DVec3) -> Self {
        Self(point.to_array())
    }
}

impl fmt::Display for Position {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [x, y, z] = self.0;
        write!(f, "{x},{y},{z}")
    }
}

/// Where an agent stands at a position in the level's coordinates; or, for a message, that it is
/// off the mesh and where the nearest place on it is.
pub(crate) fn place_on_mesh(
    locator: &Locator<&NavMesh>,
    agent: &Agent,
    position: DVec3,
    frame: Frame,
) -> Result<MeshPoint, String> {
    let point = frame.to_bake(position);
    locator.place(point, agent).ok_or_else(|| {
        let off = format!("{} is off the mesh of agent {:?}", Position::from(position), agent.name);
        let Some(nearest) = locator.nearest(point) else { return off };
        let (place, distance_m) =
            (Position::from_bake(nearest.position, frame), nearest.position.distance(point));
        format!("{off}\n  the nearest place on it is {place}, {distance_m:.2} m away")
    })
}
