//! From a file's sections to a [`Nav`].

use navbake_model::{Layer, Nav, Space};

use crate::chunks::ChunkTable;
use crate::container::{self, RawSection, Tag};
use crate::error::Fault;
use crate::group::{Group, refuse_unknown};
use crate::head::Extent;
use crate::sections::{
    agent, cells, chains, detail, links, mesh, movers, pruned, settings, stances, tables, tiles,
};
use crate::{DecodeError, threads};

/// All of a file but its chunks.
#[derive(Debug)]
pub struct Head {
    /// A layer that is stored in chunks has no polygons, links or tables here.
    pub nav: Nav,
    /// For each layer, unless it is stored whole.
    pub tables: Vec<Option<ChunkTable>>,
}

/// What a file holds. The result has passed [`Nav::check`].
pub fn decode(file: &[u8]) -> Result<Nav, DecodeError> {
    // Where a chunk is damaged, its own checksum names it.
    let sealed = container::check_seal(file);
    let is_chunked = Extent::read(file).is_ok_and(|extent| extent.chunk_size_m.is_some());
    if !is_chunked || sealed != Err(DecodeError::Checksum) {
        sealed.clone()?;
    }
    if !is_chunked {
        return from_sections(&container::split(file)?, None).map(|head| head.nav);
    }
    let Head { mut nav, tables } = decode_head(file)?;
    for (layer, table) in nav.layers.iter_mut().zip(tables) {
        table.map(|table| table.fill(layer, file)).transpose()?;
    }
    sealed?;
    nav.check().map_err(DecodeError::Invalid)?;
    Ok(nav)
}

/// What the first [`head_bytes`](crate::head_bytes) of a file hold. More of the file may follow them.
pub fn decode_head(start: &[u8]) -> Result<Head, DecodeError> {
    let extent = Extent::read(start)?;
    if extent.chunk_size_m.is_none() {
        container::check_seal(start)?;
        return from_sections(&container::split(start)?, None);
    }
    let sections = container::split(extent.checked_head(start)?)?;
    let mut head = from_sections(&sections[1..], extent.chunk_size_m)?;
    let tables = head.tables.iter_mut().flatten();
    let end = tables.fold(extent.head_bytes, |start, table| table.place_at(start));
    if end != extent.file_bytes {
        return Err(Fault::Broken("its chunks do not fill the file").in_section(&Tag::INDEX.name()));
    }
    Ok(head)
}

fn from_sections(sections: &[RawSection], chunk_size_m: Option<f64>) -> Result<Head, DecodeError> {
    refuse_unknown(sections)?;
    let mut groups = sections.chunk_by(|_, next| next.tag != Tag::AGENT);
    let mut shared = Group(groups.next().unwrap_or_default().to_vec());
    let mut nav = shared.required(Tag::SETTINGS, settings::decode)?;
    nav.grid.chunk_size = chunk_size_m;
    nav.tiles = shared.optional(Tag::TILES, |payload| tiles::decode(payload, nav.frame.scale))?;
    if let Some(map) = &mut nav.tiles {
        shared.optional(Tag::ROWS, |payload| tiles::decode_rows(payload, map))?;
    }
    shared.finish()?;
    let groups: Vec<_> = groups.collect();
    let layers = threads::map_without_new_threads(&groups, |group| {
        layer(Group(group.to_vec()), chunk_size_m)
    });
    let tables;
    (nav.layers, tables) = layers.into_iter().collect::<Result<_, _>>()?;
    nav.check().map_err(DecodeError::Invalid)?;
    Ok(Head { nav, tables })
}

fn layer(
    mut group: Group,
    chunk_size_m: Option<f64>,
) -> Result<(Layer, Option<ChunkTable>), DecodeError> {
    let mut layer = ground(&mut group)?;
    group.optional(Tag::LINKS, |payload| links::decode(payload, &mut layer))?;
    chains::take(&mut group, &mut layer)?;
    layer.lifts = group.optional(Tag::LIFTS, movers::decode_lifts)?.unwrap_or_default();
    layer.doors = group.optional(Tag::DOORS, movers::decode_doors)?.unwrap_or_default();
    let table = match chunk_size_m.filter(|_| layer.agent.space == Space::Mesh) {
        Some(size_m) => Some(ChunkTable::take(&mut group, &layer, size_m)?),
        None => {
            let islands = layer.mesh.island_count();
            layer.reachability = group.optional(Tag::TABLES, |it| tables::decode(it, islands))?;
            None
        }
    };
    layer.pruned = group.optional(Tag::PRUNED, pruned::decode)?;
    if let Some(report) = &mut layer.pruned {
        group.optional(Tag::BURIED, |payload| pruned::decode_buried(payload, report))?;
    }
    group.finish()?;
    Ok((layer, table))
}

/// A layer's agent and mesh.
#[deny(clippy::wildcard_enum_match_arm)]
fn ground(group: &mut Group) -> Result<Layer, DecodeError> {
    let mut agent = group.required(Tag::AGENT, agent::decode)?;
    group.optional(Tag::PARAMETERS, |it| agent::decode_later(it, &mut agent))?;
    let mut mesh = match agent.space {
        Space::Grid => group.required(Tag::GRID, |bytes| cells::decode_grid(bytes, &mut agent))?,
        Space::Volume => group.required(Tag::ROOMS, cells::decode_rooms)?,
        Space::Mesh | Space::Side => group.required(Tag::MESH, mesh::decode)?,
        _ => unreachable!("every space is named above"),
    };
    if agent.space == Space::Mesh && group.has(Tag::DETAIL) {
        mesh = group.required(Tag::DETAIL, |payload| detail::decode(payload, mesh))?;
    }
    Ok(Layer::new(agent, stances::take(group, mesh)?, Vec::new()))
}
