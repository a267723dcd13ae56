//! Erosion by the level's faces, in a broad and a narrow phase.
//!
//! What a face blocks depends on each span's height and on the ground in between, which is slow
//! to work out. So two quick bounds come first. A face blocks no more than all that is within the
//! radius of it seen from above, and no less than what is within the radius of its cut at chest
//! height. Only where the first is more than all faces' second is the exact answer needed.

use glam::{DVec2, IVec2, Vec3Swizzles};
use navbake_geometry::triangle;

use crate::erode::minkowski::{Chords, MinkowskiSum};
use crate::erode::narrow_phase::NarrowPhase;
use crate::erode::rest_offsets::RestOffsets;
use crate::erosion::Erosion;
use crate::raster::faces::{Faces, Facet, Wall};
use crate::simd::vectorized;
use crate::standing::spans::{Spans, is_between};
use crate::window::{Window, round_down, round_up};
use crate::{Body, SpanId};

/// A span, and the most that one face can block of it.
#[derive(Clone, Copy, Debug)]
struct Candidate {
    face: u32,
    span: usize,
    most: Erosion,
}

/// Buffers that are kept from one tile to the next.
#[derive(Debug, Default)]
pub(crate) struct Obstacles {
    chords: Chords,
    wall_candidates: Vec<Candidate>,
    facet_candidates: Vec<Candidate>,
    rest_offsets: RestOffsets,
}

/// The fixed inputs of one tile.
#[derive(Clone, Copy)]
struct TileInputs<'a> {
    spans: &'a Spans,
    body: &'a Body,
}

impl Obstacles {
    /// Adds every face to `erosion`.
    pub fn keep_clear(
        &mut self,
        spans: &Spans,
        faces: &Faces,
        body: &Body,
        erosion: &mut [Erosion],
    ) {
        self.chords.fit(spans.window);
        self.wall_candidates.clear();
        self.facet_candidates.clear();
        let (tile, narrow_phase) = (TileInputs { spans, body }, NarrowPhase { spans, body });
        vectorized(
            #[inline(always)]
            || {
                for (wall, index) in faces.walls.iter().zip(0..) {
                    self.add_wall(tile, wall, index, erosion);
                }
                for (facet, index) in faces.facets.iter().zip(0..) {
                    self.add_facet(tile, facet, index, erosion);
                }
                self.find_rest_offsets(tile, faces, erosion);
                self.settle(
                    &self.wall_candidates,
                    erosion,
                    #[inline(always)]
                    |face, span, rest_offset, most| {
                        narrow_phase.of_wall(&faces.walls[face], span, rest_offset, most)
                    },
                );
                self.settle(
                    &self.facet_candidates,
                    erosion,
                    #[inline(always)]
                    |face, span, rest_offset, most| {
                        narrow_phase.of_facet(&faces.facets[face], span, rest_offset, most)
                    },
                );
            },
        );
    }

    /// Adds the `exact` erosion of each candidate that could still block more of its span.
    #[inline(always)]
    fn settle(
        &self,
        candidates: &[Candidate],
        erosion: &mut [Erosion],
        exact: impl Fn(usize, SpanId, f64, Erosion) -> Erosion,
    ) {
        for &Candidate { face, span, most } in candidates {
            if !erosion[span].holds(most) {
                let rest_offset = self.rest_offsets.of(span);
                erosion[span].add(exact(face as usize, span as SpanId, rest_offset, most));
            }
        }
    }

    /// Finds the rest offsets of the spans over which a face reaches above the shoulders.
    fn find_rest_offsets(
        &mut self,
        TileInputs { spans, body }: TileInputs,
        faces: &Faces,
        erosion: &[Erosion],
    ) {
        let walls = self.wall_candidates.iter().map(|it| (it, faces.walls[it.face as usize].top));
        let facets =
            self.facet_candidates.iter().map(|it| (it, faces.facets[it.face as usize].high.y));
        let overhead = walls.chain(facets).filter(|&(it, top)| {
            top > f64::from(spans.heights[it.span]) + body.cylinders[0].top
                && !erosion[it.span].holds(it.most)
        });
        self.rest_offsets.find(overhead.map(|(it, _)| it.span), spans, faces, body);
    }

    #[inline(always)]
    fn add_wall(&mut self, tile: TileInputs, wall: &Wall, face: u32, erosion: &mut [Erosion]) {
        let TileInputs { spans, body } = tile;
        let nodes = spans.needed.around(&wall.ends, body.radius);
        let feet = tile.feet_in_reach(wall.bottom, wall.top);
        let Some(first_row) = tile.next_row(nodes, nodes.low.y, feet) else { return };
        let lowest = round_down(wall.bottom - body.cylinders[0].top);
        let chest = [lowest, round_up(wall.top - body.highest_ground)];
        let sum = MinkowskiSum::<2>::new(&wall.ends, body.radius);
        self.chords.start();
        for row in first_row..nodes.high.y + 1 {
            spans.for_each_between(
                self.chords.spans_in_row(&sum, spans, row),
                feet,
                #[inline(always)]
                |span| {
                    if erosion[span] != Erosion::FULL {
                        let most = self.chords.erosion(&sum, spans.node(span as SpanId));
                        if is_between(spans.heights[span], chest) {
                            erosion[span].add(most);
                        } else if !erosion[span].holds(most) {
                            self.wall_candidates.push(Candidate { face, span, most });
                        }
                    }
                },
            );
        }
    }

    #[inline(always)]
    fn add_facet(&mut self, tile: TileInputs, facet: &Facet, face: u32, erosion: &mut [Erosion]) {
        let TileInputs { spans, body } = tile;
        let nodes = spans.needed.around(&[facet.low.xz(), facet.high.xz()], body.radius);
        let feet = tile.feet_in_reach(facet.low.y, facet.high.y);
        let Some(first_row) = tile.next_row(nodes, nodes.low.y, feet) else { return };
        let ([a, b, c], plane, first) =
            (facet.corners, Plane::new(facet, body), self.facet_candidates.len());
        let sum = MinkowskiSum::<3>::new(&[a.xz(), b.xz(), c.xz()], body.radius);
        self.chords.start();
        let mut next_row = Some(first_row);
        while let Some(row) = next_row {
            spans.for_each_between(
                self.chords.spans_in_row(&sum, spans, row),
                feet,
                #[inline(always)]
                |span| {
                    let (node, height) = spans.place(span as SpanId);
                    if erosion[span] != Erosion::FULL && plane.is_in_reach(node, height) {
                        let most = self.chords.erosion(&sum, node);
                        if !erosion[span].holds(most) {
                            self.facet_candidates.push(Candidate { face, span, most });
                        }
                    }
                },
            );
            next_row = tile.next_row(nodes, row + 1, feet);
        }
        self.add_cuts(tile, facet, first, erosion);
    }

    /// Adds a facet's cut at chest height to the spans of its candidates, which begin at `first`.
    ///
    /// Cuts are made at fixed heights, one of which lies in every chest. So the triangles of a wall
    /// are all cut alike, and their cuts join up.
    #[inline(always)]
    fn add_cuts(
        &mut self,
        TileInputs { spans, body }: TileInputs,
        facet: &Facet,
        first: usize,
        erosion: &mut [Erosion],
    ) {
        let top = body.cylinders[0].top as i32;
        let spacing = top - 1 - round_up(body.highest_ground);
        if spacing < 1 || facet.high.y == facet.low.y {
            return;
        }
        let mut candidates = &self.facet_candidates[first..];
        while let [Candidate { span, .. }, ..] = *candidates {
            let level = (spans.heights[span] + top).div_euclid(spacing) * spacing;
            let feet = [level - top - 1, level - top + spacing];
            let is_alike = |it: &&Candidate| is_between(spans.heights[it.span], feet);
            let count = candidates.iter().take_while(is_alike).count();
            let (alike, rest) = candidates.split_at(count);
            candidates = rest;
            let above = facet.corners.map(|corner| corner.y - (f64::from(level) - 0.5));
            let Some([a, b]) = triangle::cut(facet.corners, above) else { continue };
            let sum = MinkowskiSum::<2>::new(&[a.xz(), b.xz()], body.radius);
            self.chords.start();
            for &Candidate { span, most, .. } in alike {
                erosion[span]
                    .add(self.chords.erosion(&sum, spans.node(span as SpanId)).within(most));
            }
        }
    }
}

impl TileInputs<'_> {
    /// The heights strictly between which feet bring the body to something from `bottom` to `top`,
    /// if a step raises it.
    #[inline(always)]
    fn feet_in_reach(&self, bottom: f64, top: f64) -> [i32; 2] {
        let step = f64::from(self.body.step);
        [round_down(bottom - self.body.cylinders[2].top - step), round_up(top - step)]
    }

    /// The first row from `row` on in which some of the nodes have a span between two heights.
    #[inline(always)]
    fn next_row(&self, nodes: Window, mut row: i32, feet: [i32; 2]) -> Option<i32> {
        while row <= nodes.high.y && nodes.low.x <= nodes.high.x {
            if self.spans.any_between(row, [nodes.low.x, nodes.high.x], feet) {
                return Some(row);
            }
            row += 1;
        }
        None
    }
}

/// Tells the spans from which the body cannot even reach a facet's plane.
struct Plane<'a> {
    facet: &'a Facet,
    gradient: DVec2,
    /// How far above the feet the plane must pass over a node.
    range: [f64; 2],
}

impl<'a> Plane<'a> {
    #[inline(always)]
    fn new(facet: &'a Facet, body: &Body) -> Self {
        let gradient = facet.gradient.unwrap_or_default();
        let spread =
            if facet.gradient.is_some() { gradient.length() * body.radius } else { f64::INFINITY };
        let range =
            [f64::from(body.step) - spread, body.cylinders[2].top + f64::from(body.step) + spread];
        Self { facet, gradient, range }
    }

    #[inline(always)]
    fn is_in_reach(&self, node: IVec2, feet: i32) -> bool {
        let above_feet = self.facet.height_at(self.gradient, node.as_dvec2()) - f64::from(feet);
        above_feet >= self.range[0] && above_feet <= self.range[1]
    }
}
