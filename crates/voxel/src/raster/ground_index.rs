//! Finds the walkable facets near a node.

use glam::{IVec2, IVec4, Vec3Swizzles};

use crate::raster::faces::Facet;
use crate::sampling::Facing;
use crate::window::{Window, round_down, round_up};

/// The side of a bin, in nodes. Smaller bins list each large facet more often, and larger ones make
/// each look-up pass over more facets. The result is the same at any size.
const BIN_NODES: i32 = 8;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct FacetBox {
    /// The box around a facet, so that most are passed over without reading them: the nodes within
    /// a cell of it, from the window's corner, and its heights.
    pub low: IVec4,
    /// The fourth number is the facet's index.
    pub high: IVec4,
}

/// The walkable facets within a cell of each square of nodes.
#[derive(Debug)]
pub(crate) struct GroundIndex {
    bins: Window,
    starts: Vec<u32>,
    entries: Vec<FacetBox>,
}

impl GroundIndex {
    pub fn new(facets: &[Facet], nodes: Window) -> Self {
        let bins = bins_over(nodes);
        let mut starts = vec![0; bins.len() + 2];
        for_each_placement(facets, nodes, |bin, _| starts[bins.index(bin) + 2] += 1);
        (1..starts.len()).for_each(|k| starts[k] += starts[k - 1]);
        let mut entries = vec![FacetBox::default(); starts[bins.len() + 1] as usize];
        for_each_placement(facets, nodes, |bin, entry| {
            let slot = &mut starts[bins.index(bin) + 1];
            entries[*slot as usize] = entry;
            *slot += 1;
        });
        Self { bins, starts, entries }
    }

    pub fn near(&self, node: IVec2) -> &[FacetBox] {
        let bin = self.bins.index(node.div_euclid(IVec2::splat(BIN_NODES)));
        &self.entries[self.starts[bin] as usize..self.starts[bin + 1] as usize]
    }
}

fn bins_over(nodes: Window) -> Window {
    let size = IVec2::splat(BIN_NODES);
    Window { low: nodes.low.div_euclid(size), high: nodes.high.div_euclid(size) }
}

fn for_each_placement(facets: &[Facet], nodes: Window, mut place: impl FnMut(IVec2, FacetBox)) {
    for (index, facet) in facets.iter().enumerate() {
        if facet.facing != Facing::Walkable {
            continue;
        }
        let near = Window::inside(facet.low.xz() - 1.0, facet.high.xz() + 1.0).intersect(nodes);
        if near.is_empty() {
            continue;
        }
        let low = (near.low - nodes.low).extend(round_down(facet.low.y) - 1).extend(0);
        let high = (near.high - nodes.low).extend(round_up(facet.high.y) + 1).extend(index as i32);
        let entry = FacetBox { low, high };
        let bins = bins_over(near);
        for row in bins.rows() {
            for column in bins.low.x..bins.high.x + 1 {
                place(IVec2::new(column, row), entry);
            }
        }
    }
}
