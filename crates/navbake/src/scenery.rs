//! A level as the playtest's character meets it.

use navbake_playtest::{Pad, PlaytestError, Scenery, Throw};

use crate::{Launch, Level, PadShape, Settings, pad_shapes};

/// A level's triangles, with the pads and teleporters that its settings give it.
pub fn scenery(level: &Level, settings: &Settings) -> Result<Scenery, PlaytestError> {
    let pads: Result<Vec<Pad>, _> = pad_shapes(level, settings).into_iter().map(pad).collect();
    Ok(Scenery::new(level.triangles(), pads?))
}

fn pad(shape: PadShape) -> Result<Pad, PlaytestError> {
    let throw = match shape.launch {
        Launch::Velocity(velocity) => Throw::Velocity(velocity),
        Launch::Target(target, apex_m) => Throw::Target(target, apex_m),
        Launch::Teleport(to, velocity) => Throw::Teleport(to, velocity),
        other => return Err(PlaytestError::UnknownThrow(format!("{other:?}"))),
    };
    Ok(match shape.is_volume {
        true => Pad::volume(shape.triangles, throw),
        false => Pad::new(shape.triangles, shape.radius_m, throw),
    })
}
