//! Span connectivity: joins the spans that the ground leads between.
//!
//! Where neighbouring nodes have equally many spans, each span's partner lies a fixed distance
//! further on in the list, so whole stretches are compared as vectors. The rest, and whatever fails
//! that, is matched a node at a time.

use std::ops::Range;

use crate::simd::{LANES, vectorized};
use crate::standing::ground::GroundProfile;
use crate::standing::spans::{NONE, Spans};
use crate::{Body, Direction, Heightfield, SpanId, standing::gaps};

/// Fills in the neighbours and the edges of `spans`.
pub(crate) fn join(spans: &mut Spans, field: &Heightfield, body: &Body) {
    let (width, count) = (spans.window.width(), spans.window.len());
    for neighbors in &mut spans.neighbors {
        neighbors.clear();
        neighbors.resize(spans.heights.len(), NONE);
    }
    let mut joiner = Joiner { spans, field, body, profile: GroundProfile::default() };
    vectorized(
        #[inline(always)]
        || {
            for row in (0..count).step_by(width) {
                joiner.join_all(row..row + width - 1, 1, Direction::East);
                if row + width < count {
                    joiner.join_all(row..row + width, width, Direction::South);
                }
            }
            gaps::disconnect(joiner.spans, field, body);
            find_edges(joiner.spans);
        },
    );
}

struct Joiner<'a> {
    spans: &'a mut Spans,
    field: &'a Heightfield,
    body: &'a Body,
    profile: GroundProfile,
}

impl Joiner<'_> {
    /// Joins each of `nodes` to the one `stride` further on.
    #[inline(always)]
    fn join_all(&mut self, nodes: Range<usize>, stride: usize, way: Direction) {
        let mut node = nodes.start;
        while node < nodes.end {
            let starts = &self.spans.starts;
            let beyond = &starts[node + stride..=nodes.end + stride];
            let end = node + count_alike(&starts[node..=nodes.end], beyond);
            let (range, partners) =
                (starts[node] as usize..starts[end] as usize, starts[node + stride] as usize);
            if !range.is_empty() && !self.join_stretch(range, partners, way) {
                self.mend_stretch(node..end, stride, way);
            }
            if end < nodes.end {
                self.join_nodes(end, end + stride, way);
            }
            node = end + 1;
        }
    }

    /// Joins the spans that are within a step of their partners, and says whether all were.
    #[inline(always)]
    fn join_stretch(&mut self, range: Range<usize>, partners: usize, way: Direction) -> bool {
        let Spans { heights, neighbors: [east, south, west, north], .. } = &mut *self.spans;
        let (forward, backward) =
            if way == Direction::East { (east, west) } else { (south, north) };
        // Spans lie a body's height apart, so under half of that no other can be nearer.
        let limit = self.body.step.min((self.body.height - 1) / 2);
        let (count, first) = (range.len(), range.start);
        let (near, far) = (&heights[first..][..count], &heights[partners..][..count]);
        let (forward, backward) =
            (&mut forward[first..][..count], &mut backward[partners..][..count]);
        let mut all = true;
        for k in 0..count {
            let joins = (near[k] - far[k]).abs() <= limit;
            forward[k] = if joins { (partners + k) as SpanId } else { NONE };
            backward[k] = if joins { (first + k) as SpanId } else { NONE };
            all &= joins;
        }
        all
    }

    fn mend_stretch(&mut self, nodes: Range<usize>, stride: usize, way: Direction) {
        for node in nodes {
            let [near, far] = [self.spans_of(node), self.spans_of(node + stride)];
            if self.spans.neighbors[way as usize][near.clone()].contains(&NONE) {
                self.spans.neighbors[way as usize][near].fill(NONE);
                self.spans.neighbors[way.turned(2) as usize][far].fill(NONE);
                self.join_nodes(node, node + stride, way);
            }
        }
    }

    #[inline(always)]
    fn spans_of(&self, node: usize) -> Range<usize> {
        self.spans.starts[node] as usize..self.spans.starts[node + 1] as usize
    }

    /// Walks up both nodes' spans at once, and joins those that are each other's nearest.
    fn join_nodes(&mut self, from: usize, to: usize, way: Direction) {
        let (Range { start: mut a, end: a_end }, Range { start: mut b, end: b_end }) =
            (self.spans_of(from), self.spans_of(to));
        while a < a_end && b < b_end {
            let gap = |a: usize, b: usize| (self.spans.heights[a] - self.spans.heights[b]).abs();
            let rise = gap(a, b);
            if a + 1 < a_end && gap(a + 1, b) < rise {
                a += 1;
            } else if b + 1 < b_end && gap(a, b + 1) < rise {
                b += 1;
            } else {
                if rise <= self.body.step || self.is_climbed_in_parts(a, b, way) {
                    self.spans.neighbors[way as usize][a] = b as SpanId;
                    self.spans.neighbors[way.turned(2) as usize][b] = a as SpanId;
                }
                (a, b) = (a + 1, b + 1);
            }
        }
    }

    /// Whether a rise of more than a step is made of slopes and lesser steps.
    fn is_climbed_in_parts(&mut self, from: usize, to: usize, way: Direction) -> bool {
        let (start, goal) = (self.spans.place(from as SpanId), self.spans.heights[to]);
        f64::from((goal - start.1).abs() - self.body.step) <= self.body.rise_per_cell
            && self.profile.arrives_at(self.field, self.body, start, way, goal)
    }
}

/// For how many nodes from the first on two lists of starts give equally many spans.
#[inline(always)]
fn count_alike(near: &[u32], far: &[u32]) -> usize {
    let (distance, mut count) = (far[0] - near[0], 0);
    let (near, far) = (&near[1..], &far[1..]);
    for (near, far) in near.as_chunks::<LANES>().0.iter().zip(far.as_chunks::<LANES>().0) {
        if (0..LANES).fold(0, |differences, k| differences | (far[k] - near[k]) ^ distance) != 0 {
            break;
        }
        count += LANES;
    }
    let rest = near[count..].iter().zip(&far[count..]);
    count + rest.take_while(|&(near, far)| far - near == distance).count()
}

#[inline(always)]
fn find_edges(spans: &mut Spans) {
    let window = spans.window;
    spans.edges.clear();
    for row in window.low.y + 1..window.high.y {
        let range = spans.in_row(row, window.low.x + 1, window.high.x - 1);
        let Spans { neighbors: [east, south, west, north], edges, .. } = spans;
        for first in range.clone().step_by(LANES) {
            let lanes =
                |all: &[SpanId]| all[first..].first_chunk().copied().unwrap_or([NONE; LANES]);
            let (a, b, c, d) = (lanes(east), lanes(south), lanes(west), lanes(north));
            // Only NONE has its top bit set.
            if (0..LANES).fold(0, |bits, k| bits | a[k] | b[k] | c[k] | d[k]) >> 31 != 0 {
                let is_open =
                    |&span: &usize| (east[span] | south[span] | west[span] | north[span]) == NONE;
                let group = first..range.end.min(first + LANES);
                edges.extend(group.filter(is_open).map(|span| span as SpanId));
            }
        }
    }
}
