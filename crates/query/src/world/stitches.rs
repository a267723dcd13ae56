//! What ties the loaded chunks together. Unlike two placed maps, two chunks were baked as one, so they
//! share whole edges, and links lead from one into the other.

use std::collections::BTreeSet;

use navbake_model::internal::chunks::SeamKey;
use rustc_hash::FxHashMap;

use super::parts::Parts;
use super::{Part, PartId};

/// A polygon of a part.
pub(crate) type PolygonRef = (PartId, u32);

const FIRST: PolygonRef = (PartId(0), 0);
const LAST: PolygonRef = (PartId(u32::MAX), u32::MAX);

#[derive(Clone, Debug, Default)]
pub(super) struct Stitches {
    /// The polygons that share an edge across a seam, each pair both ways round.
    neighbours: BTreeSet<[PolygonRef; 2]>,
    /// For each link that leaves a loaded chunk: the chunk and the polygon that it lands on, loaded or
    /// not, and the polygon that it starts on.
    flights: BTreeSet<([u32; 2], PolygonRef)>,
}

impl Stitches {
    /// Ties a chunk that has just become a part to those around it.
    pub fn tie(&mut self, id: PartId, parts: &Parts) {
        let own: FxHashMap<SeamKey, u32> = seams(&parts[id]).collect();
        let beyond: BTreeSet<u32> = own.keys().flat_map(|key| key.0).collect();
        for other in beyond.into_iter().filter_map(|it| parts.of_chunk(it)).filter(|&it| it != id) {
            for (key, polygon) in seams(&parts[other]) {
                if let Some(&twin) = own.get(&key) {
                    let [near, far] = [(id, twin), (other, polygon)];
                    self.neighbours.extend([[near, far], [far, near]]);
                }
            }
        }
        self.flights.extend(flights(id, &parts[id]));
    }

    /// Forgets a chunk that is no longer a part.
    pub fn untie(&mut self, id: PartId, part: &Part) {
        for [near, far] in self.pairs_of(id).collect::<Vec<_>>() {
            self.neighbours.remove(&[near, far]);
            self.neighbours.remove(&[far, near]);
        }
        flights(id, part).for_each(|flight| _ = self.flights.remove(&flight));
    }

    /// Each polygon of a part that has a neighbour in another chunk, with that neighbour.
    pub fn pairs_of(&self, id: PartId) -> impl Iterator<Item = [PolygonRef; 2]> + '_ {
        self.neighbours.range([(id, 0), FIRST]..=[(id, u32::MAX), LAST]).copied()
    }

    /// A polygon's neighbours in other chunks.
    pub fn beside(&self, polygon: PolygonRef) -> impl Iterator<Item = PolygonRef> + '_ {
        self.neighbours.range([polygon, FIRST]..=[polygon, LAST]).map(|pair| pair[1])
    }

    /// The polygons of other chunks from which links land on these polygons of a chunk, both included.
    pub fn take_offs_for(
        &self,
        chunk: u32,
        [first, last]: [u32; 2],
    ) -> impl Iterator<Item = PolygonRef> + '_ {
        self.flights.range(([chunk, first], FIRST)..=([chunk, last], LAST)).map(|flight| flight.1)
    }
}

/// Each of a chunk's seams, with its polygon.
fn seams(part: &Part) -> impl Iterator<Item = (SeamKey, u32)> + '_ {
    part.map.chunk().into_iter().flat_map(|place| {
        let seams = place.border.seams.iter();
        seams.map(|seam| (seam.key(place.number, part.map.layer()), seam.polygon))
    })
}

fn flights(id: PartId, part: &Part) -> impl Iterator<Item = ([u32; 2], PolygonRef)> + '_ {
    let departures = part.map.chunk().into_iter().flat_map(|place| &place.border.departures);
    departures.map(move |it| ([it.chunk, it.polygon], (id, part.map.link(it.link).from)))
}
