//! The types of ground in an export. Engines price ground by its type alone, so what needs crouching
//! or swimming has types of its own, numbered after the file's area types.

use navbake_model::internal::{MeshStances, Stance};
use navbake_model::{AreaType, Layer, Nav, NavMesh};

/// The stances that a mesh's ground may need, in the order of their types.
pub(crate) fn stances(mesh: &NavMesh) -> impl Iterator<Item = Stance> {
    let occurs =
        |it: &Stance| (!it.crouches || mesh.has_crouch()) && (!it.swims || mesh.has_swim());
    Stance::ALL.into_iter().filter(occurs)
}

/// The file's area types, in each of those stances.
pub(crate) fn all(nav: &Nav, layer: &Layer) -> Vec<AreaType> {
    let in_stance = |stance: Stance| {
        nav.area_types.iter().cloned().map(move |mut area| {
            area.name += if stance.crouches { ", crouched" } else { "" };
            area.name += if stance.swims { ", swimming" } else { "" };
            area.cost_per_meter *= stance.cost_factor(&layer.agent);
            area
        })
    };
    stances(&layer.mesh).flat_map(in_stance).collect()
}

/// A polygon's place in that list, in a file with so many area types.
pub(crate) fn of(mesh: &NavMesh, area_count: usize, polygon: u32) -> usize {
    let earlier = stances(mesh).take_while(|&it| it != mesh.stance(polygon)).count();
    usize::from(mesh.area_type(polygon)) + area_count * earlier
}
