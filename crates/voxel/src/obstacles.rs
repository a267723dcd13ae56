//! Keeps the body clear of the level's faces.
//!
//! What a face blocks depends on each floor's height and on the ground in between, which is slow
//! to work out. So two quick bounds come first. A face blocks no more than all that is within the
//! radius of it seen from above, and no less than what is within the radius of its cut at chest
//! height. Only where the first is more than all faces' second is the exact answer needed.

use glam::{DVec2, IVec2, Vec3Swizzles};
use navbake_geometry::triangle;

use crate::clearance::Clearance;
use crate::cover::Cover;
use crate::faces::{Faces, Facet, Wall};
use crate::floors::{Floors, is_between};
use crate::halo::{Chords, Halo};
use crate::simd::vectorized;
use crate::window::{Window, ceil, floor as round_down};
use crate::{Body, Floor};

/// A floor, and the most that one face can block of it.
#[derive(Clone, Copy, Debug)]
struct Doubt {
    face: u32,
    floor: Floor,
    most: Cover,
}

/// Buffers that are kept from one tile to the next.
#[derive(Debug, Default)]
pub(crate) struct Obstacles {
    chords: Chords,
    wall_doubts: Vec<Doubt>,
    facet_doubts: Vec<Doubt>,
}

/// The fixed inputs of one tile.
#[derive(Clone, Copy)]
struct Tile<'a> {
    floors: &'a Floors,
    body: &'a Body,
}

impl Obstacles {
    /// Adds every face to `cover`.
    pub fn keep_clear(&mut self, floors: &Floors, faces: &Faces, body: &Body, cover: &mut [Cover]) {
        self.chords.fit(floors.window);
        self.wall_doubts.clear();
        self.facet_doubts.clear();
        let (tile, clearance) = (Tile { floors, body }, Clearance { floors, body });
        vectorized(
            #[inline(always)]
            || {
                for (wall, index) in faces.walls.iter().zip(0..) {
                    self.add_wall(tile, wall, index, cover);
                }
                for (facet, index) in faces.facets.iter().zip(0..) {
                    self.add_facet(tile, facet, index, cover);
                }
            },
        );
        vectorized(
            #[inline(always)]
            || {
                for &Doubt { face, floor, most } in &self.wall_doubts {
                    if !cover[floor as usize].holds(most) {
                        cover[floor as usize].add(clearance.of_wall(
                            &faces.walls[face as usize],
                            floor,
                            most,
                        ));
                    }
                }
                for &Doubt { face, floor, most } in &self.facet_doubts {
                    if !cover[floor as usize].holds(most) {
                        cover[floor as usize].add(clearance.of_facet(
                            &faces.facets[face as usize],
                            floor,
                            most,
                        ));
                    }
                }
            },
        );
    }

    #[inline(always)]
    fn add_wall(&mut self, tile: Tile, wall: &Wall, face: u32, cover: &mut [Cover]) {
        let Tile { floors, body } = tile;
        let (nodes, feet) = (
            floors.needed.around(&wall.ends, body.radius),
            tile.feet_in_reach(wall.bottom, wall.top),
        );
        let Some(first_row) = tile.next_row(nodes, nodes.low.y, feet) else { return };
        let chest =
            [round_down(wall.bottom - body.cylinders[0].top), ceil(wall.top - body.highest_ground)];
        let halo = Halo::<2>::new(&wall.ends, body.radius);
        self.chords.start();
        for row in first_row..nodes.high.y + 1 {
            floors.for_each_between(
                self.chords.floors_in_row(&halo, floors, row),
                feet,
                #[inline(always)]
                |floor| {
                    if cover[floor] != Cover::FULL {
                        let most = self.chords.cover(&halo, floors.node(floor as Floor));
                        if is_between(floors.heights[floor], chest) {
                            cover[floor].add(most);
                        } else if !cover[floor].holds(most) {
                            self.wall_doubts.push(Doubt { face, floor: floor as Floor, most });
                        }
                    }
                },
            );
        }
    }

    #[inline(always)]
    fn add_facet(&mut self, tile: Tile, facet: &Facet, face: u32, cover: &mut [Cover]) {
        let Tile { floors, body } = tile;
        let nodes = floors.needed.around(&[facet.low.xz(), facet.high.xz()], body.radius);
        let feet = tile.feet_in_reach(facet.low.y, facet.high.y);
        let Some(first_row) = tile.next_row(nodes, nodes.low.y, feet) else { return };
        let ([a, b, c], plane, first) =
            (facet.corners, Plane::new(facet, body), self.facet_doubts.len());
        let halo = Halo::<3>::new(&[a.xz(), b.xz(), c.xz()], body.radius);
        self.chords.start();
        let mut next_row = Some(first_row);
        while let Some(row) = next_row {
            floors.for_each_between(
                self.chords.floors_in_row(&halo, floors, row),
                feet,
                #[inline(always)]
                |floor| {
                    let (node, height) = floors.place(floor as Floor);
                    if cover[floor] != Cover::FULL && plane.is_in_reach(node, height) {
                        let most = self.chords.cover(&halo, node);
                        if !cover[floor].holds(most) {
                            self.facet_doubts.push(Doubt { face, floor: floor as Floor, most });
                        }
                    }
                },
            );
            next_row = tile.next_row(nodes, row + 1, feet);
        }
        self.add_cuts(tile, facet, first, cover);
    }

    /// Adds a facet's cut at chest height to the floors of its doubts, which begin at `first`.
    ///
    /// Cuts are made at fixed heights, one of which lies in every chest. So the triangles of a wall
    /// are all cut alike, and their cuts join up.
    #[inline(always)]
    fn add_cuts(
        &mut self,
        Tile { floors, body }: Tile,
        facet: &Facet,
        first: usize,
        cover: &mut [Cover],
    ) {
        let top = body.cylinders[0].top as i32;
        let spacing = top - 1 - ceil(body.highest_ground);
        if spacing < 1 || facet.high.y == facet.low.y {
            return;
        }
        let mut doubts = &self.facet_doubts[first..];
        while let [Doubt { floor, .. }, ..] = *doubts {
            let level = (floors.heights[floor as usize] + top).div_euclid(spacing) * spacing;
            let feet = [level - top - 1, level - top + spacing];
            let count = doubts
                .iter()
                .take_while(|doubt| is_between(floors.heights[doubt.floor as usize], feet))
                .count();
            let (alike, rest) = doubts.split_at(count);
            doubts = rest;
            let above = facet.corners.map(|corner| corner.y - (f64::from(level) - 0.5));
            let Some([a, b]) = triangle::cut(facet.corners, above) else { continue };
            let halo = Halo::<2>::new(&[a.xz(), b.xz()], body.radius);
            self.chords.start();
            for doubt in alike {
                cover[doubt.floor as usize]
                    .add(self.chords.cover(&halo, floors.node(doubt.floor)).within(doubt.most));
            }
        }
    }
}

impl Tile<'_> {
    /// The heights strictly between which feet bring the body to something from `bottom` to `top`.
    #[inline(always)]
    fn feet_in_reach(&self, bottom: f64, top: f64) -> [i32; 2] {
        [round_down(bottom - self.body.cylinders[2].top), ceil(top - f64::from(self.body.step))]
    }

    /// The first row from `row` on in which some of the nodes have a floor between two heights.
    #[inline(always)]
    fn next_row(&self, nodes: Window, mut row: i32, feet: [i32; 2]) -> Option<i32> {
        while row <= nodes.high.y && nodes.low.x <= nodes.high.x {
            if self.floors.any_between(row, [nodes.low.x, nodes.high.x], feet) {
                return Some(row);
            }
            row += 1;
        }
        None
    }
}

/// Tells the floors from which the body cannot even reach a facet's plane.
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
        let range = [f64::from(body.step) - spread, body.cylinders[2].top + spread];
        Self { facet, gradient, range }
    }

    #[inline(always)]
    fn is_in_reach(&self, node: IVec2, feet: i32) -> bool {
        let above_feet = self.facet.height_at(self.gradient, node.as_dvec2()) - f64::from(feet);
        above_feet >= self.range[0] && above_feet <= self.range[1]
    }
}
