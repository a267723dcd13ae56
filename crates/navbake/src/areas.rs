//! The `[[area]]` tables, found in the level.

use glam::Vec3Swizzles;
use navbake_areas::{AreaMap, Extent, Mark, Prism};
use navbake_geometry::{Bounds, Polyhedron};
use navbake_level::{Level, Pattern, Selection};
use navbake_model::{Agent, AreaType, DVec3, Layer, NavMesh, Space};

use crate::ground::Ground;

use crate::settings::{Area, AreaPrism};
use crate::{Location, Progress, Settings};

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

/// An agent's own map of the areas, unless that of all agents will do. Deep water is unwalkable for one
/// that cannot swim. Otherwise it is a zone, as is the ground that a door closes.
pub(crate) fn of_agent<'a>(
    ground: &Ground<'a>,
    areas: &[(&Area, Mark, Extent)],
    agent: &Agent,
) -> Option<AreaMap<'a>> {
    let walks = matches!(agent.space, Space::Mesh | Space::Grid) && ground.level.tiles().is_none();
    let mut depths = if walks { ground.triggers.water.depths(agent) } else { Vec::new() };
    let doors = ground.triggers.movers.doors.iter().filter(|_| walks && agent.space == Space::Mesh);
    let zones = doors.map(|door| door.zone(agent));
    let doors: Vec<Polyhedron> =
        zones.map(|it| Polyhedron::from_outline(&it.outline, it.heights)).collect();
    let own = areas.iter().filter(|(area, ..)| area.is_for(&agent.name));
    let mut own: Vec<(Mark, Extent)> =
        own.map(|(_, mark, extent)| (*mark, extent.clone())).collect();
    if depths.is_empty() && doors.is_empty() && own.len() == areas.len() {
        return None;
    }
    if agent.swim_speed == 0.0 || agent.space != Space::Mesh {
        own.push((Mark::Unwalkable, Extent::Volumes(std::mem::take(&mut depths))));
    }
    let type_count = ground.area_types.len() as u16;
    Some(AreaMap::new(ground.collider(), own).with_zones(type_count, [depths, doors]))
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

fn extent(area: &Area, level: &Level, progress: Progress) -> Option<Extent> {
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
