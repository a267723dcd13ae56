//! From a layer to its index and its chunks.

use std::borrow::Cow;

use navbake_model::Layer;
use navbake_model::chunks::{ChunkIndex, Cutter, is_sorted, sort};

use super::{Record, Streams, checksum};
use crate::packing::{Codes, Writer};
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

pub(crate) fn pack(layer: &Layer, size_m: f64) -> Packed {
    let mut layer = Cow::Borrowed(layer);
    if !is_sorted(&layer, size_m) {
        sort(layer.to_mut(), size_m);
    }
    let cutter = Cutter::new(&layer, size_m);
    let (index, chunks) = threads::join(|| cutter.index(), || collect(&layer, &cutter));
    let codes: Streams<Codes> =
        std::array::from_fn(|k| Codes::suiting(chunks.iter().map(|chunk| &chunk.streams[k])));
    let chunks = threads::map(&chunks, |chunk| chunk.finish(&codes));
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

fn collect(whole: &Layer, cutter: &Cutter) -> Vec<Unfinished> {
    // The chunks share their codes, so a field that one of them needs is in all.
    let of_mesh = mesh::Optional::of(&whole.mesh);
    let of_links = links::Optional::of(&whole.links);
    threads::map(&Vec::from_iter(cutter.chunks()), |&number| {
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
