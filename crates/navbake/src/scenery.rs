//! A level as the playtest's character meets it.

use navbake_links::internal::WaterVolumes;
use navbake_playtest::{Pad, PlaytestError, Scenery, Throw};

use crate::triggers::Triggers;
use navbake_level::Level;
use navbake_links::Launch;

use crate::{PadShape, Settings};

/// A level's triangles, with the pads, teleporters, water and lifts that its settings give it. Its doors
/// are open.
pub fn scenery(level: &Level, settings: &Settings) -> Result<Scenery, PlaytestError> {
    let found = Triggers::as_baked(level, settings);
    let pads: Result<Vec<Pad>, _> = found.shapes.into_iter().map(pad).collect();
    let (dry, volumes) = (Scenery::new(level.triangles(), pads?), found.water.volumes().iter());
    let wet = volumes.fold(dry, |scenery, volume| scenery.with_water(volume.faces().to_vec()));
    Ok(found
        .movers
        .platforms
        .into_iter()
        .fold(wet, |scenery, it| scenery.with_lift(it.lift, it.triangles)))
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
