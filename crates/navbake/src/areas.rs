//! The `[[area]]` tables, found in the level.

use glam::Vec3Swizzles;
use navbake_areas::{Extent, Mark, Prism};
use navbake_geometry::{Bounds, Polyhedron};
use navbake_level::{Level, Pattern, Selection};
use navbake_model::internal::MeshCopies;
use navbake_model::{AreaType, NavMesh};

use crate::settings::{Area, AreaPrism};
use crate::{Progress, Settings};

/// Plain ground, and then each name in the order that it first appears.
pub(crate) fn types(settings: &Settings) -> Vec<AreaType> {
    let mut types = vec![AreaType::default()];
    for area in settings.areas.iter().filter(|area| area.is_walkable()) {
        let index = types.iter().position(|known| known.name == area.name).unwrap_or_else(|| {
            types.push(AreaType::new(area.name.clone(), 0.0, 1.0));
            types.len() - 1
        });
        let known = &mut types[index];
        known.fixed_cost = area.fixed_cost.unwrap_or(known.fixed_cost);
        known.cost_per_meter = area.cost_per_meter.unwrap_or(known.cost_per_meter);
    }
    types
}

/// Where each area is, in bake space, with its table and its mark.
pub(crate) fn find<'a>(
    level: &Level,
    settings: &'a Settings,
    progress: Progress,
) -> Vec<(&'a Area, Mark, Extent)> {
    let types = types(settings);
    let mark = |area: &Area| {
        let index = (0..).zip(&types).find(|(_, known)| known.name == area.name);
        index
            .filter(|_| area.is_walkable())
            .map_or(Mark::Unwalkable, |(index, _)| Mark::Type(index))
    };
    let placed = |area| Some((area, mark(area), extent(area, level, progress)?));
    settings.areas.iter().filter_map(placed).collect()
}

/// Takes the zones out of a mesh's area types, and marks the ground under deep water.
pub(crate) fn without_zones(mesh: NavMesh, type_count: usize) -> NavMesh {
    let zones: Vec<usize> =
        mesh.polygons().map(|it| usize::from(mesh.area_type(it)) / type_count).collect();
    if zones.iter().all(|&bits| bits == 0) {
        return mesh;
    }
    let mesh = mesh.with_area_types(|area| (usize::from(area) % type_count) as u16);
    mesh.with_swim(|polygon| zones[polygon as usize] & 1 == 1)
}

pub(crate) fn extent(area: &Area, level: &Level, progress: Progress) -> Option<Extent> {
    let frame = level.frame();
    let warn_if_none = |what: &str, pattern: &str, is_none: bool| {
        if is_none {
            let name = &area.name;
            progress.warn(format_args!(
                "no {what} of the level matches {pattern:?}, the pattern of area {name:?}"
            ));
        }
    };
    let faces = |what: &str, pattern: &str, selections: Vec<Selection>| {
        warn_if_none(what, pattern, selections.is_empty());
        Extent::Faces(selections.iter().flat_map(Selection::ranges).cloned().collect())
    };
    match area {
        Area { material: Some(text), .. } => {
            Some(faces("material", text, level.materials(&Pattern::new(text))))
        }
        Area { object: Some(text), .. } => {
            Some(faces("object", text, level.objects(&Pattern::new(text))))
        }
        Area { volume: Some(text), .. } => {
            let volumes = level.volumes(&Pattern::new(text));
            warn_if_none("object", text, volumes.is_empty());
            Some(Extent::Volumes(
                volumes.into_iter().map(|(_, faces)| Polyhedron::new(faces)).collect(),
            ))
        }
        Area { corners: Some(corners), .. } => {
            Some(Extent::Prism(Prism::from_box(corners.map(|corner| frame.to_bake(corner)))))
        }
        Area { prism: Some(AreaPrism { points, height }), .. } => {
            let points = || points.iter().map(|&point| frame.to_bake(point));
            let Bounds { min, max } = Bounds::of(points());
            let outline = points().map(|point| point.xz()).collect();
            Some(Extent::Prism(Prism::new(outline, [min.y, max.y + height])))
        }
        _ => None,
    }
}
