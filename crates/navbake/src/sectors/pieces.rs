//! One agent's layer as the pieces of all sectors, of which one at a time is unpacked.
//!
//! A polygon's *raw* number counts those of removed islands too. Its number in the file does not.

use navbake_model::internal::chunks::{Cutter, Layout, Pieces, Place};
use navbake_model::internal::{LayerParts, MeshCopies};
use navbake_model::{IVec3, Keep, Layer, Link, PruneReport, Reachability, Tally};
use navbake_prune::internal::{Island, IslandGraph, Sizes};

use super::islands::Islands;
use super::numbering::Numbering;
use super::share::Piece;
use crate::BakeError;

pub(super) struct PiecedLayer<'a> {
    /// Its agent, names and report.
    pub head: Layer,
    /// The area of the ground that stays.
    pub area_m2: f64,
    pieces: Vec<&'a Piece>,
    /// For each piece, the links that other sectors found from its polygons, between raw numbers.
    guests: Vec<Vec<Link>>,
    raw: Numbering,
    islands: Islands,
    /// For each raw polygon and island, and one more: how many before it stay.
    polygon_numbers: Vec<u32>,
    island_numbers: Vec<u32>,
    layout: Layout,
    /// The piece of each chunk.
    owners: Vec<usize>,
    reachability: Option<Reachability>,
}

/// A piece with the raw number of each polygon, and with the links that start on its own polygons, between
/// raw numbers and in order.
struct Unpacked {
    layer: Layer,
    raw: Vec<u32>,
}

impl<'a> PiecedLayer<'a> {
    pub fn new(pieces: Vec<&'a Piece>, chunk_m: f64, keep: Keep) -> Result<Self, BakeError> {
        let raw = Numbering::new(&pieces)?;
        let islands = Islands::new(&pieces, &raw, keep);
        let polygon_numbers = ranks((0..raw.count).map(|it| islands.fate_of(it).is_none()));
        let count = polygon_numbers[raw.count as usize];
        // Of chunks that begin at the same polygon, all but the last have lost their ground.
        let mut chunks = Vec::from_iter(
            raw.chunks.iter().rev().map(|it| (polygon_numbers[it.0 as usize], it.1)),
        );
        chunks.retain(|chunk| chunk.0 < count);
        chunks.dedup_by_key(|chunk| chunk.0);
        let (mut firsts, owners): (Vec<u32>, Vec<usize>) = chunks.into_iter().rev().unzip();
        firsts.push(count);
        let mut layer = Self {
            head: pieces[0].unpack().emptied(),
            area_m2: 0.0,
            guests: guests(&pieces, &raw),
            island_numbers: ranks(islands.fates.iter().map(Option::is_none)),
            layout: Layout { size_m: chunk_m, firsts },
            reachability: None,
            pieces,
            raw,
            islands,
            polygon_numbers,
            owners,
        };
        layer.reachability = layer.tables();
        layer.take_stock();
        Ok(layer)
    }

    fn tables(&self) -> Option<Reachability> {
        let Islands { fates, ways, .. } = &self.islands;
        let stays =
            ways.iter().filter(|(ends, _)| ends.iter().all(|&it| fates[it as usize].is_none()));
        let ways =
            stays.map(|&(ends, needs)| (ends.map(|it| self.island_numbers[it as usize]), needs));
        let graph = IslandGraph::of_ways(self.island_numbers[fates.len()] as usize, ways.clone());
        ways.clone().next().map(|_| navbake_prune::internal::tables(&graph))
    }

    /// Measures what stays, and reports what goes.
    fn take_stock(&mut self) {
        let mut sizes = vec![(Island::default(), IVec3::ZERO); self.islands.fates.len()];
        let mut report = PruneReport::default();
        for index in 0..self.pieces.len() {
            let Unpacked { layer, raw } = self.unpack(index);
            let own = Vec::from_iter(
                layer.mesh.polygons().filter(|&it| self.raw.owner(raw[it as usize]) == index),
            );
            for &polygon in &own {
                let (number, area_m2) = (raw[polygon as usize], layer.mesh.area_m2(polygon));
                let (size, position) =
                    &mut sizes[self.islands.of_polygon[number as usize] as usize];
                if self.islands.fate_of(number).is_none() {
                    self.area_m2 += area_m2;
                } else if size.add(number, area_m2) {
                    *position = layer.mesh.lattice().nearest(layer.mesh.centre(polygon));
                }
            }
            report.lost = report.lost.plus(self.loss(layer, &raw, own));
        }
        let doomed = sizes.iter().zip(&self.islands.fates);
        let removed = Vec::from_iter(
            doomed.filter_map(|((size, at), fate)| Some(size.removed_at(*at, (*fate)?))),
        );
        report.lost.islands = removed.len() as u64;
        navbake_prune::internal::list_removed(&mut report, removed);
        self.head.pruned = Some(report).filter(|it| it.lost.islands > 0);
    }

    /// The polygons and links that a sector loses, and how much smaller that makes a plain file of it alone.
    fn loss(&self, mut layer: Layer, raw: &[u32], mut own: Vec<u32>) -> Tally {
        let links = layer.links.iter().filter(|link| !self.keeps(link)).count() as u64;
        own.sort_unstable_by_key(|&polygon| raw[polygon as usize]);
        let numbers: Vec<u32> = own.iter().map(|&polygon| raw[polygon as usize]).collect();
        layer.mesh = layer.mesh.gather(own.iter().copied());
        layer.links.retain_mut(|link| {
            let [from, to] = [link.from, link.to].map(|end| numbers.binary_search(&end).ok());
            from.zip(to)
                .inspect(|&(from, to)| (link.from, link.to) = (from as u32, to as u32))
                .is_some()
        });
        let fate = |polygon: u32| self.islands.fate_of(numbers[polygon as usize]);
        navbake_prune::internal::remove_islands(&mut layer, Sizes::Measured, fate);
        let lost = layer.pruned.map(|report| report.lost).unwrap_or_default();
        Tally::new(0, lost.polygons, links, lost.bytes)
    }

    fn keeps(&self, link: &Link) -> bool {
        [link.from, link.to].into_iter().all(|end| self.islands.fate_of(end).is_none())
    }

    fn unpack(&self, index: usize) -> Unpacked {
        let Unpacked { mut layer, raw } = Unpacked::new(self.pieces[index], &self.raw);
        let mut all = std::mem::take(&mut layer.links);
        all.retain(|link| self.raw.owner(link.from) == index);
        all.extend(self.guests[index].iter().cloned());
        all.sort_by_key(|link| (link.from, link.to));
        // Two sectors mostly find the very same links along their border.
        for link in all {
            let mut alike =
                layer.links.iter().rev().take_while(|it| (it.from, it.to) == (link.from, link.to));
            if !alike.any(|it| *it == link) {
                layer.links.push(link);
            }
        }
        Unpacked { layer, raw }
    }
}

impl Pieces for PiecedLayer<'_> {
    fn layout(&self) -> &Layout {
        &self.layout
    }

    fn reachability(&self) -> Option<&Reachability> {
        self.reachability.as_ref()
    }

    fn each(&self, visit: &mut dyn FnMut(&Cutter)) {
        let place = |raw: u32| Place {
            polygon: self.polygon_numbers[raw as usize],
            island: self.island_numbers[self.islands.of_polygon[raw as usize] as usize],
        };
        for index in 0..self.pieces.len() {
            let Unpacked { mut layer, raw } = self.unpack(index);
            let mut kept = Vec::from_iter(layer.mesh.polygons());
            kept.retain(|&polygon| self.islands.fate_of(raw[polygon as usize]).is_none());
            kept.sort_unstable_by_key(|&polygon| raw[polygon as usize]);
            layer.mesh = layer.mesh.gather(kept.iter().copied());
            layer.links.retain(|link| self.keeps(link));
            for link in &mut layer.links {
                [link.from, link.to] = [link.from, link.to].map(|end| place(end).polygon);
            }
            let places = Vec::from_iter(kept.iter().map(|&polygon| place(raw[polygon as usize])));
            let chunks = self.layout.chunks().filter(|&chunk| self.owners[chunk as usize] == index);
            visit(&Cutter::of_piece(&layer, &places, &self.layout, chunks.collect()));
        }
    }
}

impl Unpacked {
    /// With all the links that its sector found.
    fn new(piece: &Piece, numbering: &Numbering) -> Self {
        let mut layer = piece.unpack();
        let raw = numbering.numbers(piece, &layer.mesh);
        for link in &mut layer.links {
            [link.from, link.to] = [link.from, link.to].map(|end| raw[end as usize]);
        }
        Self { layer, raw }
    }
}

fn guests(pieces: &[&Piece], numbering: &Numbering) -> Vec<Vec<Link>> {
    let mut guests = vec![Vec::new(); pieces.len()];
    for (index, piece) in pieces.iter().enumerate() {
        for link in Unpacked::new(piece, numbering).layer.links {
            let owner = numbering.owner(link.from);
            guests[owner].extend((owner != index).then_some(link));
        }
    }
    guests
}

/// For each of some things, and one more: how many before it stay.
fn ranks(stays: impl Iterator<Item = bool>) -> Vec<u32> {
    let sums = stays.scan(0, |sum, stays| {
        *sum += u32::from(stays);
        Some(*sum)
    });
    std::iter::once(0).chain(sums).collect()
}
