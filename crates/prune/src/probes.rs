//! Which islands the probes stand on.

use navbake_model::{DVec3, Frame, Layer, Locator, NavError, Removal};

use crate::PruneError;

/// The island under each probe. None of them may be marked for removal in `fates`.
pub(crate) fn islands(
    layer: &Layer,
    frame: Frame,
    probes: &[DVec3],
    fates: &[Option<Removal>],
) -> Result<Vec<u32>, PruneError> {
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
        let island = layer.mesh.island(point.polygon);
        match fates[island as usize] {
            None => Ok(island),
            Some(_) => Err(PruneError::ProbeOnSmallIsland { agent: agent(), probe }),
        }
    };
    probes.iter().map(island_under).collect()
}
