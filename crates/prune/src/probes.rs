//! Which islands the probes stand on.

use navbake_model::{DVec3, Frame, Layer, Locator, NavError};

use crate::PruneError;

/// The island under each probe.
pub(crate) fn islands(
    layer: &Layer,
    frame: Frame,
    probes: &[DVec3],
) -> Result<Vec<u32>, PruneError> {
    each_island(layer, frame, probes).into_iter().collect()
}

/// What is wrong with each probe that a layer has no ground for.
pub fn probe_faults(layer: &Layer, frame: Frame, probes: &[DVec3]) -> Vec<PruneError> {
    each_island(layer, frame, probes).into_iter().filter_map(Result::err).collect()
}

fn each_island(layer: &Layer, frame: Frame, probes: &[DVec3]) -> Vec<Result<u32, PruneError>> {
    let locator = Locator::new(&layer.mesh);
    let agent = || layer.agent.name.clone();
    let island_under = |&probe: &DVec3| {
        let position = frame.to_bake(probe);
        if !position.is_finite() {
            return Err(NavError::Setting("a probe").into());
        }
        let Some(point) = locator.place(position, &layer.agent) else {
            let nearest =
                locator.nearest(position).ok_or(PruneError::EmptyLayer(agent()))?.position;
            let (distance_m, nearest) = (nearest.distance(position), frame.to_level(nearest));
            return Err(PruneError::ProbeOffMesh { agent: agent(), probe, nearest, distance_m });
        };
        Ok(layer.mesh.island(point.polygon))
    };
    probes.iter().map(island_under).collect()
}
