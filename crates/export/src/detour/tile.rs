//! One tile, and its bytes.

use std::collections::BTreeMap;

use navbake_model::DVec3;
use navbake_model::internal::MeshStances;

use super::connections::Connection;
use super::detail::PieceDetail;
use super::grid::{Cells, Grid, TileId};
use super::ground::{MOST_CORNERS, TilePolygon, TiledMesh};
use super::setup::Setup;
use super::tree::{self, BvNode, QuantizedBox};
use super::{DetourError, LINK_AREA};
use crate::geometry::{bounds, weld_by};
use crate::ground_types;

const VERSION: u32 = 7;
/// In a polygon's neighbours, this bit marks a portal. So the others count a tile's polygons.
const PORTAL: u16 = 0x8000;
/// In a polygon's area, this bit marks a connection.
const CONNECTION: u8 = 0x40;
const LINK_BYTES: usize = 12;
/// The steps along a tile's longest side. Detour adds a little to them, within 16 bits.
const TREE_STEPS: f32 = 65000.0;
/// A tile's bounds are this many steps wider than its ground. Detour clamps a search to the bounds
/// of each tile in its cell, and widens it by two steps. A search that misses the tile then falls
/// into this empty margin, and not onto the polygons at the border, however far away those are.
const MARGIN_STEPS: f64 = 8.0;

pub(super) type Tiles = BTreeMap<TileId, Tile>;

pub(super) struct Tile {
    /// Indices of [`TiledMesh::pieces`], ascending.
    pieces: Vec<usize>,
    /// Indices of [`TiledMesh::vertices`].
    vertices: Vec<u32>,
    /// The pieces' rings, one after the other, as indices of `vertices`.
    corners: Vec<u32>,
    /// For each piece.
    details: Vec<PieceDetail>,
    low: [f32; 3],
    high: [f32; 3],
    tree: Vec<BvNode>,
    /// Those that start here.
    pub connections: Vec<Connection>,
}

impl Tile {
    /// Every tile that has ground, without its connections.
    pub fn all(setup: &Setup, grid: &Grid, ground: &TiledMesh) -> Result<Tiles, DetourError> {
        let mut members: BTreeMap<TileId, Vec<usize>> = BTreeMap::new();
        for (index, piece) in ground.pieces.iter().enumerate().filter(|(_, piece)| piece.is_kept) {
            members.entry(piece.tile).or_default().push(index);
        }
        if members.values().any(|pieces| pieces.len() >= PORTAL.into()) {
            return Err(DetourError::CrowdedTile);
        }
        let tile = |(id, pieces)| Some((id, Self::new(setup, grid, ground, id, pieces)?));
        members.into_iter().map(tile).collect::<Option<_>>().ok_or(DetourError::CrowdedTile)
    }

    fn new(
        setup: &Setup,
        grid: &Grid,
        ground: &TiledMesh,
        id: TileId,
        pieces: Vec<usize>,
    ) -> Option<Self> {
        let detail = |&it: &usize| ground.pieces[it].detail(&setup.layer.mesh, &ground.vertices);
        let details = pieces.iter().map(detail).collect::<Option<_>>()?;
        let rings = pieces.iter().flat_map(|&piece| ground.pieces[piece].ring.iter().copied());
        let (vertices, corners) = weld_by(rings, |&vertex| vertex);
        let low = grid.corner(id).with_y(setup.heights_m[0]);
        let high = grid.corner(id.map(|k| k + 1)).with_y(setup.heights_m[1]);
        let margin_m = (high - low).max_element() * MARGIN_STEPS / f64::from(TREE_STEPS);
        let [low, high] = [low - margin_m, high + margin_m].map(|corner| setup.stored(corner));
        let (tree, connections) = (Vec::new(), Vec::new());
        let tile = Self { pieces, vertices, corners, details, low, high, tree, connections };
        let boxes = tile.pieces(ground).zip(&tile.details).map(|(piece, detail)| {
            bounds(ground.corners(piece).chain(detail.points.iter().copied()))
        });
        Some(Self { tree: tree::build(boxes.map(|extent| tile.quantize(setup, extent))), ..tile })
    }

    pub fn polygon_count(&self) -> usize {
        self.pieces.len() + self.connections.len()
    }

    pub fn fits(&self) -> bool {
        self.vertex_count() <= u16::MAX.into()
    }

    /// The pieces that Detour considers when it searches a box.
    pub fn near(&self, setup: &Setup, extent: [DVec3; 2]) -> Vec<usize> {
        let [low, high] = self.quantize(setup, extent);
        let found = tree::overlapping(&self.tree, [low.map(|k| k & !1), high.map(|k| k | 1)]);
        found.into_iter().map(|polygon| self.pieces[polygon]).collect()
    }

    /// `address` is the tile's column, row and layer in Detour's grid.
    pub fn encode(
        &self,
        setup: &Setup,
        ground: &TiledMesh,
        cells: &Cells,
        address: [u32; 3],
    ) -> Bytes {
        let mut out = Bytes::default();
        self.header(setup, address, &mut out);
        let corners = self.vertices.iter().map(|&vertex| ground.vertices[vertex as usize]);
        let ends = self.connections.iter().flat_map(|connection| connection.ends);
        out.floats(corners.chain(ends).flat_map(|position| setup.stored(position)));
        self.polygons(setup, ground, &mut out);
        out.0.resize(out.0.len() + self.link_count() * LINK_BYTES, 0);
        self.surfaces(setup, &mut out);
        for node in &self.tree {
            out.halves(node.bounds.into_iter().flatten());
            out.words([node.index.cast_unsigned()]);
        }
        for (connection, polygon) in self.connections.iter().zip(self.pieces.len()..) {
            let (one_way, side) = (0, cells.side(connection.tiles));
            out.floats(connection.ends.into_iter().flat_map(|end| setup.stored(end)));
            out.floats([setup.length(connection.radius_m)]);
            out.halves([polygon as u16]);
            out.0.extend([one_way, side.expect("the cells were chosen to join every connection")]);
            out.words([connection.link as u32]);
        }
        out
    }

    fn header(&self, setup: &Setup, address: [u32; 3], out: &mut Bytes) {
        let (agent, pieces) = (&setup.layer.agent, self.pieces.len());
        let surface_vertices = self.details.iter().map(|it| it.points.len()).sum();
        let (user_id, triangles) = (0, self.details.iter().map(|it| it.triangles.len()).sum());
        out.words([u32::from_be_bytes(*b"DNAV"), VERSION]);
        out.words(address);
        let counts = [
            [user_id, self.polygon_count(), self.vertex_count(), self.link_count(), pieces],
            [surface_vertices, triangles, self.tree.len(), self.connections.len(), pieces],
        ];
        out.words(counts.as_flattened().iter().map(|&count| count as u32));
        out.floats([agent.height, agent.radius, setup.climb_m].map(|metres| setup.length(metres)));
        out.floats(self.low.into_iter().chain(self.high).chain([self.steps_per_unit()]));
    }

    fn polygons(&self, setup: &Setup, ground: &TiledMesh, out: &mut Bytes) {
        let mut corners = self.corners.iter().map(|&corner| corner as u16);
        for piece in self.pieces(ground) {
            let ring: Vec<u16> = corners.by_ref().take(piece.ring.len()).collect();
            let neighbour = |other: usize| self.neighbour(piece, other, ground);
            let neighbours = piece.across.iter().map(|across| across.map_or(0, neighbour));
            let mesh = &setup.layer.mesh;
            let area = ground_types::of(mesh, setup.area_count, piece.polygon) as u8;
            let flag = setup.flags.of_stance(mesh.stance(piece.polygon));
            out.polygon(&ring, neighbours, flag, area);
        }
        for (index, connection) in self.connections.iter().enumerate() {
            let start = (self.vertices.len() + 2 * index) as u16;
            let flags = setup.flags.of_link(&setup.layer.links[connection.link]);
            out.polygon(&[start, start + 1], [], flags, LINK_AREA | CONNECTION);
        }
    }

    fn neighbour(&self, piece: &TilePolygon, other: usize, ground: &TiledMesh) -> u16 {
        let [column, row] = ground.pieces[other].tile;
        match [column - piece.tile[0], row - piece.tile[1]] {
            [0, 0] => self.pieces.partition_point(|&index| index <= other) as u16,
            [1, _] => PORTAL,
            [_, 1] => PORTAL | 2,
            [-1, _] => PORTAL | 4,
            _ => PORTAL | 6,
        }
    }

    fn surfaces(&self, setup: &Setup, out: &mut Bytes) {
        self.details.iter().fold([0, 0], |firsts, PieceDetail { points, triangles }| {
            out.words(firsts);
            out.0.extend([points.len() as u8, triangles.len() as u8, 0, 0]);
            [firsts[0] + points.len() as u32, firsts[1] + triangles.len() as u32]
        });
        out.floats(self.details.iter().flat_map(|it| &it.points).flat_map(|&it| setup.stored(it)));
        out.0.extend(self.details.iter().flat_map(|it| it.triangles.as_flattened()));
    }

    fn pieces<'a>(&'a self, ground: &'a TiledMesh) -> impl Iterator<Item = &'a TilePolygon> {
        self.pieces.iter().map(|&piece| &ground.pieces[piece])
    }

    fn vertex_count(&self) -> usize {
        self.vertices.len() + 2 * self.connections.len()
    }

    /// Each edge, portals too, faces at most one other; a connection takes three links.
    fn link_count(&self) -> usize {
        self.corners.len() + 3 * self.connections.len()
    }

    fn steps_per_unit(&self) -> f32 {
        TREE_STEPS / (0..3).map(|k| self.high[k] - self.low[k]).fold(0.0, f32::max)
    }

    fn quantize(&self, setup: &Setup, extent: [DVec3; 2]) -> QuantizedBox {
        let [low, high] = extent.map(|corner| setup.stored(corner));
        let steps = |value: f32, k: usize| (value - self.low[k]) * self.steps_per_unit();
        let first = [0, 1, 2].map(|k| steps(low[k], k) as u16);
        [first, [0, 1, 2].map(|k| (steps(high[k], k) + 1.0) as u16)]
    }
}

/// Little-endian fields.
#[derive(Default)]
pub(super) struct Bytes(pub Vec<u8>);

impl Bytes {
    pub fn words(&mut self, values: impl IntoIterator<Item = u32>) {
        self.0.extend(values.into_iter().flat_map(u32::to_le_bytes));
    }

    pub fn floats(&mut self, values: impl IntoIterator<Item = f32>) {
        self.words(values.into_iter().map(f32::to_bits));
    }

    fn halves(&mut self, values: impl IntoIterator<Item = u16>) {
        self.0.extend(values.into_iter().flat_map(u16::to_le_bytes));
    }

    fn polygon(
        &mut self,
        ring: &[u16],
        across: impl IntoIterator<Item = u16>,
        flags: u16,
        area: u8,
    ) {
        let unused = || std::iter::repeat(0);
        self.words([0]);
        self.halves(ring.iter().copied().chain(unused()).take(MOST_CORNERS));
        self.halves(across.into_iter().chain(unused()).take(MOST_CORNERS));
        self.halves([flags]);
        self.0.extend([ring.len() as u8, area]);
    }
}
