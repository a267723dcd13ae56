//! From a [`Nav`] to its sections.

use std::borrow::Cow;

use navbake_model::internal::LayerParts;
use navbake_model::internal::chunks::{Cutter, Pieces, chunk_size_of, is_sorted, sort};
use navbake_model::{Layer, Nav, NavError, Reachability, Space};

use crate::container::{self, Tag};
use crate::sections::{
    agent, cells, chains, detail, links, mesh, movers, pruned, settings, stances, tables, tiles,
};
use crate::{chunks, head, threads};

/// The bytes of a file. Data that fails [`Nav::check`] is refused, since it would not load again.
///
/// With a [`chunk_size`](navbake_model::Grid::chunk_size), the polygons of each walk mesh are stored
/// chunk by chunk, and are numbered in that order when the file is read.
pub fn encode(nav: &Nav) -> Result<Vec<u8>, NavError> {
    nav.check()?;
    let stored = threads::map(&nav.layers, |layer| match chunk_size_of(layer, &nav.grid) {
        Some(size_m) => in_chunks(layer, &Cutter::new(&sorted(layer, size_m), size_m)),
        None => (content(layer), None),
    });
    Ok(put_together(nav, stored))
}

/// The same for walk meshes in chunks that are not in memory all at once. The layers of `nav` give only
/// their agents, names and reports, and `pieces` has the rest of each, which must be sound.
pub fn encode_pieces(nav: &Nav, pieces: &[impl Pieces]) -> Result<Vec<u8>, NavError> {
    nav.check()?;
    let stored = nav.layers.iter().zip(pieces).map(|(layer, pieces)| in_chunks(layer, pieces));
    Ok(put_together(nav, stored.collect()))
}

/// What the head holds of a layer's mesh, links and tables, and the section with its chunks if it has one.
type Stored = (Vec<Vec<u8>>, Option<Vec<u8>>);

fn put_together(nav: &Nav, stored: Vec<Stored>) -> Vec<u8> {
    let mut sections = vec![Tag::SETTINGS.wrap(&settings::encode(nav))];
    sections.extend(nav.tiles.iter().map(|map| Tag::TILES.wrap(&tiles::encode(map))));
    sections.extend(nav.tiles.iter().filter_map(tiles::encode_rows).map(|it| Tag::ROWS.wrap(&it)));
    let mut bodies = Vec::new();
    for (layer, (content, body)) in nav.layers.iter().zip(stored) {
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
        bodies.extend(body);
    }
    match nav.grid.chunk_size {
        Some(size_m) => head::join(size_m, sections, bodies),
        None => container::seal(container::unsealed(&sections)),
    }
}

/// How many bytes of a plain file the layer's mesh, links and reachability tables would take.
///
/// # Panics
/// If a link or a table names a polygon or an island that does not exist.
pub fn layer_bytes(layer: &Layer) -> u64 {
    content(layer).iter().map(|section| section.len() as u64).sum()
}

#[deny(clippy::wildcard_enum_match_arm)]
fn content(layer: &Layer) -> Vec<Vec<u8>> {
    let mesh = || match layer.agent.space {
        Space::Grid => Tag::GRID.wrap(&cells::encode_grid(&layer.agent, &layer.mesh)),
        Space::Volume => Tag::ROOMS.wrap(&cells::encode_rooms(&layer.mesh)),
        Space::Mesh | Space::Side => Tag::MESH.wrap(&mesh::encode(&layer.mesh)),
        _ => unreachable!("every space is named above"),
    };
    let links = || links::encode(layer).map(|it| Tag::LINKS.wrap(&it));
    let detail = || layer.mesh.has_detail().then(|| Tag::DETAIL.wrap(&detail::encode(&layer.mesh)));
    let (mesh, (links, detail)) = threads::join(mesh, || threads::join(links, detail));
    let tables = tables_section(layer.reachability.as_ref(), layer.mesh.island_count());
    let ground = [mesh].into_iter().chain(detail).chain(stances::sections(&layer.mesh));
    ground.chain(links).chain(chains::sections(layer)).chain(tables).collect()
}

fn sorted(layer: &Layer, size_m: f64) -> Cow<'_, Layer> {
    let mut layer = Cow::Borrowed(layer);
    if !is_sorted(&layer, size_m) {
        sort(layer.to_mut(), size_m);
    }
    layer
}

fn in_chunks(layer: &Layer, pieces: &dyn Pieces) -> Stored {
    let chunks::Packed { index, payload, body } = chunks::pack(pieces);
    let mut sections = content(&layer.emptied());
    sections.push(Tag::INDEX.wrap(&payload));
    sections.extend(tables_section(index.reachability.as_ref(), index.island_count()));
    (sections, Some(Tag::CHUNKS.wrap(&body)))
}

fn tables_section(tables: Option<&Reachability>, islands: usize) -> Option<Vec<u8>> {
    tables.map(|tables| Tag::TABLES.wrap(&tables::encode(tables, islands)))
}
