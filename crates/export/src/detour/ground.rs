//! The mesh as pieces that have at most six corners, and each lie in one tile.

use navbake_geometry::convex;
use navbake_model::{DVec3, NavMesh};
use rustc_hash::FxHashMap;

use super::DetourError;
use super::detail::PieceDetail;
use super::grid::{AXES, Grid, TileId};
use super::setup::Setup;
use crate::geometry::{bounds, in_level};
use crate::rings;

pub(super) const MOST_CORNERS: usize = 6;
/// Detour takes this off both ends of a portal before it looks for the other side, in any unit.
const PORTAL_TRIM: f32 = 0.01;
/// A tile border may cut off a splinter this small, which is then left out.
const SPLINTER_M2: f64 = 0.02;

pub(super) struct TilePolygon {
    /// The polygon that it is part of.
    pub polygon: u32,
    pub tile: TileId,
    pub ring: Vec<u32>,
    /// For each edge, the piece that Detour will let one walk into.
    pub across: Vec<Option<usize>>,
    /// False for a splinter that nothing leads to.
    pub is_kept: bool,
}

impl TilePolygon {
    pub fn detail(&self, mesh: &NavMesh, vertices: &[DVec3]) -> Option<PieceDetail> {
        let corners: Vec<DVec3> = self.ring.iter().map(|&it| vertices[it as usize]).collect();
        PieceDetail::new(mesh, self.polygon, &corners)
    }
}

pub(super) struct TiledMesh {
    /// The mesh's vertices, and then those on tile borders, in metres.
    pub vertices: Vec<DVec3>,
    /// In the order of their polygons.
    pub pieces: Vec<TilePolygon>,
    /// The vertex where an edge crosses a border, by the edge, the axis and the border's number.
    crossings: FxHashMap<([u32; 2], usize, i32), u32>,
}

impl TiledMesh {
    pub fn cut(setup: &Setup, grid: &Grid) -> Result<Self, DetourError> {
        let mesh = &setup.layer.mesh;
        let vertices = mesh.vertices().iter().map(|&v| mesh.lattice().to_metres(v)).collect();
        let mut ground = Self { vertices, pieces: Vec::new(), crossings: FxHashMap::default() };
        mesh.polygons().for_each(|polygon| ground.add_polygon(mesh, polygon, grid));
        ground.join(setup);
        ground.drop_splinters(setup)?;
        Ok(ground)
    }

    pub fn corners<'a>(&'a self, piece: &'a TilePolygon) -> impl Iterator<Item = DVec3> + 'a {
        piece.ring.iter().map(|&vertex| self.vertices[vertex as usize])
    }

    pub fn centre(&self, piece: &TilePolygon) -> DVec3 {
        self.corners(piece).sum::<DVec3>() / piece.ring.len() as f64
    }

    pub fn pieces_of(&self, polygon: u32) -> impl Iterator<Item = &TilePolygon> {
        let onward = &self.pieces[self.pieces.partition_point(|piece| piece.polygon < polygon)..];
        onward.iter().take_while(move |piece| piece.polygon == polygon).filter(|it| it.is_kept)
    }

    fn add_polygon(&mut self, mesh: &NavMesh, polygon: u32, grid: &Grid) {
        let [first, last] = bounds(mesh.corners(polygon)).map(|corner| grid.tile_of(corner));
        if first == last {
            let rings = rings::split(mesh, polygon, MOST_CORNERS);
            return rings.into_iter().for_each(|ring| self.add_piece(polygon, first, ring));
        }
        // Triangles are flat, so however they are cut, the surface stays the same.
        for triangle in rings::split(mesh, polygon, 3) {
            for (column, strip) in self.slices(triangle, 0, grid) {
                for (row, ring) in self.slices(strip, 1, grid) {
                    self.add_piece(polygon, [column, row], ring);
                }
            }
        }
    }

    fn add_piece(&mut self, polygon: u32, tile: TileId, mut ring: Vec<u32>) {
        // A square can cut a triangle to seven corners.
        if ring.len() > MOST_CORNERS {
            self.add_piece(polygon, tile, ring[..4].to_vec());
            ring.drain(1..3);
        }
        self.pieces.push(TilePolygon { polygon, tile, ring, across: Vec::new(), is_kept: true });
    }

    /// The parts of a ring in each column (`direction` 0) or row (1).
    fn slices(
        &mut self,
        mut rest: Vec<u32>,
        direction: usize,
        grid: &Grid,
    ) -> Vec<(i32, Vec<u32>)> {
        let corners = rest.iter().map(|&vertex| self.vertices[vertex as usize]);
        let [first, last] = bounds(corners).map(|corner| grid.tile_of(corner)[direction]);
        let mut slices = Vec::new();
        for index in first..last {
            let [before, beyond] = self.halves(&rest, AXES[direction], index + 1, grid);
            slices.push((index, before));
            rest = beyond;
        }
        slices.push((last, rest));
        slices.retain(|(_, ring)| ring.len() >= 3);
        slices
    }

    fn halves(&mut self, ring: &[u32], axis: usize, border: i32, grid: &Grid) -> [Vec<u32>; 2] {
        let line_m = grid.corner([border; 2])[axis];
        let past_m = |vertex: u32| (vertex, self.vertices[vertex as usize][axis] - line_m);
        let ring: Vec<(u32, f64)> = ring.iter().copied().map(past_m).collect();
        [[f64::NEG_INFINITY, 0.0], [0.0, f64::INFINITY]].map(|range| {
            let mut half = Vec::new();
            convex::clip(
                &ring,
                |corner| corner.1,
                range,
                |[(a, _), (b, _)], t| {
                    let add = || {
                        let mut point =
                            self.vertices[a as usize].lerp(self.vertices[b as usize], t);
                        point[axis] = line_m;
                        self.vertices.push(point);
                        self.vertices.len() as u32 - 1
                    };
                    let key = ([a.min(b), a.max(b)], axis, border);
                    half.push(if t == 0.0 {
                        a
                    } else {
                        *self.crossings.entry(key).or_insert_with(add)
                    });
                },
            );
            half
        })
    }

    fn join(&mut self, setup: &Setup) {
        let mut owners = FxHashMap::default();
        for (index, piece) in self.pieces.iter().enumerate() {
            owners.extend(convex::sides(&piece.ring).map(|edge| (edge, (index, piece.tile))));
        }
        for piece in &mut self.pieces {
            let across = convex::sides(&piece.ring).map(|[a, b]| {
                let &(other, tile) = owners.get(&[b, a])?;
                let ends = [a, b].map(|vertex| setup.stored(self.vertices[vertex as usize]));
                (tile == piece.tile || is_portal(ends)).then_some(other)
            });
            piece.across = across.collect();
        }
    }

    /// Each island must stay in one part, but for splinters.
    fn drop_splinters(&mut self, setup: &Setup) -> Result<(), DetourError> {
        let mesh = &setup.layer.mesh;
        let mut parts = self.parts();
        parts.sort_by(|(a_m2, _), (b_m2, _)| b_m2.total_cmp(a_m2));
        let mut has_part = vec![false; mesh.island_count()];
        for (area_m2, members) in parts {
            let first = &self.pieces[members[0]];
            if !std::mem::replace(&mut has_part[mesh.island(first.polygon) as usize], true) {
                continue;
            }
            if area_m2 > SPLINTER_M2 {
                return Err(DetourError::Severed(in_level(setup.frame, self.centre(first))));
            }
            members.into_iter().for_each(|member| self.pieces[member].is_kept = false);
        }
        Ok(())
    }

    /// The sets of pieces that Detour can walk between, each with its area.
    fn parts(&self) -> Vec<(f64, Vec<usize>)> {
        let mut is_seen = vec![false; self.pieces.len()];
        let mut parts = Vec::new();
        for seed in 0..self.pieces.len() {
            let (mut open, mut members) = (vec![seed], Vec::new());
            while let Some(index) = open.pop() {
                if !std::mem::replace(&mut is_seen[index], true) {
                    members.push(index);
                    open.extend(self.pieces[index].across.iter().flatten());
                }
            }
            if !members.is_empty() {
                parts.push((members.iter().map(|&k| self.area_m2(&self.pieces[k])).sum(), members));
            }
        }
        parts
    }

    fn area_m2(&self, piece: &TilePolygon) -> f64 {
        let from_first =
            |vertex: u32| self.vertices[vertex as usize] - self.vertices[piece.ring[0] as usize];
        convex::sides(&piece.ring).map(|[a, b]| from_first(a).cross(from_first(b)).y / 2.0).sum()
    }
}

/// Whether Detour finds the twin of an edge on a tile border.
fn is_portal([a, b]: [[f32; 3]; 2]) -> bool {
    let is_long = |(a, b): (f32, f32)| a != b && a.min(b) + PORTAL_TRIM <= a.max(b) - PORTAL_TRIM;
    AXES.into_iter().map(|axis| (a[axis], b[axis])).any(is_long)
}
