//! From a layer to its index and its chunks.

use navbake_model::internal::chunks::{ChunkIndex, Cutter, Pieces};

use super::{Record, Streams, checksum};
use crate::packing::{Codes, Counts, Writer};
use crate::record::{self, Bytes};
use crate::sections::{border, chains, detail, graph, links, mesh, stances};
use crate::threads;

pub(crate) struct Packed {
    pub index: ChunkIndex,
    /// That of the index's section.
    pub payload: Vec<u8>,
    /// The chunks, one after the other.
    pub body: Vec<u8>,
}

/// A chunk whose numbers still wait for their codes.
struct Unfinished {
    streams: Streams<Writer>,
    sections: Vec<u8>,
}

/// The chunks share their codes, so a field that one of them needs is in all.
type Optional = (mesh::Optional, links::Optional);

pub(crate) fn pack(layer: &dyn Pieces) -> Packed {
    let (index, (codes, chunks)) = threads::join(|| ChunkIndex::of(layer), || pack_chunks(layer));
    let codes = codes.map(|it| it.to_bytes());
    let kinds =
        index.kinds.iter().map(|it| (it.kind.code(), it.least_cost_per_meter, it.longest_m));
    let payload = record::write(&Record {
        codes: codes.each_ref().map(|it| Bytes(it)),
        stances: [index.any_stance.crouches, index.any_stance.swims],
        leap_spread_m: index.leap_spread_m,
        kinds: kinds.collect(),
        chunks: chunks.iter().map(|chunk| (chunk.len() as u64, checksum(chunk))).collect(),
        graph: Bytes(&graph::pack(&index)),
    });
    Packed { index, payload, body: chunks.concat() }
}

/// The codes, and the bytes of each chunk.
fn pack_chunks(layer: &dyn Pieces) -> (Streams<Codes>, Vec<Vec<u8>>) {
    let mut optional = Optional::default();
    layer.each(&mut |Cutter { layer, .. }| {
        optional.0 = optional.0.or(mesh::Optional::of(&layer.mesh));
        optional.1 = optional.1.or(links::Optional::of(&layer.links));
    });
    // Numbers take far more room than their bits do, so only those of the last piece are kept.
    let (mut counts, mut last) = (Streams::<Counts>::default(), (Vec::new(), Vec::new()));
    layer.each(&mut |cutter| {
        last = (cutter.chunks().to_vec(), collect(cutter, optional));
        for chunk in &last.1 {
            counts.iter_mut().zip(&chunk.streams).for_each(|(counts, stream)| counts.add(stream));
        }
    });
    let codes = counts.each_ref().map(Codes::suiting);
    let mut chunks = vec![Vec::new(); layer.layout().chunks().len()];
    let mut finish = |numbers: &[u32], unfinished: &[Unfinished]| {
        let finished = threads::map(unfinished, |chunk| chunk.finish(&codes));
        numbers.iter().zip(finished).for_each(|(&number, bytes)| chunks[number as usize] = bytes);
    };
    finish(&last.0, &std::mem::take(&mut last.1));
    layer.each(&mut |cutter| {
        if cutter.chunks() != last.0 {
            finish(cutter.chunks(), &collect(cutter, optional));
        }
    });
    (codes, chunks)
}

fn collect(cutter: &Cutter, (of_mesh, of_links): Optional) -> Vec<Unfinished> {
    threads::map(cutter.chunks(), |&number| {
        let chunk = cutter.chunk(number);
        let layer = &chunk.layer;
        let streams = [
            mesh::pack(&layer.mesh, of_mesh),
            if layer.mesh.has_detail() { detail::pack(&layer.mesh) } else { Writer::default() },
            border::pack(&chunk, number),
            links::pack(layer, &layer.links, of_links, &chunk.border),
        ];
        let sections = stances::sections(&layer.mesh).chain(chains::sections(layer));
        Unfinished { streams, sections: sections.flatten().collect() }
    })
}

impl Unfinished {
    fn finish(&self, codes: &Streams<Codes>) -> Vec<u8> {
        let streams: Streams<_> = std::array::from_fn(|k| self.streams[k].finish_in(&codes[k]));
        let mut bytes = record::write(&streams.each_ref().map(|it| Bytes(it)));
        bytes.extend(&self.sections);
        bytes
    }
}
