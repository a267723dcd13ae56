//! Cuts the mesh's border into pieces, and shares those out among squares that are searched apart.

use std::sync::OnceLock;

use glam::{DVec2, IVec2, Vec3Swizzles};
use navbake_model::Agent;
use rayon::prelude::*;

use crate::scene::FLIGHTS;
use crate::sites::{Piece, Sites};
use crate::{Ballistics, Scene};

/// A piece is this many radii long, or a part of the reach on the flat if that is more.
const PIECE_RADII: f64 = 4.0;
const PIECES_IN_REACH: f64 = 6.0;

/// Pieces along the side of a block.
const BLOCK_PIECES: f64 = 16.0;

/// The border within one square, on all storeys.
#[derive(Debug)]
pub(crate) struct Block {
    pub index: IVec2,
    pieces: Vec<Piece>,
    /// Found on first use, which for a block with nothing but stored results around it is never.
    sites: OnceLock<Sites>,
}

#[derive(Debug)]
pub(crate) struct Blocks {
    /// Row by row.
    pub all: Vec<Block>,
    pub piece_m: f64,
    pub side_m: f64,
    /// The furthest apart that two sites can be and still have a link.
    pub reach_m: f64,
    /// How far beyond its square a block's search looks.
    pub margin_m: f64,
}

/// As in [`Blocks`].
struct Measures {
    piece_m: f64,
    side_m: f64,
    reach_m: f64,
    margin_m: f64,
}

impl Measures {
    /// No link ends more than `height_range_m` below its start.
    fn new(agent: &Agent, height_range_m: f64) -> Self {
        let reach_down = |depth_m: f64| {
            let reaches = FLIGHTS.into_iter().filter_map(|kind| {
                Ballistics::new(agent).reach(kind, -agent.max_drop.min(depth_m))
            });
            reaches.fold(0.0, f64::max)
        };
        let piece_m = (PIECE_RADII * agent.radius).max(reach_down(0.0) / PIECES_IN_REACH);
        let reach_m = reach_down(height_range_m) + piece_m + 4.0 * agent.radius;
        // A site at the end of the reach stands for a piece, and a flight may land back from that.
        let margin_m = reach_m + 2.0 * piece_m + 8.0 * agent.radius;
        Self { piece_m, side_m: BLOCK_PIECES * piece_m, reach_m, margin_m }
    }
}

/// How far from a block's middle the mesh can matter to its links, in metres.
pub fn influence_m(agent: &Agent) -> f64 {
    let Measures { side_m, reach_m, margin_m, .. } = Measures::new(agent, f64::INFINITY);
    (0.5 + (reach_m / side_m).ceil()) * side_m + margin_m
}

impl Blocks {
    pub fn new(scene: &Scene) -> Self {
        let Measures { piece_m, side_m, reach_m, margin_m } =
            Measures::new(scene.agent, height_range_m(scene));
        let index_of = |piece: &Piece| {
            (piece.ends[0].midpoint(piece.ends[1]).xz() / side_m).floor().as_ivec2()
        };
        let polygons = scene.mesh.polygons().into_par_iter().with_min_len(1024);
        let mut pieces: Vec<(IVec2, Piece)> = polygons
            .flat_map_iter(|polygon| border_pieces(scene, polygon, piece_m))
            .map(|piece| (index_of(&piece), piece))
            .collect();
        pieces.par_sort_by_key(|(index, _)| row_first(*index));
        let block = |group: &[(IVec2, Piece)]| Block {
            index: group[0].0,
            pieces: group.iter().map(|(_, piece)| *piece).collect(),
            sites: OnceLock::new(),
        };
        let all = pieces.chunk_by(|a, b| a.0 == b.0).map(block).collect();
        Self { all, piece_m, side_m, reach_m, margin_m }
    }

    pub fn sites<'a>(&self, scene: &Scene, block: &'a Block) -> &'a Sites {
        block.sites.get_or_init(|| Sites::find(scene, &block.pieces, self.reach_m))
    }

    /// The lowest and highest corner of a block's square, grown by `margin_m`.
    pub fn bounds(&self, block: &Block, margin_m: f64) -> [DVec2; 2] {
        let corner = block.index.as_dvec2() * self.side_m;
        [corner - margin_m, corner + self.side_m + margin_m]
    }

    /// The places in `all` of the blocks within `margin_m` of a block, itself too, in order.
    pub fn around(&self, block: &Block, margin_m: f64) -> impl Iterator<Item = usize> {
        let rings = (margin_m / self.side_m).ceil().min(1e8) as i32;
        let (low, high) = (block.index - rings, block.index + rings);
        let place = |index: IVec2| {
            self.all.partition_point(|block| row_first(block.index) < row_first(index))
        };
        (place(low)..place(high + IVec2::X))
            .filter(move |&other| (low.x..=high.x).contains(&self.all[other].index.x))
    }
}

fn row_first(index: IVec2) -> (i32, i32) {
    (index.y, index.x)
}

fn border_pieces(scene: &Scene, polygon: u32, piece_m: f64) -> impl Iterator<Item = Piece> {
    let borders = scene.mesh.edges(polygon).filter(|(_, across)| across.is_none());
    borders.flat_map(move |(ends, _)| {
        let [a, b] = ends.map(|end| scene.mesh.position(end));
        let count = ((b - a).xz().length() / piece_m).ceil() as u32;
        (0..count).map(move |k| Piece {
            polygon,
            ends: [k, k + 1].map(|k| a.lerp(b, f64::from(k) / f64::from(count))),
        })
    })
}

/// From the lowest vertex to the highest, rounded up to a power of two so that few edits change it.
fn height_range_m(scene: &Scene) -> f64 {
    let heights = scene.mesh.vertices().iter().map(|vertex| vertex.y);
    let steps = heights.clone().max().unwrap_or(0).abs_diff(heights.min().unwrap_or(0));
    f64::from(steps.next_power_of_two()) * scene.mesh.lattice().vertical_m + 1.0
}
