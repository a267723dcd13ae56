//! From a file's sections to a [`Nav`].

use navbake_model::{Layer, Nav, Space};

use crate::container::{self, RawSection, Tag};
use crate::error::Fault;
use crate::sections::{
    agent, cells, chains, detail, links, mesh, movers, pruned, settings, stances, tables, tiles,
};
use crate::{DecodeError, threads};

/// What a file holds. The result has passed [`Nav::check`].
pub fn decode(file: &[u8]) -> Result<Nav, DecodeError> {
    let sections = container::split(file)?;
    if let Some(new) = sections.iter().find(|it| it.tag.is_required() && !it.tag.is_known()) {
        return Err(DecodeError::Unsupported(format!("a section \"{}\"", new.tag.name())));
    }
    let mut groups = sections.chunk_by(|_, next| next.tag != Tag::AGENT);
    let mut shared = Group(groups.next().unwrap_or_default().to_vec());
    let mut nav = shared.required(Tag::SETTINGS, settings::decode)?;
    nav.tiles = shared.optional(Tag::TILES, |payload| tiles::decode(payload, nav.frame.scale))?;
    if let Some(map) = &mut nav.tiles {
        shared.optional(Tag::ROWS, |payload| tiles::decode_rows(payload, map))?;
    }
    shared.finish()?;
    let layers = threads::map(&groups.collect::<Vec<_>>(), |group| layer(Group(group.to_vec())));
    nav.layers = layers.into_iter().collect::<Result<_, _>>()?;
    nav.check().map_err(DecodeError::Invalid)?;
    Ok(nav)
}

fn layer(mut group: Group) -> Result<Layer, DecodeError> {
    let mut agent = group.required(Tag::AGENT, agent::decode)?;
    group.optional(Tag::PARAMETERS, |it| agent::decode_later(it, &mut agent))?;
    let mut mesh = match agent.space {
        Space::Grid => group.required(Tag::GRID, |bytes| cells::decode_grid(bytes, &mut agent))?,
        Space::Volume => group.required(Tag::ROOMS, cells::decode_rooms)?,
        _ => group.required(Tag::MESH, mesh::decode)?,
    };
    let details = (agent.space == Space::Mesh)
        .then(|| group.optional(Tag::DETAIL, |payload| detail::decode(payload, &mesh)));
    if let Some(details) = details.transpose()?.flatten() {
        let misfit = |error| Fault::Mesh(error).in_section(&Tag::DETAIL.name());
        mesh = mesh.with_detail(details).map_err(misfit)?;
    }
    if let Some(low) =
        group.optional(Tag::CROUCH, |it| stances::decode(it, mesh.polygon_count()))?
    {
        mesh = mesh.with_crouch(|polygon| low[polygon as usize]);
    }
    if let Some(deep) = group.optional(Tag::SWIM, |it| stances::decode(it, mesh.polygon_count()))? {
        mesh = mesh.with_swim(|polygon| deep[polygon as usize]);
    }
    let islands = mesh.island_count();
    let mut layer = Layer::new(agent, mesh, Vec::new());
    group.optional(Tag::LINKS, |payload| links::decode(payload, &mut layer))?;
    group.optional(Tag::VIA, |payload| chains::decode_via(payload, &mut layer))?;
    group.optional(Tag::NEEDS, |payload| chains::decode_needs(payload, &mut layer))?;
    group.optional(Tag::CONTACTS, |payload| chains::decode_contacts(payload, &mut layer))?;
    group.optional(Tag::RIDES, |payload| chains::decode_rides(payload, &mut layer))?;
    layer.lifts = group.optional(Tag::LIFTS, movers::decode_lifts)?.unwrap_or_default();
    layer.doors = group.optional(Tag::DOORS, movers::decode_doors)?.unwrap_or_default();
    layer.reachability = group.optional(Tag::TABLES, |payload| tables::decode(payload, islands))?;
    layer.pruned = group.optional(Tag::PRUNED, pruned::decode)?;
    if let Some(report) = &mut layer.pruned {
        group.optional(Tag::BURIED, |payload| pruned::decode_buried(payload, report))?;
    }
    group.finish()?;
    Ok(layer)
}

/// The sections still unread of one layer, or of those before the first layer.
struct Group<'a>(Vec<RawSection<'a>>);

impl Group<'_> {
    fn optional<T>(
        &mut self,
        tag: Tag,
        decode: impl FnOnce(&[u8]) -> Result<T, Fault>,
    ) -> Result<Option<T>, DecodeError> {
        let index = self.0.iter().position(|section| section.tag == tag);
        let decoded = index.map(|index| decode(self.0.remove(index).payload));
        decoded.transpose().map_err(|fault| fault.in_section(&tag.name()))
    }

    fn required<T>(
        &mut self,
        tag: Tag,
        decode: impl FnOnce(&[u8]) -> Result<T, Fault>,
    ) -> Result<T, DecodeError> {
        let missing = || Fault::Broken("it is missing").in_section(&tag.name());
        self.optional(tag, decode)?.ok_or_else(missing)
    }

    fn finish(self) -> Result<(), DecodeError> {
        let stray = self.0.iter().find(|section| section.tag.is_known());
        stray.map_or(Ok(()), |section| {
            Err(Fault::Broken("it is repeated or out of place").in_section(&section.tag.name()))
        })
    }
}
