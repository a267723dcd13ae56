//! Finds the areas that mark no ground, which are mostly mistakes in the settings.

use navbake_areas::internal::{AreaCoverage, ExtentSize};
use navbake_geometry::Bounds;
use navbake_model::{AreaType, DVec3, Layer, Space};

use crate::areas::{extent, types};
use crate::ground::Ground;
use crate::{Location, Progress, Settings};

/// Warns of each area whose place holds no ground. One whose pattern matches nothing has been
/// warned of.
pub(crate) fn warn_of_idle(ground: &Ground, layers: &[Layer], progress: Progress) {
    let placed = idle(ground, layers).into_iter().filter(|(_, has_place)| *has_place);
    placed.for_each(|(index, _)| warn_of_one(ground.settings, index, progress));
}

pub(crate) fn warn_of_one(settings: &Settings, index: usize, progress: Progress) {
    let (line, name) =
        (Location::prefix(&settings.locate(&format!("area.{index}"))), &settings.areas[index].name);
    progress.warn(format_args!("{line}area {name:?} covers no walkable ground"));
}

/// The index of each area that marks no ground, and whether anything in the level gives it a place.
pub(crate) fn idle(ground: &Ground, layers: &[Layer]) -> Vec<(usize, bool)> {
    let mut idle = Vec::new();
    let Some(map) = &ground.all_areas else { return idle };
    let (settings, types) = (ground.settings, types(ground.settings));
    let has_space = |spaces: &[Space]| layers.iter().any(|it| spaces.contains(&it.agent.space));
    // A grid can step over an area that is there.
    let mut is_used = vec![has_space(&[Space::Grid]); types.len()];
    for Layer { mesh, .. } in layers {
        for area in mesh.polygons().map(|polygon| mesh.area_type(polygon)) {
            is_used.get_mut(usize::from(area)).into_iter().for_each(|it| *it = true);
        }
    }
    let air = has_space(&[Space::Volume, Space::Side]).then(|| {
        let bounds =
            layers.iter().flat_map(|it| it.mesh.polygons().map(|room| it.mesh.centre(room)));
        Bounds::of(ground.level.triangles().flatten().chain(bounds)).grown(DVec3::ONE)
    });
    for (index, area) in settings.areas.iter().enumerate() {
        let Some(extent) = extent(area, ground.level, Progress::silent()) else { continue };
        let is_unused = |(known, &is_used): (&AreaType, &bool)| known.name == area.name && !is_used;
        let is_nowhere = match (air, extent.bounds()) {
            (Some(air), Some(bounds)) => !air.touches(bounds),
            _ => !map.has_ground_in(&extent),
        };
        let has_no_mesh = area.is_walkable() && types.iter().zip(&is_used).any(is_unused);
        if extent.is_empty() || is_nowhere || has_no_mesh {
            idle.push((index, !extent.is_empty()));
        }
    }
    idle
}
