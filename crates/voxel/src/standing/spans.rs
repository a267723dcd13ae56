//! Filters a heightfield to its walkable spans: the places to stand, on every storey.

use std::ops::Range;

use glam::{DVec2, IVec2};

use crate::erosion::Erosion;
use crate::raster::heightfield::FaceHeight;
use crate::sampling::Facing;
use crate::simd::{LANES, vectorized};
use crate::window::Window;
use crate::{Body, Direction, Heightfield, SpanId, TILE_CELLS};

pub(crate) const NONE: SpanId = SpanId::MAX;

/// With more spans than this to a node, on average, they are searched and not scanned.
const DEEP_STOREYS: usize = 16;

/// A span that is added where the node itself has no walkable face.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Patch {
    pub node: IVec2,
    pub height: i32,
    pub support: Support,
}

/// What a [`Patch`] has in place of ground.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Support {
    /// Two banks, which both go on for so many cells in each direction.
    Bridge([f64; 4]),
    /// Nothing, and so much of the lines around it has nothing either.
    Overhang(Erosion),
}

impl Patch {
    fn order(&self) -> (i32, i32, i32) {
        (self.node.y, self.node.x, self.height)
    }
}

/// All spans of a tile: row by row, node by node, and from the bottom up.
#[derive(Debug, Default)]
pub(crate) struct Spans {
    pub window: Window,
    /// The nodes whose erosion is read: those of the tile's cells and of the ring of cells around it.
    pub needed: Window,
    /// Lattice steps.
    pub heights: Vec<i32>,
    /// The spans that lack a neighbour, apart from those on the window's rim.
    pub edges: Vec<SpanId>,
    /// Each node's first span, and the end of the last node's.
    pub starts: Vec<u32>,
    /// For each direction, each span's neighbour or [`NONE`].
    pub neighbors: [Vec<SpanId>; 4],
    /// From the window's corner, with Z in the upper half.
    nodes: Vec<u32>,
    /// In the order of the spans.
    patches: Vec<Patch>,
    is_deep: bool,
}

impl Spans {
    pub fn find(&mut self, field: &Heightfield, body: &Body, patches: &[Patch]) {
        let first = field.tile * TILE_CELLS;
        self.window = field.window;
        self.needed =
            Window { low: first - 1, high: first + TILE_CELLS + 1 }.intersect(field.window);
        self.patches.clear();
        self.patch(patches, field, body);
    }

    /// Adds spans. Their numbers change, so they must all be joined again.
    pub fn patch(&mut self, patches: &[Patch], field: &Heightfield, body: &Body) {
        self.patches.extend(patches);
        self.patches.sort_by_key(Patch::order);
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
    pub fn node(&self, span: SpanId) -> IVec2 {
        let node = self.nodes[span as usize] as i32;
        self.window.low + IVec2::new(node & 0xffff, node >> 16)
    }

    /// A span's node and height.
    #[inline(always)]
    pub fn place(&self, span: SpanId) -> (IVec2, i32) {
        (self.node(span), self.heights[span as usize])
    }

    #[inline(always)]
    pub fn next(&self, span: SpanId, direction: Direction) -> Option<SpanId> {
        Some(self.all_next(direction)[span as usize]).filter(|&next| next != NONE)
    }

    #[inline(always)]
    pub fn all_next(&self, direction: Direction) -> &[SpanId] {
        &self.neighbors[direction as usize]
    }

    /// Lattice steps of rise for a cell along X and Z. Beside a step, the ground is level.
    #[inline(always)]
    pub fn gradient(&self, span: SpanId) -> DVec2 {
        let height = |span: SpanId| self.heights[span as usize];
        let rise = |way| self.next(span, way).map(|to| height(to) - height(span));
        let slope = |way: Direction| match (rise(way), rise(way.turned(2))) {
            (Some(ahead), Some(behind)) => (-behind).clamp(ahead.min(0), ahead.max(0)).into(),
            _ => 0.0,
        };
        DVec2::new(slope(Direction::East), slope(Direction::South))
    }

    /// The spans of a row's nodes from `west` to `east`, both included.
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

    /// Contours are traced on the promise that a span is its neighbour's neighbour.
    pub fn are_joined_both_ways(&self) -> bool {
        let back = |span, way: Direction| Some(self.next(self.next(span, way)?, way.turned(2)));
        let returns =
            |span| Direction::ALL.map(|way| back(span, way).is_none_or(|to| to == Some(span)));
        (0..self.len() as SpanId).flat_map(returns).all(|does| does)
    }

    /// None if the span has ground of its own.
    pub fn support(&self, span: SpanId) -> Option<Support> {
        let (node, height) = self.place(span);
        let found = self.patches.binary_search_by_key(&(node.y, node.x, height), Patch::order);
        found.ok().map(|index| self.patches[index].support)
    }

    pub fn is_overhang(&self, span: SpanId) -> bool {
        matches!(self.support(span), Some(Support::Overhang(_)))
    }

    /// Every span that hangs over a ledge, with its erosion.
    pub fn overhangs(&self) -> impl Iterator<Item = (usize, Erosion)> {
        self.patches.iter().filter_map(|&Patch { node, height, support }| {
            let Support::Overhang(erosion) = support else { return None };
            let span = self.in_row(node.y, node.x, node.x).find(|&it| self.heights[it] == height);
            Some((span?, erosion))
        })
    }

    /// The spans of a node that are within `reach` lattice steps of a height.
    pub fn near(&self, node: IVec2, height: i32, reach: i32) -> impl Iterator<Item = SpanId> {
        let is_near = move |&span: &usize| (self.heights[span] - height).abs() <= reach;
        self.in_row(node.y, node.x, node.x).filter(is_near).map(|span| span as SpanId)
    }

    /// Undoes the join of a span to its neighbour, if it has one.
    pub fn part(&mut self, span: SpanId, way: Direction) {
        let next = std::mem::replace(&mut self.neighbors[way as usize][span as usize], NONE);
        if next != NONE {
            self.neighbors[way.turned(2) as usize][next as usize] = NONE;
        }
    }

    /// Visits the spans of `range`, which holds whole nodes, that lie strictly between two heights.
    #[inline(always)]
    pub fn for_each_between(
        &self,
        mut range: Range<usize>,
        heights: [i32; 2],
        mut visit: impl FnMut(usize),
    ) {
        let mut under = 0;
        while !range.is_empty() {
            let near = if self.is_deep {
                self.take_from_node(&mut range, heights, &mut under)
            } else {
                std::mem::take(&mut range)
            };
            for (span, &height) in near.clone().zip(&self.heights[near]) {
                if is_between(height, heights) {
                    visit(span);
                }
            }
        }
    }

    /// Takes the first node from `range`, and returns its spans between two heights. `under` is how
    /// many of the last node's lay below those, which mostly holds for this one too.
    #[inline(always)]
    fn take_from_node(
        &self,
        range: &mut Range<usize>,
        [below, above]: [i32; 2],
        under: &mut usize,
    ) -> Range<usize> {
        let first = range.start;
        range.start = self.starts[self.window.index(self.node(first as SpanId)) + 1] as usize;
        let column = &self.heights[first..range.start];
        let is_under = |index: usize| column.get(index).is_some_and(|&height| height <= below);
        if is_under(*under) || (*under > 0 && !is_under(*under - 1)) {
            *under = column.partition_point(|&height| height <= below);
        }
        let count = column[*under..].iter().take_while(|&&height| height < above).count();
        first + *under..first + *under + count
    }

    /// Whether any span of a row's nodes, from one column to another inside the window, lies
    /// strictly between two heights.
    #[inline(always)]
    pub fn any_between(&self, row: i32, [west, east]: [i32; 2], heights: [i32; 2]) -> bool {
        let first = self.window.index(IVec2::new(west, row));
        let (start, end) =
            (self.starts[first] as usize, self.starts[first + (east - west) as usize + 1] as usize);
        if self.is_deep {
            let (mut range, mut under) = (start..end, 0);
            return std::iter::from_fn(|| {
                (!range.is_empty()).then(|| self.take_from_node(&mut range, heights, &mut under))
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
            let (starts, (bounds, solids)) = (&mut starts[z * width..][..width], field.row(row));
            while x < width {
                let patch = patches.first().filter(|patch| patch.node.y == row);
                let until = patch.map_or(width, |patch| (patch.node.x - window.low.x) as usize);
                let (first, node) = (heights.len(), (z << 16 | x) as u32);
                let lanes = bounds[..=until].get(x..=x + LANES);
                if let Some(plain) = lanes.and_then(|bounds| plain_ground(bounds, solids)) {
                    (0..).zip(&mut starts[x..x + LANES]).for_each(|(k, at)| *at = first as u32 + k);
                    heights.extend_from_slice(&plain);
                    nodes.extend(node..node + LANES as u32);
                    x += LANES;
                    continue;
                }
                let end = (x + LANES).min(until + 1).min(width);
                for x in x..end {
                    starts[x] = heights.len() as u32;
                    push_spans(&solids[bounds[x] as usize..bounds[x + 1] as usize], body, heights);
                    if x == until {
                        patches = push_patches(patches, starts[x] as usize, body, heights);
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
fn plain_ground(bounds: &[u32], solids: &[FaceHeight]) -> Option<[i32; LANES]> {
    let bounds: &[u32; LANES + 1] = bounds.try_into().ok()?;
    let faces: &[FaceHeight; LANES] =
        solids[bounds[0] as usize..bounds[LANES] as usize].try_into().ok()?;
    let (mut is_plain, mut heights) = (true, [0; LANES]);
    for k in 0..LANES {
        heights[k] = faces[k].height();
        is_plain &= (bounds[k + 1] - bounds[k] == 1) & faces[k].is(Facing::Walkable);
    }
    is_plain.then_some(heights)
}

/// Adds the patches of the first one's node to its spans, which begin at `first`.
#[cold]
fn push_patches<'a>(
    patches: &'a [Patch],
    first: usize,
    body: &Body,
    heights: &mut Vec<i32>,
) -> &'a [Patch] {
    let (own, rest) =
        patches.split_at(patches.partition_point(|patch| patch.node == patches[0].node));
    // The body does not get down into a crack, so what lies close below a bridge is no place to stand.
    let is_bridge_over = |patch: &Patch, height: i32| {
        matches!(patch.support, Support::Bridge(_))
            && (0..body.height).contains(&(patch.height - height))
    };
    heights
        .extract_if(first.., |height| own.iter().any(|patch| is_bridge_over(patch, *height)))
        .for_each(drop);
    heights.extend(own.iter().map(|patch| patch.height));
    heights[first..].sort_unstable();
    rest
}

/// A walkable face is a span if the body fits above it. Of those within a step of one another,
/// the top one counts. Steep faces within a step above it, such as the foot of a rock, are walked
/// through.
#[inline(always)]
fn push_spans(column: &[FaceHeight], body: &Body, heights: &mut Vec<i32>) {
    let Some((top, below)) = column.split_last() else { return };
    for (index, solid) in below.iter().enumerate() {
        if !solid.is(Facing::Walkable) {
            continue;
        }
        let height = solid.height();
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
