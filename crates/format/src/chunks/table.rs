//! From an index and the bytes of a chunk to that chunk.

use std::ops::Range;

use navbake_model::internal::chunks::{Chunk, ChunkIndex, join};
use navbake_model::internal::{KindSummary, Stance, tables_fit};
use navbake_model::{Layer, LinkKind};

use super::{Record, Streams, checksum};
use crate::container::{self, Tag};
use crate::error::Fault;
use crate::group::{Group, refuse_unknown};
use crate::packing::Decoders;
use crate::record::{self, Bytes};
use crate::sections::{border, chains, detail, graph, links, mesh, stances, tables};
use crate::{DecodeError, threads};

/// All that it takes to find and decode the chunks of one layer.
#[derive(Debug)]
pub struct ChunkTable {
    /// Where each chunk lies, and what joins it to the others.
    pub index: ChunkIndex,
    /// The checksum of the index as it is stored, which covers those of the chunks. It tells one
    /// bake from another.
    pub fingerprint: u32,
    /// Where each chunk lies in the file, and its checksum.
    places: Vec<(Range<u64>, [u8; 4])>,
    codes: Vec<Decoders>,
}

impl ChunkTable {
    /// Where a chunk lies in the file.
    pub fn place(&self, number: u32) -> Option<Range<u64>> {
        self.places.get(number as usize).map(|place| place.0.clone())
    }

    /// A chunk from the bytes at its [place](Self::place). `layer` is what the head holds of its
    /// layer. The links have yet to pass [`Nav::check`](navbake_model::Nav::check).
    pub fn decode(&self, layer: &Layer, number: u32, bytes: &[u8]) -> Result<Chunk, DecodeError> {
        let is_sound = |(place, sum): &(Range<u64>, [u8; 4])| {
            place.end - place.start == bytes.len() as u64 && *sum == checksum(bytes)
        };
        if !self.places.get(number as usize).is_some_and(is_sound) {
            return Err(DecodeError::DamagedChunk { agent: layer.agent.name.clone(), number });
        }
        let in_chunk = |fault: Fault| fault.in_section(&format!("chunk {number}"));
        let (streams, rest) = record::read_first(bytes).map_err(in_chunk)?;
        let mut chunk = self.unpack(layer, number, streams).map_err(in_chunk)?;
        let mut group = Group(container::sections_in(rest)?);
        refuse_unknown(&group.0)?;
        chunk.layer.mesh = stances::take(&mut group, chunk.layer.mesh)?;
        chains::take(&mut group, &mut chunk.layer)?;
        group.finish()?;
        let misfit = || in_chunk(Fault::Broken("it is not what the index says"));
        if self.describes(number, &chunk.layer) { Ok(chunk) } else { Err(misfit()) }
    }

    /// Reads the index and the tables of a layer. Its chunks have yet to be [placed](Self::place_at).
    pub(crate) fn take(group: &mut Group, layer: &Layer, size_m: f64) -> Result<Self, DecodeError> {
        let mut table = group.required(Tag::INDEX, |payload| Self::read(payload, layer, size_m))?;
        let islands = table.index.island_count();
        table.index.reachability = group.optional(Tag::TABLES, |payload| {
            let tables =
                Some(tables::decode(payload, islands)?).filter(|it| tables_fit(it, islands));
            tables.ok_or(Fault::Broken("it names an island that does not exist"))
        })?;
        Ok(table)
    }

    /// Says where the layer's section of chunks starts in the file, and returns where it ends.
    pub(crate) fn place_at(&mut self, start: u64) -> u64 {
        let payload_bytes = self.places.last().map_or(0, |place| place.0.end);
        let first = start.saturating_add(Tag::CHUNKS.opening(payload_bytes).len() as u64);
        for (place, _) in &mut self.places {
            *place = first.saturating_add(place.start)..first.saturating_add(place.end);
        }
        first.saturating_add(payload_bytes)
    }

    /// Gives the head's layer all that its chunks hold. The file must have the length that it states.
    pub(crate) fn fill(self, layer: &mut Layer, file: &[u8]) -> Result<(), DecodeError> {
        let numbered: Vec<_> = (0..).zip(&self.places).collect();
        let chunks = threads::map_without_new_threads(&numbered, |&(number, (place, _))| {
            self.decode(layer, number, &file[place.start as usize..place.end as usize])
        });
        join(layer, chunks.into_iter().collect::<Result<_, _>>()?).map_err(|error| {
            DecodeError::Malformed { section: Tag::CHUNKS.name(), fault: error.to_string() }
        })?;
        layer.reachability = self.index.reachability;
        Ok(())
    }

    fn read(payload: &[u8], layer: &Layer, size_m: f64) -> Result<Self, Fault> {
        let record: Record = record::read(payload)?;
        let [crouches, swims] = record.stances;
        let mut index = ChunkIndex {
            size_m,
            kinds: record
                .kinds
                .iter()
                .map(|&it| kind_summary(it, layer))
                .collect::<Result<_, _>>()?,
            leap_spread_m: amount(record.leap_spread_m)?,
            any_stance: Stance { crouches, swims },
            ..ChunkIndex::default()
        };
        if layer.mesh.polygon_count() > 0 || !index.kinds.is_sorted_by(|a, b| a.kind < b.kind) {
            return Err(Fault::Broken(
                "its layer has polygons of its own, or its kinds are out of order",
            ));
        }
        graph::unpack(record.graph.0, record.chunks.len(), &mut index)?;
        let places = record.chunks.iter().scan(0_u64, |end, &(length, checksum)| {
            let start = std::mem::replace(end, end.saturating_add(length));
            Some((start..*end, checksum))
        });
        let codes = record.codes.iter().map(|it| Decoders::from_bytes(it.0));
        Ok(Self {
            index,
            fingerprint: crc32fast::hash(payload),
            places: places.collect(),
            codes: codes.collect::<Result<_, _>>()?,
        })
    }

    fn unpack(&self, whole: &Layer, number: u32, streams: Streams<Bytes>) -> Result<Chunk, Fault> {
        let summary = &self.index.chunks[number as usize];
        let [of_mesh, of_detail, of_border, of_links] =
            std::array::from_fn(|k| self.codes[k].read(streams[k].0));
        let mut mesh = mesh::unpack(of_mesh, summary.polygons, whole.mesh.lattice())?;
        if !streams[1].0.is_empty() {
            mesh = detail::unpack(of_detail, mesh)?;
        }
        let (border, spans) = border::unpack(of_border, &mesh, &self.index, number)?;
        let mut layer = Layer::new(whole.agent.clone(), mesh, Vec::new());
        let span =
            |link| Some(spans[border.departures.binary_search_by_key(&link, |it| it.link).ok()?]);
        layer.links = links::unpack(&layer, of_links, summary.links, span)?;
        Ok(Chunk { layer, border })
    }

    /// Whether a chunk has the plots that the index says, and no kind of link or ground besides.
    fn describes(&self, number: u32, Layer { mesh, links, .. }: &Layer) -> bool {
        let ChunkIndex { chunks, kinds, any_stance, .. } = &self.index;
        mesh.island_count() == chunks[number as usize].plots.len()
            && links.iter().all(|link| kinds.binary_search_by_key(&link.kind, |it| it.kind).is_ok())
            && (any_stance.crouches || !mesh.has_crouch())
            && (any_stance.swims || !mesh.has_swim())
    }
}

fn kind_summary(
    (code, cost, longest_m): (u32, f64, f64),
    layer: &Layer,
) -> Result<KindSummary, Fault> {
    let kind = LinkKind::from_code(code).ok_or(Fault::Unknown("kind of link", code))?;
    if matches!(kind, LinkKind::Authored(k) if usize::from(k) >= layer.authored_kinds.len()) {
        return Err(Fault::Broken("it names a kind of link that does not exist"));
    }
    Ok(KindSummary { kind, least_cost_per_meter: amount(cost)?, longest_m: amount(longest_m)? })
}

fn amount(value: f64) -> Result<f64, Fault> {
    Some(value)
        .filter(|&it| it >= 0.0)
        .ok_or(Fault::Broken("it holds an impossible length or cost"))
}
