//! Picks the floors out of a heightfield.

use std::ops::Range;

use glam::IVec2;

use crate::heightfield::Crossing;
use crate::sampling::Facing;
use crate::simd::{LANES, vectorized};
use crate::window::Window;
use crate::{Body, Direction, Floor, Heightfield, TILE_CELLS, joins};

pub(crate) const NONE: Floor = Floor::MAX;

/// With more floors than this to a node, on average, they are searched and not scanned.
const DEEP_STOREYS: usize = 16;

/// A floor that is added where the node itself has no walkable face.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Patch {
    pub node: IVec2,
    pub height: i32,
}

impl Patch {
    fn order(&self) -> (i32, i32, i32) {
        (self.node.y, self.node.x, self.height)
    }
}

/// All floors of a tile: row by row, node by node, and from the bottom up.
#[derive(Debug, Default)]
pub(crate) struct Floors {
    pub window: Window,
    /// The nodes whose cover is read: those of the tile's cells and of the ring of cells around it.
    pub needed: Window,
    /// Lattice steps.
    pub heights: Vec<i32>,
    /// The floors that lack a neighbour, apart from those on the window's rim.
    pub edges: Vec<Floor>,
    /// Each node's first floor, and the end of the last node's.
    pub starts: Vec<u32>,
    /// For each direction, each floor's neighbour or [`NONE`].
    pub neighbors: [Vec<Floor>; 4],
    /// From the window's corner, with Z in the upper half.
    nodes: Vec<u32>,
    /// In the order of the floors.
    patches: Vec<Patch>,
    is_deep: bool,
}

impl Floors {
    pub fn find(&mut self, field: &Heightfield, body: &Body) {
        let first = field.tile * TILE_CELLS;
        self.window = field.window;
        self.needed =
            Window { low: first - 1, high: first + TILE_CELLS + 1 }.intersect(field.window);
        self.patches.clear();
        self.rebuild(field, body);
    }

    /// Adds floors, and joins everything anew.
    pub fn patch(&mut self, patches: &[Patch], field: &Heightfield, body: &Body) {
        self.patches.extend(patches);
        self.patches.sort_by_key(Patch::order);
        // A node may be bridged along both axes.
        self.patches.dedup_by(|upper, lower| {
            upper.node == lower.node && upper.height - lower.height <= body.step
        });
        self.rebuild(field, body);
    }

    #[inline(always)]
    pub fn len(&self) -> usize {
        self.heights.len()
    }

    #[inline(always)]
    pub fn node(&self, floor: Floor) -> IVec2 {
        let node = self.nodes[floor as usize] as i32;
        self.window.low + IVec2::new(node & 0xffff, node >> 16)
    }

    /// A floor's node and height.
    #[inline(always)]
    pub fn place(&self, floor: Floor) -> (IVec2, i32) {
        (self.node(floor), self.heights[floor as usize])
    }

    #[inline(always)]
    pub fn next(&self, floor: Floor, direction: Direction) -> Option<Floor> {
        Some(self.all_next(direction)[floor as usize]).filter(|&next| next != NONE)
    }

    #[inline(always)]
    pub fn all_next(&self, direction: Direction) -> &[Floor] {
        &self.neighbors[direction as usize]
    }

    /// The floors of a row's nodes from `west` to `east`, both included.
    #[inline(always)]
    pub fn in_row(&self, row: i32, west: i32, east: i32) -> Range<usize> {
        let asked = Window { low: IVec2::new(west, row), high: IVec2::new(east, row) };
        let nodes = asked.intersect(self.window);
        if nodes.is_empty() {
            return 0..0;
        }
        let first = self.window.index(nodes.low);
        self.starts[first] as usize..self.starts[first + nodes.width()] as usize
    }

    pub fn is_patch(&self, floor: Floor) -> bool {
        let (node, height) = self.place(floor);
        self.patches.binary_search_by_key(&(node.y, node.x, height), Patch::order).is_ok()
    }

    /// Visits the floors of `span`, which holds whole nodes, that lie strictly between two heights.
    #[inline(always)]
    pub fn for_each_between(
        &self,
        mut span: Range<usize>,
        heights: [i32; 2],
        mut visit: impl FnMut(usize),
    ) {
        let mut under = 0;
        while !span.is_empty() {
            let near = if self.is_deep {
                self.take_from_node(&mut span, heights, &mut under)
            } else {
                std::mem::take(&mut span)
            };
            for (floor, &height) in near.clone().zip(&self.heights[near]) {
                if is_between(height, heights) {
                    visit(floor);
                }
            }
        }
    }

    /// Takes the first node from `span`, and returns its floors between two heights. `under` is how
    /// many of the last node's lay below those, which mostly holds for this one too.
    #[inline(always)]
    fn take_from_node(
        &self,
        span: &mut Range<usize>,
        [below, above]: [i32; 2],
        under: &mut usize,
    ) -> Range<usize> {
        let first = span.start;
        span.start = self.starts[self.window.index(self.node(first as Floor)) + 1] as usize;
        let column = &self.heights[first..span.start];
        let is_under = |index: usize| column.get(index).is_some_and(|&height| height <= below);
        if is_under(*under) || (*under > 0 && !is_under(*under - 1)) {
            *under = column.partition_point(|&height| height <= below);
        }
        let count = column[*under..].iter().take_while(|&&height| height < above).count();
        first + *under..first + *under + count
    }

    /// Whether any floor of a row's nodes, from one column to another inside the window, lies
    /// strictly between two heights.
    #[inline(always)]
    pub fn any_between(&self, row: i32, [west, east]: [i32; 2], heights: [i32; 2]) -> bool {
        let first = self.window.index(IVec2::new(west, row));
        let (start, end) =
            (self.starts[first] as usize, self.starts[first + (east - west) as usize + 1] as usize);
        if self.is_deep {
            let (mut span, mut under) = (start..end, 0);
            return std::iter::from_fn(|| {
                (!span.is_empty()).then(|| self.take_from_node(&mut span, heights, &mut under))
            })
            .any(|near| !near.is_empty());
        }
        let mut any = false;
        for at in (start..end).step_by(LANES) {
            let Some(group) = self.heights[at..].first_chunk::<LANES>() else {
                return any
                    || self.heights[at..end].iter().any(|&height| is_between(height, heights));
            };
            let mut hits = 0;
            for (lane, &height) in group.iter().enumerate() {
                hits |=
                    i32::from(((lane as i32) < (end - at) as i32) & is_between(height, heights));
            }
            any |= hits != 0;
        }
        any
    }

    fn rebuild(&mut self, field: &Heightfield, body: &Body) {
        vectorized(
            #[inline(always)]
            || self.collect(field, body),
        );
        self.is_deep = self.len() > DEEP_STOREYS * self.window.len();
        joins::join(self, field, body);
    }

    #[inline(always)]
    fn collect(&mut self, field: &Heightfield, body: &Body) {
        let Self { starts, heights, nodes, patches, window, .. } = self;
        starts.resize(window.len() + 1, 0);
        heights.clear();
        nodes.clear();
        let mut patches = &patches[..];
        for (z, row) in window.rows().enumerate() {
            let (width, mut x) = (window.width(), 0);
            let (starts, (spans, crossings)) = (&mut starts[z * width..][..width], field.row(row));
            while x < width {
                let patch = patches.first().filter(|patch| patch.node.y == row);
                let until = patch.map_or(width, |patch| (patch.node.x - window.low.x) as usize);
                let (first, node) = (heights.len(), (z << 16 | x) as u32);
                if let Some(plain) = spans[..=until]
                    .get(x..=x + LANES)
                    .and_then(|spans| plain_ground(spans, crossings))
                {
                    (0..)
                        .zip(&mut starts[x..x + LANES])
                        .for_each(|(k, start)| *start = first as u32 + k);
                    heights.extend_from_slice(&plain);
                    nodes.extend(node..node + LANES as u32);
                    x += LANES;
                    continue;
                }
                let end = (x + LANES).min(until + 1).min(width);
                for x in x..end {
                    starts[x] = heights.len() as u32;
                    push_floors(
                        &crossings[spans[x] as usize..spans[x + 1] as usize],
                        body,
                        heights,
                    );
                    if x == until {
                        patches = push_patches(patches, starts[x] as usize, heights);
                    }
                    while nodes.len() < heights.len() {
                        nodes.push((z << 16 | x) as u32);
                    }
                }
                x = end;
            }
        }
        starts[window.len()] = heights.len() as u32;
    }
}

/// Whether a height lies strictly between two others.
#[inline(always)]
pub(crate) fn is_between(height: i32, [below, above]: [i32; 2]) -> bool {
    (height > below) & (height < above)
}

/// The heights of a vector's worth of columns, if each is one walkable face and nothing else.
#[inline(always)]
fn plain_ground(spans: &[u32], crossings: &[Crossing]) -> Option<[i32; LANES]> {
    let spans: &[u32; LANES + 1] = spans.try_into().ok()?;
    let faces: &[Crossing; LANES] =
        crossings[spans[0] as usize..spans[LANES] as usize].try_into().ok()?;
    let (mut is_plain, mut heights) = (true, [0; LANES]);
    for k in 0..LANES {
        heights[k] = faces[k].height();
        is_plain &= (spans[k + 1] - spans[k] == 1) & faces[k].is(Facing::Walkable);
    }
    is_plain.then_some(heights)
}

/// Adds the patches of the first one's node to its floors, which begin at `first`.
#[cold]
fn push_patches<'a>(patches: &'a [Patch], first: usize, heights: &mut Vec<i32>) -> &'a [Patch] {
    let (own, rest) =
        patches.split_at(patches.partition_point(|patch| patch.node == patches[0].node));
    heights.extend(own.iter().map(|patch| patch.height));
    heights[first..].sort_unstable();
    rest
}

/// A walkable face is a floor if the body fits above it. Of those within a step of one another,
/// the top one counts. Steep faces within a step above it, such as the foot of a rock, are walked
/// through.
#[inline(always)]
fn push_floors(column: &[Crossing], body: &Body, heights: &mut Vec<i32>) {
    let Some((top, below)) = column.split_last() else { return };
    for (index, crossing) in below.iter().enumerate() {
        if !crossing.is(Facing::Walkable) {
            continue;
        }
        let height = crossing.height();
        let mut above = column[index + 1..].iter();
        let roof =
            above.find(|face| face.is(Facing::Walkable) || face.height() - height > body.step);
        if roof.is_none_or(|roof| roof.height() - height >= body.height) {
            heights.push(height);
        }
    }
    if top.is(Facing::Walkable) {
        heights.push(top.height());
    }
}
