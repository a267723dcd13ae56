//! From a sorted layer, or from a piece of one, to its chunks.

use std::borrow::Cow;
use std::ops::Range;

use super::order::square;
use super::{Border, Chunk, Departure, Seam};
use crate::internal::MeshCopies;
use crate::{Layer, Link, Reachability};

/// Which of a whole layer's polygons each chunk holds.
#[derive(Clone, Debug)]
pub struct Layout {
    /// The side of a chunk, in metres.
    pub size_m: f64,
    /// The first polygon of each chunk, and then how many there are.
    pub firsts: Vec<u32>,
}

impl Layout {
    /// The number of every chunk. A square with no polygon has none.
    pub fn chunks(&self) -> Range<u32> {
        0..self.firsts.len() as u32 - 1
    }

    /// The polygons of a chunk, as the whole layer numbers them.
    pub fn polygons(&self, chunk: u32) -> Range<u32> {
        self.firsts[chunk as usize]..self.firsts[chunk as usize + 1]
    }

    /// A polygon's chunk, and its number there.
    pub fn locate(&self, polygon: u32) -> (u32, u32) {
        let chunk = self.firsts.partition_point(|&first| first <= polygon) - 1;
        (chunk as u32, polygon - self.firsts[chunk])
    }
}

/// A layer that need not be in memory all at once.
pub trait Pieces: Sync {
    /// Which polygons each chunk holds.
    fn layout(&self) -> &Layout;
    /// The whole layer's tables, if it has any.
    fn reachability(&self) -> Option<&Reachability>;
    /// Visits cutters that between them have each chunk once.
    fn each(&self, visit: &mut dyn FnMut(&Cutter));
}

/// Where a polygon of a piece is in the whole layer.
#[derive(Clone, Copy, Debug)]
pub struct Place {
    /// Its number in the whole layer.
    pub polygon: u32,
    /// The island of the whole layer that it is part of.
    pub island: u32,
}

/// A sound layer that has been [sorted](super::sort), or a piece of one.
pub struct Cutter<'a> {
    /// Its links name polygons by their numbers in the whole layer.
    pub layer: &'a Layer,
    layout: Cow<'a, Layout>,
    /// For each polygon, unless the layer is whole.
    places: Option<&'a [Place]>,
    chunks: Vec<u32>,
}

impl<'a> Cutter<'a> {
    /// For a whole layer. `size_m` is what it was sorted by.
    pub fn new(layer: &'a Layer, size_m: f64) -> Self {
        let (mesh, mut last) = (&layer.mesh, None);
        let begins_chunk = |&polygon: &u32| {
            let square = square(mesh, polygon, size_m);
            last.replace(square) != Some(square)
        };
        let firsts = mesh.polygons().filter(begins_chunk).chain([mesh.polygons().end]).collect();
        let layout = Layout { size_m, firsts };
        Self { layer, chunks: layout.chunks().collect(), layout: Cow::Owned(layout), places: None }
    }

    /// For a piece that holds some chunks, their neighbouring polygons, and the links that start in
    /// those chunks. Its polygons are in the order of the whole layer's.
    pub fn of_piece(
        layer: &'a Layer,
        places: &'a [Place],
        layout: &'a Layout,
        chunks: Vec<u32>,
    ) -> Self {
        Self { layer, layout: Cow::Borrowed(layout), places: Some(places), chunks }
    }

    /// The numbers of its chunks.
    pub fn chunks(&self) -> &[u32] {
        &self.chunks
    }

    /// One of the chunks.
    pub fn chunk(&self, number: u32) -> Chunk {
        let first = self.layout.polygons(number).start;
        let (mut links, mut departures) = (self.links(number).to_vec(), Vec::new());
        for (index, link) in (0..).zip(&mut links) {
            link.from -= first;
            let (chunk, polygon) = self.layout.locate(link.to);
            link.to = if chunk == number { polygon } else { link.from };
            if chunk != number {
                departures.push(Departure { link: index, chunk, polygon });
            }
        }
        let mesh = self.layer.mesh.gather(self.polygons(number));
        let layer = Layer::new(self.layer.agent.clone(), mesh, links);
        Chunk { layer, border: Border { seams: self.seams(number), departures } }
    }

    /// A chunk's polygons, by their numbers in this layer.
    pub(super) fn polygons(&self, chunk: u32) -> Range<u32> {
        let whole = self.layout.polygons(chunk);
        let Some(places) = self.places else { return whole };
        let first = places.partition_point(|place| place.polygon < whole.start) as u32;
        first..first + whole.len() as u32
    }

    pub(super) fn place(&self, polygon: u32) -> Place {
        let own = || Place { polygon, island: self.layer.mesh.island(polygon) };
        self.places.map_or_else(own, |places| places[polygon as usize])
    }

    pub(super) fn links(&self, chunk: u32) -> &'a [Link] {
        let (links, Range { start, end }) = (&self.layer.links, self.layout.polygons(chunk));
        let [first, end] = [start, end].map(|it| links.partition_point(|link| link.from < it));
        &links[first..end]
    }

    fn seams(&self, chunk: u32) -> Vec<Seam> {
        let (own, mut seams) = (self.polygons(chunk), Vec::new());
        let chunk_of = |other: u32| self.layout.locate(self.place(other).polygon).0;
        for (polygon, here) in (0..).zip(own.clone()) {
            for (corner, (_, across)) in (0..).zip(self.layer.mesh.edges(here)) {
                let beyond = across.filter(|other| !own.contains(other));
                seams.extend(beyond.map(|it| Seam { polygon, corner, chunk: chunk_of(it) }));
            }
        }
        seams
    }
}

impl Pieces for Cutter<'_> {
    fn layout(&self) -> &Layout {
        &self.layout
    }

    fn reachability(&self) -> Option<&Reachability> {
        self.layer.reachability.as_ref()
    }

    fn each(&self, visit: &mut dyn FnMut(&Cutter)) {
        visit(self);
    }
}
