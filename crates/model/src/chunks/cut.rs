//! From a sorted layer to its chunks.

use std::ops::Range;

use super::order::square;
use super::{Border, Chunk, Departure, Seam};
use crate::{Layer, Link};

/// A sound layer that has been [sorted](super::sort), and where each of its chunks begins.
pub struct Cutter<'a> {
    pub(super) layer: &'a Layer,
    pub(super) size_m: f64,
    /// The first polygon of each chunk, and then how many there are.
    firsts: Vec<u32>,
}

impl<'a> Cutter<'a> {
    /// `size_m` is what the layer was sorted by.
    pub fn new(layer: &'a Layer, size_m: f64) -> Self {
        let (mesh, mut last) = (&layer.mesh, None);
        let begins_chunk = |&polygon: &u32| {
            let square = square(mesh, polygon, size_m);
            last.replace(square) != Some(square)
        };
        let firsts = mesh.polygons().filter(begins_chunk).chain([mesh.polygons().end]).collect();
        Self { layer, size_m, firsts }
    }

    /// The number of every chunk. A square with no polygon has none.
    pub fn chunks(&self) -> Range<u32> {
        0..self.firsts.len() as u32 - 1
    }

    /// One of the chunks.
    pub fn chunk(&self, number: u32) -> Chunk {
        let polygons = self.polygons(number);
        let (mut links, mut departures) = (self.links(number).to_vec(), Vec::new());
        for (index, link) in (0..).zip(&mut links) {
            link.from -= polygons.start;
            let (chunk, polygon) = self.locate(link.to);
            link.to = if chunk == number { polygon } else { link.from };
            if chunk != number {
                departures.push(Departure { link: index, chunk, polygon });
            }
        }
        let layer = Layer::new(self.layer.agent.clone(), self.layer.mesh.gather(polygons), links);
        Chunk { layer, border: Border { seams: self.seams(number), departures } }
    }

    pub(super) fn polygons(&self, chunk: u32) -> Range<u32> {
        self.firsts[chunk as usize]..self.firsts[chunk as usize + 1]
    }

    pub(super) fn links(&self, chunk: u32) -> &'a [Link] {
        let (links, Range { start, end }) = (&self.layer.links, self.polygons(chunk));
        let [first, end] = [start, end].map(|it| links.partition_point(|link| link.from < it));
        &links[first..end]
    }

    /// A polygon's chunk, and its number there.
    fn locate(&self, polygon: u32) -> (u32, u32) {
        let chunk = self.firsts.partition_point(|&first| first <= polygon) - 1;
        (chunk as u32, polygon - self.firsts[chunk])
    }

    fn seams(&self, chunk: u32) -> Vec<Seam> {
        let (own, mut seams) = (self.polygons(chunk), Vec::new());
        for (polygon, whole) in (0..).zip(own.clone()) {
            for (corner, (_, across)) in (0..).zip(self.layer.mesh.edges(whole)) {
                let beyond = across.filter(|other| !own.contains(other));
                seams.extend(beyond.map(|it| Seam { polygon, corner, chunk: self.locate(it).0 }));
            }
        }
        seams
    }
}
