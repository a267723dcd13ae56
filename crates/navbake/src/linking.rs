//! Gives each layer its authored and generated links, and names them.

use navbake_links::{Found, Permit, Scene, Supervisor};
use navbake_model::Layer;
use navbake_spaces::side;

use crate::ground::Ground;
use crate::{BakeError, Progress, Settings, authored};

/// Fills in the links of layers whose small islands are already gone.
pub(crate) fn add(
    ground: &Ground,
    layers: &mut [Layer],
    progress: Progress,
) -> Result<(), BakeError> {
    let Ground { settings, pads, .. } = ground;
    // These can fail, which should not have to wait for the search.
    layers.iter_mut().try_for_each(|layer| authored::add(settings, layer))?;
    for layer in layers {
        let found = match ground.level.tiles() {
            // Grids and flight volumes have only authored links.
            _ if layer.mesh.has_cells() => Found::default(),
            Some(map) => {
                side::generate(map, layer, &pads.all, settings.linking, &settings.traverse_types)
            }
            None => navbake_links::generate(&scene(ground, layer), &progress),
        };
        for &(pad, trouble) in &found.pad_troubles {
            progress.warn(pads.describe(pad, trouble, settings, &layer.agent.name));
        }
        progress.linked(&layer.agent.name, found.tally);
        layer.links.extend(found.links);
        layer.links.sort_by_key(|link| (link.from, link.to));
        assign_traverse_types(settings, layer);
    }
    Ok(())
}

pub(crate) fn scene<'a>(ground: &'a Ground, layer: &'a Layer) -> Scene<'a> {
    Scene::new(&layer.mesh, ground.collider(), &layer.agent, ground.settings.linking)
        .with_pads(&ground.pads.all)
        .with_areas(ground.areas.as_ref())
        .with_traverse_types(&ground.settings.traverse_types)
}

impl Supervisor for Progress<'_> {
    fn plan(&self, steps: usize) {
        Progress::plan(*self, steps);
    }

    fn advance(&self) {
        Progress::advance(*self, 1);
    }
}

/// Rows with one name are one type. Only authored links can still be forbidden here; they go.
fn assign_traverse_types(settings: &Settings, layer: &mut Layer) {
    let rows = &settings.traverse_types;
    for row in rows {
        if !layer.traverse_types.contains(&row.name) {
            layer.traverse_types.push(row.name.clone());
        }
    }
    let mut links = std::mem::take(&mut layer.links);
    links.retain_mut(|link| {
        let offset = layer.mesh.lattice().to_metres(link.end() - link.start);
        let permit = Permit::of(rows, &layer.agent.name, layer.kind_name(link.kind), offset);
        if let Permit::Typed(row) = permit {
            link.traverse_type = (0..)
                .zip(&layer.traverse_types)
                .find(|(_, name)| **name == rows[row].name)
                .map(|(index, _)| index);
        }
        !matches!(permit, Permit::Forbidden(_))
    });
    layer.links = links;
}
