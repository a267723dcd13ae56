//! From a [`Nav`] to its sections.

use navbake_model::{Layer, Nav, NavError, NavMesh, Space};

use crate::container::{self, Tag};
use crate::sections::{
    agent, cells, chains, detail, links, mesh, movers, pruned, settings, stances, tables, tiles,
};
use crate::threads;

/// The bytes of a file. Data that fails [`Nav::check`] is refused, since it would not load again.
pub fn encode(nav: &Nav) -> Result<Vec<u8>, NavError> {
    nav.check()?;
    let mut sections = vec![Tag::SETTINGS.wrap(&settings::encode(nav))];
    sections.extend(nav.tiles.iter().map(|map| Tag::TILES.wrap(&tiles::encode(map))));
    sections.extend(nav.tiles.iter().filter_map(tiles::encode_rows).map(|it| Tag::ROWS.wrap(&it)));
    for (layer, content) in nav.layers.iter().zip(threads::map(&nav.layers, content)) {
        sections.push(Tag::AGENT.wrap(&agent::encode(&layer.agent)));
        let later = agent::encode_later(&layer.agent);
        sections.extend(later.map(|payload| Tag::PARAMETERS.wrap(&payload)));
        sections.extend(content);
        sections.extend(movers::encode_lifts(layer).map(|it| Tag::LIFTS.wrap(&it)));
        sections.extend(movers::encode_doors(layer).map(|it| Tag::DOORS.wrap(&it)));
        if let Some(report) = &layer.pruned {
            sections.push(Tag::PRUNED.wrap(&pruned::encode(report)));
            sections.extend(pruned::encode_buried(report).map(|it| Tag::BURIED.wrap(&it)));
        }
    }
    Ok(container::join(&sections))
}

/// How many bytes of a file the layer's mesh, links and reachability tables would take.
///
/// # Panics
/// If a link or a table names a polygon or an island that does not exist.
pub fn layer_bytes(layer: &Layer) -> u64 {
    content(layer).iter().map(|section| section.len() as u64).sum()
}

fn content(layer: &Layer) -> Vec<Vec<u8>> {
    let mesh = || match layer.agent.space {
        Space::Grid => Tag::GRID.wrap(&cells::encode_grid(&layer.agent, &layer.mesh)),
        Space::Volume => Tag::ROOMS.wrap(&cells::encode_rooms(&layer.mesh)),
        _ => Tag::MESH.wrap(&mesh::encode(&layer.mesh)),
    };
    let links = || links::encode(layer).map(|it| Tag::LINKS.wrap(&it));
    let detail = || layer.mesh.has_detail().then(|| Tag::DETAIL.wrap(&detail::encode(&layer.mesh)));
    let (mesh, (links, detail)) = threads::join(mesh, || threads::join(links, detail));
    let islands = layer.mesh.island_count();
    let tables = layer.reachability.iter().map(|it| Tag::TABLES.wrap(&tables::encode(it, islands)));
    let stance =
        |tag: Tag, needs: fn(&NavMesh, u32) -> bool| tag.wrap(&stances::encode(&layer.mesh, needs));
    let crouch = layer.mesh.has_crouch().then(|| stance(Tag::CROUCH, NavMesh::needs_crouch));
    let swim = layer.mesh.has_swim().then(|| stance(Tag::SWIM, NavMesh::needs_swim));
    let sparse = [
        (Tag::VIA, chains::encode_via(layer)),
        (Tag::NEEDS, chains::encode_needs(layer)),
        (Tag::CONTACTS, chains::encode_contacts(layer)),
        (Tag::RIDES, chains::encode_rides(layer)),
    ];
    let sparse = sparse.into_iter().filter_map(|(tag, payload)| Some(tag.wrap(&payload?)));
    [Some(mesh), detail, crouch, swim, links]
        .into_iter()
        .flatten()
        .chain(sparse)
        .chain(tables)
        .collect()
}
