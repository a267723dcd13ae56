//! Joins the islands of all pieces into those of the whole layer, and decides which of them stay.
//!
//! An island of one piece is a *fragment*. Two fragments that share a polygon are of the same island.

use navbake_geometry::internal::UnionFind;
use navbake_model::internal::MeshStances;
use navbake_model::{Keep, Needs, Removal};
use navbake_prune::internal::IslandGraph;

use super::numbering::Numbering;
use super::share::{Piece, Verdict};

const NONE: u32 = u32::MAX;

/// A layer's islands before any is removed, in the order of their first polygons.
pub(super) struct Islands {
    pub of_polygon: Vec<u32>,
    /// Why each goes; `None` if it stays.
    pub fates: Vec<Option<Removal>>,
    /// From one to another, with what that needs.
    pub ways: Vec<([u32; 2], Needs)>,
}

/// The same for fragments.
#[derive(Default)]
struct Fragments {
    verdicts: Vec<Verdict>,
    ways: Vec<([u32; 2], Needs)>,
    /// Pairs that are of the same island, and pairs between which only the stance changes.
    twins: Vec<[u32; 2]>,
    floors: Vec<[u32; 2]>,
    probed: Vec<u32>,
}

impl Islands {
    pub fn new(pieces: &[&Piece], numbering: &Numbering, keep: Keep) -> Self {
        let (mut fragments, mut of_polygon) =
            (Fragments::default(), vec![NONE; numbering.count as usize]);
        pieces.iter().for_each(|piece| fragments.add(piece, numbering, &mut of_polygon));
        let mut same = UnionFind::new(fragments.verdicts.len());
        fragments.twins.iter().for_each(|&[a, b]| same.unite(a, b));
        let (roots, mut count) = (same.clone().into_roots(), 0);
        let mut numbers = vec![NONE; roots.len()];
        for fragment in &mut of_polygon {
            let number = &mut numbers[roots[*fragment as usize] as usize];
            if *number == NONE {
                (*number, count) = (count, count + 1);
            }
            *fragment = *number;
        }
        let island = |fragment: u32| numbers[roots[fragment as usize] as usize];
        let mut fates = vec![None; count as usize];
        for (fragment, fate) in (0..).zip(fragments.fates(same)) {
            fates[island(fragment) as usize] = fate;
        }
        let ways = fragments.ways.iter().map(|&(ends, needs)| (ends.map(island), needs));
        let ways: Vec<_> = ways.filter(|([from, to], _)| from != to).collect();
        let starts: Vec<u32> = fragments.probed.into_iter().map(island).collect();
        if !starts.is_empty() {
            IslandGraph::of_ways(fates.len(), ways.iter().copied())
                .prune(&mut fates, &starts, keep);
        }
        Self { of_polygon, fates, ways }
    }

    pub fn fate_of(&self, polygon: u32) -> Option<Removal> {
        self.fates[self.of_polygon[polygon as usize] as usize]
    }
}

impl Fragments {
    /// `of_polygon` holds the first fragment that was seen to have each polygon.
    fn add(&mut self, piece: &Piece, numbering: &Numbering, of_polygon: &mut [u32]) {
        let (layer, first) = (piece.unpack(), self.verdicts.len() as u32);
        let fragment = |polygon: u32| first + layer.mesh.island(polygon);
        self.verdicts.resize(first as usize + layer.mesh.island_count(), Verdict::Buried);
        for (polygon, number) in (0..).zip(numbering.numbers(piece, &layer.mesh)) {
            self.verdicts[fragment(polygon) as usize] = piece.verdicts[polygon as usize];
            match &mut of_polygon[number as usize] {
                unseen @ &mut NONE => *unseen = fragment(polygon),
                earlier => self.twins.push([*earlier, fragment(polygon)]),
            }
        }
        let mut ways = Vec::from_iter(
            IslandGraph::ways(&layer).map(|(ends, it)| (ends.map(|end| first + end), it)),
        );
        ways.sort_unstable();
        ways.dedup();
        self.ways.extend(ways);
        self.floors.extend(layer.mesh.stance_changes().map(|ends| ends.map(fragment)));
        self.probed.extend(piece.probed.iter().copied().map(fragment));
    }

    /// For each fragment, what the sectors make of all the ground that walking joins to it.
    fn fates(&self, mut same: UnionFind) -> Vec<Option<Removal>> {
        self.floors.iter().for_each(|&[a, b]| same.unite(a, b));
        let (roots, mut best) = (same.into_roots(), self.verdicts.clone());
        for (&root, &verdict) in roots.iter().zip(&self.verdicts) {
            best[root as usize] = best[root as usize].max(verdict);
        }
        let fate = |root: u32| match best[root as usize] {
            Verdict::Buried => Some(Removal::Buried),
            Verdict::Small => Some(Removal::Small),
            Verdict::Stays => None,
        };
        roots.into_iter().map(fate).collect()
    }
}
