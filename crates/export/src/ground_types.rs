//! The types of ground in an export. Engines price ground by its type alone, so what needs crouching
//! has types of its own, numbered after the file's area types.

use navbake_model::{AreaType, Layer, Nav, NavMesh};

/// The file's area types and then, if the layer has any crouching, each of them crouched.
pub(crate) fn all(nav: &Nav, layer: &Layer) -> Vec<AreaType> {
    let crouched = nav.area_types.iter().filter(|_| layer.mesh.has_crouch()).map(|area| {
        let mut low = area.clone();
        low.name += ", crouched";
        low.cost_per_meter *= layer.agent.crouch_cost;
        low
    });
    nav.area_types.iter().cloned().chain(crouched).collect()
}

/// A polygon's place in that list, in a file with so many area types.
pub(crate) fn of(mesh: &NavMesh, area_count: usize, polygon: u32) -> usize {
    usize::from(mesh.area_type(polygon)) + area_count * usize::from(mesh.needs_crouch(polygon))
}
